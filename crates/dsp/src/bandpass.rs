//! A Butterworth band-pass of any order, as SciPy's `butter` designs it.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;
use wide::f64x2;

/// Each sample waits for the one before it, so the processor is kept busy with several signals at once.
const PAIRS: usize = 4;
/// Samples that go through one section before the next, while they are in the nearest cache.
const BLOCK: usize = 256;

type Lanes = [f64x2; PAIRS];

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

    /// Causal, as if each signal's first value had always been there. The signals are of one length.
    pub fn forwards(&self, signals: &mut [Vec<f32>]) {
        signals.chunks_mut(2 * PAIRS).for_each(|group| self.run(group, false));
    }

    /// With no shift. It takes about a second to settle at each end.
    pub fn both_ways(&self, signals: &mut [Vec<f32>]) {
        for group in signals.chunks_mut(2 * PAIRS) {
            self.run(group, false);
            self.run(group, true);
        }
    }

    fn run(&self, group: &mut [Vec<f32>], is_backwards: bool) {
        let (length, last) = (group[0].len(), group.len() - 1);
        let end = |signal: &Vec<f32>| *if is_backwards { signal.last() } else { signal.first() }.unwrap_or(&0.0);
        let pairs: [[usize; 2]; PAIRS] = std::array::from_fn(|pair| [2 * pair, 2 * pair + 1].map(|own| own.min(last)));
        let offsets = pairs.map(|pair| f64x2::from_array(pair.map(|own| end(&group[own]).into())));
        let (mut states, mut block) = (vec![[Lanes::default(); 2]; self.sections.len()], [Lanes::default(); BLOCK]);
        for done in (0..length).step_by(BLOCK) {
            let block = &mut block[..BLOCK.min(length - done)];
            let first = if is_backwards { length - done - block.len() } else { done };
            for (pair, &[a, b]) in pairs.iter().enumerate() {
                for ((lanes, &a), &b) in block.iter_mut().zip(&group[a][first..]).zip(&group[b][first..]) {
                    // An offset would ring. The tiny one that is added keeps the states from becoming subnormal.
                    lanes[pair] = (f64x2::from_array([a.into(), b.into()]) - offsets[pair]) * self.gain + 1e-100;
                }
            }
            for (section, state) in self.sections.iter().zip(&mut states) {
                if is_backwards {
                    through(*section, state, block.iter_mut().rev())
                } else {
                    through(*section, state, block.iter_mut())
                }
            }
            for (lane, signal) in group.iter_mut().enumerate() {
                let output = |lanes: &Lanes| lanes[lane / 2 % PAIRS].as_array()[lane % 2] as f32;
                signal[first..].iter_mut().zip(&*block).for_each(|(sample, lanes)| *sample = output(lanes));
            }
        }
    }
}

/// One section in direct form II.
#[inline(never)]
fn through<'a>(section: [f64; 2], state: &mut [Lanes; 2], block: impl Iterator<Item = &'a mut Lanes>) {
    let ([a1, a2], [mut last, mut before]) = (section.map(f64x2::splat), *state);
    for lanes in block {
        for pair in 0..PAIRS {
            let inner = (lanes[pair] - a2 * before[pair]) - a1 * last[pair];
            (lanes[pair], before[pair], last[pair]) = (inner - before[pair] + 1e-100, last[pair], inner);
        }
    }
    *state = [last, before];
}
