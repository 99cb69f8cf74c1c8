//! Band-limited values at any instants, by a Kaiser-windowed sinc.

use std::f64::consts::PI;

use crate::dot;

const STOP_BAND_DB: f64 = 70.0;
/// The kernel is tabulated this finely within one period of the stop frequency.
const STEPS_PER_PERIOD: f64 = 1024.0;

/// Keeps what is below one frequency and removes what is above another, while changing the sample rate.
///
/// It has no state: an output depends only on the input around its instant, so pieces join exactly.
#[derive(Clone, Debug)]
pub struct Resampler {
    /// One row of `2 * reach` taps for each fraction of a sample.
    kernels: Vec<f32>,
    phases: usize,
    reach: usize,
}

impl Resampler {
    /// `pass_hz` must be below `stop_hz`, and that no more than half of `rate`.
    pub fn new(rate: f64, pass_hz: f64, stop_hz: f64) -> Self {
        let transition = 2.0 * PI * (stop_hz - pass_hz) / rate;
        let reach = (((STOP_BAND_DB - 7.95) / (2.285 * transition) / 2.0).ceil() as usize).next_multiple_of(4);
        let phases = (STEPS_PER_PERIOD * stop_hz / rate).ceil() as usize;
        let beta = 0.1102 * (STOP_BAND_DB - 8.7);
        let cutoff = PI * (pass_hz + stop_hz) / rate;
        let mut kernels = Vec::with_capacity(phases * 2 * reach);
        for phase in 0..phases {
            let tap = |index: usize| {
                let lag = index as f64 + 1.0 - reach as f64 - phase as f64 / phases as f64;
                let sinc = if lag == 0.0 { cutoff } else { libm::sin(cutoff * lag) / lag };
                sinc * bessel_i0(beta * (1.0 - (lag / reach as f64).powi(2)).max(0.0).sqrt())
            };
            let taps: Vec<f64> = (0..2 * reach).map(tap).collect();
            let sum: f64 = taps.iter().sum();
            kernels.extend(taps.iter().map(|tap| (tap / sum) as f32));
        }
        Self { kernels, phases, reach }
    }

    /// The input samples that an output needs on each side.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// `count` values at positions `first`, `first + step` and so on, counted in input samples. The input is
    /// mirrored beyond its ends.
    pub fn at(&self, input: &[f32], first: f64, step: f64, count: usize) -> Vec<f32> {
        let width = 2 * self.reach;
        let period = (2 * input.len() as i64 - 2).max(1);
        let mirrored = |index: i64| {
            let index = index.rem_euclid(period);
            input.get(index.min(period - index) as usize).copied().unwrap_or(0.0)
        };
        let value = |index: usize| {
            let position = ((first + step * index as f64) * self.phases as f64 + 0.5).floor() as i64;
            let phase = position.rem_euclid(self.phases as i64) as usize;
            let start = position.div_euclid(self.phases as i64) + 1 - self.reach as i64;
            let kernel = &self.kernels[phase * width..][..width];
            match usize::try_from(start).ok().and_then(|start| input.get(start..start + width)) {
                Some(inside) => dot(kernel, inside),
                None => kernel.iter().zip(start..).map(|(tap, index)| tap * mirrored(index)).sum(),
            }
        };
        (0..count).map(value).collect()
    }
}

fn bessel_i0(x: f64) -> f64 {
    let terms = (1..25).scan(1.0, |term, k| {
        *term *= (x / (2.0 * f64::from(k))).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
