//! A Butterworth band-pass of any order, as SciPy's `butter` designs it.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;

#[derive(Clone, Debug)]
pub struct BandPass {
    /// Each has a zero at either end of the spectrum, and these two coefficients below the line.
    sections: Vec<[f64; 2]>,
    gain: f64,
}

impl BandPass {
    /// The band lies between 0 and half of `rate`.
    pub fn new(order: usize, band_hz: [f64; 2], rate: f64) -> Self {
        let [low, high] = band_hz.map(|hz| libm::tan(PI * hz / rate));
        let (mut sections, mut gain) = (Vec::new(), (0..order).map(|_| high - low).product::<f64>());
        for pole in 0..order.div_ceil(2) {
            let angle = PI * (2 * pole + order + 1) as f64 / (2 * order) as f64;
            let half = Complex64::new(libm::cos(angle), libm::sin(angle)) * (high - low) / 2.0;
            let [a, b] = [1.0, -1.0].map(|sign| half + sign * (half * half - low * high).sqrt());
            // The prototype's real pole gives one pair, and each other two, with its conjugate's.
            for [a, b] in if 2 * pole + 1 == order { vec![[a, b]] } else { vec![[a, a.conj()], [b, b.conj()]] } {
                let [first, second] = [a, b].map(|own| (1.0 + own) / (1.0 - own));
                sections.push([-(first + second).re, (first * second).re]);
                gain /= ((1.0 - a) * (1.0 - b)).re;
            }
        }
        Self { sections, gain }
    }

    fn run<'a>(&self, samples: impl Iterator<Item = &'a mut f64>) {
        let (mut states, mut samples) = (vec![[0.0; 2]; self.sections.len()], samples.peekable());
        // An offset would ring. The tiny one that is added keeps a flat signal's state from becoming subnormal.
        let offset = samples.peek().map_or(0.0, |first| **first) + 1e-100;
        for sample in samples {
            *sample =
                self.sections.iter().zip(&mut states).fold(self.gain * (*sample - offset), |input, (a, state)| {
                    let output = input + state[0];
                    *state = [state[1] - a[0] * output, -input - a[1] * output];
                    output
                });
        }
    }

    /// Causal, as if the first sample's value had always been there.
    pub fn forwards(&self, samples: &mut [f64]) {
        self.run(samples.iter_mut());
    }

    /// With no shift. It takes about a second to settle at each end.
    pub fn both_ways(&self, samples: &mut [f64]) {
        self.run(samples.iter_mut());
        self.run(samples.iter_mut().rev());
    }
}
