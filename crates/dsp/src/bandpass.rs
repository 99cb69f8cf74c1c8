//! A Butterworth band-pass of any order, as SciPy's `butter` designs it.

use std::{cell::Cell, f64::consts::PI};

use rustfft::num_complex::Complex64;
use wide::f64x2;

/// Samples after which a state is nudged, lest that of a flat signal die away to subnormal numbers, which are slow.
const BLOCK: usize = 128;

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
        in_pairs(signals, |pair| self.run::<false>(pair));
    }

    /// With no shift. It takes about a second to settle at each end.
    pub fn both_ways(&self, signals: &mut [Vec<f32>]) {
        in_pairs(signals, |[a, b]| {
            self.run::<false>([a, b]);
            self.run::<true>([a, b]);
        });
    }

    fn run<const BACKWARDS: bool>(&self, [a, b]: [&mut [f32]; 2]) {
        for (sections, gain) in self.sections.chunks(5).zip([self.gain].into_iter().chain(std::iter::repeat(1.0))) {
            let passes = [
                pass::<1, BACKWARDS>,
                pass::<2, BACKWARDS>,
                pass::<3, BACKWARDS>,
                pass::<4, BACKWARDS>,
                pass::<5, BACKWARDS>,
            ];
            passes[sections.len() - 1](sections, gain, [a, b]);
        }
    }
}

/// Two signals fill a SIMD register.
fn in_pairs(signals: &mut [Vec<f32>], filter: impl Fn([&mut [f32]; 2])) {
    let (pairs, odd) = signals.as_chunks_mut();
    pairs.iter_mut().for_each(|[a, b]| filter([a, b]));
    odd.iter_mut().for_each(|last| filter([&mut last.clone(), last]));
}

/// Sections in direct form II. Each is a sample behind the one before, so that none waits for another.
#[derive(Clone, Copy)]
struct Line<const N: usize> {
    sections: [[f64x2; 2]; N],
    /// For each section, its last two inner values and its last output.
    states: [[f64x2; 3]; N],
    offsets: f64x2,
    gain: f64x2,
}

impl<const N: usize> Line<N> {
    /// Gives the output for the input of `N - 1` steps ago.
    #[inline(always)]
    fn step(&mut self, input: [f32; 2]) -> [f32; 2] {
        let mut value = f64x2::from_array(input.map(f64::from)) - self.offsets;
        for ([a1, a2], state) in self.sections.iter().zip(&mut self.states) {
            let [last, before, output] = *state;
            let inner = (value - *a2 * before) - *a1 * last;
            (*state, value) = ([inner, last, inner - before], output);
        }
        (self.states[N - 1][2] * self.gain).to_array().map(|own| own as f32)
    }
}

fn pass<const N: usize, const BACKWARDS: bool>(sections: &[[f64; 2]], gain: f64, pair: [&mut [f32]; 2]) {
    let pair = pair.map(|own| Cell::from_mut(own).as_slice_of_cells());
    let Some(last) = pair[0].len().checked_sub(1) else { return };
    let at = |step: usize| if BACKWARDS { last - step } else { step };
    let read = |step: usize| pair.map(|own| own[at(step.min(last))].get());
    // An offset would ring.
    let (sections, offsets) =
        (std::array::from_fn(|own| sections[own].map(f64x2::splat)), f64x2::from_array(read(0).map(f64::from)));
    let mut line = Line::<N> { sections, states: [[f64x2::ZERO; 3]; N], offsets, gain: f64x2::splat(gain) };
    (0..N - 1).for_each(|step| _ = line.step(read(step)));
    let whole = (last + 1).saturating_sub(N - 1) / BLOCK * BLOCK;
    for done in (0..whole).step_by(BLOCK) {
        let block = |first: usize| pair.map(|own| &own[at(first).min(at(first + BLOCK - 1))..][..BLOCK]);
        let ([a, b], [out_a, out_b]) = (block(done + N - 1), block(done));
        // After two steps each state is back in its register.
        for two in 0..BLOCK / 2 {
            for place in [2 * two, 2 * two + 1] {
                let place = if BACKWARDS { BLOCK - 1 - place } else { place };
                let output = line.step([a[place].get(), b[place].get()]);
                out_a[place].set(output[0]);
                out_b[place].set(output[1]);
            }
        }
        line.states.iter_mut().for_each(|state| state[0] += 1e-100);
    }
    for step in whole..=last {
        pair.iter().zip(line.step(read(step + N - 1))).for_each(|(own, output)| own[at(step)].set(output));
    }
}
