//! Makes an artifact model from real signal labelled by rule and from simulated artifacts, and measures it.
//!
//! A model is trained without each fold of people, to be measured on them, and one on all. Marks of artifacts are only
//! ever measured.

mod card;
mod corpus;
mod events;
mod examples;
mod fit;
mod rules;
mod trial;

use learn::Random;

use super::{Model, Modes};
use crate::training::{Offered, Progress, TrainError, in_parallel, sets};
use examples::Example;
use trial::Trial;

const FOLDS: usize = 3;
const SCENES_OF_PERSON: f32 = 70.0;

/// Whether a folder of this name is one of the public sets that the shipped model is made or measured with.
pub fn is_known_set(folder: &str) -> bool {
    folder == sets::CUED.folder || sets::is_known_set(folder)
}

/// `effort` scales the examples; the shipped model has 1. The result does not depend on the number of threads.
pub fn train(offered: Vec<Offered>, seed: u64, effort: f32, progress: &dyn Progress) -> Result<Model, TrainError> {
    let mut random = Random::new(seed);
    let people = corpus::people(offered, &mut random)?;
    let examples = in_parallel("Making examples", &people, &mut random, progress, |person, random| {
        examples::of_person(person, person.fold.map_or(0, |_| (SCENES_OF_PERSON * effort).max(6.0) as usize), random)
    })?;
    let of_folds = |is_in: &dyn Fn(usize) -> bool| -> Vec<&Example> {
        people
            .iter()
            .zip(&examples)
            .filter(|(person, _)| person.fold.is_some_and(is_in))
            .flat_map(|(_, own)| own)
            .collect()
    };
    let merits = in_parallel("Choosing the modes", &Modes::ALL, &mut random, progress, |&(modes, _), random| {
        Ok(fit::merit(modes, &of_folds(&|fold| fold > 0), &of_folds(&|fold| fold == 0), random))
    })?;
    // No person is in the fold after the last, so its model has learned from all.
    let (modes, left_out) = (Modes::ALL[learn::best(&merits)].0, Vec::from_iter(0..=FOLDS));
    let mut models = in_parallel("Training", &left_out, &mut random, progress, |&left_out, random| {
        Ok(fit::model(&of_folds(&|fold| fold != left_out), modes, random))
    })?;
    let everyone: Vec<_> = people.iter().zip(&examples).collect();
    let trials = in_parallel("Measuring", &everyone, &mut random, progress, |(person, examples), _| {
        Trial::of(person, examples, &models[person.fold.unwrap_or(FOLDS)])
    })?;
    let outcomes: Vec<_> = people.iter().zip(&trials).collect();
    Ok(Model { card: card::write(&outcomes, &merits, seed, effort), ..models.swap_remove(FOLDS) })
}
