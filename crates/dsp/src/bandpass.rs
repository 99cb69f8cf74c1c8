//! A Butterworth band-pass of any order, as SciPy's `butter` designs it.

use std::{cell::Cell, f64::consts::PI};

use rustfft::num_complex::Complex64;
use wide::f32x4;

const LANES: usize = 4;
/// Samples after which a state that has all but died away is cleared, since subnormal numbers are slow.
const BLOCK: usize = 128;

#[derive(Clone, Debug)]
pub struct BandPass {
    /// Each is a mass on a spring, with its stiffness and its damping. Unlike a section's usual form, that stays exact in
    /// single precision when its poles are near 1.
    sections: Vec<[f32; 2]>,
    gain: f32,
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
                let stiffness = ((1.0 - first) * (1.0 - second)).re;
                sections.push([stiffness as f32, (1.0 - (first * second).re) as f32]);
                gain /= ((1.0 - a) * (1.0 - b)).re * stiffness;
            }
        }
        Self { sections, gain: gain as f32 }
    }

    /// Causal, as if each signal's first value had always been there. The signals are of one length.
    pub fn forwards(&self, signals: &[impl AsRef<[f32]>]) -> Vec<Vec<f32>> {
        self.filter(signals, false)
    }

    /// With no shift. It takes about a second to settle at each end.
    pub fn both_ways(&self, signals: &[impl AsRef<[f32]>]) -> Vec<Vec<f32>> {
        self.filter(signals, true)
    }

    fn filter(&self, signals: &[impl AsRef<[f32]>], and_back: bool) -> Vec<Vec<f32>> {
        let signals: Vec<&[f32]> = signals.iter().map(AsRef::as_ref).collect();
        let mut filtered: Vec<Vec<f32>> = signals.iter().map(|own| Vec::with_capacity(own.len())).collect();
        for (sources, copies) in signals.chunks(LANES).zip(filtered.chunks_mut(LANES)) {
            let mut group = Group { sources, copies };
            self.run::<false>(&mut group);
            if and_back {
                self.run::<true>(&mut group);
            }
        }
        filtered
    }

    fn run<const BACKWARDS: bool>(&self, group: &mut Group) {
        let passes = [
            pass::<1, BACKWARDS>,
            pass::<2, BACKWARDS>,
            pass::<3, BACKWARDS>,
            pass::<4, BACKWARDS>,
            pass::<5, BACKWARDS>,
        ];
        for (sections, gain) in
            self.sections.chunks(passes.len()).zip([self.gain].into_iter().chain(std::iter::repeat(1.0)))
        {
            passes[sections.len() - 1](sections, gain, group);
        }
    }
}

/// Signals that are filtered together. They are copied only as the filter reaches them, which spares a pass over memory.
struct Group<'a> {
    sources: &'a [&'a [f32]],
    copies: &'a mut [Vec<f32>],
}

impl Group<'_> {
    /// They reach at least to `end`, or to their own. A lane that is left over repeats the last signal's work.
    #[inline(always)]
    fn lanes(&mut self, end: usize) -> [&[Cell<f32>]; LANES] {
        let mut lanes: [&[Cell<f32>]; LANES] = [&[]; LANES];
        for (lane, (copy, source)) in self.copies.iter_mut().zip(self.sources).enumerate() {
            copy.extend_from_slice(&source[copy.len()..end.clamp(copy.len(), source.len())]);
            lanes[lane..].fill(Cell::from_mut(&mut copy[..]).as_slice_of_cells());
        }
        lanes
    }
}

/// Each section is a sample behind the one before, so that none waits for another.
struct Line<const N: usize> {
    sections: [[f32x4; 2]; N],
    /// For each section, its place, its speed and its last output.
    states: [[f32x4; 3]; N],
    offsets: f32x4,
    gain: f32x4,
}

impl<const N: usize> Line<N> {
    /// Gives the output for the input of `N - 1` steps ago.
    #[inline(always)]
    fn step(&mut self, input: f32x4) -> f32x4 {
        let mut value = input - self.offsets;
        for ([stiffness, damping], state) in self.sections.iter().zip(&mut self.states) {
            let [place, speed, output] = *state;
            let next = (speed - *damping * speed) + *stiffness * (value - place);
            (*state, value) = ([place + next, next, next + speed], output);
        }
        self.states[N - 1][2] * self.gain
    }
}

fn pass<const N: usize, const BACKWARDS: bool>(sections: &[[f32; 2]], gain: f32, group: &mut Group) {
    let Some(last) = group.sources[0].len().checked_sub(1) else { return };
    let at = |step: usize| if BACKWARDS { last - step } else { step };
    let read =
        |lanes: [&[Cell<f32>]; LANES], step: usize| f32x4::from_array(lanes.map(|own| own[at(step.min(last))].get()));
    let lanes = group.lanes(N);
    let sections = std::array::from_fn(|own| sections[own].map(f32x4::splat));
    // An offset would ring.
    let mut line =
        Line::<N> { sections, states: [[f32x4::ZERO; 3]; N], offsets: read(lanes, 0), gain: f32x4::splat(gain) };
    (0..N - 1).for_each(|step| _ = line.step(read(lanes, step)));
    let whole = (last + 1).saturating_sub(N - 1) / BLOCK * BLOCK;
    let turned = |place: usize, count: usize| if BACKWARDS { count - 1 - place } else { place };
    for done in (0..whole).step_by(BLOCK) {
        let lanes = group.lanes(done + BLOCK + N);
        let block =
            |first: usize| lanes.map(|own| own[at(first).min(at(first + BLOCK - 1))..][..BLOCK].as_chunks::<LANES>().0);
        let (inputs, outputs) = (block(done + N - 1), block(done));
        for four in (0..BLOCK / LANES).map(|four| turned(four, BLOCK / LANES)) {
            let mut instants = f32x4::transpose(std::array::from_fn(|lane| {
                f32x4::from_array(std::array::from_fn(|own| inputs[lane][four][own].get()))
            }));
            for instant in [0, 1, 2, 3] {
                instants[turned(instant, LANES)] = line.step(instants[turned(instant, LANES)]);
            }
            for (output, values) in outputs.iter().zip(f32x4::transpose(instants)) {
                output[four].iter().zip(values.to_array()).for_each(|(cell, value)| cell.set(value));
            }
        }
        line.states.as_flattened_mut().iter_mut().for_each(|own| *own &= own.abs().simd_gt(f32x4::splat(1e-30)));
    }
    let lanes = group.lanes(last + 1);
    for step in whole..=last {
        lanes
            .iter()
            .zip(line.step(read(lanes, step + N - 1)).to_array())
            .for_each(|(own, output)| own[at(step)].set(output));
    }
}
