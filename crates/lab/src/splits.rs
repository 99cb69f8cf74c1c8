//! How a dataset's epochs are split, and whether that is sound.

use std::collections::{BTreeMap, BTreeSet};

use learn::{
    Random,
    split::{self, Split},
};
use serde::{Deserialize, Serialize};

use crate::{Dataset, Error, Validation, dataset::Example, ensure, subjects::Task, view::some_of};

/// Test predictions of all methods together, which are all kept.
const MOST_PREDICTIONS: f64 = 2e7;

/// One way to test every method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scheme {
    pub validation: Validation,
    /// Whether it is the second validation, which mixes what the first keeps apart.
    pub is_mixed: bool,
    /// Where each has a model of their own.
    pub person: Option<String>,
    /// Places among the survey's: all, or one where each has its own examples.
    pub tasks: std::ops::Range<usize>,
    /// The examples that take part.
    pub members: Vec<usize>,
}

impl Dataset {
    fn person_of(&self, example: &Example) -> Option<&String> {
        self.plan.survey.items[example.item].person.as_ref()
    }

    /// Gives it its schemes, and the warnings about them.
    pub(crate) fn settle_splits(&mut self) -> Result<(), Error> {
        let (mixing, is_for_each) =
            (self.mix_people_if_need_be(), self.plan.experiment.subject()?.is_for_each_person());
        let (experiment, mut people) = (&self.plan.experiment, BTreeMap::<_, Vec<usize>>::new());
        let are_known = self.people().iter().all(Option::is_some)
            || !matches!(experiment.validation, Validation::PeopleApart { .. });
        ensure(
            are_known,
            "People cannot be kept apart, since the files do not say whose each recording is. Leave one recording out instead.",
        )?;
        for (index, example) in self.examples.iter().enumerate() {
            people.entry(self.person_of(example).filter(|_| is_for_each).cloned()).or_default().push(index);
        }
        let scheme = |(person, members)| Scheme {
            validation: experiment.validation,
            is_mixed: false,
            person,
            tasks: 0..self.plan.survey.tasks.len(),
            members,
        };
        let is_sound = |scheme: &Scheme| {
            self.all_splits(scheme).all(|split| {
                !split.train.is_empty()
                    && !split.test.is_empty()
                    && (!experiment.is_of_imagery() || self.has_each_class(scheme, &split.train, 2))
            })
        };
        let (mut schemes, too_small): (Vec<Scheme>, Vec<Scheme>) =
            people.into_iter().map(scheme).flat_map(|scheme| self.by_task(scheme)).partition(is_sound);
        ensure(
            !schemes.is_empty(),
            format!(
                "There are too few recordings, people or examples of a class to both train and test in this way. {}",
                self.warnings.join(" ")
            )
            .trim_end(),
        )?;
        let too_small: Vec<String> = too_small
            .into_iter()
            .filter_map(|scheme| {
                Some(
                    scheme.person?
                        + &if experiment.is_of_imagery() {
                            format!(", {}", self.plan.survey.tasks[scheme.tasks.start].name)
                        } else {
                            String::new()
                        },
                )
            })
            .collect();
        let too_small = (!too_small.is_empty()).then(|| {
            format!("People with too little data to both train and test are left out: {}.", some_of(&too_small))
        });
        let warnings = [self.leak(&schemes), self.unseen_classes(&schemes), too_small, mixing];

        let keeps_apart = matches!(experiment.validation, Validation::PeopleApart { .. } | Validation::RecordingOut);
        if let Some(folds) = experiment.mixed_folds.filter(|_| keeps_apart) {
            let mixed = |scheme| Scheme { validation: Validation::KFold { folds }, is_mixed: true, ..scheme };
            schemes.extend(schemes.clone().into_iter().map(mixed));
        }
        let methods = schemes[0].tasks.len() * self.plan.sets.len() * experiment.classifiers.len();
        let tested: usize =
            schemes.iter().flat_map(|scheme| self.splits(scheme, 0)).map(|split| split.test.len()).sum();
        let is_modest = methods as f64 * tested as f64 * f64::from(experiment.rounds()) <= MOST_PREDICTIONS;
        ensure(is_modest, "That is more predictions than can be kept. Choose fewer repeats, features or classifiers.")?;
        self.schemes = schemes;
        self.warnings.splice(..0, warnings.into_iter().flatten());
        if self.plan.experiment.is_of_imagery() { self.drop_what_cannot_be_run() } else { Ok(()) }
    }

    /// Of its first task, at least so many.
    fn has_each_class(&self, scheme: &Scheme, examples: &[usize], fewest: usize) -> bool {
        let task = &self.plan.survey.tasks[scheme.tasks.start];
        (0..task.classes.len()).all(|class| {
            examples.iter().filter(|&&own| task.merged[self.examples[own].class] == class).count() >= fewest
        })
    }

    /// Of imagery, one for each task whose classes the person has.
    fn by_task(&self, scheme: Scheme) -> Vec<Scheme> {
        if !self.plan.experiment.is_of_imagery() {
            return vec![scheme];
        }
        let of_task = |task: usize| {
            let members = scheme
                .members
                .iter()
                .copied()
                .filter(|&own| self.plan.survey.tasks[task].merged[self.examples[own].class] != Task::NONE);
            Scheme { tasks: task..task + 1, members: members.collect(), ..scheme.clone() }
        };
        scheme.tasks.clone().map(of_task).filter(|own| self.has_each_class(own, &own.members, 1)).collect()
    }

