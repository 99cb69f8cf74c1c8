/// The partial autocorrelations at lags 1 to `order`, by Levinson's recursion, and the share of the variance that
/// prediction from that many samples leaves.
pub fn reflections(samples: &[f64], order: usize) -> (Vec<f64>, f64) {
    let mean = samples.iter().sum::<f64>() / samples.len().max(1) as f64;
    let at_lag = |lag: usize| samples.iter().zip(samples.iter().skip(lag)).map(|(a, b)| (a - mean) * (b - mean)).sum();
    let covariance: Vec<f64> = (0..=order).map(at_lag).collect();
    let (mut weights, mut left) = (Vec::<f64>::new(), 1.0);
    let next = |lag: usize| {
        let predicted: f64 = weights.iter().zip(covariance[..lag].iter().rev()).map(|(w, c)| w * c).sum();
        let unexplained = left * covariance[0];
        let reflection = if unexplained > 0.0 { (covariance[lag] - predicted) / unexplained } else { 0.0 };
        weights = weights.iter().zip(weights.iter().rev()).map(|(w, back)| w - reflection * back).collect();
        weights.push(reflection);
        left *= 1.0 - reflection * reflection;
        reflection
    };
    ((1..=order).map(next).collect(), left)
}
