//! A Butterworth band-pass of any order, as SciPy's `butter` designs it.

use std::{cell::Cell, f64::consts::PI};

use rustfft::num_complex::Complex64;
use wide::f32x4;

const LANES: usize = 4;
/// Sections in one pass over a signal.
const MOST_AT_ONCE: usize = 5;
/// Samples after which a state that has all but died away is cleared, since subnormal numbers are slow.
const BLOCK: usize = 128;
/// What is left of a ringing that counts as over, which is far below single precision.
const SETTLED: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct BandPass {
    /// Each is a mass on a spring, with its stiffness and its damping. Unlike a section's usual form, that stays exact in
    /// single precision when its poles are near 1.
    sections: Vec<[f32; 2]>,
    gain: f32,
    /// For so many samples.
    ringing: usize,
}

impl BandPass {
    /// The band lies between 0 and half of `rate`.
    pub fn new(order: usize, band_hz: [f64; 2], rate: f64) -> Self {
        let [low, high] = band_hz.map(|hz| libm::tan(PI * hz / rate));
        let (mut sections, mut gain) = (Vec::new(), (0..order).map(|_| high - low).product::<f64>());
        let mut slowest = 0.0_f64;
        for pole in 0..order.div_ceil(2) {
            let angle = PI * (2 * pole + order + 1) as f64 / (2 * order) as f64;
            let half = Complex64::new(libm::cos(angle), libm::sin(angle)) * (high - low) / 2.0;
            let [a, b] = [1.0, -1.0].map(|sign| half + sign * (half * half - low * high).sqrt());
            // The prototype's real pole gives one pair, and each other two, with its conjugate's.
            for [a, b] in if 2 * pole + 1 == order { vec![[a, b]] } else { vec![[a, a.conj()], [b, b.conj()]] } {
                let [first, second] = [a, b].map(|own| (1.0 + own) / (1.0 - own));
                slowest = slowest.max(first.norm_sqr()).max(second.norm_sqr());
                let stiffness = ((1.0 - first) * (1.0 - second)).re;
                sections.push([stiffness as f32, (1.0 - (first * second).re) as f32]);
                gain /= ((1.0 - a) * (1.0 - b)).re * stiffness;
            }
        }
        Self { sections, gain: gain as f32, ringing: (2.0 * libm::log(SETTLED) / libm::log(slowest)) as usize }
    }

    /// Causal, as if each signal's first value had always been there. The signals are of one length.
    pub fn forwards(&self, signals: &[impl AsRef<[f32]>]) -> Vec<Vec<f32>> {
        self.filter(signals, false)
    }

    /// With no shift. It takes about a second to settle at each end.
    pub fn both_ways(&self, signals: &[impl AsRef<[f32]>]) -> Vec<Vec<f32>> {
        match signals.split_last() {
            Some((last, rest)) if rest.len() % LANES == 0 && self.ringing < last.as_ref().len() / (4 * LANES) => {
                let mut filtered = self.filter(rest, true);
                filtered.push(self.in_parts(last.as_ref()));
                filtered
            }
            _ => self.filter(signals, true),
        }
    }

    /// A signal on its own would leave lanes idle, so each takes a part of it. They overlap until the ringing is over.
    fn in_parts(&self, signal: &[f32]) -> Vec<f32> {
        let share = signal.len().div_ceil(LANES);
        let length = share + 2 * self.ringing;
        let starts: [usize; LANES] =
            std::array::from_fn(|lane| (lane * share).saturating_sub(self.ringing).min(signal.len() - length));
        let parts = self.filter(&starts.map(|start| &signal[start..][..length]), true);
        let mut whole = Vec::with_capacity(signal.len());
        for (part, start) in parts.iter().zip(starts) {
            whole.extend_from_slice(&part[whole.len() - start..][..share.min(signal.len() - whole.len())]);
        }
        whole
    }

