//! Whether several groups or methods differ. Each method has a value for each of the same splits.

use nalgebra::DMatrix;

use super::{Test, beyond_z, chi_squared, f_test, mean, ranks, sum_of_squares};

/// One-way, for independent groups.
pub fn anova(groups: &[Vec<f64>]) -> Option<Test> {
    let groups: Vec<Vec<f64>> = groups.iter().filter(|group| !group.is_empty()).cloned().collect();
    let (all, within) = (groups.concat(), groups.iter().map(|group| sum_of_squares(group)).sum::<f64>());
    let freedom = [groups.len() as f64 - 1.0, (all.len() - groups.len()) as f64];
    f_test((sum_of_squares(&all) - within).max(0.0) / freedom[0] / (within / freedom[1]), freedom)
}

/// Repeated-measures ANOVA, for three methods or more.
#[derive(Clone, Debug, PartialEq)]
pub struct Repeated {
    pub f: f64,
    pub freedom: [f64; 2],
    /// `None` where the splits are too few for it, or two methods move exactly together.
    pub mauchly: Option<Test>,
    pub greenhouse_geisser: f64,
    pub huynh_feldt: f64,
    /// What neither the method nor the split explains.
    pub residuals: Vec<f64>,
}

impl Repeated {
    pub fn new(methods: &[Vec<f64>]) -> Option<Self> {
        let (k, n) = (methods.len(), methods.first()?.len());
        let (d, spare) = (k as f64 - 1.0, n as f64 - 1.0);
        // Helmert's orthonormal contrasts, a row for each split.
        let mut contrasts = DMatrix::from_fn(n, k - 1, |split, last| {
            let (earlier, count) =
                (methods[..=last].iter().map(|method| method[split]).sum::<f64>(), last as f64 + 1.0);
            (earlier - count * methods[last + 1][split]) / (count * (count + 1.0)).sqrt()
        });
        let effects = contrasts.row_mean();
        contrasts.row_iter_mut().for_each(|mut row| row -= &effects);
        let scatter = contrasts.tr_mul(&contrasts);
        let error = Some(scatter.trace()).filter(|&error| error > 1e-20)?;

        let greenhouse_geisser = error * error / (d * scatter.norm_squared());
        let room = d * (spare - d * greenhouse_geisser);
        let huynh_feldt = if room > 0.0 { ((n as f64 * d * greenhouse_geisser - 2.0) / room).min(1.0) } else { 1.0 };
        let w = (scatter * (d / error)).determinant();
        let (means, grand): (Vec<f64>, _) =
            (methods.iter().map(|method| mean(method)).collect(), mean(&methods.concat()));
        let of_split = |split: usize| methods.iter().map(|method| method[split]).sum::<f64>() / k as f64 - grand;
        let residual = |cell: usize| methods[cell / n][cell % n] - means[cell / n] - of_split(cell % n);
        Some(Self {
            f: n as f64 * effects.norm_squared() * spare / error,
            freedom: [d, d * spare],
            mauchly: (w > 1e-12 && n >= k).then(|| mauchly(w, d, spare)).flatten(),
            greenhouse_geisser,
            huynh_feldt,
            residuals: (0..k * n).map(residual).collect(),
        })
    }

    /// With the degrees of freedom multiplied by `epsilon`.
    pub fn test(&self, epsilon: f64) -> Option<Test> {
        f_test(self.f, self.freedom.map(|freedom| freedom * epsilon))
    }
}

/// With the second term of Box's expansion.
fn mauchly(w: f64, d: f64, spare: f64) -> Option<Test> {
    let weight = spare - (2.0 * d * d + d + 2.0) / (6.0 * d);
    let second = (d + 2.0) * (d - 1.0) * (d - 2.0) * (2.0 * d.powi(3) + 6.0 * d * d + 3.0 * d + 2.0)
        / (288.0 * (weight * d).powi(2));
    let [near, far] = [-1.0, 3.0].map(|more| chi_squared(-weight * w.ln(), d * (d + 1.0) / 2.0 + more));
    Some(Test { statistic: w, p: (near?.p + second * (far?.p - near?.p)).clamp(0.0, 1.0) })
}

/// Each method's mean rank within the splits, and the ties' sum.
fn mean_ranks(methods: &[Vec<f64>]) -> (Vec<f64>, f64) {
    let (n, mut means, mut ties) = (methods.first().map_or(0, Vec::len), vec![0.0; methods.len()], 0.0);
    for split in 0..n {
        let (ranks, tied) = ranks(&methods.iter().map(|method| method[split]).collect::<Vec<_>>());
        means.iter_mut().zip(ranks).for_each(|(mean, rank)| *mean += rank / n as f64);
        ties += tied;
    }
    (means, ties)
}

pub fn friedman(methods: &[Vec<f64>]) -> Option<Test> {
    let ((means, ties), k, n) = (mean_ranks(methods), methods.len() as f64, methods.first()?.len() as f64);
    chi_squared(12.0 * n * sum_of_squares(&means) / (k * (k + 1.0)) / (1.0 - ties / (n * k * (k * k - 1.0))), k - 1.0)
}

/// Two of the methods after Friedman's test, before any correction for the number of pairs.
pub fn dunn(methods: &[Vec<f64>], [a, b]: [usize; 2]) -> Test {
    let ((means, _), k, n) = (mean_ranks(methods), methods.len() as f64, methods[a].len() as f64);
    let statistic = (means[a] - means[b]) / (k * (k + 1.0) / (6.0 * n)).sqrt();
    Test { statistic, p: 2.0 * beyond_z(statistic.abs()) }
}
