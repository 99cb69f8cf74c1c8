//! From any number of members to one vector: the mean and the maximum of each channel.

use super::convolution::Matrix;

/// The columns of the members that are present at a step.
fn columns(present: &[bool], members: usize, step: usize) -> impl Iterator<Item = usize> + Clone {
    (step * members..(step + 1) * members).filter(|&column| present[column])
}

/// Activations are never negative, so a step without members comes out as zeros.
pub(super) fn forward(input: &Matrix, present: &[bool], members: usize) -> Matrix {
    let width = input.nrows();
    let mut output = Matrix::zeros(2 * width, input.ncols() / members);
    for (step, pooled) in output.as_mut_slice().chunks_exact_mut(2 * width).enumerate() {
        let (means, maxima) = pooled.split_at_mut(width);
        let share = 1.0 / columns(present, members, step).count() as f32;
        for column in columns(present, members, step) {
            for ((mean, maximum), &value) in means.iter_mut().zip(&mut *maxima).zip(&input.as_slice()[column * width..])
            {
                *mean += share * value;
                *maximum = if value > *maximum { value } else { *maximum };
            }
        }
    }
    output
}

pub(super) fn backward(input: &Matrix, output: &Matrix, present: &[bool], members: usize, upstream: &Matrix) -> Matrix {
    let width = input.nrows();
    let mut downstream = Matrix::zeros(width, input.ncols());
    for (step, gradients) in upstream.as_slice().chunks_exact(2 * width).enumerate() {
        let (of_means, of_maxima) = gradients.split_at(width);
        let maxima = &output.as_slice()[(2 * step + 1) * width..][..width];
        let share = 1.0 / columns(present, members, step).count() as f32;
        for column in columns(present, members, step) {
            let values = &input.as_slice()[column * width..][..width];
            for (row, gradient) in downstream.as_mut_slice()[column * width..][..width].iter_mut().enumerate() {
                *gradient = share * of_means[row] + if values[row] == maxima[row] { of_maxima[row] } else { 0.0 };
            }
        }
    }
    downstream
}
