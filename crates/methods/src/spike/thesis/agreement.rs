//! How well two sets of marks agree, and two ways of measuring.

use dsp::Moments;

/// Of one reader or classifier against another. Each is `None` where it is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Agreement {
    /// The share of the reference's weight that was marked too.
    pub sensitivity: Option<f64>,
    /// The same, of what the reference left unmarked.
    pub specificity: Option<f64>,
    /// Pearson's, of the weights.
    pub correlation: Option<f64>,
}

impl Agreement {
    /// For each second, the reference's weight and the other's: 1 if certain, 0.5 if doubtful, and 0 if unmarked.
    pub fn of(seconds: &[(f64, f64)]) -> Self {
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            seconds.iter().map(|&(reference, other)| term(reference, other)).sum::<f64>()
        };
        let share = |part: f64, whole: f64| (whole > 1e-9).then(|| part / whole);
        let [a, b] = [sum(&|a, _| a), sum(&|_, b| b)].map(|total| total / seconds.len() as f64);
        let spread = (sum(&|x, _| (x - a).powi(2)) * sum(&|_, y| (y - b).powi(2))).sqrt();
        Self {
            sensitivity: share(sum(&f64::min), sum(&|a, _| a)),
            specificity: share(sum(&|a, b| 1.0 - a.max(b)), sum(&|a, _| 1.0 - a)),
            correlation: share(sum(&|x, y| (x - a) * (y - b)), spread),
        }
    }
}

/// Two measurements of the same sizes, compared by their logarithms, since their difference grows with the size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlandAltman {
    /// For each pair, its geometric mean and the first over the second.
    pub points: Vec<(f64, f64)>,
    /// The mean ratio, and the limits within which 95 % are expected.
    pub bias: f64,
    pub limits: [f64; 2],
}

impl BlandAltman {
    /// Pairs that are not of one sign are left out. `None` if fewer than two are left.
    pub fn of(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let points: Vec<_> =
            pairs.into_iter().filter(|(a, b)| a * b > 0.0).map(|(a, b)| ((a * b).sqrt(), a / b)).collect();
        let Moments { mean, variance, .. } =
            Moments::of(&points.iter().map(|(_, ratio)| ratio.ln()).collect::<Vec<_>>());
        let count = Some(points.len() as f64).filter(|&count| count > 1.0)?;
        let reach = 1.96 * (variance * count / (count - 1.0)).sqrt();
        Some(Self { points, bias: mean.exp(), limits: [(mean - reach).exp(), (mean + reach).exp()] })
    }
}
