//! Classifiers that one linear system gives.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::{Labels, descent::add};
use crate::{Rows, rows::dot};

/// Of the mean variance. It stands in for a pseudo-inverse where columns depend on each other.
const LEAST_RIDGE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Layer {
    /// A row for each output.
    pub weights: Vec<f64>,
    pub biases: Vec<f64>,
}

impl Layer {
    pub fn apply(&self, input: &[f64]) -> Vec<f64> {
        self.weights.chunks_exact(input.len()).zip(&self.biases).map(|(row, bias)| dot(row, input) + bias).collect()
    }

    /// One layer that does what `first` and then this one do.
    pub fn after(&self, first: &Self) -> Self {
        let (between, width) = (first.biases.len(), first.weights.len() / first.biases.len());
        let mut weights = vec![0.0; self.biases.len() * width];
        for (sums, own) in weights.chunks_mut(width).zip(self.weights.chunks(between)) {
            own.iter().zip(first.weights.chunks(width)).for_each(|(&weight, row)| add(sums, weight, row));
        }
        Self { weights, biases: self.apply(&first.biases) }
    }

    pub fn apply_all(&self, rows: &Rows) -> Rows {
        let apply = |row: &[f32]| self.apply(&row.iter().map(|&x| x.into()).collect::<Vec<_>>());
        rows.iter().map(|row| apply(row).into_iter().map(|x| x as f32).collect::<Vec<_>>()).collect()
    }

    pub fn outputs_from(&self, width: usize) -> Option<usize> {
        Some(self.biases.len()).filter(|&outputs| outputs > 0 && outputs.checked_mul(width) == Some(self.weights.len()))
    }
}

/// The lower triangle of the columns' products. Two are done against two, which halves what is read from memory.
fn lower_products(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    const AT_ONCE: usize = 512;
    let (count, height) = (matrix.ncols(), matrix.nrows());
    let mut products = DMatrix::zeros(count, count);
    for first in (0..height).step_by(AT_ONCE) {
        let part =
            |column: usize| &matrix.as_slice()[column.min(count - 1) * height..][first..height.min(first + AT_ONCE)];
        for (a, b) in (0..count).step_by(2).flat_map(|b| (b..count).step_by(2).map(move |a| (a, b))) {
            let sums = four_products([part(a), part(a + 1)], [part(b), part(b + 1)]);
            for (place, sum) in [(a, b), (a, b + 1), (a + 1, b), (a + 1, b + 1)].into_iter().zip(sums) {
                products.get_mut(place).into_iter().for_each(|product| *product += sum);
            }
        }
    }
    products
}

fn four_products([a, b]: [&[f64]; 2], [c, d]: [&[f64]; 2]) -> [f64; 4] {
    let pairs = [a, b, c, d].map(|own| own.as_chunks::<2>().0);
    let mut sums = [[0.0; 2]; 4];
    for (((a, b), c), d) in pairs[0].iter().zip(pairs[1]).zip(pairs[2]).zip(pairs[3]) {
        for (sums, (x, y)) in sums.iter_mut().zip([(a, c), (a, d), (b, c), (b, d)]) {
            *sums = [sums[0] + x[0] * y[0], sums[1] + x[1] * y[1]];
        }
    }
    let (factors, last) = ([(a, c), (a, d), (b, c), (b, d)], 2 * pairs[0].len());
    std::array::from_fn(|own| sums[own][0] + sums[own][1] + dot(&factors[own].0[last..], &factors[own].1[last..]))
}

/// `(Z Z' + ridge I)^-1 right`, where `z` has a column for each example. With more features than examples it is solved
/// in the dual.
fn solve(z: &DMatrix<f64>, ridge: f64, right: &DMatrix<f64>) -> DMatrix<f64> {
    let ridge = ridge.max(LEAST_RIDGE * z.norm_squared() / z.nrows() as f64).max(1e-30);
    let inverse = |factor: &DMatrix<f64>, right: DMatrix<f64>| {
        let system = lower_products(factor) + DMatrix::from_diagonal_element(factor.ncols(), factor.ncols(), ridge);
        system.cholesky().map_or(&right * 0.0, |factors| factors.solve(&right))
    };
    if z.nrows() <= z.ncols() {
        inverse(&z.transpose(), right.clone())
    } else {
        (right - z.transpose().tr_mul(&inverse(z, z.tr_mul(right)))) / ridge
    }
}

pub(super) fn least_squares(rows: &Rows, labels: Labels, ridge: f64) -> Layer {
    let (mut z, targets) = (rows.matrix(), DMatrix::from_row_slice(rows.count(), labels.classes, &labels.one_hot()));
    let mean = z.column_mean();
    z.column_iter_mut().for_each(|mut example| example -= &mean);
    let weights = solve(&z, ridge, &z.transpose().tr_mul(&targets));
    let biases = targets.row_mean_tr() - weights.tr_mul(&mean);
    Layer { weights: weights.as_slice().into(), biases: biases.as_slice().into() }
}

pub(super) fn discriminant(rows: &Rows, labels: Labels, shrinkage: Option<f64>, with_priors: bool) -> Layer {
    let (mut z, counts, total) = (rows.matrix(), labels.counts(), rows.count() as f64);
    let mut means = DMatrix::zeros(rows.width(), labels.classes);
    for (example, &class) in z.column_iter().zip(labels.of_rows) {
        means.column_mut(class).axpy(1.0 / counts[class], &example, 1.0);
    }
    z.column_iter_mut().zip(labels.of_rows).for_each(|(mut example, &class)| example -= means.column(class));
    let (shrinkage, variance) = (shrinkage.unwrap_or_else(|| ledoit_wolf(&z)), z.norm_squared() / z.len() as f64);
    let weights = solve(&(z * ((1.0 - shrinkage) / total).sqrt()), shrinkage * variance, &means);
    let bias = |class: usize| {
        let prior = if with_priors { libm::log(counts[class] / total) } else { 0.0 };
        prior - 0.5 * weights.column(class).dot(&means.column(class))
    };
    Layer { biases: (0..labels.classes).map(bias).collect(), weights: weights.as_slice().into() }
}

/// How far to draw the covariance of these centred examples towards a sphere (Ledoit and Wolf, 2004).
fn ledoit_wolf(z: &DMatrix<f64>) -> f64 {
    let (width, count) = (z.nrows() as f64, z.ncols() as f64);
    let factor = if z.nrows() < z.ncols() { z.transpose() } else { z.clone() };
    let size = factor.tr_mul(&factor).norm_squared() / (count * count);
    let lengths = DVector::from_iterator(z.ncols(), z.column_iter().map(|example| example.norm_squared()));
    let noise = (lengths.norm_squared() / count - size) / count;
    let distance = size - (lengths.sum() / count).powi(2) / width;
    if distance > 0.0 { (noise / distance).clamp(0.0, 1.0) } else { 0.0 }
}
