//! The recordings that a model learns from and is measured on.

use std::collections::BTreeSet;

use learn::Random;
use recording::{Annotation, Recording, Span, Stretch, montage::Lead};

use super::{FOLDS, Offered, TrainError, sets};
use crate::{prepare::eeg_leads, training::simulated_person};

const SIMULATED_PEOPLE: usize = 10;

pub(super) struct File {
    offered: Offered,
    pub leads: Vec<Lead>,
    pub stretches: Vec<Stretch>,
    pub seizures: Vec<Span>,
}

impl File {
    pub fn recording(&self) -> &Recording {
        &self.offered.recording
    }

    pub fn unreadable(&self, error: recording::Error) -> TrainError {
        TrainError::Unreadable(self.offered.name.clone(), error)
    }

    pub fn seconds(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.span.duration).sum()
    }
}

pub(super) struct Person {
    pub set: String,
    pub name: String,
    pub files: Vec<File>,
    /// The group of people who are left out together.
    pub fold: usize,
}

impl Person {
    pub fn seizures(&self) -> usize {
        self.files.iter().map(|file| file.seizures.len()).sum()
    }

    pub fn seconds(&self) -> f64 {
        self.files.iter().map(File::seconds).sum()
    }

    pub fn is_simulated(&self) -> bool {
        self.set == sets::SIMULATED && self.seizures() == 0
    }

    /// Some sets' terms allow measuring only.
    pub fn may_teach(&self) -> bool {
        sets::known(&self.set).is_none_or(|set| set.may_teach)
    }
}

/// Groups the recordings by person, and deals the people out to the folds, evenly within each set.
pub(super) fn people(mut offered: Vec<Offered>, effort: f32, random: &mut Random) -> Result<Vec<Person>, TrainError> {
    offered.extend((0..SIMULATED_PEOPLE).map(|index| simulated_person(index, effort, random)));
    offered.sort_by(|a, b| (&a.set, &a.person, &a.name).cmp(&(&b.set, &b.person, &b.name)));
    let mut people: Vec<Person> = Vec::new();
    for offered in offered {
        let recording = &offered.recording;
        let seizures = Annotation::seizures(&offered.all_annotations()?);
        let eeg = eeg_leads(recording.info(), &[]);
        if !eeg.fast_enough {
            return Err(TrainError::NoEeg(offered.name));
        }
        if people.last().is_none_or(|last| (&last.set, &last.name) != (&offered.set, &offered.person)) {
            people.push(Person { set: offered.set.clone(), name: offered.person.clone(), files: Vec::new(), fold: 0 });
        }
        let stretches = recording.info().timeline.stretches().to_vec();
        let last = people.len() - 1;
        people[last].files.push(File { offered, leads: eeg.leads, stretches, seizures });
    }

    let mut order: Vec<usize> = (0..people.len()).collect();
    random.shuffle(&mut order);
    order.sort_by_key(|&index| (people[index].seizures() == 0, people[index].set.clone()));
    order.into_iter().enumerate().for_each(|(turn, index)| people[index].fold = turn % FOLDS);
    match people.iter().filter(|person| person.seizures() > 0 && person.may_teach()).count() {
        patients if patients < FOLDS => Err(TrainError::TooFewPatients(patients)),
        _ => Ok(people),
    }
}

/// The sets that have seizures in them, if there are several to hold against each other.
pub(super) fn hospitals(people: &[Person]) -> BTreeSet<&str> {
    let sets: BTreeSet<&str> = people.iter().filter(|p| p.seizures() > 0).map(|p| p.set.as_str()).collect();
    if sets.len() > 1 { sets } else { BTreeSet::new() }
}
