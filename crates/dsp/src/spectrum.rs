//! The spectrum and the autocorrelation of one window.

use std::{f32::consts::TAU, sync::Arc};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex32;

use crate::{dot, mean};

/// A Hann-tapered periodogram that owns its buffers, for use on one window after another.
pub struct Periodogram {
    taper: Vec<f32>,
    rate: f64,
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
            rate: rate.into(),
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
        self.samples.iter_mut().skip(window.len().min(self.taper.len())).for_each(|padding| *padding = 0.0);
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

/// Power over frequency, from zero to half the sample rate, in squared units for each hertz.
#[derive(Clone, Debug, PartialEq)]
pub struct Density {
    pub hz_per_bin: f64,
    pub power: Vec<f32>,
}

impl Periodogram {
    /// Welch's mean over windows that overlap by half, within each run of samples. `None` if no run holds a window.
    pub fn welch<'a>(&mut self, runs: impl IntoIterator<Item = &'a [f32]>) -> Option<Density> {
        let window = self.taper.len();
        let (mut sums, mut power, mut count) = (vec![0.0; self.spectrum.len()], vec![0.0; self.spectrum.len()], 0.0);
        for samples in runs.into_iter().flat_map(|run| run.windows(window).step_by(window.div_ceil(2))) {
            self.density(samples, &mut power);
            sums.iter_mut().zip(&power).for_each(|(sum, power)| *sum += power);
            count += 1.0;
        }
        sums.iter_mut().for_each(|sum| *sum /= count);
        (count > 0.0).then(|| Density { hz_per_bin: self.rate / self.samples.len() as f64, power: sums })
    }
}

impl Density {
    /// The bins from `from_hz` up to `to_hz`, or as far as there are any.
    pub fn bins(&self, from_hz: f64, to_hz: f64) -> std::ops::Range<usize> {
        let bin = |hz: f64| ((hz / self.hz_per_bin - 1e-9).ceil() as usize).min(self.power.len());
        bin(from_hz)..bin(to_hz)
    }

    /// The power from `from_hz` up to `to_hz`; NaN if that reaches beyond the spectrum.
    pub fn band(&self, from_hz: f64, to_hz: f64) -> f32 {
        let is_held = to_hz <= self.hz_per_bin * (self.power.len() as f64 - 0.5);
        if is_held {
            self.power[self.bins(from_hz, to_hz)].iter().sum::<f32>() * self.hz_per_bin as f32
        } else {
            f32::NAN
        }
    }

    /// Where the power is highest, once each bin has been multiplied by its frequency to the power `tilt`.
    pub fn peak_hz(&self, from_hz: f64, to_hz: f64, tilt: f32) -> Option<f64> {
        let height = |bin: &usize| self.power[*bin] * (*bin as f32).powf(tilt);
        let peak = self.bins(from_hz, to_hz).max_by(|a, b| height(a).total_cmp(&height(b)));
        peak.filter(|bin| height(bin) > 0.0).map(|bin| bin as f64 * self.hz_per_bin)
    }
}
