//! The transients of sleep.

use std::f32::consts::{PI, TAU};

use learn::Random;
use libm::sinf;

use super::{
    field::{Field, Source, near},
    wave::{Clock, bump},
};

/// Large, irregular delta everywhere, and most of all over the front.
pub(super) fn slow_waves(clock: Clock, random: &mut Random) -> Vec<Source> {
    let band = [random.uniform(0.6, 1.2), random.uniform(1.3, 3.5)];
    let region = |index: usize| {
        let (towards, size) =
            if index == 0 { ([0.0, 0.6, 0.8], 40.0) } else { (near([0.0, 0.0, 0.5], 1.0, random), 20.0) };
        Source {
            field: Field::patch(towards, 0.7),
            wave: clock.noise(band, random, |time| size * clock.taper(time, 2.0)),
        }
    };
    (0..8).map(region).collect()
}

pub(super) fn spindle(clock: Clock, random: &mut Random) -> Vec<Source> {
    let (size, hz) = (random.uniform(18.0, 40.0), random.uniform(11.8, 14.5));
    let side = |x: f32| {
        let (field, lag) = (Field::patch(near([x, 0.15, 0.9], 0.2, random), 0.6), random.uniform(0.0, 1.2));
        let shape = |time: f32| size * sinf(PI * time / clock.seconds).powi(2) * sinf(TAU * hz * time + lag);
        Source { field, wave: clock.sample(shape) }
    };
    [-0.35, 0.35].map(side).into()
}

pub(super) fn vertex_wave(clock: Clock, random: &mut Random) -> Vec<Source> {
    let size = random.uniform(60.0, 130.0);
    let shape = |time: f32| {
        let part = time / clock.seconds;
        size * (0.2 * bump(part, 0.2, 0.05, 0.05) - bump(part, 0.38, 0.06, 0.07) + 0.4 * bump(part, 0.6, 0.08, 0.12))
    };
    vec![Source { field: Field::patch([0.0, 0.0, 1.0], 0.6), wave: clock.sample(shape) }]
}

pub(super) fn k_complex(clock: Clock, random: &mut Random) -> Vec<Source> {
    let size = random.uniform(100.0, 190.0);
    let shape = |time: f32| {
        let part = time / clock.seconds;
        size * (0.7 * bump(part, 0.52, 0.09, 0.15) - bump(part, 0.26, 0.06, 0.08))
    };
    vec![Source { field: Field::patch(near([0.0, 0.55, 0.85], 0.1, random), 0.8), wave: clock.sample(shape) }]
}
