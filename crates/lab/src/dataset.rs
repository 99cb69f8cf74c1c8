//! Every epoch's features.

use std::collections::BTreeSet;

use learn::{Inception, Random, Rows};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::{
    Error, Plan, Shelf, Table, decoding, ensure, leads::Features, network::LEARNED, splits::Scheme, subjects::Task,
    view::some_of,
};

const MOST_EPOCHS: usize = 20_000;
/// Of all epochs' features together, which are held in memory several times over.
const MOST_VALUES: usize = 100_000_000;

const TOO_MANY_VALUES: &str = "That is more features than can be held. Choose fewer kinds, people or recordings.";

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
        let (subject, kinds) = (self.experiment.subject()?, self.experiment.measured());
        let mut found = Part { seconds: vec![0.0; kinds.len()], ..Part::default() };
        let mut values = 0;
        for item in self.items_of(part) {
            let room = (MOST_EPOCHS + 1).saturating_sub(found.examples.len());
            let mut read = || -> Result<Vec<Example>, Error> {
                let (recording, mut examples) = (self.open(shelf, item)?, Vec::new());
                let ((wanted, warnings), experiment) =
                    (self.wanted(shelf, item, &recording)?, self.experiment_of(item));
                found.of_marks.extend(warnings);
                for epoch in subject.epochs(&experiment, &recording, wanted)?.take(room) {
                    let epoch = epoch?;
                    let measure = subject.measurer(&experiment, &epoch);
                    let timed = |(kind, seconds): (&String, &mut f64)| {
                        let (start, values) = (Instant::now(), measure(kind));
                        *seconds += start.elapsed().as_secs_f64();
                        values
                    };
                    let features = epoch.with(kinds.iter().zip(&mut found.seconds).map(timed).collect());
                    values += features.values.iter().map(Vec::len).sum::<usize>();
                    ensure(values <= MOST_VALUES, TOO_MANY_VALUES)?;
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
                Err(why) if values > MOST_VALUES => return Err(why),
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
    pub(crate) schemes: Vec<Scheme>,
    pub(crate) warnings: Vec<String>,
}

/// Without the classes that no example has. `None` if fewer than two are left.
fn narrowed(task: &Task, examples: &[Example]) -> Option<Task> {
    let present: BTreeSet<usize> =
        examples.iter().map(|example| task.merged[example.class]).filter(|&class| class != Task::NONE).collect();
    let classes: Vec<String> = present.iter().map(|&class| task.classes[class].clone()).collect();
    let merged = task
        .merged
        .iter()
        .map(|class| if *class == Task::NONE { Task::NONE } else { present.range(..class).count() })
        .collect();
    (classes.len() > 1).then(|| Task { name: task.name.clone(), classes, merged })
}

impl Dataset {
    /// `parts` are in order.
    pub fn join(mut plan: Plan, parts: Vec<Part>) -> Result<Self, Error> {
        let mut all = Part { seconds: vec![0.0; plan.experiment.measured().len()], ..Part::default() };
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

        let values: usize = examples.iter().flat_map(|example| &example.features.values).map(Vec::len).sum();
        ensure(values <= MOST_VALUES, TOO_MANY_VALUES)?;

        let (subject, mut warnings) = (plan.experiment.subject()?, std::mem::take(&mut plan.survey.warnings));
        for task in std::mem::take(&mut plan.survey.tasks) {
            let kept = narrowed(&task, &examples);
            let count = kept.as_ref().map_or(1, |kept| kept.classes.len());
            warnings.extend(
                (count < task.classes.len() && plan.survey.readers.is_empty())
                    .then(|| format!("The data has only {count} of the classes of the task {}.", task.name)),
            );
            // Of imagery, two of four classes are another task's.
            plan.survey
                .tasks
                .extend(kept.filter(|_| !plan.experiment.is_of_imagery() || count >= task.classes.len().min(4)));
        }
        let too_few = match &left_out {
            Some(why) if examples.is_empty() && plan.experiment.is_of_imagery() => why.clone(),
            _ => format!("{} {}", subject.too_few_classes(), left_out.clone().unwrap_or_default()),
        };
        ensure(!plan.survey.tasks.is_empty(), too_few.trim_end())?;
        warnings.extend(left_out);
        warnings.extend((!of_marks.is_empty()).then(|| format!("{}.", some_of(&of_marks))));
        if rates.len() > 1 && !subject.is_for_each_person() {
            let rates = some_of(&Vec::from_iter(rates));
            warnings.push(format!("The recordings have different rates ({rates}). If those go with the classes, a model can learn the amplifier."));
        }
        if !unit_corrected.is_empty() {
            warnings.push(format!(
                "The header's unit cannot be right, and the plausible one is taken, in {}.",
                some_of(&unit_corrected)
            ));
        }

        if plan.experiment.shuffle_labels {
            let mut classes: Vec<usize> = examples.iter().map(|example| example.class).collect();
            Random::new(!u64::from(plan.experiment.seed)).shuffle(&mut classes);
            examples.iter_mut().zip(classes).for_each(|(example, class)| example.class = class);
            warnings.push("The labels were shuffled, so every method should be at chance.".into());
        }
        let mut dataset = Self { plan, examples, seconds, network: None, schemes: Vec::new(), warnings };
        dataset.settle_splits()?;
        dataset.warnings.splice(..0, subject.caution().map(String::from));
        Ok(dataset)
    }

    pub(crate) fn labels(&self, task: &Task) -> Vec<usize> {
        self.examples.iter().map(|example| task.merged[example.class]).collect()
    }

    pub(crate) fn places(&self, set: &str) -> Vec<usize> {
        let kinds = self.plan.experiment.measured();
        set.split('+').filter_map(|kind| kinds.iter().position(|other| other == kind)).collect()
    }

    /// With that network's features in place of its inputs.
    pub(crate) fn seen_through(&self, network: &Inception) -> Self {
        let (mut seen, place) = (Self { network: None, ..self.clone() }, self.places(LEARNED)[0]);
        seen.examples.iter_mut().for_each(|example| example.features.pass_through(place, network));
        seen
    }

    /// Of the first lead of each of those examples.
    pub(crate) fn rows(&self, set: &str, examples: &[usize]) -> Rows {
        if let Some(network) = self.network.as_ref().filter(|_| set.split('+').any(|kind| kind == LEARNED)) {
            return self.seen_through(network).rows(set, examples);
        }
        let places = self.places(set);
        examples.iter().map(|&example| self.examples[example].features.row(&places, 0)).collect()
    }

    /// As that example has them.
    pub(crate) fn names(&self, set: &str, example: usize) -> Vec<String> {
        let (experiment, subject) =
            (&self.plan.experiment_of(self.examples[example].item), self.plan.experiment.subject());
        subject
            .into_iter()
            .flat_map(|subject| set.split('+').flat_map(|kind| subject.feature_names(experiment, kind)))
            .collect()
    }

    /// That its features took, for all epochs.
    pub(crate) fn seconds(&self, set: &str) -> f64 {
        self.places(set).into_iter().map(|kind| self.seconds[kind]).sum()
    }

    /// The head, and a row for each epoch. Where people differ in their leads, each has a head.
    fn lines(&self) -> impl Iterator<Item = Vec<String>> {
        let (survey, mut kinds) = (&self.plan.survey, self.plan.experiment.kinds());
        if self.plan.experiment.is_of_imagery() {
            kinds = vec![decoding::POWER];
        }
        kinds.retain(|kind| *kind != LEARNED || self.network.is_some());
        let (all, mut last_head) = (kinds.join("+"), None);
        let recordings = Vec::from_iter(0..self.examples.len());
        let recordings: Vec<Vec<usize>> =
            recordings.chunk_by(|&a, &b| self.examples[a].item == self.examples[b].item).map(Vec::from).collect();
        let seen = self.network.as_ref().map(|network| self.seen_through(network));
        let places = self.places(&all);
        recordings.into_iter().flat_map(move |examples| {
            let names = if all.is_empty() { Vec::new() } else { self.names(&all, examples[0]) };
            let is_new = last_head.replace(names.clone()).as_ref() != Some(&names);
            let head = is_new.then(|| [["file", "person", "onset", "class"].map(String::from).into(), names].concat());
            let row = |&example: &usize| {
                let Example { item, onset, class, features, .. } = &seen.as_ref().unwrap_or(self).examples[example];
                let person = survey.items[*item].person.clone().unwrap_or_default();
                let about = [self.plan.name_of(*item), person, format!("{onset:.3}"), survey.classes[*class].clone()];
                about.into_iter().chain(features.row(&places, 0).iter().map(f32::to_string)).collect()
            };
            head.into_iter().chain(examples.iter().map(row)).collect::<Vec<_>>()
        })
    }

    /// A row for each epoch, with every feature.
    pub fn table(&self) -> Table {
        Table { title: "Features".into(), rows: self.lines().collect() }
    }

    /// That table's, in far less memory.
    pub fn csv(&self) -> String {
        self.lines().map(|row| Table { title: String::new(), rows: vec![row] }.csv()).collect()
    }
}
