//! The spectrum and the autocorrelation of one window.

use std::{f32::consts::TAU, sync::Arc};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex32;

use crate::{dot, mean};

/// A Hann-tapered periodogram that owns its buffers, for use on one window after another.
pub struct Periodogram {
    taper: Vec<f32>,
    density_scale: f32,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    samples: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Periodogram {
    /// Windows of `window` samples are padded with zeros to `points`.
    pub fn new(window: usize, points: usize, rate: f32) -> Self {
        let taper: Vec<f32> = (0..window).map(|n| 0.5 - 0.5 * (TAU * n as f32 / window as f32).cos()).collect();
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(points), planner.plan_fft_inverse(points));
        Self {
            density_scale: 2.0 / (rate * dot(&taper, &taper)),
            taper,
            samples: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
        }
    }

    /// Fills `power` with the one-sided density of its first bins, in squared units for each hertz, after removing the
    /// window's mean. Bin `k` is at `k * rate / points`.
    pub fn density(&mut self, window: &[f32], power: &mut [f32]) {
        let offset = mean(window);
        self.samples.fill(0.0);
        for ((tapered, sample), weight) in self.samples.iter_mut().zip(window).zip(&self.taper) {
            *tapered = (sample - offset) * weight;
        }
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.spectrum, &mut self.scratch)
            .expect("the plan made these buffers");
        power.iter_mut().zip(&self.spectrum).for_each(|(power, bin)| *power = bin.norm_sqr() * self.density_scale);
        // The first and last bins have no mirror image to count.
        for edge in [0, self.spectrum.len() - 1] {
            if let Some(power) = power.get_mut(edge) {
                *power /= 2.0;
            }
        }
    }

    /// The autocorrelation of the tapered window that has this `power`, with 1 at lag zero. It is free of wrap-around
    /// up to a lag of `points - window`.
    pub fn autocorrelation(&mut self, power: &[f32]) -> &[f32] {
        self.spectrum.fill(Complex32::ZERO);
        self.spectrum.iter_mut().zip(power).for_each(|(bin, &power)| bin.re = power);
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.samples, &mut self.scratch)
            .expect("the plan made these buffers, and the spectrum is real");
        let scale = 1.0 / self.samples[0].max(f32::MIN_POSITIVE);
        self.samples.iter_mut().for_each(|value| *value *= scale);
        &self.samples
    }
}
