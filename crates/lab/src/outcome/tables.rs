//! A thesis's tables: every classifier on one set of features, by seven scores.

use learn::{
    metrics::Metric,
    stats::{self, Test},
};

use plots::chart::{ACCENT, Axis, BLUE, Chart, MUTED};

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
    /// For a subject whose lesson that is: each method with people mixed and with people apart.
    pub(super) fn side_by_side(&self) -> Vec<Block> {
        let Some(subject) = self.dataset.plan.experiment.subject().ok().filter(|subject| subject.caution().is_some())
        else {
            return Vec::new();
        };
        let (mixed, apart): (Vec<Method>, Vec<Method>) = self.methods().partition(|method| method.scheme.is_mixed);
        let accuracy = |method: &Method| method.matrix().get(Metric::Accuracy).unwrap_or(0.0);
        let names = apart.iter().map(|method| method.title()).collect();
        let size = (Chart::WIDE, 80 + 36 * apart.len() as u32);
        let mut chart =
            Chart::new("Leakage", size, Axis::new("Accuracy (%)", 0.0..100.0), Axis::of_names("", names).reversed());
        for (methods, colour, top, name) in
            [(&mixed, ACCENT, -0.36, "people mixed"), (&apart, BLUE, 0.02, "people apart")]
        {
            let bars = (0..).map(f64::from).zip(methods);
            chart = bars
                .fold(chart, |chart, (row, method)| {
                    chart.rectangle(colour, 0.0..100.0 * accuracy(method), row + top..row + top + 0.34, 0.8)
                })
                .named(name);
        }
        let row = |(mixed, apart): (&Method, &Method)| {
            vec![apart.title(), percent(accuracy(mixed)), percent(accuracy(apart))]
        };
        let blocks = [
            chart.line(MUTED, [(50.0, -0.5), (50.0, apart.len() as f64)]).named("chance").into(),
            Table::new(
                "Accuracy (%), side by side",
                &["Method", "People mixed", "People apart"],
                mixed.iter().zip(&apart).map(row),
            )
            .into(),
            Block::text(subject.about_quotations()),
        ];
        blocks.into_iter().filter(|_| !mixed.is_empty()).collect()
    }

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
