//! What an experiment found.

mod agreement;
mod comparing;
mod detail;
mod figures;
mod lags;
mod patterns;
mod people;
mod summary;
mod tables;

pub use detail::{Detail, Focus};
use learn::{
    Random,
    metrics::{Bootstrap, Matrix, Roc},
};
use serde::{Deserialize, Serialize};
pub use summary::{Row, Summary};

use crate::{
    Dataset, Pick, Trial, Validation,
    network::LEARNED,
    schooling::Schooling,
    splits::Scheme,
    subjects::{self, Task},
    trial::Fold,
};

pub(crate) use figures::{confusion_chart, responses, roc_chart};
pub(crate) use lags::beyond_chance;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub dataset: Dataset,
    /// For each scheme and split, the examples that it tests.
    tested: Vec<Vec<Vec<usize>>>,
    /// For each method, by scheme, task, features and classifier: one for each split.
    folds: Vec<Vec<Fold>>,
    /// Of the first split.
    schooling: Option<Schooling>,
}

/// One row of the results.
#[derive(Clone, Copy)]
pub(crate) struct Method<'a> {
    outcome: &'a Outcome,
    index: usize,
    pub scheme: &'a Scheme,
    tested: &'a [Vec<usize>],
    pub task: &'a Task,
    pub features: &'a str,
    pub pick: &'a Pick,
    folds: &'a [Fold],
}

struct Prediction<'a> {
    split: usize,
    example: usize,
    truth: usize,
    predicted: usize,
    scores: &'a [f32],
}

impl Outcome {
    /// `trials` are in order.
    pub fn new(mut dataset: Dataset, trials: Vec<Trial>) -> Self {
        let experiment = &dataset.plan.experiment;
        let methods = dataset.schemes[0].tasks.len() * dataset.plan.sets.len() * experiment.classifiers.len();
        let (mut folds, mut first) = (vec![Vec::new(); dataset.schemes.len() * methods], None);
        for trial in trials {
            dataset.warnings.extend(trial.warning.filter(|warning| !dataset.warnings.contains(warning)));
            trial.folds.into_iter().for_each(|(row, fold)| folds[row].push(fold));
            if let Some((schooling, seconds)) = trial.schooling {
                let place = dataset.places(LEARNED)[0];
                dataset.seconds[place] += seconds;
                first.get_or_insert(schooling);
            }
        }
        dataset.network = first.as_ref().map(|first| first.network().clone());
        let tested = dataset.schemes.iter().map(|own| dataset.all_splits(own).map(|split| split.test).collect());
        Self { tested: tested.collect(), dataset, folds, schooling: first }
    }

    pub(crate) fn method(&self, index: usize) -> Method<'_> {
        let (experiment, index) = (&self.dataset.plan.experiment, index.min(self.folds.len() - 1));
        let (sets, picks) = (self.dataset.plan.sets.len(), experiment.classifiers.len());
        let scheme = index / picks / sets / self.dataset.schemes[0].tasks.len();
        let tasks = &self.dataset.plan.survey.tasks[self.dataset.schemes[scheme].tasks.clone()];
        Method {
            outcome: self,
            index,
            scheme: &self.dataset.schemes[scheme],
            tested: &self.tested[scheme],
            task: &tasks[index / picks / sets % tasks.len()],
            features: &self.dataset.plan.sets[index / picks % sets],
            pick: &experiment.classifiers[index % picks],
            folds: &self.folds[index],
        }
    }

    fn methods(&self) -> impl Iterator<Item = Method<'_>> {
        (0..self.folds.len()).map(|index| self.method(index))
    }
}

impl<'a> Method<'a> {
    fn is_default(self) -> bool {
        let subject = self.outcome.dataset.plan.experiment.subject();
        subject.is_ok_and(|subject| {
            subject.default_method() == [self.features, &self.pick.name]
                && self.pick.setting == subject.default_setting().unwrap_or(Pick::usual(&self.pick.name).setting)
        })
    }

