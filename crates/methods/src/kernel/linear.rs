use nalgebra::{DMatrix, DVector};

use super::Points;

/// Of the columns, by rows, with the count less one below the line.
pub fn covariance(points: &Points) -> Vec<f32> {
    let centred = |column: &&[f32]| -> Vec<f32> {
        let mean = dsp::mean(column);
        column.iter().map(|value| value - mean).collect()
    };
    let (columns, below): (Vec<_>, _) =
        (points.columns.iter().map(centred).collect(), (points.count() - 1).max(1) as f32);
    columns.iter().flat_map(|a| columns.iter().map(move |b| dsp::dot(a, b) / below)).collect()
}

/// The least-squares weights of the samples before each one, the nearest first. A flat lead has zeros.
pub fn lpc(lead: &[f32], order: usize) -> Vec<f32> {
    let lead: Vec<f64> = lead.iter().map(|&sample| sample.into()).collect();
    let back = |lag: usize| &lead[order - lag..lead.len() - lag];
    let product = |a: usize, b: usize| back(a).iter().zip(back(b)).map(|(a, b)| a * b).sum::<f64>();
    // The ridge matters only where fewer weights would already predict it exactly.
    let ridge = 1e-11 * product(0, 0);
    let lower = |row: usize, column: usize| {
        if column > row { 0.0 } else { product(row + 1, column + 1) + ridge * f64::from(row == column) }
    };
    let weights = DMatrix::from_fn(order, order, lower)
        .cholesky()
        .map(|factors| factors.solve(&DVector::from_fn(order, |row, _| product(0, row + 1))));
    weights.map_or(vec![0.0; order], |weights| weights.iter().map(|&weight| weight as f32).collect())
}
