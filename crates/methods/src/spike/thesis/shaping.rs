//! Prepares a lead: drift and mains go, the spectrum is shaped, and the rate becomes 1 kHz.

use dsp::{Resampler, ZeroPhase};

use super::RATE;

const DRIFT_HZ: f64 = 0.5;
const MAINS_WIDTH_HZ: f64 = 2.0;
/// The gain is this below the first frequency, and 1 above the second.
const SLOW_GAIN: f32 = 0.6;
const RISE_HZ: [f64; 2] = [5.0, 10.0];

/// Lowers what is slow without removing it, and shifts no wave.
pub struct Shaper(Resampler);

impl Shaper {
    /// `rate` must be 20 Hz or more.
    pub fn new(rate: f64) -> Self {
        Self(Resampler::new(rate, RISE_HZ[0], RISE_HZ[1]))
    }

    pub fn apply(&self, samples: &mut [f32]) {
        let slow = self.0.at(samples, 0.0, 1.0, samples.len());
        samples.iter_mut().zip(slow).for_each(|(sample, slow)| *sample -= (1.0 - SLOW_GAIN) * slow);
    }
}

fn resampler(rate: f64) -> Resampler {
    let slower = rate.min(RATE as f64);
    Resampler::new(rate, 0.42 * slower, 0.5 * slower)
}

fn resampled(resampler: &Resampler, samples: &[f32], rate: f64) -> Vec<f32> {
    resampler.at(samples, 0.0, rate / RATE as f64, (samples.len() as f64 * RATE as f64 / rate) as usize)
}

/// The resampling alone.
pub fn to_1_khz(samples: &[f32], rate: f64) -> Vec<f32> {
    resampled(&resampler(rate), samples, rate)
}

/// For leads of one rate. Every step is linear, so filtering before resampling changes nothing but the cost.
pub struct Preparer {
    rate: f64,
    filter: ZeroPhase,
    shaper: Shaper,
    resampler: Resampler,
}

impl Preparer {
    /// Mains goes at both 50 and 60 Hz, since files seldom say which they have.
    pub fn new(rate: f64) -> Self {
        let notch = |filter: ZeroPhase, hz: f64| filter.with_notch_of_width(Some(hz), MAINS_WIDTH_HZ, rate);
        let filter = [50.0, 60.0].into_iter().fold(ZeroPhase::new(Some(DRIFT_HZ), None, rate), notch);
        Self { rate, filter, shaper: Shaper::new(rate), resampler: resampler(rate) }
    }

    pub fn apply(&self, mut samples: Vec<f32>) -> Vec<f32> {
        self.filter.apply(&mut samples);
        self.shaper.apply(&mut samples);
        resampled(&self.resampler, &samples, self.rate)
    }
}
