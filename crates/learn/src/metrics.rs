//! How good predictions are, for any number of classes. Every interval is of 95 %.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Confusion, Random};

const Z: f64 = 1.959_964;
const RESAMPLES: usize = 400;

/// A row for each true class, and a column for each predicted one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Matrix(pub Vec<Vec<u64>>);

/// Of two classes the second is the positive one. Of more, those that need a positive class are the mean over each
/// class against the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Accuracy,
    BalancedAccuracy,
    Sensitivity,
    Specificity,
    PositivePredictiveValue,
    NegativePredictiveValue,
    F1,
    Kappa,
    Mcc,
    /// The cube root of accuracy, sensitivity and specificity multiplied.
    GeometricMean,
}

impl Metric {
    /// Each with its name in JSON, and for people.
    pub const ALL: [(Self, &str, &str); 10] = [
        (Self::Accuracy, "accuracy", "Accuracy"),
        (Self::BalancedAccuracy, "balanced_accuracy", "Balanced accuracy"),
        (Self::Sensitivity, "sensitivity", "Sensitivity"),
        (Self::Specificity, "specificity", "Specificity"),
        (Self::PositivePredictiveValue, "ppv", "Positive predictive value"),
        (Self::NegativePredictiveValue, "npv", "Negative predictive value"),
        (Self::F1, "f1", "F1"),
        (Self::Kappa, "kappa", "Cohen's kappa"),
        (Self::Mcc, "mcc", "Matthews correlation"),
        (Self::GeometricMean, "geometric_mean", "Geometric mean"),
    ];
}

impl Matrix {
    /// From each true class and the one predicted.
    pub fn new(classes: usize, outcomes: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut counts = vec![vec![0; classes]; classes];
        outcomes.into_iter().for_each(|(truth, predicted)| counts[truth][predicted] += 1);
        Self(counts)
    }

    fn against_rest(&self, class: usize) -> Confusion {
        let (total, right) = (self.0.iter().flatten().sum::<u64>(), self.0[class][class]);
        let (missed, mistaken) =
            (self.0[class].iter().sum::<u64>() - right, self.0.iter().map(|row| row[class]).sum::<u64>() - right);
        Confusion {
            true_positive: right,
            false_positive: mistaken,
            false_negative: missed,
            true_negative: total - right - missed - mistaken,
        }
    }

    /// `None` where there is nothing to divide by. A mean over classes leaves out those for which that is so.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        let each: Vec<Confusion> = (0..self.0.len()).map(|class| self.against_rest(class)).collect();
        let mean = |classes: &[Confusion], rate: fn(&Confusion) -> Option<f64>| {
            let rates: Vec<f64> = classes.iter().filter_map(rate).collect();
            Some(rates.iter().sum::<f64>() / rates.len() as f64)
        };
        let positive = &each[usize::from(each.len() == 2)..];
        let total = self.0.iter().flatten().sum::<u64>() as f64;
        let accuracy = each.iter().map(|class| class.true_positive).sum::<u64>() as f64 / total;
        let shares = |class: &Confusion| {
            [class.false_negative, class.false_positive].map(|wrong| (class.true_positive + wrong) as f64 / total)
        };
        let overlap = |a: usize, b: usize| each.iter().map(shares).map(|shares| shares[a] * shares[b]).sum::<f64>();
        let value = match metric {
            Metric::Accuracy => Some(accuracy),
            Metric::BalancedAccuracy => mean(&each, Confusion::sensitivity),
            Metric::Sensitivity => mean(positive, Confusion::sensitivity),
            Metric::Specificity => mean(positive, Confusion::specificity),
            Metric::PositivePredictiveValue => mean(positive, Confusion::precision),
            Metric::NegativePredictiveValue => mean(positive, Confusion::negative_predictive_value),
            Metric::F1 => mean(positive, Confusion::f1),
            Metric::Kappa => Some((accuracy - overlap(0, 1)) / (1.0 - overlap(0, 1))),
            Metric::Mcc => Some((accuracy - overlap(0, 1)) / ((1.0 - overlap(0, 0)) * (1.0 - overlap(1, 1))).sqrt()),
            Metric::GeometricMean => {
                Some(libm::cbrt(accuracy * self.get(Metric::Sensitivity)? * self.get(Metric::Specificity)?))
            }
        };
        value.filter(|value| value.is_finite())
    }
}

/// Wilson's, for a share of `count` independent cases.
pub fn wilson(share: f64, count: f64) -> [f64; 2] {
    let (pull, spread) = (Z * Z / count, Z * (share * (1.0 - share) / count + Z * Z / (4.0 * count * count)).sqrt());
    let [low, high] = [-spread, spread].map(|spread| ((share + pull / 2.0 + spread) / (1.0 + pull)).clamp(0.0, 1.0));
    // Rounding must not leave a share of 0 or 1 outside its own interval.
    [low.min(share), high.max(share)]
}

