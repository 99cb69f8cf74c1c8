//! Signal that does not come from the brain.

use std::f32::consts::TAU;

use learn::Random;
use libm::{cosf, expf, sinf};
use recording::Electrode;

use super::{
    field::{Field, Source, near},
    wave::{Clock, bump, smooth_step},
};

const MUSCLE_BAND: [f32; 2] = [18.0, 90.0];

fn above_the_eyes() -> Field {
    Field::patch([-0.33, 0.93, -0.15], 0.46).plus(1.0, Field::patch([0.33, 0.93, -0.15], 0.46))
}

/// The cornea is positive, and turns up as the lids close.
pub(super) fn blink(clock: Clock, random: &mut Random) -> Vec<Source> {
    let size = random.uniform(70.0, 140.0);
    let shape = |time: f32| {
        let part = time / clock.seconds;
        size * (bump(part, 0.27, 0.08, 0.14) - 0.12 * bump(part, 0.65, 0.15, 0.15)) * clock.taper(time, 0.05)
    };
    vec![Source { field: above_the_eyes(), wave: clock.sample(shape) }]
}

/// Blinks in a run, which look like frontal delta.
pub(super) fn flutter(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz) = (random.uniform(40.0, 140.0), random.log_uniform(1.0, 5.0));
    let mut cycles = clock.cycles(0.2, random, |_| hz).into_iter();
    let shape = |time| size * bump(cycles.next().unwrap_or(0.0).fract(), 0.35, 0.11, 0.2) * clock.taper(time, 0.4);
    vec![Source { field: above_the_eyes(), wave: clock.sample(shape) }]
}

/// The slow side-to-side drift of drowsiness.
pub(super) fn roving_eyes(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz) = (random.uniform(30.0, 60.0), random.uniform(0.2, 0.45));
    let field = Field::patch([-0.75, 0.62, -0.2], 0.42).plus(-1.0, Field::patch([0.75, 0.62, -0.2], 0.42));
    vec![Source { field, wave: clock.sample(|time| size * sinf(TAU * hz * time) * clock.taper(time, 1.0)) }]
}

/// Independent motor units over the temple on one side (`side` is -1 or 1).
pub(super) fn temporalis(side: f32, clock: Clock, random: &mut Random, envelope: impl Fn(f32) -> f32) -> Vec<Source> {
    let mut unit = |towards: [f32; 3]| {
        let field = Field::patch(near(towards, 0.1, random), random.uniform(0.3, 0.45));
        Source { field, wave: clock.noise(MUSCLE_BAND, random, &envelope) }
    };
    vec![unit([side, 0.0, 0.0]), unit([0.8 * side, 0.6, 0.05]), unit([0.9 * side, -0.45, 0.0])]
}

pub(super) fn muscle(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz, side) = (random.log_uniform(10.0, 35.0), random.uniform(0.2, 0.9), random.sign());
    let envelope = |time: f32| size * clock.taper(time, 0.25) * (1.0 + 0.35 * sinf(TAU * hz * time));
    let mut sources = temporalis(side, clock, random, envelope);
    if random.chance(0.7) {
        sources.extend(temporalis(-side, clock, random, envelope));
    }
    if random.chance(0.5) {
        let field = Field::patch(near([0.0, 1.0, 0.1], 0.3, random), 0.45);
        sources.push(Source { field, wave: clock.noise(MUSCLE_BAND, random, envelope) });
    }
    sources
}

/// Bursts in both temples about once a second, each with a slow wave from the tongue and jaw.
pub(super) fn chewing(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz, width) = (random.log_uniform(25.0, 90.0), random.uniform(0.9, 1.9), random.uniform(0.08, 0.17));
    let cycles = clock.cycles(0.1, random, |_| hz);
    let phase = |time: f32| cycles.get((time * clock.rate) as usize).map_or(0.0, |cycle| cycle.fract());
    let envelope = |time| size * bump(phase(time), 0.5, width, width) * clock.taper(time, 0.3);
    let mut sources = Vec::new();
    for side in [-1.0, 1.0] {
        sources.extend(temporalis(side, clock, random, envelope));
        let slow = size * random.uniform(0.1, 0.9);
        let wave = clock.sample(|time| slow * sinf(TAU * phase(time)) * clock.taper(time, 0.3));
        sources.push(Source { field: Field::patch(near([0.8 * side, 0.5, -0.3], 0.2, random), 0.6), wave });
    }
    sources
}

fn anywhere(random: &mut Random) -> Field {
    Field::patch(near([0.0, 0.0, 0.3], 1.0, random), random.uniform(0.25, 0.7))
}

/// Large, irregular swings as the head and the wires move, with muscle.
pub(super) fn movement(clock: Clock, random: &mut Random) -> Vec<Source> {
    let mut sources = if random.chance(0.8) { muscle(clock, random) } else { Vec::new() };
    let size = random.log_uniform(30.0, 150.0);
    for _ in 0..3 + random.below(8) {
        let (top, hz, start) = (random.log_uniform(1.0, 4.5), random.uniform(0.1, 0.6), random.uniform(0.0, TAU));
        let envelope = |time: f32| size * clock.taper(time, 0.4) * expf(1.2 * sinf(start + TAU * hz * time) - 0.8);
        sources.push(Source { field: anywhere(random), wave: clock.noise([0.3, top], random, envelope) });
    }
    sources
}

/// Walking, rocking or patting: a rhythm that neither spreads nor changes its pace.
pub(super) fn rocking(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz) = (random.log_uniform(20.0, 90.0), random.uniform(0.6, 2.2));
    let cycles = clock.cycles(0.04, random, |_| hz);
    let swing = |_| {
        let (lag, overtone) = (random.uniform(0.0, TAU), random.uniform(0.0, 0.5));
        let mut angles = cycles.iter().map(|cycle| TAU * cycle.fract() + lag);
        let shape =
            |time| angles.next().map_or(0.0, |a| sinf(a) + overtone * cosf(2.0 * a)) * size * clock.taper(time, 1.0);
        Source { wave: clock.sample(shape), field: anywhere(random) }
    };
    (0..3).map(swing).collect()
}

/// A sudden step at one electrode, which the amplifier lets decay.
pub(super) fn pop(electrode: Electrode, clock: Clock, random: &mut Random) -> Vec<Source> {
    let size = random.sign() * random.uniform(80.0, 220.0);
    let shape = |time: f32| size * expf(-5.0 * time / clock.seconds) * smooth_step(time / 0.012);
    vec![Source { field: Field::patch(electrode.position(), 0.08), wave: clock.sample(shape) }]
}
