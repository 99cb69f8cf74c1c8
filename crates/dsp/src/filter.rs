//! Second-order filters: Butterworth, and a notch.

use std::f64::consts::{PI, SQRT_2};

const NOTCH_WIDTH_HZ: f64 = 3.0;

/// One second-order section and its state, in transposed direct form II.
#[derive(Clone, Copy, Debug)]
pub struct Biquad {
    b: [f64; 3],
    a: [f64; 2],
    state: [f64; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Low,
    High,
}

impl Biquad {
    /// `hz` must be below half of `rate`.
    pub fn low_pass(hz: f64, rate: f64) -> Self {
        Self::butterworth(Pass::Low, warp(hz, rate))
    }

    /// `hz` must be below half of `rate`.
    pub fn high_pass(hz: f64, rate: f64) -> Self {
        Self::butterworth(Pass::High, warp(hz, rate))
    }

    fn butterworth(pass: Pass, warped: f64) -> Self {
        let square = warped * warped;
        let scale = 1.0 / (1.0 + SQRT_2 * warped + square);
        let b = if pass == Pass::Low { [square, 2.0 * square, square] } else { [1.0, -2.0, 1.0] };
        let a = [2.0 * (square - 1.0), 1.0 - SQRT_2 * warped + square];
        Self { b: b.map(|b| b * scale), a: a.map(|a| a * scale), state: [0.0; 2] }
    }

    /// It is 3 dB down at the edges of a band `width_hz` wide.
    fn notch(hz: f64, width_hz: f64, rate: f64) -> Self {
        let gain = 1.0 / (1.0 + warp(width_hz, rate));
        let middle = -2.0 * gain * libm::cos(2.0 * PI * hz / rate);
        Self { b: [gain, middle, gain], a: [middle, 2.0 * gain - 1.0], state: [0.0; 2] }
    }

    #[inline]
    pub fn step(&mut self, input: f32) -> f32 {
        let input = f64::from(input);
        let output = self.b[0] * input + self.state[0];
        self.state = [self.b[1] * input + self.state[1] - self.a[0] * output, self.b[2] * input - self.a[1] * output];
        output as f32
    }

    /// As if `input` had always been its input.
    fn settle(&mut self, input: f32) {
        let input = f64::from(input);
        let output = input * self.b.iter().sum::<f64>() / (1.0 + self.a[0] + self.a[1]);
        self.state = [output - self.b[0] * input, self.b[2] * input - self.a[1] * output];
    }

    /// Filters in order, as if the first sample's value had always been there.
    pub fn run<'a>(self, samples: impl Iterator<Item = &'a mut f32>) {
        in_turn([self], samples);
    }
}

/// As running one after the other. A section must wait for its own last output, and the others work meanwhile.
fn in_turn<'a, const N: usize>(mut sections: [Biquad; N], mut samples: impl Iterator<Item = &'a mut f32>) {
    let Some(first) = samples.next() else { return };
    for section in &mut sections {
        section.settle(*first);
        *first = section.step(*first);
    }
    samples.for_each(|sample| *sample = sections.iter_mut().fold(*sample, |input, section| section.step(input)));
}

fn warp(hz: f64, rate: f64) -> f64 {
    libm::tan(PI * hz / rate)
}

/// A band-pass run forwards and then backwards, so that no wave is shifted.
#[derive(Clone, Debug)]
pub struct ZeroPhase {
    sections: Vec<Biquad>,
    settling: usize,
}

impl ZeroPhase {
    /// Passes `from_hz` to `to_hz`. Both passes together are 3 dB down at each. An edge that is `None`, or that
    /// [`ZeroPhase::can_cut`] denies, is left open.
    pub fn new(from_hz: Option<f64>, to_hz: Option<f64>, rate: f64) -> Self {
        // Each pass may lose only 1.5 dB at the stated frequency, so its own corner lies further out.
        let outwards = (SQRT_2 - 1.0).powf(0.25);
        let [from_hz, to_hz] = [from_hz, to_hz].map(|hz| hz.filter(|&hz| Self::can_cut(hz, rate)));
        let high = from_hz.map(|hz| Biquad::butterworth(Pass::High, warp(hz, rate) * outwards));
        let low = to_hz.map(|hz| Biquad::butterworth(Pass::Low, warp(hz, rate) / outwards));
        let settling = from_hz.or(to_hz).map_or(0, |slowest| (2.5 * rate / slowest).ceil() as usize);
        Self { sections: high.into_iter().chain(low).collect(), settling }
    }

    /// Also removes `hz`, if [`ZeroPhase::can_cut`] allows. Both passes together are 3 dB down 1.5 Hz to either side.
    pub fn with_notch(self, hz: Option<f64>, rate: f64) -> Self {
        self.with_notch_of_width(hz, NOTCH_WIDTH_HZ, rate)
    }

    /// Likewise, with `width_hz` between the two frequencies that are 3 dB down.
    pub fn with_notch_of_width(mut self, hz: Option<f64>, width_hz: f64, rate: f64) -> Self {
        if let Some(hz) = hz.filter(|&hz| Self::can_cut(hz, rate)) {
            let width_hz = width_hz * (SQRT_2 - 1.0).sqrt();
            self.sections.push(Biquad::notch(hz, width_hz, rate));
            self.settling = self.settling.max((3.0 * rate / width_hz).ceil() as usize);
        }
        self
    }

    /// A filter at or above half the sample rate cannot exist.
    pub fn can_cut(hz: f64, rate: f64) -> bool {
        hz > 0.0 && hz < rate / 2.0
    }

    /// The samples needed on each side of a piece for it to come out as it does within the whole signal.
    pub fn settling_samples(&self) -> usize {
        self.settling
    }

    /// The share of a wave's size that both passes together leave.
    pub fn gain(&self, hz: f64, rate: f64) -> f64 {
        let delay = rustfft::num_complex::Complex64::cis(-2.0 * PI * hz / rate);
        let power = |[now, last, before]: [f64; 3]| (now + delay * (last + delay * before)).norm_sqr();
        self.sections.iter().map(|Biquad { b, a, .. }| power(*b) / power([1.0, a[0], a[1]])).product()
    }

    /// The signal is mirrored at its ends.
    pub fn apply(&self, samples: &mut [f32]) {
        let pad = self.settling.min(samples.len().saturating_sub(1));
        let (before, after) = (samples.iter().skip(1).take(pad).rev(), samples.iter().rev().skip(1).take(pad));
        let mut padded = Vec::with_capacity(samples.len() + 2 * pad);
        padded.extend(before);
        padded.extend_from_slice(samples);
        padded.extend(after);
        let (pairs, rest) = self.sections.as_chunks::<2>();
        pairs.iter().for_each(|&pair| in_turn(pair, padded.iter_mut()));
        rest.iter().for_each(|section| section.run(padded.iter_mut()));
        pairs.iter().for_each(|&pair| in_turn(pair, padded.iter_mut().rev()));
        rest.iter().for_each(|section| section.run(padded.iter_mut().rev()));
        samples.copy_from_slice(&padded[pad..][..samples.len()]);
    }
}
