//! Candidates with their truth.

use learn::Random;

use super::corpus::Person;
use crate::{
    prepare::{RATE, resampler},
    spike::{
        candidates::Background,
        features::{self, FEATURES, LIMIT, MEMBERS, Peak},
        sites::Scalp,
    },
    training::{TrainError, scene::Scene, waves::RENDER_RATE},
};

pub(super) const STEP: f32 = LIMIT / 127.0;

pub(super) struct Example {
    /// In [`STEP`]s, of the members that are there. Floats would take gigabytes more.
    pub features: Box<[i8]>,
    pub is_discharge: bool,
}

/// Whether a candidate at this time is one of the peaks. `None` if it is another part of a discharge.
pub(super) fn truth(peaks: &[f32], time: f32) -> Option<bool> {
    let within = |before: f32, after: f32| peaks.iter().any(|peak| (peak - before..peak + after).contains(&time));
    if within(0.05, 0.08) { Some(true) } else { (!within(0.15, 0.25)).then_some(false) }
}

pub(super) fn of_person(person: &Person, scenes: usize, random: &mut Random) -> Result<Vec<Example>, TrainError> {
    let (resampler, mut examples) = (resampler(RENDER_RATE.into()), Vec::new());
    for _ in 0..scenes {
        let mut scene = Scene::of(random.pick(&person.files), true, random)?;
        // With no field to judge by, it should take more to convince it.
        if random.chance(if scene.leads.len() < 4 { 0.2 } else { 0.6 }) {
            scene.add_discharges(&resampler, random);
        }
        if random.chance(0.5) {
            scene.add_mimics(&resampler, random);
        }
        scene.change_amplifier(random);
        let (prepared, scalp) = (scene.prepared(), Scalp::new(&scene.leads));
        let background = Background::of(&prepared);
        for peak in
            background.candidates(&prepared).into_iter().filter_map(|sample| Peak::at(&prepared, &background, sample))
        {
            let Some(is_discharge) = truth(&scene.peaks, peak.sample as f32 / RATE as f32) else { continue };
            let (mut rows, mut present) = (Vec::with_capacity(MEMBERS * FEATURES), Vec::new());
            features::describe(&prepared, &background, &scalp, &peak, &mut rows, &mut present);
            rows.truncate(present.iter().filter(|&&is_there| is_there).count() * FEATURES);
            examples.push(Example {
                features: rows.iter().map(|value| (value / STEP).round() as i8).collect(),
                is_discharge,
            });
        }
    }
    Ok(examples)
}
