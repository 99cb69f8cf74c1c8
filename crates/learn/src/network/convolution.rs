//! A dilated convolution over time, as one matrix product.
//!
//! Activations are matrices with a row for each channel. Column `step * members + member` belongs to one member at
//! one time step, so moving in time is moving by whole groups of columns.

use std::borrow::Cow;

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use serde::{Deserialize, Serialize};

use crate::{Random, product::multiply};

pub(super) type Matrix = DMatrix<f32>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Convolution {
    pub inputs: usize,
    pub outputs: usize,
    /// Sees the steps this far before and after as well as its own. With 0 it sees its own alone.
    pub dilation: usize,
    /// Column-major, `outputs` by `taps * inputs`, and then one bias for each output.
    pub weights: Vec<f32>,
}

impl Convolution {
    pub fn new(inputs: usize, outputs: usize, dilation: usize, gain: f32, random: &mut Random) -> Self {
        let mut layer = Self { inputs, outputs, dilation, weights: Vec::new() };
        let spread = gain * (2.0 / layer.fan_in() as f32).sqrt();
        layer.weights = (0..layer.fan_in() * outputs).map(|_| spread * random.normal()).collect();
        layer.weights.extend(std::iter::repeat_n(0.0, outputs));
        layer
    }

    fn fan_in(&self) -> usize {
        self.inputs * if self.dilation == 0 { 1 } else { 3 }
    }

    pub fn is_well_formed(&self) -> bool {
        [self.inputs, self.outputs, self.dilation + 1].iter().all(|size| (1..=1024).contains(size))
            && self.weights.len() == (self.fan_in() + 1) * self.outputs
            && self.weights.iter().all(|weight| weight.is_finite())
    }

    fn kernel(&self) -> DMatrixView<'_, f32> {
        DMatrixView::from_slice(&self.weights, self.outputs, self.fan_in())
    }

    /// For each column of the stacked input, the three input columns that it is made of. The ends are repeated.
    fn sources(&self, columns: usize, members: usize) -> impl Iterator<Item = usize> {
        let (steps, dilation) = (columns / members, self.dilation);
        (0..steps).flat_map(move |step| {
            let seen = [step.saturating_sub(dilation), step, (step + dilation).min(steps - 1)];
            (0..members).flat_map(move |member| seen.map(|step| step * members + member))
        })
    }

    fn stacked<'a>(&self, input: &'a Matrix, members: usize) -> Cow<'a, Matrix> {
        if self.dilation == 0 {
            return Cow::Borrowed(input);
        }
        let mut values = Vec::with_capacity(3 * input.len());
        for column in self.sources(input.ncols(), members) {
            values.extend_from_slice(&input.as_slice()[column * self.inputs..][..self.inputs]);
        }
        Cow::Owned(Matrix::from_vec(self.fan_in(), input.ncols(), values))
    }

    pub fn forward(&self, input: &Matrix, members: usize) -> Matrix {
        let biases = &self.weights[self.weights.len() - self.outputs..];
        let mut output = Matrix::from_vec(self.outputs, input.ncols(), biases.repeat(input.ncols()));
        // The library's product uses what a processor has, and in wasm runs at half the speed of our own.
        if cfg!(target_arch = "wasm32") {
            self.add_by_taps(input.as_slice(), members, output.as_mut_slice());
        } else {
            output.gemm(1.0, &self.kernel(), &*self.stacked(input, members), 1.0);
        }
        output
    }

    /// Each tap reads the input where it lies, shifted by whole steps.
    pub fn add_by_taps(&self, input: &[f32], members: usize, output: &mut [f32]) {
        let ([read, written], steps) =
            ([self.inputs, self.outputs].map(|own| own * members), input.len() / self.inputs / members);
        let mut add = |tap: usize, from: usize, to: usize, count: usize| {
            let weights = (&self.weights[tap * self.inputs * self.outputs..], self.outputs);
            let sizes = [count * members, self.inputs, self.outputs];
            multiply(
                (&input[from * read..], [self.inputs, 1]),
                weights,
                (&mut output[to * written..], self.outputs),
                sizes,
            );
        };
        let shift = self.dilation.min(steps);
        match self.dilation {
            _ if steps == 0 => {}
            0 => add(0, 0, 0, steps),
            _ => {
                add(1, 0, 0, steps);
                for step in 0..shift {
                    add(0, 0, step, 1);
                    add(2, steps - 1, steps - 1 - step, 1);
                }
                if shift < steps {
                    add(0, 0, shift, steps - shift);
                    add(2, shift, 0, steps - shift);
                }
            }
        }
    }

    /// Adds the loss's gradient for each weight to `gradient`, given its gradient `upstream` for the output.
    pub fn accumulate(&self, input: &Matrix, members: usize, upstream: &Matrix, gradient: &mut [f32]) {
        let (of_kernel, of_biases) = gradient.split_at_mut(self.weights.len() - self.outputs);
        let stacked = self.stacked(input, members);
        let transposed =
            DMatrixView::from_slice_with_strides(stacked.as_slice(), input.ncols(), self.fan_in(), self.fan_in(), 1);
        DMatrixViewMut::from_slice(of_kernel, self.outputs, self.fan_in()).gemm(1.0, upstream, &transposed, 1.0);
        upstream.as_slice().chunks_exact(self.outputs).for_each(|column| add(of_biases, column));
    }

    /// The loss's gradient for the input.
    pub fn backward(&self, members: usize, upstream: &Matrix) -> Matrix {
        let stacked = self.kernel().transpose() * upstream;
        if self.dilation == 0 {
            return stacked;
        }
        let mut downstream = Matrix::zeros(self.inputs, upstream.ncols());
        for (part, column) in stacked.as_slice().chunks_exact(self.inputs).zip(self.sources(upstream.ncols(), members))
        {
            add(&mut downstream.as_mut_slice()[column * self.inputs..][..self.inputs], part);
        }
        downstream
    }
}

pub(super) fn add(sums: &mut [f32], values: &[f32]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
}
