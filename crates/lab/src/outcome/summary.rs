//! A row for each method.

use std::collections::{BTreeMap, BTreeSet};

use learn::metrics::{Matrix, Metric};
use serde::{Deserialize, Serialize};

use super::{Method, Outcome};
use crate::{Block, Table, Validation, decoding, subjects::Task, view::percent};

/// As `afterwave experiment --json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Row {
    pub features: String,
    pub classifier: String,
    pub task: String,
    pub split: String,
    pub repeats: u32,
    pub person: Option<String>,
    /// These two are of imagined movement. A search has no lags of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lags: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channels: Option<usize>,
    pub default: bool,
    #[serde(flatten)]
    pub scores: BTreeMap<&'static str, Option<f64>>,
    pub intervals: BTreeMap<&'static str, Option<[f64; 2]>>,
    pub classes: Vec<String>,
    pub confusion: Matrix,
    pub split_accuracies: Vec<f64>,
    /// Quoted, in per cent.
    pub thesis_accuracy: Option<&'static str>,
    pub seconds: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// What was done, and what to beware of.
    pub blocks: Vec<Block>,
    pub table: Table,
    /// How to read it.
    pub notes: Vec<Block>,
    /// The row to show first.
    pub first: usize,
}

impl Method<'_> {
    fn quoted(self) -> Option<&'static str> {
        let plan = &self.outcome.dataset.plan;
        plan.experiment.subject().ok().filter(|_| plan.survey.is_of_thesis)?.quoted(&self.task.name, self.features)
    }

    pub(super) fn row_name(&self) -> &str {
        self.outcome
            .dataset
            .plan
            .experiment
            .subject()
            .map_or(&self.pick.name, |subject| subject.row_name(&self.pick.name))
    }

    fn seconds(self) -> f64 {
        self.folds.iter().map(|fold| fold.seconds).sum()
    }

    pub(crate) fn row(self) -> Row {
        let (experiment, confusion, bootstrap, auc) =
            (&self.outcome.dataset.plan.experiment, self.matrix(), self.bootstrap(), self.auc());
        let scores = Metric::ALL.map(|(metric, name, _)| (name, confusion.get(metric)));
        let intervals = Metric::ALL.map(|(metric, name, _)| (name, bootstrap.interval(metric)));
        let imagery = decoding::method_of(self.features).filter(|_| experiment.is_of_imagery());
        Row {
            features: imagery.map_or(self.features, |own| own.1).into(),
            lags: imagery.and_then(|own| own.2),
            channels: imagery.map(|_| self.outcome.dataset.montage(self.scheme).0.len()),
            classifier: self.row_name().into(),
            task: self.task.name.clone(),
            split: if self.scheme.is_mixed { "people-mixed".into() } else { experiment.validation.name() },
            repeats: experiment.rounds(),
            person: self.scheme.person.clone(),
            default: self.is_default(),
            scores: scores.into_iter().chain([("auc", auc.map(|auc| auc.0))]).collect(),
            intervals: intervals.into_iter().chain([("auc", auc.map(|auc| auc.1))]).collect(),
            classes: self.task.classes.clone(),
            confusion,
            split_accuracies: self.accuracies(),
            thesis_accuracy: self.quoted(),
            seconds: self.seconds(),
        }
    }

    fn cells(self, with_quotation: bool) -> Vec<String> {
        let (matrix, dataset) = (self.matrix(), &self.outcome.dataset);
        let classifier = format!("{}{}", self.pick.title(), if self.is_default() { " (default)" } else { "" });
        let figure = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3}"));
        [self.task_title(), self.features_title(), classifier, percent(matrix.get(Metric::Accuracy))]
            .into_iter()
            .chain(with_quotation.then(|| self.quoted().unwrap_or_default().into()))
            .chain(self.outcome.has_geometric_means().then(|| percent(matrix.get(Metric::GeometricMean))))
            .chain([
                percent(matrix.get(Metric::BalancedAccuracy)),
                figure(matrix.get(Metric::Kappa)),
                figure(self.auc().map(|auc| auc.0)),
            ])
            .chain(
                [
                    dataset.seconds(self.features) * self.scheme.members.len() as f64 / dataset.examples.len() as f64,
                    self.seconds(),
                ]
                .map(|seconds| format!("{:.2}", seconds.abs())),
            )
            .collect()
    }
}

impl Outcome {
    pub fn rows(&self) -> Vec<Row> {
        self.methods().map(Method::row).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let cut_short = self.folds.iter().flatten().filter(|fold| fold.was_cut_short).count();
        let unfinished = (cut_short > 0).then(|| {
            format!("An SVM was stopped before it had converged, in {cut_short} fits. Scaling or a lower C would help.")
        });
        self.dataset.warnings.iter().cloned().chain(unfinished).collect()
    }

