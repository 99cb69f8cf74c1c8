//! Whether the differences between two methods, split by split, centre on zero.

use super::{Test, beyond_z, f_test, mean, ranks, sum_of_squares};

/// Up to this many differences, Wilcoxon's p is counted and not approximated.
const MOST_EXACT: usize = 50;

pub fn paired_t(differences: &[f64]) -> Option<Test> {
    corrected_t(differences, 0.0)
}

/// Nadeau and Bengio's (2003), for splits that share examples. `test_over_train` is the ratio of their sizes.
pub fn corrected_t(differences: &[f64], test_over_train: f64) -> Option<Test> {
    let count = differences.len() as f64;
    let statistic =
        mean(differences) / (sum_of_squares(differences) / (count - 1.0) * (1.0 / count + test_over_train)).sqrt();
    Some(Test { statistic, ..f_test(statistic * statistic, [1.0, count - 1.0])? })
}

/// By signed ranks, leaving out differences of zero.
pub fn wilcoxon(differences: &[f64]) -> Option<Test> {
    let differences: Vec<f64> = differences.iter().copied().filter(|difference| difference.abs() > 1e-12).collect();
    let (ranks, ties) = ranks(&differences.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let n = Some(ranks.len() as f64).filter(|&n| n > 0.0)?;
    let above: f64 =
        ranks.iter().zip(&differences).filter(|(_, difference)| **difference > 0.0).map(|(rank, _)| rank).sum();
    let statistic = above.min(n * (n + 1.0) / 2.0 - above);
    let one_side = if ranks.len() <= MOST_EXACT {
        // The chance of each sum of doubled ranks, up to the one that was seen.
        let mut chances = vec![0.0; (2.0 * statistic) as usize + 1];
        chances[0] = 1.0;
        for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
            for sum in (0..chances.len()).rev() {
                chances[sum] = 0.5 * (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest]));
            }
        }
        chances.iter().sum()
    } else {
        beyond_z((n * (n + 1.0) / 4.0 - statistic) / ((n * (n + 1.0) * (2.0 * n + 1.0) - ties / 2.0) / 24.0).sqrt())
    };
    Some(Test { statistic, p: (2.0 * one_side).min(1.0) })
}
