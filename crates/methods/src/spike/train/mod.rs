//! Makes a spike model from simulated discharges in real backgrounds, and measures it.
//!
//! People are dealt into folds, and the model is one network for each fold, trained without it. Marked discharges are
//! only ever measured: neither the weights nor the threshold see them.

mod card;
mod corpus;

mod examples;
mod fit;

mod trial;

use learn::Random;

use super::Model;
use crate::{
    Card,
    training::{FOLDS, Offered, Progress, TrainError, in_parallel, sets},
};
use corpus::{Person, Role};
use trial::{Trial, reaching};

const SCENES_OF_PERSON: f32 = 900.0;
const STEPS: f32 = 40_000.0;
/// In each set of real backgrounds that has a full montage.
const MOST_DETECTIONS_AN_HOUR: f64 = 30.0;

/// Whether a folder of this name is one of the public sets that the shipped model is made or measured with.
pub fn is_known_set(folder: &str) -> bool {
    folder == sets::MARKED.folder || (sets::is_known_set(folder) && !["chbmit", "siena"].contains(&folder))
}

/// The lowest log-odds that keep each set's detections within the limit.
fn offset<'a>(unseen: impl Iterator<Item = (&'a Person, &'a Trial)>) -> f32 {
    let mut real: Vec<_> =
        unseen.filter(|(person, _)| person.role == Role::Background && !person.is_simulated()).collect();
    let fullest = real.iter().map(|(person, _)| person.files[0].leads.len()).max().unwrap_or(0);
    let is_full =
        |set: &[(&Person, &Trial)]| set.iter().all(|(person, _)| person.files[0].leads.len() >= fullest.min(16));
    real.sort_by_key(|(person, _)| &person.set);
    let keeps_limit = |&offset: &f32| {
        real.chunk_by(|a, b| a.0.set == b.0.set).filter(|set| is_full(set)).all(|set| {
            let (count, hours) = set.iter().fold((0, 0.0), |(count, hours), (_, trial)| {
                (count + reaching(&trial.detections(offset), 0.0), hours + trial.hours)
            });
            // The upper end of a one-sided 95 % interval for a Poisson count.
            count == 0 || count as f64 + 1.645 * (count as f64 + 1.0).sqrt() + 1.5 <= MOST_DETECTIONS_AN_HOUR * hours
        })
    };
    (-40..160).map(|step| step as f32 / 20.0).find(keeps_limit).unwrap_or(8.0)
}

/// `effort` scales the examples and the steps; the shipped model has 1. The result does not depend on the number of
/// threads.
pub fn train(offered: Vec<Offered>, seed: u64, effort: f32, progress: &dyn Progress) -> Result<Model, TrainError> {
    let mut random = Random::new(seed);
    let people = corpus::people(offered, effort, &mut random)?;
    let examples = in_parallel("Making examples", &people, &mut random, progress, |person, random| {
        let scenes = if person.role == Role::Background { (SCENES_OF_PERSON * effort).max(10.0) as usize } else { 0 };
        examples::of_person(person, scenes, random)
    })?;
    let folds = Vec::from_iter(0..FOLDS);
    let networks = in_parallel("Training networks", &folds, &mut random, progress, |&fold, random| {
        let admitted = people.iter().zip(&examples).filter(|(person, _)| person.fold != fold);
        let examples: Vec<_> = admitted.flat_map(|(_, examples)| examples).collect();
        Ok(fit::network(&examples, (STEPS * effort).ceil() as usize, random))
    })?;
    drop(examples);

    let with = |networks: &[learn::SetNetwork]| Model { card: Card::default(), offset: 0.0, networks: networks.into() };
    let trials = in_parallel("Measuring", &people, &mut random, progress, |person, random| {
        let strangers = if person.role == Role::Background { &networks[person.fold..=person.fold] } else { &networks };
        Trial::of(person, &with(strangers), random)
    })?;
    let outcomes: Vec<(&Person, &Trial)> = people.iter().zip(&trials).collect();
    let without = |fold: usize| offset(outcomes.iter().copied().filter(|(person, _)| person.fold != fold));
    let (offset, of_folds) = (offset(outcomes.iter().copied()), std::array::from_fn(without));
    Ok(Model { card: card::write(&outcomes, offset, of_folds, seed, effort), offset, networks })
}
