//! What an experiment found.

mod agreement;
mod comparing;
mod detail;
mod figures;
mod summary;

pub use detail::{Detail, Focus};
use learn::{
    Random,
    metrics::{Bootstrap, Matrix, Roc},
};
use serde::{Deserialize, Serialize};
pub use summary::{Row, Summary};

use crate::{
    Dataset, Pick, Trial,
    subjects::{self, Task},
    trial::Fold,
};

pub(crate) use figures::{confusion_chart, roc_chart};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub dataset: Dataset,
    /// For each split, the examples that it tests.
    tested: Vec<Vec<usize>>,
    /// For each method, by task, then features, then classifier: one for each split.
    folds: Vec<Vec<Fold>>,
}

/// One row of the results.
#[derive(Clone, Copy)]
pub(crate) struct Method<'a> {
    outcome: &'a Outcome,
    index: usize,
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
    pub fn new(dataset: Dataset, trials: Vec<Trial>) -> Self {
        let (experiment, each) = (&dataset.plan.experiment, dataset.trials_of_set());
        let (sets, picks) = (experiment.features.len(), experiment.classifiers.len());
        let mut folds = vec![Vec::new(); dataset.plan.survey.tasks.len() * sets * picks];
        for (index, Trial(splits)) in trials.into_iter().enumerate() {
            for (place, fold) in splits.into_iter().flat_map(|split| split.into_iter().enumerate()) {
                folds[(place / picks * sets + index / each) * picks + place % picks].push(fold);
            }
        }
        Self { tested: dataset.all_splits().map(|split| split.test).collect(), dataset, folds }
    }

    pub(crate) fn method(&self, index: usize) -> Method<'_> {
        let (experiment, index) = (&self.dataset.plan.experiment, index.min(self.folds.len() - 1));
        let (sets, picks) = (experiment.features.len(), experiment.classifiers.len());
        Method {
            outcome: self,
            index,
            task: &self.dataset.plan.survey.tasks[index / picks / sets],
            features: &experiment.features[index / picks % sets],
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
        subject.is_ok_and(|subject| subject.default_method() == [self.features, &self.pick.name])
            && *self.pick == Pick::usual(&self.pick.name)
    }

    fn features_title(self) -> String {
        let subject = self.outcome.dataset.plan.experiment.subject();
        subject.map_or(self.features.into(), |subject| subjects::title_of_features(&subject.about(), self.features))
    }

    pub fn title(self) -> String {
        format!("{}, {}", self.features_title(), self.pick.title())
    }

    fn predictions(self) -> impl Iterator<Item = Prediction<'a>> {
        let splits = self.outcome.tested.iter().zip(self.folds).enumerate();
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
        right.into_iter().zip(&self.outcome.tested).map(|(right, tested)| right / tested.len() as f64).collect()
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
