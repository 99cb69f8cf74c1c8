//! Spectra in double precision and without SIMD, so that they are the same on every machine.

use std::f64::consts::TAU;

use rustfft::{FftPlannerScalar, num_complex::Complex64};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Taper {
    Rectangle,
    Hann,
    Hamming,
}

impl Taper {
    pub fn weights(self, length: usize) -> Vec<f64> {
        let level = [1.0, 0.5, 0.54][self as usize];
        (0..length).map(|n| level - (1.0 - level) * libm::cos(TAU * n as f64 / length as f64)).collect()
    }
}

/// Windows of `length` samples, one every `step`.
#[derive(Clone, Copy, Debug)]
pub struct Frames {
    pub taper: Taper,
    pub length: usize,
    pub step: usize,
}

impl Frames {
    /// The one-sided density of each window less its mean. Bin `k` is at `k * rate / length`.
    pub fn spectrogram(&self, samples: &[f64], rate: f64) -> Vec<Vec<f64>> {
        let (weights, fft) = (self.taper.weights(self.length), FftPlannerScalar::new().plan_fft_forward(self.length));
        let scale = 1.0 / (rate * weights.iter().map(|weight| weight * weight).sum::<f64>());
        let density = |window: &[f64]| {
            let mean = window.iter().sum::<f64>() / self.length as f64;
            let mut bins: Vec<Complex64> = window.iter().zip(&weights).map(|(x, w)| ((x - mean) * w).into()).collect();
            fft.process(&mut bins);
            let sides = |bin: usize| if bin == 0 || 2 * bin == self.length { 1.0 } else { 2.0 };
            (0..=self.length / 2).map(|bin| bins[bin].norm_sqr() * scale * sides(bin)).collect()
        };
        samples.windows(self.length).step_by(self.step.max(1)).map(density).collect()
    }

    /// Welch's mean of those. All zero if the samples do not fill a window.
    pub fn welch(&self, samples: &[f64], rate: f64) -> Vec<f64> {
        let frames = self.spectrogram(samples, rate);
        (0..=self.length / 2).map(|bin| frames.iter().map(|frame| frame[bin] / frames.len() as f64).sum()).collect()
    }
}
