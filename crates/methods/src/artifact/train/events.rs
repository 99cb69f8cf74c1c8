//! Simulated artifacts, and simulated brain activity that must not be taken for them.

use learn::Random;

use crate::{
    artifact::Class,
    simulate::{
        event::Kind,
        field::{Field, Source, near},
        wave::{bump, smooth_step},
    },
    training::{
        discharges::discharge,
        mimics::Mimic,
        waves::{Event, RENDER_RATE, clock},
    },
};

fn sized(sources: Vec<Source>, sizes: [f32; 2], random: &mut Random) -> Event {
    Event { sources, peaks: Vec::new(), size: random.log_uniform(sizes[0], sizes[1]) }
}

fn of_kind(kind: Kind, sizes: [f32; 2], random: &mut Random) -> Event {
    sized(kind.render(kind.usual_seconds(random) * random.uniform(0.5, 1.0), RENDER_RATE, random), sizes, random)
}

/// The eyes go up or down, stay, and come back.
fn gaze(random: &mut Random) -> Vec<Source> {
    let (clock, turn, sign) = (clock(random.log_uniform(0.5, 3.0)), random.log_uniform(0.05, 0.3), random.sign());
    let eye = |x: f32| Field::patch([x, 0.93, -0.15], 0.46);
    let wave = clock.sample(|time| sign * smooth_step(time / turn) * smooth_step((clock.seconds - time) / turn));
    vec![Source { field: eye(-0.33).plus(random.uniform(0.7, 1.3), eye(0.33)), wave }]
}

/// Muscles under a few electrodes, or under all as when the jaw is clenched, which may pull at the skin too.
fn tension(places: &[[f32; 3]], envelope: impl Fn(f32) -> f32, seconds: f32, random: &mut Random) -> Vec<Source> {
    let (clock, band) = (clock(seconds), [random.uniform(12.0, 35.0), random.uniform(60.0, 150.0)]);
    let mut sources: Vec<Source> = (0..1 + random.below(7))
        .map(|_| Source {
            field: Field::patch(near(*random.pick(places), 0.2, random), random.uniform(0.25, 0.8)),
            wave: clock.noise(band, random, |time| envelope(time) * clock.taper(time, 0.1)),
        })
        .collect();
    let (pull, field) = (random.uniform(-0.8, 0.8).max(0.0), sources[0].field.clone());
    sources.push(Source { field, wave: clock.noise([0.5, 4.0], random, |time| pull * clock.taper(time, 0.3)) });
    sources
}

/// Bursts of muscle all over, five to eleven times a second, which shake the electrodes in step.
fn shiver(places: &[[f32; 3]], random: &mut Random) -> Vec<Source> {
    let (clock, hz, width) =
        (clock(random.log_uniform(2.0, 10.0)), random.uniform(5.0, 11.0), random.uniform(0.07, 0.17));
    let cycles = clock.cycles(0.04, random, |_| hz);
    let burst = |time: f32| {
        bump(cycles.get((time * RENDER_RATE) as usize).map_or(0.0, |cycle| cycle.fract()), 0.5, width, width)
    };
    let mut sources = tension(places, burst, clock.seconds, random);
    sources.pop();
    let shake = |source: &Source| {
        let size = random.sign() * random.uniform(0.3, 1.5);
        Source {
            field: source.field.clone(),
            wave: clock.sample(|time| size * (burst(time) - 2.5 * width) * clock.taper(time, 0.2)),
        }
    };
    let shakes: Vec<Source> = sources.iter().map(shake).collect();
    sources.extend(shakes);
    sources
}

/// A contact that comes and goes: large, jagged and at one electrode.
fn loose(place: [f32; 3], random: &mut Random) -> Vec<Source> {
    let (clock, rate, mut level) = (clock(random.log_uniform(1.0, 12.0)), random.log_uniform(0.5, 6.0), 0.0);
    let (fade, drift) =
        (1.0 - 1.0 / (RENDER_RATE * random.log_uniform(0.08, 0.8)), clock.noise([0.4, 3.0], random, |_| 0.3));
    let mut drift = drift.into_iter();
    let wave = clock.sample(|time| {
        level = fade * level + if random.chance(rate / RENDER_RATE) { random.normal() } else { 1e-9 };
        (level + drift.next().unwrap_or(0.0)) * clock.taper(time, 0.1)
    });
    vec![Source { field: Field::patch(place, 0.08), wave }]
}

/// `places` are where there are electrodes.
pub(super) fn artifact(class: Class, places: &[[f32; 3]], random: &mut Random) -> Event {
    match (class, random.below(10)) {
        (Class::Eye, 0..5) => Mimic::Blink.render(places, random),
        (Class::Eye, 5) => Event { size: random.log_uniform(3.0, 12.0), ..Mimic::Saccade.render(places, random) },
        (Class::Eye, 6) => of_kind(*random.pick(&[Kind::Flutter, Kind::RovingEyes]), [3.0, 14.0], random),
        (Class::Eye, _) => sized(gaze(random), [4.0, 25.0], random),
        (Class::Muscle, 0..3) => Mimic::Muscle.render(places, random),
        (Class::Muscle, _) => {
            sized(tension(places, |_| 1.0, random.log_uniform(0.4, 10.0), random), [4.0, 45.0], random)
        }
        (Class::Shiver, _) => sized(shiver(places, random), [6.0, 35.0], random),
        (_, 0..5) => Event { size: random.log_uniform(5.0, 50.0), ..Mimic::Pop.render(places, random) },
        (_, 5..9) => sized(loose(*random.pick(places), random), [8.0, 60.0], random),
        _ => sized(Kind::Rocking.render(random.uniform(2.0, 6.0), RENDER_RATE, random), [10.0, 30.0], random),
    }
}

pub(super) fn brain(places: &[[f32; 3]], random: &mut Random) -> Event {
    use Mimic::{Beta, KComplex, Lambda, Mu, SharpAlpha, Slowing, Spindle, VertexWave, Wicket};
    match random.below(12) {
        0..3 => discharge(places, random),
        3..5 => of_kind(Kind::SlowWaves, [3.0, 10.0], random),
        _ => random
            .pick(&[Beta, KComplex, Lambda, Mu, SharpAlpha, Slowing, Slowing, Spindle, VertexWave, Wicket])
            .render(places, random),
    }
}
