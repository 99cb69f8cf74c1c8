//! Simulated waves that are mistaken for discharges.

use std::f32::consts::PI;

use learn::Random;
use libm::{expf, powf, sinf};

use super::waves::{Event, Knot, Origin, RENDER_RATE, clock, through};
use crate::simulate::{
    event::Kind,
    field::{Field, Source, near},
    wave::bump,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mimic {
    Blink,
    Saccade,
    Pop,
    Twitch,
    Muscle,
    Heartbeat,
    SharpAlpha,
    Mu,
    Wicket,
    Beta,
    Lambda,
    VertexWave,
    KComplex,
    Spindle,
    Slowing,
    Movement,
}

fn knotted(field: Field, knots: &[Knot]) -> Source {
    let mut wave = clock(knots[knots.len() - 1].0).sample(|_| 0.0);
    through(knots, 1.0, &mut wave);
    Source { field, wave }
}

/// A spindle-shaped burst. With `arch` 1 its negative peaks are pointed and its positive ones round.
fn burst(origin: Origin, hz: f32, cycles: f32, arch: f32, random: &mut Random) -> Source {
    let (clock, swell) = (clock(cycles / hz), random.uniform(0.7, 2.0));
    let mut phases = clock.cycles(0.08, random, |_| hz).into_iter().zip(clock.noise([1.0, 5.0], random, |_| 0.2));
    let shape = |time: f32| {
        let (phase, waxing) = phases.next().unwrap_or_default();
        let half = sinf(PI * phase).abs();
        let cycle = arch * 2.0 * (half - 2.0 / PI) + (1.0 - arch) * (2.0 * half * half - 1.0);
        cycle * (1.0 + waxing) * powf(sinf(PI * time / clock.seconds).max(0.0), swell)
    };
    Source { field: origin.field(), wave: clock.sample(shape) }
}

fn blink(random: &mut Random) -> Source {
    let (width, up, down) = (random.uniform(0.35, 0.6), random.uniform(0.05, 0.14), random.uniform(0.08, 0.3));
    let eye = |x: f32| Field::patch([x, 0.93, -0.15], width);
    let under = (up + down, -random.uniform(0.0, 0.5), 0.0);
    let knots = [(0.0, 0.0, 0.0), (up, 1.0, random.uniform(0.0, 1.0)), under, (up + 2.5 * down, 0.0, 0.0)];
    knotted(eye(-0.33).plus(random.uniform(0.7, 1.3), eye(0.33)), &knots)
}

/// The eye's step, after a spike from the muscle that turns it.
fn saccade(random: &mut Random) -> Vec<Source> {
    let (side, held, half) = (random.sign(), random.log_uniform(0.15, 0.9), random.uniform(0.008, 0.018));
    let temple = |x: f32| Field::patch([0.75 * x, 0.62, -0.2], 0.42);
    let step = [
        (half, 0.0, 0.0),
        (half + random.uniform(0.03, 0.07), 1.0, 0.0),
        (held + 0.1, 0.5, 0.0),
        (held + 0.2, 0.0, 0.0),
    ];
    let spike = [(0.0, 0.0, 0.0), (half, -random.uniform(0.0, 1.3), 1.0), (2.0 * half, 0.0, 0.0)];
    vec![knotted(temple(side).plus(-random.uniform(0.5, 1.0), temple(-side)), &step), knotted(temple(side), &spike)]
}

/// Any abrupt shape, at one electrode alone, and often again.
fn pop(place: [f32; 3], random: &mut Random) -> Source {
    let (sign, rise, fall) = (random.sign(), random.log_uniform(0.003, 0.04), random.log_uniform(0.015, 0.4));
    let (is_step, back, mut wave) = (random.chance(0.6), random.uniform(0.0, 0.6), clock(3.0).sample(|_| 0.0));
    for again in 0..1 + random.below(3) {
        let (onset, size) = (0.6 * again as f32 * random.uniform(0.3, 1.0), sign * random.uniform(0.5, 1.0));
        if is_step {
            let decay = |since: f32| (since / rise).min(1.0) * expf((-since / fall).max(-30.0));
            wave.iter_mut()
                .skip((onset * RENDER_RATE) as usize)
                .zip(0..)
                .for_each(|(value, index)| *value += size * decay(index as f32 / RENDER_RATE));
        } else {
            let turn = onset + rise + fall.min(0.06);
            through(
                &[(onset, 0.0, 1.0), (onset + rise, 1.0, 1.0), (turn, -back, 0.5), (turn + fall, 0.0, 0.0)],
                size,
                &mut wave,
            );
        }
    }
    Source { field: Field::patch(place, 0.08), wave }
}

/// A few motor units, which are briefer than any spike and have next to no field.
fn twitch(place: [f32; 3], random: &mut Random) -> Source {
    let (half, sign, mut wave) = (random.uniform(0.004, 0.011), random.sign(), clock(2.0).sample(|_| 0.0));
    let (mut time, pause) = (0.0, random.log_uniform(0.03, 0.25));
    for _ in 0..1 + random.below(6) {
        let knots = [(0.0, 0.0), (1.0, 1.0), (2.2, -random.uniform(0.2, 0.9)), (4.0, 0.0)];
        through(
            &knots.map(|(halves, value)| (time + halves * half, value, 0.7)),
            sign * random.uniform(0.5, 1.0),
            &mut wave,
        );
        time += pause * random.uniform(0.6, 1.4);
    }
    Source { field: Field::patch(near(place, 0.15, random), random.uniform(0.15, 0.35)), wave }
}

/// The heart is far away, so its field is a slope across the whole head, with a poor contact here and there.
fn heartbeat(places: &[[f32; 3]], random: &mut Random) -> Source {
    let (clock, period, width) = (clock(12.0), random.uniform(0.45, 1.2), random.uniform(0.007, 0.016));
    let (s_wave, t_wave) = (random.uniform(0.0, 0.7), random.uniform(0.0, 0.35));
    let mut beats = clock.cycles(0.03, random, |_| period.recip()).into_iter();
    let shape = |_| {
        let time = beats.next().unwrap_or(0.0).fract() * period;
        bump(time, 0.06, width, width) - s_wave * bump(time, 0.06 + 2.2 * width, width, width)
            + t_wave * bump(time, 0.3, 0.05, 0.035)
    };
    let slope = Field::dipole([0.0, 0.0, -0.4], near([-0.7, -0.4, -0.3], 0.6, random));
    Source {
        field: slope.plus(random.uniform(-1.0, 1.0), Field::patch(*random.pick(places), 0.2)),
        wave: clock.sample(shape),
    }
}

/// A three-phased wave, whose middle phase has this sign and whose sides are about as long as each other.
fn even_wave(field: Field, sign: f32, half: f32, after: f32, random: &mut Random) -> Source {
    let (peak, fall) = (2.0 * half, half * random.uniform(0.85, 1.35));
    let sides = [random.uniform(0.0, 0.35), after].map(|size| -sign * size);
    knotted(
        field,
        &[
            (0.0, 0.0, 0.0),
            (half, sides[0], 0.0),
            (peak, sign, random.uniform(0.0, 1.0)),
            (peak + fall, sides[1], 0.0),
            (peak + fall * random.uniform(2.0, 3.5), 0.0, 0.0),
        ],
    )
}

impl Mimic {
    pub const ALL: [(Self, &str); 16] = [
        (Self::Blink, "Blinks"),
        (Self::Saccade, "Glances, with a lateral rectus spike"),
        (Self::Pop, "Electrode pops"),
        (Self::Twitch, "Single motor units"),
        (Self::Muscle, "Muscle and chewing"),
        (Self::Movement, "Movement"),
        (Self::Heartbeat, "ECG, for 12 s"),
        (Self::SharpAlpha, "Sharp alpha"),
        (Self::Mu, "Mu"),
        (Self::Wicket, "Wickets"),
        (Self::Beta, "Bursts of beta"),
        (Self::Lambda, "Lambda waves and POSTS"),
        (Self::VertexWave, "Vertex waves"),
        (Self::KComplex, "K-complexes"),
        (Self::Spindle, "Spindles"),
        (Self::Slowing, "Focal slowing"),
    ];
    pub const AWAKE: [Self; 13] = [
        Self::Blink,
        Self::Saccade,
        Self::Pop,
        Self::Pop,
        Self::Twitch,
        Self::Muscle,
        Self::SharpAlpha,
        Self::Mu,
        Self::Wicket,
        Self::Beta,
        Self::Lambda,
        Self::Slowing,
        Self::Movement,
    ];
    pub const ASLEEP: [Self; 10] = [
        Self::VertexWave,
        Self::VertexWave,
        Self::KComplex,
        Self::KComplex,
        Self::Spindle,
        Self::Spindle,
        Self::Lambda,
        Self::Wicket,
        Self::Slowing,
        Self::Pop,
    ];

    /// `places` are where there are electrodes.
    pub fn render(self, places: &[[f32; 3]], random: &mut Random) -> Event {
        let (side, place) = (random.sign(), *random.pick(places));
        let of_simulator = |kind: Kind, random: &mut Random| {
            kind.render(kind.usual_seconds(random) * random.uniform(0.4, 1.0), RENDER_RATE, random)
        };
        let mut rhythm = |towards: [f32; 3], hz: [f32; 2], cycles: [f32; 2], arch: f32| {
            let origin = Origin::near(towards, 0.25, random).beside(0.2, random);
            vec![burst(
                origin,
                random.uniform(hz[0], hz[1]),
                random.log_uniform(cycles[0], cycles[1]),
                arch * random.uniform(0.3, 1.0),
                random,
            )]
        };
        let (sources, sizes) = match self {
            Self::SharpAlpha => (rhythm([0.4 * side, -0.9, 0.1], [7.5, 12.5], [4.0, 25.0], side), [1.5, 5.0]),
            Self::Mu => (rhythm([0.7 * side, 0.0, 0.7], [8.0, 12.0], [4.0, 25.0], 1.0), [1.5, 5.0]),
            Self::Wicket => (rhythm([side, 0.1, 0.0], [6.0, 11.0], [3.5, 14.0], 1.0), [1.5, 5.0]),
            Self::Beta => (rhythm(place, [15.0, 28.0], [5.0, 25.0], 0.5), [1.5, 5.0]),
            Self::Spindle => (rhythm([0.3 * side, 0.2, 0.9], [11.0, 15.5], [5.0, 25.0], 0.6), [1.5, 5.0]),
            Self::Blink => (vec![blink(random)], [3.0, 25.0]),
            Self::Saccade => (saccade(random), [2.0, 9.0]),
            Self::Pop => (vec![pop(place, random)], [3.0, 40.0]),
            Self::Twitch => (vec![twitch(place, random)], [4.0, 30.0]),
            Self::Heartbeat => (vec![heartbeat(places, random)], [1.0, 6.0]),
            Self::Muscle => {
                (of_simulator(*random.pick(&[Kind::Muscle, Kind::Muscle, Kind::Chewing]), random), [4.0, 30.0])
            }
            Self::Movement => (of_simulator(Kind::Movement, random), [3.0, 20.0]),
            Self::Lambda => {
                let field = Origin::near([0.0, -1.0, 0.0], 0.2, random).on_both_sides();
                (vec![even_wave(field, 1.0, random.uniform(0.04, 0.11), random.uniform(0.0, 0.4), random)], [1.5, 4.5])
            }
            Self::VertexWave => {
                let field = Origin::near([0.0, 0.1, 1.0], 0.15, random).field();
                (
                    vec![even_wave(field, -1.0, random.uniform(0.05, 0.13), random.uniform(0.1, 0.8), random)],
                    [2.5, 10.0],
                )
            }
            Self::KComplex => {
                let origin = Origin::near([0.0, 0.5, 0.85], 0.15, random).deeper(0.8);
                let mut spindle = burst(origin, random.uniform(11.0, 15.0), random.uniform(8.0, 20.0), 0.3, random);
                let share = random.uniform(0.0, 0.45);
                spindle.wave.iter_mut().for_each(|value| *value *= share);
                (
                    vec![
                        even_wave(origin.field(), -1.0, random.uniform(0.09, 0.28), random.uniform(0.4, 1.1), random),
                        spindle,
                    ],
                    [4.0, 14.0],
                )
            }
            Self::Slowing => {
                let (clock, top) = (clock(random.log_uniform(1.0, 6.0)), random.log_uniform(2.0, 6.0));
                let wave = clock.noise([0.4 * top, top], random, |time| clock.taper(time, 0.4));
                (vec![Source { field: Origin::cortical(places, random).field(), wave }], [1.5, 6.0])
            }
        };
        Event { sources, peaks: Vec::new(), size: random.log_uniform(sizes[0], sizes[1]) }
    }
}
