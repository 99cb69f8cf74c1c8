//! Makes a model from a seed, and measures the whole procedure on people it has never seen.
//!
//! People are dealt into folds. A model is one network for each fold, trained without that fold; each network's scores
//! on the fold it never saw set the threshold. To measure that, the same is done again without each fold in turn, so
//! neither the weights nor the threshold have seen the people they are judged on.

mod card;
mod corpus;
mod disturb;
mod examples;
mod fit;

mod splice;
mod threshold;
mod trial;

use std::collections::BTreeMap;

use learn::{Random, SetNetwork};

pub use crate::training::{Offered, Progress, TrainError, sets::is_known_set};

use super::{DEFAULT_THRESHOLD, Model};
use crate::training::{FOLDS, in_parallel, sets};
use corpus::Person;
use trial::{Condition, Tally, Trial};

const STEPS: f32 = 5000.0;

/// Who is kept from a network, or from a whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LeftOut<'a> {
    folds: [bool; FOLDS],
    hospital: Option<&'a str>,
}

impl LeftOut<'_> {
    const NOBODY: Self = Self { folds: [false; FOLDS], hospital: None };

    fn and_fold(mut self, fold: usize) -> Self {
        self.folds[fold] = true;
        self
    }

    /// Each network of a model, by the further fold that it leaves out.
    fn members(self) -> impl Iterator<Item = (usize, Self)> {
        (0..FOLDS).filter(move |&fold| !self.folds[fold]).map(move |fold| (fold, self.and_fold(fold)))
    }

    fn admits(&self, person: &Person) -> bool {
        person.may_teach() && !self.folds[person.fold] && self.hospital != Some(&person.set)
    }
}

/// What was measured of one person.
struct Outcome<'a> {
    person: &'a Person,
    /// With the model that left out their fold, in each of [`Condition::ALL`].
    apart: Vec<Tally>,
    /// With the model that left out their whole hospital.
    abroad: Option<Tally>,
}

/// `effort` scales the examples and the steps; the shipped model has 1. The result does not depend on the number of
/// threads.
pub fn train(offered: Vec<Offered>, seed: u64, effort: f32, progress: &dyn Progress) -> Result<Model, TrainError> {
    let mut random = Random::new(seed);
    let people = corpus::people(offered, effort, &mut random)?;
    let hospitals = corpus::hospitals(&people);
    let without_fold = (0..FOLDS).map(|fold| LeftOut::NOBODY.and_fold(fold));
    let without_hospital = hospitals.iter().map(|&set| LeftOut { hospital: Some(set), ..LeftOut::NOBODY });
    let wanted: Vec<LeftOut> = [LeftOut::NOBODY].into_iter().chain(without_fold).chain(without_hospital).collect();
    let networks = fit_networks(&people, &wanted, effort, &mut random, progress)?;

    let whole = in_parallel("Reading", &people, &mut random, progress, |person, random| {
        Trial::of_person(person, Condition::Whole, random)
    })?;
    let models = in_parallel("Choosing thresholds", &wanted, &mut random, progress, |&left_out, _| {
        let mut unseen = Vec::new();
        for (fold, member) in left_out.members() {
            let alone = Model::new(vec![networks[&member].clone()], 0.0);
            for (person, trials) in people.iter().zip(&whole).filter(|(p, _)| p.fold == fold && left_out.admits(p)) {
                unseen.extend(trials.iter().map(|trial| (person, trial, trial.scores(&alone))));
            }
        }
        let members = left_out.members().map(|(_, member)| networks[&member].clone());
        Ok((left_out, Model::new(members.collect(), threshold::offset(&unseen))))
    })?;
    let models: BTreeMap<LeftOut, Model> = models.into_iter().collect();

    let subjects: Vec<_> = people.iter().zip(&whole).collect();
    let outcomes = in_parallel("Measuring", &subjects, &mut random, progress, |&(person, whole), random| {
        let tally = |trials: &[Trial], model: &Model| -> Tally {
            trials.iter().map(|trial| trial.tally(&trial.scores(model), DEFAULT_THRESHOLD)).sum()
        };
        let stranger = &models[&LeftOut::NOBODY.and_fold(person.fold)];
        let apart = Condition::ALL.iter().map(|&condition| match condition {
            Condition::Whole => Ok(tally(whole, stranger)),
            _ => Ok(tally(&Trial::of_person(person, condition, random)?, stranger)),
        });
        let abroad = models.get(&LeftOut { hospital: Some(&person.set), ..LeftOut::NOBODY });
        Ok(Outcome { person, apart: apart.collect::<Result<_, _>>()?, abroad: abroad.map(|model| tally(whole, model)) })
    })?;
    let mut model = models[&LeftOut::NOBODY].clone();
    model.card = card::write(&outcomes, seed, effort);
    Ok(model)
}

/// Models share networks: leaving out folds 1 and 2 serves both the model without 1 and the model without 2.
fn fit_networks<'a>(
    people: &[Person],
    models: &[LeftOut<'a>],
    effort: f32,
    random: &mut Random,
    progress: &dyn Progress,
) -> Result<BTreeMap<LeftOut<'a>, SetNetwork>, TrainError> {
    let examples = in_parallel("Making examples", people, random, progress, |person, random| {
        if person.may_teach() { examples::of_person(person, effort, random) } else { Ok(Vec::new()) }
    })?;
    let mut members: Vec<LeftOut> = models.iter().flat_map(|model| model.members().map(|(_, member)| member)).collect();
    members.sort_unstable();
    members.dedup();
    let networks = in_parallel("Training networks", &members, random, progress, |&member, random| {
        let admitted = people.iter().zip(&examples).filter(|(person, _)| member.admits(person));
        let examples: Vec<_> = admitted.flat_map(|(_, examples)| examples).collect();
        Ok((member, fit::network(&examples, (STEPS * effort).ceil() as usize, random)))
    })?;
    Ok(networks.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_network_of_a_model_admits_the_people_that_the_model_is_judged_on() {
        let person = |set: &str, fold| Person { set: set.into(), name: String::new(), files: Vec::new(), fold };
        for (fold, network) in LeftOut::NOBODY.and_fold(2).members() {
            let admitted: Vec<_> = (0..FOLDS).filter(|&other| network.admits(&person("siena", other))).collect();
            assert_eq!(admitted, (0..FOLDS).filter(|other| ![2, fold].contains(other)).collect::<Vec<_>>());
        }
        let abroad = LeftOut { hospital: Some("siena"), ..LeftOut::NOBODY };
        assert!(abroad.members().all(|(_, network)| (0..FOLDS).all(|fold| !network.admits(&person("siena", fold)))));
        assert!(!LeftOut::NOBODY.admits(&person("sleep", 0)), "its terms allow measuring only");
    }
}
