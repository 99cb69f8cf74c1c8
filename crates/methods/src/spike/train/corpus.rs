//! The recordings that a spike model learns from and is measured on.

use learn::Random;
use recording::Annotation;

use super::FOLDS;
use crate::{
    spike::{SHORTEST_S, weight_of},
    training::{self, Offered, TrainError, file::File, sets},
};

const SIMULATED_PEOPLE: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Background,
    /// Its terms allow measuring only.
    Unlearned,
    Marked,
    /// Has no marks, in a set where others do.
    Control,
}

pub(super) struct Person {
    pub set: String,
    name: String,
    pub files: Vec<File>,
    /// For each file, the times of its marked discharges.
    pub marks: Vec<Vec<f64>>,
    pub role: Role,
    pub fold: usize,
}

impl Person {
    pub fn is_simulated(&self) -> bool {
        self.set == sets::SIMULATED
    }
}

/// Recordings with marked seizures are left out, since they are likely to hold discharges that nobody marked.
pub(super) fn people(mut offered: Vec<Offered>, effort: f32, random: &mut Random) -> Result<Vec<Person>, TrainError> {
    offered.extend((0..SIMULATED_PEOPLE).map(|index| training::simulated_person(index, effort, random)));
    offered.sort_by(|a, b| (&a.set, &a.person, &a.name).cmp(&(&b.set, &b.person, &b.name)));
    let mut people: Vec<Person> = Vec::new();
    for offered in offered {
        let annotations = offered.all_annotations()?;
        let Offered { set, person, name, recording, .. } = offered;
        // Long enough at any speed.
        let file = File::new(name, recording, 1.25 * SHORTEST_S as f64)?;
        let marks: Vec<f64> =
            annotations.iter().filter(|note| weight_of(&note.text) > 0.0).map(|note| note.onset).collect();
        if file.stretches.is_empty() || (marks.is_empty() && !Annotation::seizures(&annotations).is_empty()) {
            continue;
        }
        if people.last().is_none_or(|last| (&last.set, &last.name) != (&set, &person)) {
            let role =
                if sets::known(&set).is_none_or(|set| set.may_teach) { Role::Background } else { Role::Unlearned };
            people.push(Person { set, name: person, files: Vec::new(), marks: Vec::new(), role, fold: 0 });
        }
        let last = people.len() - 1;
        people[last].role = if marks.is_empty() { people[last].role } else { Role::Marked };
        people[last].files.push(file);
        people[last].marks.push(marks);
    }
    let marked: Vec<String> =
        people.iter().filter(|person| person.role == Role::Marked).map(|person| person.set.clone()).collect();
    people
        .iter_mut()
        .filter(|person| person.role != Role::Marked && marked.contains(&person.set))
        .for_each(|person| person.role = Role::Control);

    let mut order: Vec<usize> = (0..people.len()).collect();
    random.shuffle(&mut order);
    order.sort_by_key(|&index| people[index].set.clone());
    order.into_iter().enumerate().for_each(|(turn, index)| people[index].fold = turn % FOLDS);
    match people.iter().filter(|person| person.role == Role::Background && !person.is_simulated()).count() {
        count if count < FOLDS => Err(TrainError::TooFewBackgrounds(count)),
        _ => Ok(people),
    }
}
