//! What a model makes of one person, at every threshold at once.

use learn::Random;

use super::{
    corpus::{Person, Role},
    examples::truth,
    mimics::Mimic,
    scene::Scene,
    waves::RENDER_RATE,
};
use crate::{
    prepare::{self, Prepared, RATE},
    spike::{MARK_TOLERANCE_S, Model, SHORTEST_S, sites::Scalp},
    training::TrainError,
};

/// Below every threshold.
const MISSED: f32 = -99.0;
const SIMULATED_SCENES: usize = 6;

/// Each list holds log-odds.
#[derive(Default)]
pub(super) struct Trial {
    pub hours: f64,
    pub detections: Vec<f32>,
    /// For each mark, of the best detection near it.
    pub marks: Vec<f32>,
    /// For each piece between gaps, of its best detection.
    pub pieces: Vec<f32>,
    /// For each simulated discharge that was laid into the person's background.
    pub simulated: Vec<f32>,
    /// For each simulated look-alike.
    pub mimics: Vec<(Mimic, f32)>,
}

pub(super) fn reaching(logits: &[f32], threshold: f32) -> usize {
    logits.iter().filter(|&&logit| logit >= threshold).count()
}

fn best(logits: impl Iterator<Item = f32>) -> f32 {
    logits.fold(MISSED, f32::max)
}

/// Each with its time in the scene.
fn judged(scene: &Scene, model: &Model) -> Vec<(f32, f32)> {
    let all = model.judge(&scene.prepared(), &Scalp::new(&scene.leads));
    all.into_iter().map(|(peak, logit)| (peak.sample as f32 / RATE as f32, logit)).collect()
}

impl Trial {
    pub fn of(person: &Person, model: &Model, random: &mut Random) -> Result<Self, TrainError> {
        let mut trial = Self::default();
        for file in &person.files {
            let (scalp, mut found) = (Scalp::new(&file.leads), Vec::new());
            for piece in prepare::blocks(&file.recording.info().timeline).concat() {
                let prepared =
                    Prepared::read(&file.recording, &file.leads, &piece).map_err(|error| file.unreadable(error))?;
                if prepared.seconds() >= SHORTEST_S {
                    let mut own = model.judge(&prepared, &scalp);
                    own.retain(|(peak, _)| prepared.core.contains(&(peak.sample / RATE)));
                    let onset = piece.span().onset - prepared.core.start as f64;
                    trial.hours += piece.span().duration / 3600.0;
                    trial.pieces.push(best(own.iter().map(|(_, logit)| *logit)));
                    found
                        .extend(own.into_iter().map(|(peak, logit)| (onset + peak.sample as f64 / RATE as f64, logit)));
                }
            }
            let near = |&mark: &f64| {
                best(found.iter().filter(|(time, _)| (time - mark).abs() <= MARK_TOLERANCE_S).map(|own| own.1))
            };
            trial.marks.extend(file.marks.iter().map(near));
            trial.detections.extend(found.iter().map(|(_, logit)| logit));
        }
        if person.role == Role::Background && !person.is_simulated() && person.files[0].leads.len() >= 16 {
            trial.simulate(person, model, random)?;
        }
        Ok(trial)
    }

    fn simulate(&mut self, person: &Person, model: &Model, random: &mut Random) -> Result<(), TrainError> {
        let resampler = prepare::resampler(RENDER_RATE.into());
        for _ in 0..SIMULATED_SCENES {
            let mut scene = Scene::of(random.pick(&person.files), false, random)?;
            scene.add_discharges(&resampler, random);
            let found = judged(&scene, model);
            // A polyspike, or a run, counts once.
            for peaks in scene.peaks.chunk_by(|a, b| b - a < 0.5) {
                self.simulated
                    .push(best(found.iter().filter(|(time, _)| truth(peaks, *time) == Some(true)).map(|own| own.1)));
            }
        }
        for (mimic, _) in Mimic::ALL {
            let mut scene = Scene::of(random.pick(&person.files), false, random)?;
            let spans = scene.add_each(mimic, &resampler, random);
            let found = judged(&scene, model);
            let during = |span: std::ops::Range<f32>| {
                best(found.iter().filter(|(time, _)| span.contains(time)).map(|own| own.1))
            };
            self.mimics.extend(spans.into_iter().map(|span| (mimic, during(span))));
        }
        Ok(())
    }
}
