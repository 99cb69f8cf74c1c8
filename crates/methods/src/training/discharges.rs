//! Simulated epileptiform discharges, of as many shapes and sources as the textbooks describe.

use learn::Random;

use super::waves::{Event, Knot, Origin, RENDER_RATE, clock, through};
use crate::simulate::{field::Source, wave::bump};

/// One patient's kind of discharge.
#[derive(Clone, Copy, PartialEq)]
enum Pattern {
    Spike,
    SharpWave,
    Polyspike,
    SpikeAndWave,
}

/// In seconds, and in shares of the spike's height.
struct Outline {
    rise: f32,
    fall: f32,
    point: f32,
    dip: f32,
    trough: f32,
    slow: f32,
    slow_s: f32,
}

impl Outline {
    fn new(pattern: Pattern, random: &mut Random) -> Self {
        let rise = match pattern {
            Pattern::SharpWave => random.uniform(0.035, 0.1),
            Pattern::Polyspike => random.uniform(0.016, 0.045),
            _ => random.uniform(0.016, 0.045),
        };
        let has_slow_wave = pattern == Pattern::SpikeAndWave || random.chance(0.75);
        Self {
            rise,
            fall: (rise * random.log_uniform(0.85, 2.3)).min(0.15),
            point: random.uniform(if pattern == Pattern::SharpWave { 0.2 } else { 0.0 }, 1.6),
            dip: random.uniform(-0.1, 0.6).max(0.0),
            trough: random.log_uniform(0.1, 1.2),
            slow: if has_slow_wave {
                random.log_uniform(if pattern == Pattern::SpikeAndWave { 0.5 } else { 0.2 }, 1.3)
            } else {
                0.0
            },
            slow_s: random.log_uniform(0.15, 0.55),
        }
    }

    /// The sharp part, whose first peak is at `peak` and points down. Returns its peaks too.
    fn sharp(&self, peak: f32, spikes: usize, random: &mut Random) -> (Vec<Knot>, Vec<f32>) {
        let start = peak - self.rise;
        let (mut knots, mut peaks, mut time) = (
            vec![(start - random.uniform(0.025, 0.09), 0.0, 0.0), (start, self.dip, random.uniform(0.0, 0.7))],
            Vec::new(),
            start,
        );
        let tallest = random.below(spikes);
        for spike in 0..spikes {
            let is_last = spike + 1 == spikes;
            time += self.rise * random.log_uniform(0.75, 1.35);
            peaks.push(time);
            knots.push((time, if spike == tallest { -1.0 } else { -random.uniform(0.35, 1.0) }, self.point));
            time += if is_last { self.fall } else { self.fall.min(0.06) * random.log_uniform(0.7, 1.4) };
            knots.push((
                time,
                self.trough * if is_last { 1.0 } else { random.uniform(-0.3, 1.5) },
                random.uniform(0.0, 0.8),
            ));
        }
        knots.push((time + self.slow_s * random.uniform(0.2, 0.5), 0.0, 0.0));
        (knots, peaks)
    }

    fn slow_wave(&self, start: f32, random: &mut Random) -> Vec<Knot> {
        let (top, end) = (start + self.slow_s * random.uniform(0.35, 0.65), start + self.slow_s * 1.1);
        vec![
            (start, 0.0, 0.0),
            (top, -self.slow, 0.0),
            (end, self.slow * random.uniform(0.0, 0.6), 0.0),
            (end + random.uniform(0.1, 0.35), 0.0, 0.0),
        ]
    }
}

/// A discharge, or a run of them, near one of the places where there are electrodes.
pub(crate) fn discharge(places: &[[f32; 3]], random: &mut Random) -> Event {
    use Pattern::{Polyspike, SharpWave, Spike, SpikeAndWave};
    let pattern =
        *random.pick(&[Spike, Spike, Spike, SharpWave, SharpWave, SharpWave, Polyspike, Polyspike, SpikeAndWave]);
    let is_general = matches!(pattern, Polyspike | SpikeAndWave) && places.len() > 8 && random.chance(0.3);
    // A wide sheet of cortex acts like a deeper dipole, and a focus on the midline is seen on both sides.
    let is_wide = is_general || random.chance(0.2);
    let origin = if is_general {
        Origin::near([0.0, 0.65, 0.7], 0.25, random).deeper(0.8)
    } else {
        Origin::cortical(places, random).deeper(if is_wide { 0.8 } else { 1.0 })
    };
    let repeats = if random.chance(if pattern == SpikeAndWave { 0.5 } else { 0.1 }) { 2 + random.below(5) } else { 1 };
    let outline = Outline::new(pattern, random);
    let period = outline.rise
        + outline.fall
        + outline.slow_s * if pattern == SpikeAndWave { 1.0 } else { random.uniform(1.0, 3.0) };

    let clock = clock(2.0 + period * repeats as f32);
    let (mut sharp, mut slow, mut peaks) = (clock.sample(|_| 0.0), clock.sample(|_| 0.0), Vec::new());
    for repeat in 0..repeats {
        let spikes = if pattern == Polyspike { 2 + random.below(5) } else { 1 + usize::from(random.chance(0.12)) };
        let (knots, own) = outline.sharp(0.3 + period * (repeat as f32 + random.uniform(0.0, 0.1)), spikes, random);
        let size = if repeat == 0 { 1.0 } else { random.uniform(0.7, 1.15) };
        through(&outline.slow_wave(knots[knots.len() - 2].0, random), size, &mut slow);
        through(&knots, size, &mut sharp);
        peaks.extend(own);
    }
    // The discharge spreads to cortex nearby, and its slow wave has a field of its own.
    let (spread, lag) = (random.uniform(-0.2, 1.0).max(0.0), (random.uniform(0.0, 0.05) * RENDER_RATE) as usize);
    let later = std::iter::repeat_n(0.0, lag).chain(sharp.iter().map(|value| spread * value)).collect();
    let field = |origin: Origin| if is_wide { origin.on_both_sides() } else { origin.field() };
    // No real discharge is a clean curve: the cortex around it is irregular for a moment too.
    let (last, unrest) = (peaks[peaks.len() - 1], random.uniform(-0.05, 0.2).max(0.0));
    let unrest =
        clock.noise([4.0, 25.0], random, |time| unrest * bump(time, time.clamp(0.3, last.max(0.3)), 0.08, 0.12));
    let sources = vec![
        Source { field: field(origin), wave: sharp },
        Source { field: field(origin.beside(0.7, random)), wave: later },
        Source { field: field(origin.beside(0.35, random).deeper(random.uniform(0.75, 1.0))), wave: slow },
        Source { field: origin.beside(0.6, random).field(), wave: unrest },
    ];
    // A blunt wave must be larger than a pointed one before a reader would mark it.
    Event { sources, peaks, size: random.log_uniform(3.0 + 15.0 * outline.rise, if is_wide { 22.0 } else { 16.0 }) }
}
