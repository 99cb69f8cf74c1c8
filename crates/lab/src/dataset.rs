//! Every epoch's features, and how the epochs are split.

use std::collections::{BTreeMap, BTreeSet};

use learn::{
    Inception, Random, Rows,
    split::{self, Split},
};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::{
    Error, Plan, Shelf, Table, Validation, ensure, leads::Features, network::LEARNED, subjects::Task, view::some_of,
};

const MOST_EPOCHS: usize = 20_000;
/// Test predictions of all methods together, which are all kept.
const MOST_PREDICTIONS: f64 = 2e7;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Example {
    pub item: usize,
    pub onset: f64,
    pub lead: String,
    /// One of the survey's.
    pub class: usize,
    pub features: Features,
    /// As its epoch's.
    pub marks: Vec<f32>,
}

/// The features of some of the recordings.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Part {
    examples: Vec<Example>,
    /// For each kind of features.
    seconds: Vec<f64>,
    left_out: Vec<String>,
    rates: BTreeSet<String>,
    unit_corrected: Vec<String>,
    of_marks: Vec<String>,
}

impl Plan {
    /// A recording that cannot be used is noted, and stops no other.
    pub fn extract(&self, shelf: &Shelf, part: usize) -> Result<Part, Error> {
        let (subject, kinds) = (self.experiment.subject()?, self.experiment.kinds());
        let mut found = Part { seconds: vec![0.0; kinds.len()], ..Part::default() };
        for item in self.items_of(part) {
            let room = (MOST_EPOCHS + 1).saturating_sub(found.examples.len());
            let mut read = || -> Result<Vec<Example>, Error> {
                let (recording, mut examples) = (self.open(shelf, item)?, Vec::new());
                let (wanted, warnings) = self.wanted(shelf, item, &recording)?;
                found.of_marks.extend(warnings);
                for epoch in subject.epochs(&self.experiment, &recording, wanted)?.take(room) {
                    let epoch = epoch?;
                    let measure = subject.measurer(&self.experiment, &epoch);
                    let timed = |(kind, seconds): (&&str, &mut f64)| {
                        let (start, values) = (Instant::now(), measure(kind));
                        *seconds += start.elapsed().as_secs_f64();
                        values
                    };
                    let features = epoch.with(kinds.iter().zip(&mut found.seconds).map(timed).collect());
                    let class = epoch.class.unwrap_or(self.survey.items[item].class);
                    examples.push(Example {
                        item,
                        onset: epoch.onset,
                        lead: epoch.lead.clone(),
                        class,
                        features,
                        marks: epoch.marks.clone(),
                    });
                }
                let signals = &recording.info().signals;
                found
                    .rates
                    .insert(format!("{:.1} Hz", signals.iter().map(|signal| signal.sample_rate).fold(0.0, f64::max)));
                let is_corrected =
                    self.experiment.unit.is_none() && signals.iter().any(|signal| signal.is_unit_corrected());
                found.unit_corrected.extend(is_corrected.then(|| self.name_of(item)));
                Ok(examples)
            };
            match read() {
                Ok(examples) => found.examples.extend(examples),
                Err(why) => found.left_out.push(format!("{} ({})", self.name_of(item), why.0.trim_end_matches('.'))),
            }
        }
        Ok(found)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dataset {
    pub plan: Plan,
    pub(crate) examples: Vec<Example>,
    /// For each kind of features.
    pub(crate) seconds: Vec<f64>,
    /// The one whose features are shown, once there is one.
    pub(crate) network: Option<Inception>,
    pub(crate) warnings: Vec<String>,
}

/// Without the classes that no example has. `None` if fewer than two are left.
fn narrowed(task: &Task, examples: &[Example]) -> Option<Task> {
    let present: BTreeSet<usize> = examples.iter().map(|example| task.merged[example.class]).collect();
    let classes: Vec<String> = present.iter().map(|&class| task.classes[class].clone()).collect();
    let merged = task.merged.iter().map(|class| present.range(..class).count()).collect();
    (classes.len() > 1).then(|| Task { name: task.name.clone(), classes, merged })
}

/// Marks are often of one patient, who cannot be both learned from and kept apart. Returns a warning.
fn mix_people_if_need_be(plan: &mut Plan, examples: &[Example]) -> Option<String> {
    let Validation::PeopleApart { folds } = plan.experiment.validation else { return None };
    let person = |example: &Example| plan.survey.items[example.item].person.as_ref();
    let marked: BTreeSet<_> = examples.iter().filter(|example| example.class > 0).map(person).collect();
    let why = match () {
        () if plan.survey.readers.is_empty() => return None,
        () if examples.iter().any(|example| person(example).is_none()) => {
            "the files do not say whose each recording is"
        }
        () if marked.len() < 2 => "only one has marks",
        () => return None,
    };
    plan.experiment.validation = Validation::KFold { folds };
    Some(format!(
        "People could not be kept apart, since {why}. The seconds were mixed, so the classifiers' figures are too good."
    ))
}

impl Dataset {
    /// `parts` are in order.
    pub fn join(mut plan: Plan, parts: Vec<Part>) -> Result<Self, Error> {
        let mut all = Part { seconds: vec![0.0; plan.experiment.kinds().len()], ..Part::default() };
        for part in parts {
            all.examples.extend(part.examples);
            all.seconds.iter_mut().zip(part.seconds).for_each(|(sum, seconds)| *sum += seconds);
            all.left_out.extend(part.left_out);
            all.rates.extend(part.rates);
            all.unit_corrected.extend(part.unit_corrected);
            all.of_marks.extend(part.of_marks);
        }
        let Part { mut examples, seconds, left_out, rates, unit_corrected, of_marks } = all;
        let left_out =
            (!left_out.is_empty()).then(|| format!("Recordings that were left out: {}.", some_of(&left_out)));
        ensure(
            examples.len() <= MOST_EPOCHS,
            format!("There are more than {MOST_EPOCHS} epochs. Make them longer, or give fewer recordings."),
        )?;

        let (subject, mut warnings) = (plan.experiment.subject()?, std::mem::take(&mut plan.survey.warnings));
        for task in std::mem::take(&mut plan.survey.tasks) {
            let kept = narrowed(&task, &examples);
            let count = kept.as_ref().map_or(1, |kept| kept.classes.len());
            warnings.extend(
                (count < task.classes.len() && plan.survey.readers.is_empty())
                    .then(|| format!("The data has only {count} of the classes of the task {}.", task.name)),
            );
            plan.survey.tasks.extend(kept);
        }
        let too_few = format!("{} {}", subject.too_few_classes(), left_out.clone().unwrap_or_default());
        ensure(!plan.survey.tasks.is_empty(), too_few.trim_end())?;
        warnings.extend(left_out);
        warnings.extend((!of_marks.is_empty()).then(|| format!("{}.", some_of(&of_marks))));
        if rates.len() > 1 {
            let rates = some_of(&Vec::from_iter(rates));
            warnings.push(format!("The recordings have different rates ({rates}). If those go with the classes, a model can learn the amplifier."));
        }
        if !unit_corrected.is_empty() {
            warnings.push(format!(
                "The header's unit cannot be right, and the plausible one is taken, in {}.",
                some_of(&unit_corrected)
            ));
        }
        warnings.extend(mix_people_if_need_be(&mut plan, &examples));
        if plan.experiment.shuffle_labels {
            let mut classes: Vec<usize> = examples.iter().map(|example| example.class).collect();
            Random::new(!u64::from(plan.experiment.seed)).shuffle(&mut classes);
            examples.iter_mut().zip(classes).for_each(|(example, class)| example.class = class);
            warnings.push("The labels were shuffled, so every method should be at chance.".into());
        }
        let mut dataset = Self { plan, examples, seconds, network: None, warnings };
        let leak = dataset.check_splits()?;
        let unseen = dataset.unseen_classes();
        dataset.warnings.splice(..0, leak.into_iter().chain(unseen));
        Ok(dataset)
    }

    /// A warning, if the splits leak.
    fn check_splits(&self) -> Result<Option<String>, Error> {
        let (experiment, people) = (&self.plan.experiment, self.people());
        let are_known =
            people.iter().all(Option::is_some) || !matches!(experiment.validation, Validation::PeopleApart { .. });
        ensure(
            are_known,
            "People cannot be kept apart, since the files do not say whose each recording is. Leave one recording out instead.",
        )?;
        let splits = self.splits(0);
        let is_sound = splits.iter().all(|split| !split.train.is_empty() && !split.test.is_empty());
        ensure(is_sound, "There are too few recordings or people to both train and test in this way.")?;
        let methods = experiment.validations().len()
            * self.plan.survey.tasks.len()
            * experiment.features.len()
            * experiment.classifiers.len();
        let tested: usize = splits.iter().map(|split| split.test.len()).sum();
        let is_modest = methods as f64 * tested as f64 * f64::from(experiment.rounds()) <= MOST_PREDICTIONS;
        ensure(is_modest, "That is more predictions than can be kept. Choose fewer repeats, features or classifiers.")?;
        let recordings: Vec<_> = self.examples.iter().map(|example| Some(example.item)).collect();
        let leaks = |groups: &[Option<usize>]| {
            (0..experiment.rounds()).any(|round| self.splits(round).iter().any(|split| split.divides(groups)))
        };
        let what = match () {
            () if leaks(&people) => {
                "One person is on both sides of a split, so a model can score by knowing the person. Keep people apart"
            }
            () if leaks(&recordings) => {
                "Epochs of one recording are on both sides of a split, so a model can score by knowing the recording. Leave one recording out"
            }
            () => return Ok(None),
        };
        Ok(Some(format!("{what} for a fair figure.")))
    }

    /// A warning, if a split tests a class that it has nothing to learn from.
    fn unseen_classes(&self) -> Option<String> {
        let (splits, mut unseen) = (self.splits(0), BTreeSet::new());
        for task in &self.plan.survey.tasks {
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
        let (items, mut numbers) = (&self.plan.survey.items, BTreeMap::new());
        let number = |example: &Example| {
            let next = numbers.len();
            Some(*numbers.entry(items[example.item].person.as_ref()?).or_insert(next))
        };
        self.examples.iter().map(number).collect()
    }

    /// For each example, its person if all are known, and otherwise its recording.
    pub(crate) fn sources(&self) -> Vec<usize> {
        self.people()
            .into_iter()
            .collect::<Option<_>>()
            .unwrap_or_else(|| self.examples.iter().map(|example| example.item).collect())
    }

    /// For each example, what the validation keeps together.
    pub(crate) fn groups(&self, validation: Validation) -> Vec<usize> {
        match validation {
            Validation::HoldOut { .. } | Validation::KFold { .. } => (0..self.examples.len()).collect(),
            Validation::RecordingOut => self.examples.iter().map(|example| example.item).collect(),
            Validation::PeopleApart { .. } => self.sources(),
        }
    }

    fn splits(&self, round: u32) -> Vec<Split> {
        self.splits_by(self.plan.experiment.validation, round)
    }

    /// Of every round.
    pub(crate) fn all_splits(&self, validation: Validation) -> impl Iterator<Item = Split> {
        (0..self.plan.experiment.rounds()).flat_map(move |round| self.splits_by(validation, round))
    }

    pub(crate) fn splits_by(&self, validation: Validation, round: u32) -> Vec<Split> {
        let (strata, groups): (Vec<usize>, _) =
            (self.examples.iter().map(|example| example.class).collect(), self.groups(validation));
        let random = &mut Random::new(u64::from(self.plan.experiment.seed) + u64::from(round));
        match validation {
            Validation::HoldOut { test_share } => vec![split::hold_out(&strata, test_share, random)],
            Validation::KFold { folds } | Validation::PeopleApart { folds } => {
                split::k_fold(&strata, &groups, folds as usize, random)
            }
            Validation::RecordingOut => BTreeSet::from_iter(&groups)
                .into_iter()
                .map(|out| Split::testing(groups.len(), |example| groups[example] == *out))
                .collect(),
        }
    }

    pub(crate) fn labels(&self, task: &Task) -> Vec<usize> {
        self.examples.iter().map(|example| task.merged[example.class]).collect()
    }

    pub(crate) fn places(&self, set: &str) -> Vec<usize> {
        let kinds = self.plan.experiment.kinds();
        set.split('+').map(|kind| kinds.partition_point(|other| *other < kind)).collect()
    }

    /// With that network's features in place of its inputs.
    pub(crate) fn seen_through(&self, network: &Inception) -> Self {
        let (mut seen, place) = (Self { network: None, ..self.clone() }, self.places(LEARNED)[0]);
        seen.examples.iter_mut().for_each(|example| example.features.pass_through(place, network));
        seen
    }

    /// Of each example's first lead.
    pub(crate) fn rows(&self, set: &str) -> Rows {
        if let Some(network) = self.network.as_ref().filter(|_| set.split('+').any(|kind| kind == LEARNED)) {
            return self.seen_through(network).rows(set);
        }
        let places = self.places(set);
        self.examples.iter().map(|example| example.features.row(&places, 0)).collect()
    }

    pub(crate) fn names(&self, set: &str) -> Vec<String> {
        let (experiment, subject) = (&self.plan.experiment, self.plan.experiment.subject());
        subject
            .into_iter()
            .flat_map(|subject| set.split('+').flat_map(|kind| subject.feature_names(experiment, kind)))
            .collect()
    }

    /// That its features took, for all epochs.
    pub(crate) fn seconds(&self, set: &str) -> f64 {
        self.places(set).into_iter().map(|kind| self.seconds[kind]).sum()
    }

    /// A row for each epoch, with every feature.
    pub fn table(&self) -> Table {
        let (survey, mut kinds) = (&self.plan.survey, self.plan.experiment.kinds());
        kinds.retain(|kind| *kind != LEARNED || self.network.is_some());
        let all = if kinds.is_empty() { return Table::new("Features", &["file"], []) } else { kinds.join("+") };
        let head = [["file", "person", "onset", "class"].map(String::from).into(), self.names(&all)].concat();
        let row = |(Example { item, onset, class, .. }, values): (&Example, &[f32])| {
            let person = survey.items[*item].person.clone().unwrap_or_default();
            let about = [self.plan.name_of(*item), person, format!("{onset:.3}"), survey.classes[*class].clone()];
            about.into_iter().chain(values.iter().map(f32::to_string)).collect()
        };
        Table::new("Features", &head, self.examples.iter().zip(self.rows(&all).iter()).map(row))
    }
}