    /// With the person, and the validation where there are two.
    fn task_title(self) -> String {
        let how = match self.outcome.dataset.plan.experiment.validation {
            _ if !self.outcome.dataset.schemes.iter().any(|scheme| scheme.is_mixed) => "",
            Validation::RecordingOut if self.scheme.is_mixed => ", recordings mixed",
            _ if self.scheme.is_mixed => ", people mixed",
            Validation::RecordingOut => ", recordings apart",
            _ => ", people apart",
        };
        let person = self.scheme.person.as_ref().map_or(String::new(), |person| format!("{person}, "));
        format!("{person}{}{how}", self.task.name)
    }

    /// Those of the same task and scheme, and itself.
    fn fellows(self) -> impl Iterator<Item = Self> {
        self.outcome.methods().filter(move |other| other.task == self.task && std::ptr::eq(other.scheme, self.scheme))
    }

    fn features_title(self) -> String {
        let subject = self.outcome.dataset.plan.experiment.subject();
        subject.map_or(self.features.into(), |subject| subjects::title_of_features(&subject.about(), self.features))
    }

    pub fn title(self) -> String {
        format!("{}, {}", self.features_title(), self.pick.title())
    }

    fn predictions(self) -> impl Iterator<Item = Prediction<'a>> {
        let splits = self.tested.iter().zip(self.folds).enumerate();
        splits.flat_map(move |(split, (tested, fold))| {
            tested.iter().zip(fold.scores.chunks_exact(self.task.classes.len())).map(move |(&example, scores)| {
                let truth = self.task.merged[self.outcome.dataset.examples[example].class];
                Prediction { split, example, truth, predicted: learn::best(scores), scores }
            })
        })
    }

    /// Of all splits together.
    fn matrix(self) -> Matrix {
        Matrix::new(self.task.classes.len(), self.predictions().map(|made| (made.truth, made.predicted)))
    }

    fn bootstrap(self) -> Bootstrap {
        let sources = self.outcome.dataset.sources();
        let outcomes: Vec<_> =
            self.predictions().map(|made| [sources[made.example], made.truth, made.predicted]).collect();
        Bootstrap::new(
            self.task.classes.len(),
            &outcomes,
            &mut Random::new(self.outcome.dataset.plan.experiment.seed.into()),
        )
    }

    /// For each split.
    fn accuracies(self) -> Vec<f64> {
        let mut right = vec![0.0; self.folds.len()];
        self.predictions().for_each(|made| right[made.split] += f64::from(made.truth == made.predicted));
        right.into_iter().zip(self.tested).map(|(right, tested)| right / tested.len() as f64).collect()
    }

    /// Each class against the rest, or of two classes the second.
    fn curves(self) -> Vec<(usize, Roc)> {
        let (count, cases) = (self.task.classes.len(), |class: usize| {
            self.predictions().map(move |made| (made.scores[class].into(), made.truth == class))
        });
        (usize::from(count == 2)..count).filter_map(|class| Some((class, Roc::new(cases(class).collect())?))).collect()
    }

    /// The mean over those curves, and its interval.
    fn auc(self) -> Option<(f64, [f64; 2])> {
        let (curves, sources) = (self.curves(), self.outcome.dataset.sources());
        let cases = |class: usize, is_own: bool| {
            let of_kind = self.predictions().filter(|made| (made.truth == class) == is_own);
            of_kind.map(|made| sources[made.example]).collect::<std::collections::BTreeSet<_>>().len() as f64
        };
        let share = 1.0 / curves.len() as f64;
        let weighed = curves.iter().map(|(class, roc)| {
            (share * roc.auc(), roc.interval(cases(*class, true), cases(*class, false)).map(|end| share * end))
        });
        weighed.reduce(|(sum, ends), (auc, more)| (sum + auc, [ends[0] + more[0], ends[1] + more[1]]))
    }
}
