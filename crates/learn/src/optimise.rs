//! Bayesian optimisation (Snoek and others, 2012): a Gaussian process guesses the score of what has not been tried,
//! and the place with the greatest expected improvement is tried next.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use crate::{Random, best};

/// So many are tried at random first.
const FIRST: usize = 3;
const CANDIDATES: usize = 1000;
/// As a share of the scores' variance.
const NOISE: f64 = 0.01;
const LENGTHS: [f64; 4] = [0.15, 0.3, 0.6, 1.2];

/// A place in the unit cube, and its score.
pub type Tried = (Vec<f64>, f64);

/// With Matérn's 5/2 kernel.
pub struct Process<'a> {
    tried: &'a [Tried],
    length: f64,
    /// Of the scores.
    mean: f64,
    spread: f64,
    factors: Cholesky<f64, Dyn>,
    weights: DVector<f64>,
    log_likelihood: f64,
}

fn kernel(a: &[f64], b: &[f64], length: f64) -> f64 {
    let reach = (5.0 * a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()).sqrt() / length;
    (1.0 + reach + reach * reach / 3.0) * libm::exp(-reach)
}

impl<'a> Process<'a> {
    pub fn new(tried: &'a [Tried], length: f64) -> Option<Self> {
        let count = Some(tried.len()).filter(|&count| count > 0)?;
        let mean = tried.iter().map(|own| own.1).sum::<f64>() / count as f64;
        let spread = (tried.iter().map(|own| (own.1 - mean).powi(2)).sum::<f64>() / count as f64).sqrt().max(1e-9);
        let scores = DVector::from_fn(count, |row, _| (tried[row].1 - mean) / spread);
        let covariance =
            DMatrix::from_fn(count, count, |a, b| kernel(&tried[a].0, &tried[b].0, length) + NOISE * f64::from(a == b));
        let factors = covariance.cholesky()?;
        let weights = factors.solve(&scores);
        let log_likelihood =
            -0.5 * scores.dot(&weights) - factors.l_dirty().diagonal().iter().map(|&own| libm::log(own)).sum::<f64>();
        Some(Self { tried, length, mean, spread, factors, weights, log_likelihood })
    }

    /// The mean and the standard deviation.
    pub fn guess(&self, place: &[f64]) -> [f64; 2] {
        let likeness = DVector::from_fn(self.tried.len(), |row, _| kernel(&self.tried[row].0, place, self.length));
        let variance = 1.0 - likeness.dot(&self.factors.solve(&likeness));
        [self.mean + self.spread * likeness.dot(&self.weights), self.spread * variance.max(1e-12).sqrt()]
    }

    pub fn expected_improvement(&self, place: &[f64]) -> f64 {
        let [mean, deviation] = self.guess(place);
        let z = (mean - self.tried.iter().map(|own| own.1).fold(f64::MIN, f64::max)) / deviation;
        deviation * (0.5 * z * libm::erfc(-z / 2_f64.sqrt()) + libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt())
    }
}

/// Where to look next for a higher score.
pub fn propose(tried: &[Tried], dimensions: usize, random: &mut Random) -> Vec<f64> {
    let anywhere = |_| (0..dimensions).map(|_| random.uniform(0.0, 1.0).into()).collect();
    let mut candidates: Vec<Vec<f64>> = (0..CANDIDATES).map(anywhere).collect();
    let processes =
        LENGTHS.into_iter().filter(|_| tried.len() >= FIRST).filter_map(|length| Process::new(tried, length));
    let chosen = processes.max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood)).map_or(0, |process| {
        best(&candidates.iter().map(|place| process.expected_improvement(place)).collect::<Vec<_>>())
    });
    candidates.swap_remove(chosen)
}
