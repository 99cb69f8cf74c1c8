//! The recordings that an artifact model learns from and is measured on.

use learn::Random;
use recording::Annotation;

use super::FOLDS;
use crate::training::{Offered, TrainError, file::File, sets};

/// Rules need some seconds to tell what is usual.
const SHORTEST_S: f64 = 10.0;

pub(super) struct Person {
    pub set: String,
    name: String,
    /// Each with its annotations. Only those of seizures play a part in training.
    pub files: Vec<(File, Vec<Annotation>)>,
    /// `None` for one who is only measured.
    pub fold: Option<usize>,
}

pub(super) fn set(name: &str) -> &'static sets::Set {
    sets::known(name).unwrap_or(if name == sets::CUED.folder { &sets::CUED } else { &sets::UNKNOWN })
}

pub(super) fn people(mut offered: Vec<Offered>, random: &mut Random) -> Result<Vec<Person>, TrainError> {
    offered.sort_by(|a, b| (&a.set, &a.person, &a.name).cmp(&(&b.set, &b.person, &b.name)));
    let mut people: Vec<Person> = Vec::new();
    for offered in offered {
        let annotations = offered.all_annotations()?;
        let Offered { set: own, person, name, recording, .. } = offered;
        let (file, may_teach) = (File::new(name, recording, SHORTEST_S)?, set(&own).may_teach);
        if may_teach && file.stretches.is_empty() {
            continue;
        } else if people.last().is_none_or(|last| (&last.set, &last.name) != (&own, &person)) {
            people.push(Person { set: own, name: person, files: Vec::new(), fold: may_teach.then_some(0) });
        }
        let last = people.len() - 1;
        people[last].files.push((file, annotations));
    }
    let mut order: Vec<usize> = (0..people.len()).filter(|&index| people[index].fold.is_some()).collect();
    random.shuffle(&mut order);
    order.sort_by_key(|&index| people[index].set.clone());
    order.iter().enumerate().for_each(|(turn, &index)| people[index].fold = Some(turn % FOLDS));
    if order.len() < FOLDS { Err(TrainError::TooFewPeople(order.len())) } else { Ok(people) }
}