/// The matrices of whole groups drawn with replacement, so that neither testing an example again nor cutting a
/// recording finer narrows an interval.
pub struct Bootstrap {
    whole: Matrix,
    resamples: Vec<Matrix>,
    groups: usize,
}

impl Bootstrap {
    /// From each prediction's group, true class and predicted class.
    pub fn new(classes: usize, outcomes: &[[usize; 3]], random: &mut Random) -> Self {
        let mut cells: BTreeMap<[usize; 3], u64> = BTreeMap::new();
        outcomes.iter().for_each(|&outcome| *cells.entry(outcome).or_default() += 1);
        let cells: Vec<_> = cells.into_iter().collect();
        let groups: Vec<_> = cells.chunk_by(|a, b| a.0[0] == b.0[0]).collect();
        let resample = |_| {
            let mut matrix = Matrix::new(classes, []);
            for &([_, truth, predicted], count) in (0..groups.len()).flat_map(|_| *random.pick(&groups)) {
                matrix.0[truth][predicted] += count;
            }
            matrix
        };
        let whole = Matrix::new(classes, outcomes.iter().map(|outcome| (outcome[1], outcome[2])));
        Self { whole, resamples: (0..RESAMPLES).map(resample).collect(), groups: groups.len() }
    }

    pub fn interval(&self, metric: Metric) -> Option<[f64; 2]> {
        let (value, mut values): (_, Vec<f64>) =
            (self.whole.get(metric)?, self.resamples.iter().filter_map(|matrix| matrix.get(metric)).collect());
        values.sort_by(f64::total_cmp);
        let (low, high) = (*values.get(values.len() / 40)?, values[values.len() - 1 - values.len() / 40]);
        // With no mistake among them, resamples would claim certainty.
        Some(if low == 1.0 { [self.lowest_if_perfect(metric), 1.0] } else { [low.min(value), high.max(value)] })
    }

    fn lowest_if_perfect(&self, metric: Metric) -> f64 {
        let total = self.whole.0.iter().flatten().sum::<u64>() as f64;
        let shares = self.whole.0.iter().map(|row| row.iter().sum::<u64>() as f64 / total).filter(|&share| share > 0.0);
        let of_all = wilson(1.0, self.groups as f64)[0];
        match metric {
            Metric::Accuracy => of_all,
            Metric::Kappa | Metric::Mcc => {
                1.0 - (1.0 - of_all) / (1.0 - shares.map(|share| share * share).sum::<f64>())
            }
            // The others may rest on the smallest class alone.
            _ => wilson(1.0, self.groups as f64 * shares.fold(1.0, f64::min))[0],
        }
        .max(-1.0)
    }
}

/// False and true positive rates, as the threshold falls through each score.
#[derive(Clone, Debug, PartialEq)]
pub struct Roc(pub Vec<(f64, f64)>);

impl Roc {
    /// From each score and whether its case is positive. `None` unless there are both kinds.
    pub fn new(mut cases: Vec<(f64, bool)>) -> Option<Self> {
        cases.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut counts = vec![(0.0, 0.0)];
        for tied in cases.chunk_by(|a, b| a.0 == b.0) {
            let (positive, last) = (tied.iter().filter(|case| case.1).count() as f64, counts[counts.len() - 1]);
            counts.push((last.0 + tied.len() as f64 - positive, last.1 + positive));
        }
        let (negatives, positives) = counts.last().copied().filter(|all| all.0 > 0.0 && all.1 > 0.0)?;
        Some(Self(counts.into_iter().map(|(wrong, right)| (wrong / negatives, right / positives)).collect()))
    }

    pub fn auc(&self) -> f64 {
        self.0.windows(2).map(|pair| (pair[1].0 - pair[0].0) * pair[0].1.midpoint(pair[1].1)).sum::<f64>().min(1.0)
    }

    /// Hanley and McNeil's (1982), for so many independent cases of each kind.
    pub fn interval(&self, positives: f64, negatives: f64) -> [f64; 2] {
        let auc = self.auc();
        // There their variance is zero, which would claim certainty.
        if !(1e-9..1.0 - 1e-9).contains(&auc) {
            return wilson(auc, positives.min(negatives));
        }
        let [both_above, both_below] =
            [auc / (2.0 - auc), 2.0 * auc * auc / (1.0 + auc)].map(|chance| chance - auc * auc);
        let variance = (auc * (1.0 - auc) + (positives - 1.0) * both_above + (negatives - 1.0) * both_below)
            / (positives * negatives);
        [-Z, Z].map(|z| (auc + z * variance.max(0.0).sqrt()).clamp(0.0, 1.0))
    }
}
