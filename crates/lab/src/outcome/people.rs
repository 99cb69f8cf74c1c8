//! Where each person has a model: every method over all the people.

use learn::metrics::{Matrix, Metric};
use plots::chart::Chart;

use super::{Method, Outcome};
use crate::{Block, Table, view::percent};

impl Method<'_> {
    fn geometric_mean(self) -> Option<f64> {
        self.matrix().get(Metric::GeometricMean)
    }

    /// For each split that tests both classes, in per cent.
    fn geometric_means(self) -> Vec<f64> {
        let made: Vec<_> = self.predictions().collect();
        let of_split = |made: &[super::Prediction]| {
            Matrix::new(2, made.iter().map(|own| (own.truth, own.predicted))).get(Metric::GeometricMean)
        };
        made.chunk_by(|a, b| a.split == b.split).filter_map(of_split).map(|share| 100.0 * share).collect()
    }
}

impl Outcome {
    pub(super) fn has_geometric_means(&self) -> bool {
        self.dataset.schemes[0].person.is_some() && !self.dataset.plan.experiment.is_of_imagery()
    }

    pub(super) fn by_person(&self) -> Vec<Block> {
        let (dataset, experiment) = (&self.dataset, &self.dataset.plan.experiment);
        let people: Vec<&str> = dataset
            .schemes
            .iter()
            .filter(|scheme| !scheme.is_mixed)
            .filter_map(|scheme| scheme.person.as_deref())
            .collect();
        let Some(subject) = experiment.subject().ok().filter(|_| self.has_geometric_means()) else { return Vec::new() };
        let (each, has_tasks) = (self.folds.len() / dataset.schemes.len(), dataset.plan.survey.tasks.len() > 1);
        let head = [&["Features"][..], &people, &["Mean", "ms for an epoch"]].concat();
        let quoted = subject.quoted_people().map_or(Vec::new(), |table| table.rows);
        let of_thesis = |row: &Vec<String>| {
            let cell = |person: &&str| {
                quoted[0].iter().position(|own| own == person).map_or(String::new(), |place| row[place].clone())
            };
            let cells: Vec<String> = people.iter().map(cell).collect();
            cells
                .iter()
                .any(|cell| !cell.is_empty())
                .then(|| [&row[..1], &cells, &[String::new(), String::new()]].concat())
        };
        let mut blocks = vec![Block::heading("Over all the people"), Block::text(subject.about_quotations())];
        for (place, pick) in experiment.classifiers.iter().enumerate() {
            let across =
                |first: usize| (0..people.len()).map(|person| self.method(person * each + first)).collect::<Vec<_>>();
            let methods: Vec<Vec<Method>> = (place..each).step_by(experiment.classifiers.len()).map(across).collect();
            let name = |method: Method| {
                if has_tasks {
                    format!("{}: {}", method.task.name, method.features_title())
                } else {
                    method.features_title()
                }
            };
            let row = |own: &Vec<Method>| {
                let scores: Vec<Option<f64>> = own.iter().map(|method| method.geometric_mean()).collect();
                let mean = scores.iter().copied().sum::<Option<f64>>().map(|sum| sum / scores.len() as f64);
                let cost = format!("{:.2}", 1e3 * dataset.seconds(own[0].features) / dataset.examples.len() as f64);
                [name(own[0])].into_iter().chain(scores.into_iter().chain([mean]).map(percent)).chain([cost]).collect()
            };
            let groups = methods
                .iter()
                .map(|own| (name(own[0]), own.iter().flat_map(|method| method.geometric_means()).collect()))
                .collect();
            let (title, size) = (
                format!("{}: every split of every person", pick.title()),
                (Chart::WIDE, 70 + 34 * methods.len() as u32),
            );
            let rows = methods.iter().map(row).chain(quoted.iter().skip(1).filter_map(of_thesis));
            blocks.push(Table::new(&format!("{}: geometric mean (%)", pick.title()), &head, rows).into());
            blocks.push(Chart::violins(&title, size, "Geometric mean (%)", groups).into());
        }
        blocks
    }
}
