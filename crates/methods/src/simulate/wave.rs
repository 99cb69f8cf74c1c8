//! The parts that waveforms are made of.

use dsp::Biquad;
use learn::Random;
use libm::expf;

/// The length and the rate of the waveforms of one event.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    pub seconds: f32,
    pub rate: f32,
}

impl Clock {
    /// `shape` takes seconds from the event's onset.
    pub fn sample(self, mut shape: impl FnMut(f32) -> f32) -> Vec<f32> {
        (0..(self.seconds * self.rate) as usize).map(|index| shape(index as f32 / self.rate)).collect()
    }

    /// Rises from 0 over `ramp` seconds, and falls back to 0 at the end.
    pub fn taper(self, time: f32, ramp: f32) -> f32 {
        smooth_step(time / ramp) * smooth_step((self.seconds - time) / ramp)
    }

    /// Noise in a band, with a root mean square of 1, times `envelope`.
    pub fn noise(self, band: [f32; 2], random: &mut Random, mut envelope: impl FnMut(f32) -> f32) -> Vec<f32> {
        let (rate, top) = (f64::from(self.rate), f64::from(band[1].min(0.45 * self.rate)));
        let (mut high, mut low) = (Biquad::high_pass(f64::from(band[0]), rate), Biquad::low_pass(top, rate));
        let noise = self.sample(|_| low.step(high.step(random.noise())));
        let scale = 1.0 / dsp::rms(&noise).max(1e-9);
        noise.iter().enumerate().map(|(index, value)| value * scale * envelope(index as f32 / self.rate)).collect()
    }

    /// Counts cycles of a rhythm whose frequency wanders by the fraction `jitter` around `hz`.
    pub fn cycles(self, jitter: f32, random: &mut Random, hz: impl Fn(f32) -> f32) -> Vec<f32> {
        let mut count = random.uniform(0.0, 1.0);
        let advance = |(index, wander): (usize, &f32)| {
            count += hz(index as f32 / self.rate) * (1.0 + jitter * wander) / self.rate;
            count
        };
        self.noise([0.2, 2.0], random, |_| 1.0).iter().enumerate().map(advance).collect()
    }
}

pub(crate) fn smooth_step(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// A peak of height 1 at `centre`, whose sides have their own widths.
pub(crate) fn bump(time: f32, centre: f32, rise: f32, fall: f32) -> f32 {
    let distance = (time - centre) / if time < centre { rise } else { fall };
    // The floor keeps far tails from becoming subnormal numbers, which are very slow.
    expf((-0.5 * distance * distance).max(-30.0))
}
