//! Training and testing. All that is learned, from the scaling on, sees the training side alone.

use std::ops::Range;

use learn::{Fitted, Labels, Preparation, Prepared, Random, Rows, Training, split};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::{
    Dataset, Error, Pick, Validation,
    schooling::{Schooling, Side},
    subjects::Task,
};

const SPLITS_IN_TRIAL: usize = 5;

/// One method on one split.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Fold {
    /// For each example that was tested, one for each class.
    pub scores: Vec<f32>,
    pub setting: f64,
    pub seconds: f64,
    pub was_cut_short: bool,
}

/// One set of features on a few splits; or where a network is trained, every set on one split, so that they share it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trial {
    /// In the order of the splits, each with its row of the results.
    pub(crate) folds: Vec<(usize, Fold)>,
    /// With the seconds that it took.
    pub(crate) schooling: Option<(Schooling, f64)>,
}

/// What one trial does.
struct Work {
    /// A place in [`crate::Experiment::validations`].
    validation: usize,
    sets: Range<usize>,
    splits: Range<usize>,
}

/// The training side of a split, for one set of features.
pub(crate) struct Teacher<'a> {
    dataset: &'a Dataset,
    /// For each row, the example that it is a lead of.
    examples: Vec<usize>,
    validation: Validation,
    pub raw: Rows,
    pub prepared: Prepared,
    training: Training,
}

impl Dataset {
    fn preparation(&self) -> Preparation {
        Preparation {
            scale: self.plan.experiment.scale,
            components: self.plan.experiment.components.map(|count| count as usize),
        }
    }

    fn work(&self) -> Vec<Work> {
        let (experiment, mut all) = (&self.plan.experiment, Vec::new());
        let (sets_at_once, at_once) =
            if experiment.uses_network() { (experiment.features.len(), 1) } else { (1, SPLITS_IN_TRIAL) };
        for (place, validation) in experiment.validations().into_iter().enumerate() {
            let splits = self.splits_by(validation, 0).len() * experiment.rounds() as usize;
            for set in (0..experiment.features.len()).step_by(sets_at_once) {
                let work =
                    |first| Work { validation: place, sets: set..set + sets_at_once, splits: first..first + at_once };
                all.extend((0..splits).step_by(at_once).map(work));
            }
        }
        all
    }

    pub fn trials(&self) -> usize {
        self.work().len()
    }

    pub fn try_out(&self, trial: usize) -> Result<Trial, Error> {
        let work = self.work().into_iter().nth(trial).ok_or("There is no such trial.")?;
        let (validation, mut trial) = (self.plan.experiment.validations()[work.validation], Trial::default());
        for (index, split) in self.all_splits(validation).enumerate().take(work.splits.end).skip(work.splits.start) {
            let seen = self.plan.experiment.uses_network().then(|| {
                let (start, taught) = (Instant::now(), Side::new(self, &self.groups(validation), &split.train));
                let schooling = Schooling::new(self, index).completed(&taught);
                let seen = self.seen_through(schooling.network());
                trial.schooling = Some((schooling, start.elapsed().as_secs_f64()));
                seen
            });
            for set in work.sets.clone() {
                trial.folds.extend(seen.as_ref().unwrap_or(self).folds(work.validation, set, (index, &split))?);
            }
        }
        Ok(trial)
    }

    /// Each task with each classifier.
    fn folds(
        &self,
        validation: usize,
        set: usize,
        (index, split): (usize, &split::Split),
    ) -> Result<Vec<(usize, Fold)>, Error> {
        let (experiment, tasks, mut folds) = (&self.plan.experiment, &self.plan.survey.tasks, Vec::new());
        let kinds = self.places(&experiment.features[set]);
        let teacher = Teacher::new(self, experiment.validations()[validation], &kinds, &split.train)?;
        for (place, task) in tasks.iter().enumerate() {
            let first_row =
                ((validation * tasks.len() + place) * experiment.features.len() + set) * experiment.classifiers.len();
            for (row, pick) in (first_row..).zip(&experiment.classifiers) {
                let start = Instant::now();
                let (fitted, setting) = teacher.teach(task, pick, index)?;
                let judge = |&example: &usize| {
                    let features = &self.examples[example].features;
                    features
                        .pooled(&task.name, |lead| fitted.scores(&teacher.prepared.apply(&features.row(&kinds, lead))))
                };
                let scores = split.test.iter().flat_map(judge).map(|score| score as f32).collect();
                let seconds = start.elapsed().as_secs_f64();
                folds.push((row, Fold { scores, setting, seconds, was_cut_short: fitted.was_cut_short() }));
            }
        }
        Ok(folds)
    }

    /// One more step of the first split's network, or with `None` its first.
    pub(crate) fn coach(&self, schooling: Option<Schooling>) -> Result<Schooling, Error> {
        let experiment = &self.plan.experiment;
        crate::ensure(experiment.uses_network(), "None of the chosen features is a network's.")?;
        let (split, groups) =
            (self.splits_by(experiment.validation, 0).swap_remove(0), self.groups(experiment.validation));
        let mut schooling = schooling.unwrap_or_else(|| Schooling::new(self, 0));
        schooling.step(&Side::new(self, &groups, &split.train), Some(&Side::new(self, &groups, &split.test)));
        Ok(schooling)
    }
}

impl<'a> Teacher<'a> {
    pub fn new(
        dataset: &'a Dataset,
        validation: Validation,
        kinds: &[usize],
        examples: &[usize],
    ) -> Result<Self, Error> {
        let leads = || {
            examples
                .iter()
                .flat_map(|&example| dataset.examples[example].features.taught_leads().map(move |lead| (example, lead)))
        };
        let raw: Rows = leads().map(|(example, lead)| dataset.examples[example].features.row(kinds, lead)).collect();
        let examples = leads().map(|(example, _)| example).collect();
        let prepared = dataset.preparation().fit(&raw);
        let training = Training::new(prepared.apply_all(&raw));
        for pick in &dataset.plan.experiment.classifiers {
            (pick.kind()?.make)(pick.setting).warm(&training);
        }
        Ok(Self { dataset, examples, validation, raw, prepared, training })
    }

    /// With the setting that was used. A method's result does not depend on which others are in the experiment.
    pub fn teach(&self, task: &Task, pick: &Pick, split: usize) -> Result<(Fitted, f64), Error> {
        let (experiment, kind) = (&self.dataset.plan.experiment, pick.kind()?);
        let own = |all: Vec<usize>| -> Vec<usize> { self.examples.iter().map(|&example| all[example]).collect() };
        let labels = Labels { of_rows: &own(self.dataset.labels(task)), classes: task.classes.len() };
        let random = &mut Random::new(u64::from(experiment.seed) << 32 | split as u64);
        let setting = if experiment.search && kind.grid.len() > 1 {
            let candidates: Vec<_> = kind.grid.iter().map(|&setting| (kind.make)(setting)).collect();
            kind.grid[split::search(
                &candidates,
                self.dataset.preparation(),
                &self.raw,
                labels,
                &own(self.dataset.groups(self.validation)),
                random,
            )]
        } else {
            pick.setting
        };
        if !experiment.smote {
            return Ok(((kind.make)(setting).fit(&self.training, labels, random), setting));
        }
        let (rows, classes) = learn::smote(&self.training.rows, labels, random);
        Ok(((kind.make)(setting).fit(&Training::new(rows), Labels { of_rows: &classes, ..labels }, random), setting))
    }
}
