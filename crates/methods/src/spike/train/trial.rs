//! What a model makes of one person, at every threshold at once.

use learn::Random;

use super::{
    corpus::{Person, Role},
    examples::truth,
};
use crate::{
    prepare::{self, Prepared, RATE},
    spike::{
        MARK_TOLERANCE_S, Model, SHORTEST_S,
        model::{Found, reinforced},
        sites::Scalp,
    },
    training::{TrainError, mimics::Mimic, scene::Scene, waves::RENDER_RATE},
};

/// Below every threshold.
const MISSED: f32 = -99.0;
const SIMULATED_SCENES: usize = 6;

/// Below every threshold that can be chosen, by as much as the lowest score that is kept.
const LEAST_KEPT: f32 = -5.0;

/// One block of a file.
struct Block {
    pieces: usize,
    found: Vec<Found>,
    marks: Vec<f64>,
}

/// Each list holds log-odds.
#[derive(Default)]
pub(super) struct Trial {
    pub hours: f64,
    blocks: Vec<Block>,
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
        for (file, marks) in person.files.iter().zip(&person.marks) {
            let scalp = Scalp::new(&file.leads);
            for pieces in prepare::blocks(&file.recording.info().timeline) {
                let prepared = pieces.iter().map(|piece| Prepared::read(&file.recording, &file.leads, piece));
                let prepared: Vec<_> = prepared.collect::<Result<_, _>>().map_err(|error| file.unreadable(error))?;
                let long = pieces.iter().zip(&prepared).filter(|(_, own)| own.seconds() >= SHORTEST_S);
                trial.hours += long.map(|(piece, _)| piece.span().duration / 3600.0).sum::<f64>();
                let is_here =
                    |mark: &f64| pieces.iter().any(|piece| (piece.span().onset..piece.span().end()).contains(mark));
                trial.blocks.push(Block {
                    pieces: pieces.len(),
                    found: model.find(&pieces, &prepared, &scalp, LEAST_KEPT),
                    marks: marks.iter().copied().filter(is_here).collect(),
                });
            }
        }
        if person.role == Role::Background && !person.is_simulated() && person.files[0].leads.len() >= 16 {
            trial.simulate(person, model, random)?;
        }
        Ok(trial)
    }

    /// In log-odds above `offset`, as are the two below.
    pub fn detections(&self, offset: f32) -> Vec<f32> {
        self.blocks.iter().flat_map(|block| reinforced(&block.found, offset)).collect()
    }

    /// For each mark, of the best detection near it.
    pub fn marks(&self, offset: f32) -> Vec<f32> {
        let near = |block: &Block, mark: usize, own: &Found| {
            (own.discharge.time - block.marks[mark]).abs() <= MARK_TOLERANCE_S
        };
        self.best_of_each(offset, |block| block.marks.len(), near)
    }

    /// For each piece between gaps, of its best detection.
    pub fn pieces(&self, offset: f32) -> Vec<f32> {
        self.best_of_each(offset, |block| block.pieces, |_, piece, own| own.piece == piece)
    }

    fn best_of_each(
        &self,
        offset: f32,
        count: fn(&Block) -> usize,
        is_of: fn(&Block, usize, &Found) -> bool,
    ) -> Vec<f32> {
        let mut all = Vec::new();
        for block in &self.blocks {
            let logits = reinforced(&block.found, offset);
            let of_one =
                |one| best(block.found.iter().zip(&logits).filter(|(own, _)| is_of(block, one, own)).map(|own| *own.1));
            all.extend((0..count(block)).map(of_one));
        }
        all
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
