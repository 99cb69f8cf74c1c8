//! A thesis's tables: every classifier on one set of features, by seven scores.

use learn::{
    metrics::Metric,
    stats::{self, Test},
};

use super::{Method, Outcome};
use crate::{Block, Table, view::percent};

const HEAD: [&str; 8] = ["Classifier", "Accuracy (%)", "AUC", "Recall (%)", "Precision (%)", "F1 (%)", "Kappa", "MCC"];

fn table(methods: &[Method]) -> Vec<Block> {
    let row = |method: &Method| {
        let (matrix, figure) =
            (method.matrix(), |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3}")));
        [method.pick.title().into(), percent(matrix.get(Metric::Accuracy)), figure(method.auc().map(|auc| auc.0))]
            .into_iter()
            .chain(
                [Metric::Sensitivity, Metric::PositivePredictiveValue, Metric::F1].map(|own| percent(matrix.get(own))),
            )
            .chain([Metric::Kappa, Metric::Mcc].map(|own| figure(matrix.get(own))))
            .collect()
    };
    let anova = stats::anova(&methods.iter().map(|method| method.accuracies()).collect::<Vec<_>>()).map(
        |Test { statistic, p }| {
            Block::Text(format!(
                "One-way ANOVA of these classifiers' accuracies over the folds: F = {statistic:.2}, {}.",
                Test::p_in_words(p)
            ))
        },
    );
    let title = format!("{}: {}", methods[0].features_title(), methods[0].task_title());
    [Table::new(&title, &HEAD, methods.iter().map(row)).into()].into_iter().chain(anova).collect()
}

impl Outcome {
    /// Empty unless the subject's thesis has such.
    pub(super) fn tables_of_thesis(&self) -> Vec<Block> {
        let experiment = &self.dataset.plan.experiment;
        let Ok(subject) = experiment.subject() else { return Vec::new() };
        let methods: Vec<_> = self.methods().filter(|method| subject.tabled().contains(&method.features)).collect();
        let tables = methods.chunks(experiment.classifiers.len()).flat_map(table);
        let opening = [Block::heading("The thesis's tables, on this data"), Block::text(subject.about_quotations())];
        opening.into_iter().chain(tables).filter(|_| !methods.is_empty()).collect()
    }
}
