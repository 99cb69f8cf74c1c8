//! Statistical tests. Each is two-sided, and is `None` where the values are too few or do not vary.

mod compare;
mod normality;
mod paired;
mod several;

pub use compare::{Comparison, Pair, compare};
pub use normality::{box_cox, shapiro_wilk};
pub use paired::{corrected_t, paired_t, wilcoxon};
pub use several::{Repeated, anova, dunn, friedman};
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, Normal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub statistic: f64,
    pub p: f64,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// About the mean. What is mere rounding is zero.
fn sum_of_squares(values: &[f64]) -> f64 {
    let mean = mean(values);
    let sum = values.iter().map(|value| (value - mean).powi(2)).sum();
    if sum > 1e-24 * mean * mean * values.len() as f64 { sum } else { 0.0 }
}

/// From 1, with ties sharing theirs, and the sum of `t³ - t` over the ties. Values that differ by rounding are tied.
fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below, mut ties) = (vec![0.0; values.len()], 0.0, 0.0);
    for tied in order.chunk_by(|&a, &b| values[b] - values[a] <= 1e-10 * values[b].abs()) {
        let count = tied.len() as f64;
        tied.iter().for_each(|&index| ranks[index] = below + (count + 1.0) / 2.0);
        (below, ties) = (below + count, ties + count.powi(3) - count);
    }
    (ranks, ties)
}

fn beyond_z(z: f64) -> f64 {
    Normal::standard().sf(z)
}

fn chi_squared(statistic: f64, freedom: f64) -> Option<Test> {
    statistic.is_finite().then_some(())?;
    Some(Test { statistic, p: ChiSquared::new(freedom).ok()?.sf(statistic) })
}

pub(crate) fn f_test(statistic: f64, freedom: [f64; 2]) -> Option<Test> {
    statistic.is_finite().then_some(())?;
    Some(Test { statistic, p: FisherSnedecor::new(freedom[0], freedom[1]).ok()?.sf(statistic) })
}
