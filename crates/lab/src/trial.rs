//! Training and testing. All that is learned, from the scaling on, sees the training side alone.

use learn::{Fitted, Labels, Preparation, Prepared, Random, Rows, Training, split};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::{Dataset, Error, Pick, subjects::Task};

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

/// One set of features on a few splits. For each split, each task with each classifier.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial(pub(crate) Vec<Vec<Fold>>);

/// The training side of a split, for one set of features.
pub(crate) struct Teacher<'a> {
    dataset: &'a Dataset,
    /// For each row, the example that it is a lead of.
    examples: Vec<usize>,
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

    pub(crate) fn all_splits(&self) -> impl Iterator<Item = split::Split> {
        (0..self.plan.experiment.rounds()).flat_map(|round| self.splits(round))
    }

    pub(crate) fn trials_of_set(&self) -> usize {
        (self.splits(0).len() * self.plan.experiment.rounds() as usize).div_ceil(SPLITS_IN_TRIAL)
    }

    pub fn trials(&self) -> usize {
        self.plan.experiment.features.len() * self.trials_of_set()
    }

    pub fn try_out(&self, trial: usize) -> Result<Trial, Error> {
        let (experiment, each) = (&self.plan.experiment, self.trials_of_set());
        let (kinds, mut all) = (self.places(&experiment.features[trial / each]), Vec::new());
        for (index, split) in self.all_splits().enumerate().skip(trial % each * SPLITS_IN_TRIAL).take(SPLITS_IN_TRIAL) {
            let teacher = Teacher::new(self, &kinds, &split.train)?;

            let fold = |task: &Task, pick: &Pick| {
                let start = Instant::now();
                let (fitted, setting) = teacher.teach(task, pick, index)?;
                let judge = |&example: &usize| {
                    let features = &self.examples[example].features;
                    features
                        .pooled(&task.name, |lead| fitted.scores(&teacher.prepared.apply(&features.row(&kinds, lead))))
                };
                let scores = split.test.iter().flat_map(judge).map(|score| score as f32).collect();
                Ok(Fold {
                    scores,
                    setting,
                    seconds: start.elapsed().as_secs_f64(),
                    was_cut_short: fitted.was_cut_short(),
                })
            };
            let folds = self
                .plan
                .survey
                .tasks
                .iter()
                .flat_map(|task| experiment.classifiers.iter().map(move |pick| (task, pick)));
            all.push(folds.map(|(task, pick)| fold(task, pick)).collect::<Result<_, Error>>()?);
        }
        Ok(Trial(all))
    }
}

impl<'a> Teacher<'a> {
    pub fn new(dataset: &'a Dataset, kinds: &[usize], examples: &[usize]) -> Result<Self, Error> {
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
        Ok(Self { dataset, examples, raw, prepared, training })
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
                &own(self.dataset.groups()),
                random,
            )]
        } else {
            pick.setting
        };
        Ok(((kind.make)(setting).fit(&self.training, labels, random), setting))
    }
}