    fn filter(&self, signals: &[impl AsRef<[f32]>], and_back: bool) -> Vec<Vec<f32>> {
        let mut filtered = Vec::new();
        for group in signals.chunks(LANES) {
            let mut results: Vec<Vec<f32>> = group.iter().map(|own| vec![0.0; own.as_ref().len()]).collect();
            let cells: Vec<_> =
                results.iter_mut().map(|own| Cell::from_mut(&mut own[..]).as_slice_of_cells()).collect();
            // A lane that is left over repeats the last signal's work.
            let places: [usize; LANES] = std::array::from_fn(|lane| lane.min(group.len() - 1));
            let lanes = places.map(|place| cells[place]);
            self.run::<false>(places.map(|place| group[place].as_ref()), lanes);
            if and_back {
                self.run::<true>(lanes, lanes);
            }
            filtered.extend(results);
        }
        filtered
    }

    fn run<const BACKWARDS: bool>(&self, from: Lanes<impl Sample>, to: Lanes<Cell<f32>>) {
        let (first, rest) = self.sections.split_at(self.sections.len().min(MOST_AT_ONCE));
        pass_of_any::<BACKWARDS>(first, self.gain, from, to);
        rest.chunks(MOST_AT_ONCE).for_each(|sections| pass_of_any::<BACKWARDS>(sections, 1.0, to, to));
    }
}

type Lanes<'a, T> = [&'a [T]; LANES];

/// The first pass reads the signals where they are, which spares copying them. The others work in place.
trait Sample {
    fn value(&self) -> f32;
}

impl Sample for f32 {
    fn value(&self) -> f32 {
        *self
    }
}

impl Sample for Cell<f32> {
    fn value(&self) -> f32 {
        self.get()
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

fn pass_of_any<const BACKWARDS: bool>(
    sections: &[[f32; 2]],
    gain: f32,
    from: Lanes<impl Sample>,
    to: Lanes<Cell<f32>>,
) {
    match sections.len() {
        1 => pass::<1, BACKWARDS>(sections, gain, from, to),
        2 => pass::<2, BACKWARDS>(sections, gain, from, to),
        3 => pass::<3, BACKWARDS>(sections, gain, from, to),
        4 => pass::<4, BACKWARDS>(sections, gain, from, to),
        _ => pass::<MOST_AT_ONCE, BACKWARDS>(sections, gain, from, to),
    }
}

#[inline(never)]
fn pass<const N: usize, const BACKWARDS: bool>(
    sections: &[[f32; 2]],
    gain: f32,
    from: Lanes<impl Sample>,
    to: Lanes<Cell<f32>>,
) {
    let Some(last) = from[0].len().checked_sub(1) else { return };
    let at = |step: usize| if BACKWARDS { last - step } else { step };
    let read = |step: usize| f32x4::from_array(from.map(|own| own[at(step.min(last))].value()));
    let sections = std::array::from_fn(|own| sections[own].map(f32x4::splat));
    // An offset would ring.
    let mut line = Line::<N> { sections, states: [[f32x4::ZERO; 3]; N], offsets: read(0), gain: f32x4::splat(gain) };
    (0..N - 1).for_each(|step| _ = line.step(read(step)));
    let whole = (last + 1).saturating_sub(N - 1) / BLOCK * BLOCK;
    let turned = |place: usize, count: usize| if BACKWARDS { count - 1 - place } else { place };
    let lowest = |first: usize| at(first).min(at(first + BLOCK - 1));
    for done in (0..whole).step_by(BLOCK) {
        let inputs = from.map(|own| own[lowest(done + N - 1)..][..BLOCK].as_chunks::<LANES>().0);
        let outputs = to.map(|own| own[lowest(done)..][..BLOCK].as_chunks::<LANES>().0);
        for four in (0..BLOCK / LANES).map(|four| turned(four, BLOCK / LANES)) {
            let mut instants = f32x4::transpose(std::array::from_fn(|lane| {
                f32x4::from_array(std::array::from_fn(|own| inputs[lane][four][own].value()))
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
    for step in whole..=last {
        to.iter().zip(line.step(read(step + N - 1)).to_array()).for_each(|(own, output)| own[at(step)].set(output));
    }
}
