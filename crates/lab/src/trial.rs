//! Training and testing. All that is learned, from the scaling on, sees the training side alone.

use std::ops::Range;

use learn::{Fitted, Labels, Preparation, Prepared, Random, Rows, Training, split};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::{
    Dataset, Error, Pick, Validation,
    experiment::variant_of,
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
    /// Of the features, as [`crate::Experiment::variants`] has them.
    pub variant: usize,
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
    pub(crate) warning: Option<String>,
}

/// What one trial does.
struct Work {
    scheme: usize,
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
    pub(crate) fn preparation(&self) -> Preparation {
        Preparation {
            scale: self.plan.experiment.scale,
            components: self.plan.experiment.components.map(|count| count as usize),
        }
    }

    fn work(&self) -> Vec<Work> {
        let (experiment, mut all) = (&self.plan.experiment, Vec::new());
        // Each trial reads the whole dataset, which is large where every lead has its features.
        let (sets_at_once, at_once) = match () {
            // Each measures its covariances, so all splits share one.
            () if experiment.is_of_imagery() => (1, usize::MAX / 2),
            () if experiment.uses_network() => (self.plan.sets.len(), 1),
            () if self.plan.survey.montages.is_empty() => (1, SPLITS_IN_TRIAL),
            () => (self.plan.sets.len().div_ceil(4), 4 * SPLITS_IN_TRIAL),
        };
        for (place, scheme) in self.schemes.iter().enumerate() {
            let splits = self.splits(scheme, 0).len() * experiment.rounds() as usize;
            for set in (0..self.plan.sets.len()).step_by(sets_at_once) {
                let work = |first| Work {
                    scheme: place,
                    sets: set..self.plan.sets.len().min(set + sets_at_once),
                    splits: first..first + at_once,
                };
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
        if self.plan.experiment.is_of_imagery() {
            return self.decode(work.scheme, work.sets.start);
        }
        let (scheme, mut trial) = (&self.schemes[work.scheme], Trial::default());
        for (index, split) in self.all_splits(scheme).enumerate().take(work.splits.end).skip(work.splits.start) {
            let seen = self.plan.experiment.uses_network().then(|| {
                let (start, taught) = (Instant::now(), Side::new(self, &self.groups(scheme.validation), &split.train));
                let schooling = Schooling::new(self, index).completed(&taught);
                let seen = self.seen_through(schooling.network());
                trial.schooling = Some((schooling, start.elapsed().as_secs_f64()));
                seen
            });
            for set in work.sets.clone() {
                trial.folds.extend(seen.as_ref().unwrap_or(self).folds(work.scheme, set, (index, &split))?);
            }
        }
        Ok(trial)
    }

    /// Those of `train` that the task learns from, if that is not all.
    pub(crate) fn thinned(&self, task: &Task, train: &[usize], split: usize) -> Result<Option<Vec<usize>>, Error> {
        let random = &mut Random::new(u64::from(self.plan.experiment.seed) << 32 | split as u64);
        Ok(self.plan.experiment.subject()?.thinned(&task.name, &self.examples, train, random))
    }

    /// The variant of the features that is right most often in a cross-validation within `train`.
    pub(crate) fn best_variant(
        &self,
        (task, set, pick): (&Task, &str, &Pick),
        validation: Validation,
        train: &[usize],
    ) -> Result<usize, Error> {
        let (experiment, classifier) = (&self.plan.experiment, (pick.kind()?.make)(pick.setting));
        let count = Some(experiment.variants(set).len()).filter(|&count| count > 1);
        let Some(count) = count else { return Ok(0) };
        let [of_rows, groups] = [self.labels(task), self.groups(validation)]
            .map(|all| train.iter().map(|&example| all[example]).collect::<Vec<_>>());
        let hits = |variant: usize| {
            let (rows, labels) = (
                self.rows(&variant_of(set, variant), train),
                Labels { of_rows: &of_rows, classes: task.classes.len() },
            );
            split::hits(
                &[classifier],
                self.preparation(),
                &rows,
                labels,
                &groups,
                &mut Random::new(experiment.seed.into()),
            )[0]
        };
        Ok(learn::best(&(0..count).map(hits).collect::<Vec<_>>()))
    }

    /// Each task with each classifier.
    fn folds(
        &self,
        scheme: usize,
        set: usize,
        (index, split): (usize, &split::Split),
    ) -> Result<Vec<(usize, Fold)>, Error> {
        let (experiment, tasks, mut folds) = (&self.plan.experiment, &self.plan.survey.tasks, Vec::new());
        let (validation, features, mut last) = (self.schemes[scheme].validation, &self.plan.sets[set], None);
        for (place, task) in tasks.iter().enumerate() {
            let first_row =
                ((scheme * tasks.len() + place) * self.plan.sets.len() + set) * experiment.classifiers.len();
            let train = self.thinned(task, &split.train, index)?.unwrap_or(split.train.clone());
            for (row, pick) in (first_row..).zip(&experiment.classifiers) {
                let variant = self.best_variant((task, features, pick), validation, &train)?;
                let (kinds, key) = (self.places(&variant_of(features, variant)), (variant, train.clone()));
                let teacher = match last.take().filter(|(of, _)| *of == key) {
                    Some((_, teacher)) => teacher,
                    None => Teacher::new(self, validation, &kinds, &train)?,
                };
                let start = Instant::now();
                let (fitted, setting) = teacher.teach(task, pick, index)?;
                let judge = |&example: &usize| {
                    let features = &self.examples[example].features;
                    features
                        .pooled(&task.name, |lead| fitted.scores(&teacher.prepared.apply(&features.row(&kinds, lead))))
                };
                let scores = split.test.iter().flat_map(judge).map(|score| score as f32).collect();
                let seconds = start.elapsed().as_secs_f64();
                folds.push((row, Fold { scores, setting, variant, seconds, was_cut_short: fitted.was_cut_short() }));
                last = Some((key, teacher));
            }
        }
        Ok(folds)
    }

    /// One more step of the first split's network, or with `None` its first.
    pub(crate) fn coach(&self, schooling: Option<Schooling>) -> Result<Schooling, Error> {
        let experiment = &self.plan.experiment;
        crate::ensure(experiment.uses_network(), "None of the chosen features is a network's.")?;
        let (split, groups) = (self.splits(&self.schemes[0], 0).swap_remove(0), self.groups(experiment.validation));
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
