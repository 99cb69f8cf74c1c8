//! Spikes, seizures and the slowing that follows them.

use std::f32::consts::TAU;

use learn::Random;
use libm::{powf, sinf};

use super::{
    artifacts::temporalis,
    field::{Field, Source, near},
    wave::{Clock, bump, smooth_step},
};

/// Seconds from a spike's onset to its peak.
pub(super) const SPIKE_PEAK_S: f32 = 0.1;

/// A negative spike that rises faster than it falls, and a slow wave.
pub(super) fn spike(focus: [f32; 3], clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, rise) = (random.uniform(80.0, 150.0), random.uniform(0.008, 0.016));
    let shape = |time: f32| {
        let since = time - SPIKE_PEAK_S;
        let sharp = 0.35 * bump(since, 5.0 * rise, rise, 2.5 * rise) - bump(since, 0.0, rise, 1.6 * rise);
        size * (sharp - 0.45 * bump(since, 0.22, 0.06, 0.08))
    };
    let field = Field::patch(near(focus, 0.06, random), 0.5).plus(-0.15, Field::patch([-focus[0], 0.0, 1.0], 0.9));
    vec![Source { field, wave: clock.sample(shape) }]
}

/// One cycle, from a sinusoid (`sharpness` 0) to a spike and wave (1).
fn discharge(phase: f32, hz: f32, sharpness: f32) -> f32 {
    let width = (0.014 * hz).min(0.12);
    (1.0 - 0.35 * sharpness) * sinf(TAU * phase) - 1.7 * sharpness * (bump(phase, 0.3, width, width) - 2.5 * width)
}

/// Begins fast and small at the focus, then slows, grows, sharpens and spreads, and stops at once.
pub(super) fn focal_seizure(focus: [f32; 3], clock: Clock, random: &mut Random) -> Vec<Source> {
    let (first_hz, last_hz) = (random.uniform(6.0, 9.5), random.uniform(2.0, 3.5));
    let hz = |time: f32| first_hz * powf(last_hz / first_hz, time / clock.seconds);
    let cycles = clock.cycles(random.uniform(0.04, 0.09), random, hz);
    let (size, sharpness) = (random.uniform(75.0, 110.0), random.uniform(0.5, 1.0));
    let [x, y, z] = focus;
    // Where each region lies, how strongly it takes part, and how far into the seizure it joins.
    let regions = [
        (focus, 1.0, 0.0),
        ([x, y - 0.7, z + 0.1], 0.6, 0.08),
        ([0.7 * x, y + 0.2, z + 0.7], 0.55, 0.2),
        ([0.6 * x, y - 0.7, z + 0.7], 0.35, 0.3),
        ([-x, y, z + 0.3], 0.25, 0.45),
    ];
    let mut sources = Vec::new();
    for (towards, share, joins) in regions {
        let (field, lag) = (Field::patch(near(towards, 0.1, random), 0.5), joins * random.uniform(0.5, 1.5));
        let strength = |time: f32| {
            let grown = smooth_step((time / clock.seconds - joins) / 0.35);
            size * share * (if joins == 0.0 { 0.35 + 0.65 * grown } else { grown }) * clock.taper(time, 0.8)
        };
        let mut wave = clock.noise([1.0, 12.0], random, |time| 0.2 * strength(time));
        let waxing = clock.noise([0.3, 2.0], random, |_| 0.18);
        for (index, value) in wave.iter_mut().enumerate() {
            let time = index as f32 / clock.rate;
            let shape = discharge((cycles[index] + 1.0 - lag).fract(), hz(time), sharpness * time / clock.seconds);
            *value += strength(time) * (1.0 + waxing[index]) * shape;
        }
        sources.push(Source { field, wave });
    }
    let tension = random.uniform(1.0, 8.0);
    for side in [-1.0, 1.0] {
        let envelope = |time: f32| tension * smooth_step(3.0 * time / clock.seconds - 1.0) * clock.taper(time, 1.0);
        sources.extend(temporalis(side, clock, random, envelope));
    }
    sources
}

/// Spike and wave at about 3 Hz over both frontal lobes, as in an absence.
pub(super) fn generalised_seizure(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, first_hz) = (random.uniform(100.0, 200.0), random.uniform(2.8, 4.2));
    let hz = |time: f32| first_hz * (1.0 - 0.25 * time / clock.seconds);
    let cycles = clock.cycles(0.03, random, hz);
    let region = |towards: [f32; 3]| {
        let mut phases = cycles.iter().map(|cycle| cycle.fract());
        let shape = |time| size * discharge(phases.next().unwrap_or(0.0), hz(time), 1.0) * clock.taper(time, 0.3);
        Source { field: Field::patch(near(towards, 0.15, random), 0.8), wave: clock.sample(shape) }
    };
    [[-0.45, 0.6, 0.65], [0.45, 0.6, 0.65]].map(region).into()
}

/// Irregular delta around the focus, which fades.
pub(super) fn slowing(focus: [f32; 3], clock: Clock, random: &mut Random) -> Vec<Source> {
    let envelope = |time: f32| 28.0 * clock.taper(time, 1.0) * (1.0 - time / clock.seconds);
    let region = |_| Source {
        field: Field::patch(near(focus, 0.5, random), 0.55),
        wave: clock.noise([0.6, 2.2], random, envelope),
    };
    (0..3).map(region).collect()
}
