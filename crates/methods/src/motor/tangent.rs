//! The tangent space of covariance matrices (Barachant and others, 2012).

use serde::{Deserialize, Serialize};

use super::{Matrix, Spread, eigen::dot, spread::shrunk};

/// It keeps the logarithm finite where a channel is flat.
const SHRINKAGE: f64 = 0.005;

/// At the training trials' log-Euclidean mean, which unlike the Riemannian one needs no iteration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tangent {
    /// The mean's inverse square root.
    whitener: Vec<f64>,
}

/// `a' b`, which is `a b` where `a` is symmetric.
fn product(a: &[f64], b: &[f64], size: usize) -> Matrix {
    Matrix::from_fn(size, size, |row, column| dot(&a[row * size..][..size], &b[column * size..][..size]))
}

fn of_eigenvalues(matrix: Matrix, function: impl Fn(f64) -> f64) -> Matrix {
    let size = matrix.nrows();
    let Some(eigen) = matrix.try_symmetric_eigen(f64::EPSILON, 100 * size) else { return Matrix::zeros(size, size) };
    let (rows, values) = (eigen.eigenvectors.transpose(), eigen.eigenvalues.map(function));
    product(
        rows.as_slice(),
        Matrix::from_fn(size, size, |row, column| values[row] * rows[(row, column)]).as_slice(),
        size,
    )
}

fn logarithm(matrix: Matrix) -> Matrix {
    of_eigenvalues(matrix, |value| libm::log(value.max(1e-120)))
}

/// With a trace of 1, as for CSP.
fn conditioned(spread: &Spread) -> Matrix {
    shrunk(&(&spread.matrix / spread.trace), SHRINKAGE)
}

impl Tangent {
    /// What [`Self::at`] needs of a trial.
    pub fn logarithm(spread: &Spread) -> Matrix {
        logarithm(conditioned(spread))
    }

    /// There is one or more.
    pub fn at(logarithms: &[&Matrix]) -> Self {
        let mean = logarithms.iter().copied().sum::<Matrix>() / logarithms.len() as f64;
        Self { whitener: of_eigenvalues(mean, |value| libm::exp(-0.5 * value)).data.into() }
    }

    pub(super) fn suits(&self, rows: usize) -> bool {
        self.whitener.len() == rows * rows && self.whitener.iter().all(|own| own.abs() < 1e100)
    }

    pub fn vector(&self, spread: &Spread) -> Vec<f32> {
        let size = spread.matrix.nrows();
        let half = product(conditioned(spread).as_slice(), &self.whitener, size);
        let whitened = logarithm(product(&self.whitener, half.as_slice(), size));
        crate::kernel::triangle(&whitened.iter().map(|&own| own as f32).collect::<Vec<_>>())
    }
}