    /// A sentence.
    pub fn what_was_done(&self) -> String {
        let (experiment, examples) = (&self.dataset.plan.experiment, &self.dataset.examples);
        // Runs of imagined movement may hold the trials of tasks that were not chosen.
        let used: BTreeSet<usize> = self.dataset.schemes.iter().flat_map(|scheme| &scheme.members).copied().collect();
        let recordings = used.iter().map(|&example| examples[example].item).collect::<BTreeSet<_>>().len();
        let folds = self.tested[0].len() / experiment.rounds() as usize;
        let validation = match experiment.validation {
            Validation::HoldOut { test_share } => format!("holding out {:.0} %", 100.0 * test_share),
            Validation::KFold { .. } => format!("stratified {folds}-fold cross-validation"),
            Validation::RecordingOut => "leaving out one recording at a time".into(),
            Validation::PeopleApart { .. } => format!("{folds}-fold cross-validation with people apart"),
        };
        let seeds = match (u64::from(experiment.seed), u64::from(experiment.rounds())) {
            (seed, 1) => format!("seed {seed}"),
            (seed, rounds) => format!("seeds {seed} to {}", seed + rounds - 1),
        };
        let search = if experiment.search { " Settings were searched for within each training fold." } else { "" };
        let data = match (experiment.is_of_imagery(), &self.dataset.plan.survey.title) {
            (true, _) => format!(
                "{} trials, from {recordings} {}run{}",
                used.len(),
                if experiment.simulated { "simulated " } else { "" },
                if recordings > 1 { "s" } else { "" }
            ),
            (false, title) => {
                format!("{} epochs of {} s, from {recordings} recordings of {title}", used.len(), experiment.epoch_s)
            }
        };
        let smote = if experiment.smote { " SMOTE evened the classes within each training fold." } else { "" };
        let mixed = self.dataset.schemes.iter().position(|scheme| scheme.is_mixed).map(|place| &self.tested[place]).map_or(String::new(), |splits| format!(" Rows with people mixed are by {}-fold cross-validation, which lets a model score by knowing the person.", splits.len() / experiment.rounds() as usize));
        let each = if self.dataset.schemes[0].person.is_some() { " for each person" } else { "" };
        format!("{data}, tested{each} by {validation}, with {seeds}.{search}{smote}{mixed}")
    }

    /// For each task, its name and the row of the subject's default method, or failing that its first.
    pub fn foremost_rows(&self) -> Vec<(&str, usize)> {
        let foremost =
            |task: &Task| self.methods().filter(|method| method.task == task).min_by_key(|method| !method.is_default());
        self.dataset
            .plan
            .survey
            .tasks
            .iter()
            .filter_map(foremost)
            .map(|method| (&*method.task.name, method.index))
            .collect()
    }

    /// A row for each task and set of features that the thesis gives a figure for.
    fn beside_the_thesis(&self) -> Table {
        let quoted: Vec<_> = self.methods().filter(|method| method.quoted().is_some()).collect();
        let picks = self.dataset.plan.experiment.classifiers.iter().map(|pick| pick.title());
        let row = |alike: &[Method]| {
            [alike[0].task_title(), alike[0].features_title(), alike[0].quoted().unwrap_or_default().into()]
                .into_iter()
                .chain(alike.iter().map(|method| percent(method.matrix().get(Metric::Accuracy))))
                .collect()
        };
        let head: Vec<&str> = ["Task", "Features", "Thesis, quoted"].into_iter().chain(picks).collect();
        Table::new("Accuracy (%) beside the thesis's", &head, quoted.chunks(head.len() - 3).map(row))
    }

    /// Tables have only room for their short names.
    fn key_to_tasks(&self) -> Option<Block> {
        let plan = &self.dataset.plan;
        let offers = plan.experiment.subject().ok()?.about().tasks;
        let used = offers.iter().filter(|offer| plan.survey.tasks.iter().any(|task| task.name == offer.name));
        let said: Vec<String> = used.map(|offer| format!("“{}”: {}.", offer.name, offer.title)).collect();
        (!said.is_empty()).then(|| Block::Text(said.join(" ")))
    }

    pub fn summary(&self) -> Summary {
        let subject = self
            .dataset
            .plan
            .experiment
            .subject()
            .ok()
            .filter(|_| self.methods().any(|method| method.quoted().is_some()));
        let head: Vec<&str> = (["Task", "Features", "Classifier", "Accuracy (%)"].into_iter())
            .chain(subject.map(|_| "Thesis, quoted (%)"))
            .chain(self.has_geometric_means().then_some("Geometric mean (%)"))
            .chain(["Balanced (%)", "Kappa", "AUC", "Features (s)", "Learning (s)"])
            .collect();
        let caution = "The best of many rows is partly luck. Times are summed over all cores, and leave out the scaling, products \
                       and sorting that classifiers share. Work that two kinds of features share is timed with the first.";
        let foremost = self.foremost_rows();
        Summary {
            blocks: [Block::Text(self.what_was_done())]
                .into_iter()
                .chain(self.warnings().into_iter().map(Block::Warning))
                .chain(self.side_by_side())
                .collect(),
            table: Table::new("Results", &head, self.methods().map(|method| method.cells(subject.is_some()))),
            notes: self
                .key_to_tasks()
                .into_iter()
                .chain([Block::text(caution)])
                .chain(
                    subject
                        .into_iter()
                        .flat_map(|subject| [self.beside_the_thesis().into(), Block::text(subject.about_quotations())]),
                )
                .chain(self.tables_of_thesis())
                .chain(self.by_person())
                .chain(self.by_lags())
                .collect(),
            first: foremost[if self.dataset.plan.experiment.is_of_imagery() { 0 } else { (foremost.len() - 1) / 2 }].1,
        }
    }
}