    /// Marks are often of one patient, who cannot be both learned from and kept apart. Returns a warning.
    fn mix_people_if_need_be(&mut self) -> Option<String> {
        let Validation::PeopleApart { folds } = self.plan.experiment.validation else { return None };
        let marked: BTreeSet<_> =
            self.examples.iter().filter(|example| example.class > 0).map(|example| self.person_of(example)).collect();
        let why = match () {
            () if self.plan.survey.readers.is_empty() => return None,
            () if self.people().contains(&None) => "the files do not say whose each recording is",
            () if marked.len() < 2 => "only one has marks",
            () => return None,
        };
        self.plan.experiment.validation = Validation::KFold { folds };
        Some(format!(
            "People could not be kept apart, since {why}. The seconds were mixed, so the classifiers' figures are too good."
        ))
    }

    /// A warning, if the splits leak.
    fn leak(&self, schemes: &[Scheme]) -> Option<String> {
        let recordings: Vec<_> = self.examples.iter().map(|example| Some(example.item)).collect();
        let leaks = |groups: &[Option<usize>]| {
            schemes.iter().any(|scheme| self.all_splits(scheme).any(|split| split.divides(groups)))
        };
        let what = match () {
            // Trials lie apart, and a run has several classes.
            () if self.plan.experiment.is_of_imagery() => return None,
            () if schemes[0].person.is_none() && leaks(&self.people()) => {
                "One person is on both sides of a split, so a model can score by knowing the person. Keep people apart"
            }
            () if leaks(&recordings) => {
                "Epochs of one recording are on both sides of a split, so a model can score by knowing the recording. Leave one recording out"
            }
            () => return None,
        };
        Some(format!("{what} for a fair figure."))
    }

    /// A warning, if a split tests a class that it has nothing to learn from.
    fn unseen_classes(&self, schemes: &[Scheme]) -> Option<String> {
        let (splits, mut unseen): (Vec<Split>, _) =
            (schemes.iter().flat_map(|scheme| self.splits(scheme, 0)).collect(), BTreeSet::new());
        for task in self.plan.survey.tasks.iter().filter(|_| !self.plan.experiment.is_of_imagery()) {
            let labels = self.labels(task);
            for split in &splits {
                let [taught, tested] = [&split.train, &split.test]
                    .map(|side| BTreeSet::from_iter(side.iter().map(|&example| labels[example])));
                unseen.extend(tested.difference(&taught).map(|&class| task.classes[class].clone()));
            }
        }
        (!unseen.is_empty()).then(|| format!("A split tests a class that it has no example of to learn from ({}), so the figures mean little. Each class needs at least two people or recordings.", some_of(&Vec::from_iter(unseen))))
    }

    fn people(&self) -> Vec<Option<usize>> {
        let mut numbers = BTreeMap::new();
        let number = |example: &Example| {
            let next = numbers.len();
            Some(*numbers.entry(self.person_of(example)?).or_insert(next))
        };
        self.examples.iter().map(number).collect()
    }

    /// For each example, its person if all are known and are tested together, and otherwise its recording. A trial of imagery is its own.
    pub(crate) fn sources(&self) -> Vec<usize> {
        if self.plan.experiment.is_of_imagery() {
            return (0..self.examples.len()).collect();
        }
        let are_together = self.schemes.iter().all(|scheme| scheme.person.is_none());
        let people = self.people().into_iter().collect::<Option<_>>().filter(|_| are_together);
        people.unwrap_or_else(|| self.examples.iter().map(|example| example.item).collect())
    }

    /// For each example, what the validation keeps together.
    pub(crate) fn groups(&self, validation: Validation) -> Vec<usize> {
        match validation {
            Validation::HoldOut { .. } | Validation::KFold { .. } => (0..self.examples.len()).collect(),
            Validation::RecordingOut => self.examples.iter().map(|example| example.item).collect(),
            Validation::PeopleApart { .. } => self.sources(),
        }
    }

    /// Of every round.
    pub(crate) fn all_splits(&self, scheme: &Scheme) -> impl Iterator<Item = Split> {
        (0..self.plan.experiment.rounds()).flat_map(move |round| self.splits(scheme, round))
    }

    pub(crate) fn splits(&self, Scheme { validation, members, .. }: &Scheme, round: u32) -> Vec<Split> {
        let all = self.groups(*validation);
        let (strata, groups): (Vec<usize>, Vec<usize>) =
            members.iter().map(|&example| (self.examples[example].class, all[example])).unzip();
        let random = &mut Random::new(u64::from(self.plan.experiment.seed) + u64::from(round));
        let mut splits = match *validation {
            Validation::HoldOut { test_share } => vec![split::hold_out(&strata, test_share, random)],
            Validation::KFold { folds } | Validation::PeopleApart { folds } => {
                split::k_fold(&strata, &groups, folds as usize, random)
            }
            Validation::RecordingOut => BTreeSet::from_iter(&groups)
                .into_iter()
                .map(|out| Split::testing(groups.len(), |example| groups[example] == *out))
                .collect(),
        };
        splits
            .iter_mut()
            .flat_map(|split| split.train.iter_mut().chain(&mut split.test))
            .for_each(|place| *place = members[*place]);
        splits
    }
}
