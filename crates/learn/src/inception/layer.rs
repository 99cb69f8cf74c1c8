//! A convolution over time, and pooling. A signal holds each step's channels side by side.

use std::ops::Range;

use crate::product::multiply;

/// It keeps the length, by padding with zeros.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    pub taps: usize,
    /// Where its weights begin among the network's: by tap, input and output, and then a bias for each output.
    pub start: usize,
}

fn padded<'a>(steps: impl Iterator<Item = &'a [f32]>, width: usize, [before, after]: [usize; 2]) -> Vec<f32> {
    let mut values = Vec::with_capacity((before + steps.size_hint().0 + after) * width);
    values.resize(before * width, 0.0);
    steps.for_each(|step| values.extend_from_slice(&step[..width]));
    values.resize(values.len() + after * width, 0.0);
    values
}

impl Layer {
    pub fn kernel(self) -> Range<usize> {
        self.start..self.start + self.taps * self.inputs * self.outputs
    }

    pub fn end(self) -> usize {
        self.kernel().end + self.outputs
    }

    fn padding(self) -> [usize; 2] {
        [(self.taps - 1) / 2, self.taps / 2]
    }

    fn windows(self, input: &[f32]) -> std::borrow::Cow<'_, [f32]> {
        if self.taps == 1 {
            input.into()
        } else {
            padded(input.chunks(self.inputs), self.inputs, self.padding()).into()
        }
    }

    /// Each step of `out` is `width` after the one before.
    pub fn forward(self, weights: &[f32], input: &[f32], out: &mut [f32], width: usize) {
        let biases = &weights[self.kernel().end..self.end()];
        out.chunks_mut(width).for_each(|step| step[..self.outputs].copy_from_slice(biases));
        let sizes = [input.len() / self.inputs, self.taps * self.inputs, self.outputs];
        multiply(
            (&self.windows(input), [self.inputs, 1]),
            (&weights[self.kernel()], self.outputs),
            (out, width),
            sizes,
        );
    }

    /// Adds the loss's slope for each weight, given its slope `upstream` for each output.
    pub fn accumulate(self, input: &[f32], upstream: (&[f32], usize), slopes: &mut [f32]) {
        let sizes = [self.taps * self.inputs, input.len() / self.inputs, self.outputs];
        multiply((&self.windows(input), [1, self.inputs]), upstream, (&mut slopes[self.kernel()], self.outputs), sizes);
        let of_biases = &mut slopes[self.kernel().end..self.end()];
        upstream
            .0
            .chunks(upstream.1)
            .for_each(|step| of_biases.iter_mut().zip(step).for_each(|(sum, own)| *sum += own));
    }

    /// Adds its slope for each input: a convolution by the kernel turned round.
    pub fn backward(self, weights: &[f32], upstream: (&[f32], usize), downstream: &mut [f32]) {
        let ([before, after], mut turned) = (self.padding(), Vec::with_capacity(self.kernel().len()));
        for tap in weights[self.kernel()].chunks(self.inputs * self.outputs).rev() {
            (0..self.outputs).for_each(|output| turned.extend(tap[output..].iter().step_by(self.outputs)));
        }
        let windows = padded(upstream.0.chunks(upstream.1), self.outputs, [after, before]);
        let sizes = [downstream.len() / self.inputs, self.taps * self.outputs, self.inputs];
        multiply((&windows, [self.outputs, 1]), (&turned, self.inputs), (downstream, self.inputs), sizes);
    }
}

/// The greatest of some steps in each channel, with where it was.
#[derive(Default)]
pub(super) struct Pooled {
    pub values: Vec<f32>,
    places: Vec<u32>,
}

impl Pooled {
    /// `windows` are ranges of steps.
    pub fn of(signal: &[f32], width: usize, windows: impl Iterator<Item = Range<usize>>) -> Self {
        let mut pooled = Self::default();
        for window in windows {
            let first = pooled.values.len();
            pooled.values.extend_from_slice(&signal[window.start * width..][..width]);
            pooled.places.resize(first + width, window.start as u32);
            for step in window.skip(1) {
                let best = pooled.values[first..].iter_mut().zip(&mut pooled.places[first..]);
                for ((best, place), &value) in best.zip(&signal[step * width..][..width]) {
                    (*best, *place) = if value > *best { (value, step as u32) } else { (*best, *place) };
                }
            }
        }
        pooled
    }

    pub fn backward(&self, width: usize, upstream: &[f32], downstream: &mut [f32]) {
        for (places, slopes) in self.places.chunks(width).zip(upstream.chunks(width)) {
            for (channel, (&place, slope)) in places.iter().zip(slopes).enumerate() {
                downstream[place as usize * width + channel] += slope;
            }
        }
    }
}
