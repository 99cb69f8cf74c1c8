use statrs::distribution::{ContinuousCDF, Normal};

use super::{Test, beyond_z, mean, sum_of_squares};

/// Scores that crowd under a ceiling need a high power.
const MOST_POWER: f64 = 20.0;

/// With the constant first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// By Royston's approximations (1992), for 4 to 5000 values.
pub fn shapiro_wilk(values: &[f64]) -> Option<Test> {
    let (count, n) = (values.len(), values.len() as f64);
    let squares = Some(sum_of_squares(values)).filter(|&squares| squares > 0.0 && (4..=5000).contains(&count))?;
    let expected = |rank: usize| -Normal::standard().inverse_cdf((rank as f64 + 0.625) / (n + 0.25));
    let mut weights: Vec<f64> = (0..count / 2).map(expected).collect();
    let total = 2.0 * weights.iter().map(|weight| weight * weight).sum::<f64>();
    let corrections = [
        [0.0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    let (outer, inner) = weights.split_at_mut(if count > 5 { 2 } else { 1 });
    let (mut inner_total, mut inner_share) = (total, 1.0);
    for (weight, correction) in outer.iter_mut().zip(corrections) {
        inner_total -= 2.0 * *weight * *weight;
        *weight = *weight / total.sqrt() + polynomial(&correction, 1.0 / n.sqrt());
        inner_share -= 2.0 * *weight * *weight;
    }
    inner.iter_mut().for_each(|weight| *weight *= (inner_share / inner_total).sqrt());

    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let slope: f64 =
        weights.iter().enumerate().map(|(rank, weight)| weight * (sorted[count - 1 - rank] - sorted[rank])).sum();
    let statistic = (slope * slope / squares).min(1.0);
    let misfit = (1.0 - statistic).max(1e-300).ln();
    let z = if count <= 11 {
        let bent = -(0.459 * n - 2.273 - misfit).max(1e-300).ln();
        (bent - polynomial(&[0.544, -0.39978, 0.025054, -6.714e-4], n))
            / polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], n).exp()
    } else {
        (misfit - polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], n.ln()))
            / polynomial(&[-0.4803, -0.082676, 0.0030302], n.ln()).exp()
    };
    Some(Test { statistic, p: beyond_z(z) })
}

/// The power that makes positive values most nearly normal, and the values so transformed, up to a scale and a shift.
pub fn box_cox(values: &[f64]) -> Option<(f64, Vec<f64>)> {
    (values.iter().all(|&value| value > 0.0) && sum_of_squares(values) > 0.0).then_some(())?;
    let logs: Vec<f64> = values.iter().map(|value| value.ln()).collect();
    // Over their geometric mean, the likeliest power is the one that leaves the least variance.
    let centre = mean(&logs);
    let raised = |power: f64| -> Vec<f64> {
        logs.iter()
            .map(|log| if power == 0.0 { log - centre } else { (power * (log - centre)).exp_m1() / power })
            .collect()
    };
    let (mut low, mut high) = (-MOST_POWER, MOST_POWER);
    while high - low > 1e-6 {
        let [left, right] = [1.0, 2.0].map(|thirds| low + thirds * (high - low) / 3.0);
        (low, high) =
            if sum_of_squares(&raised(left)) < sum_of_squares(&raised(right)) { (low, right) } else { (left, high) };
    }
    Some((low, raised(low)))
}
