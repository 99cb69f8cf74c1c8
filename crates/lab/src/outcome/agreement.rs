//! Readers, the pretrained detector and the classifiers, each against each.

use methods::spike::thesis::Agreement;

use super::{Method, Outcome};
use crate::{Block, Table, view::percent};

const DETECTOR: &str = "Pretrained detector";

impl Method<'_> {
    /// For each example: 1 if most repeats marked it, 0 if not, and NaN if it was never tested.
    fn weights(self) -> Vec<f64> {
        let mut tally = vec![[0_u32; 2]; self.outcome.dataset.examples.len()];
        self.predictions().for_each(|made| tally[made.example][made.predicted.min(1)] += 1);
        tally.into_iter().map(|[no, yes]| if no + yes == 0 { f64::NAN } else { f64::from(yes > no) }).collect()
    }
}

impl Outcome {
    /// With the classifiers that have this row's task and features. Empty unless readers marked the epochs.
    pub fn agreement(&self, row: usize) -> Vec<Block> {
        let (chosen, plan) = (self.method(row), &self.dataset.plan);
        let Some(subject) = plan.experiment.subject().ok().filter(|_| !self.dataset.examples[0].marks.is_empty())
        else {
            return Vec::new();
        };
        let names = plan.survey.readers.iter().map(String::as_str).chain([DETECTOR]).enumerate();
        let of_reader = |(reader, name): (usize, &str)| {
            (
                name.to_owned(),
                self.dataset.examples.iter().map(|example| f64::from(example.marks[reader])).collect::<Vec<_>>(),
            )
        };
        let methods = chosen.fellows().filter(|method| method.features == chosen.features);
        let mut judges: Vec<_> = names
            .map(of_reader)
            .chain(methods.map(|method| (method.row_name().to_owned(), method.weights())))
            .collect();
        judges.retain(|(_, weights)| weights.iter().any(|weight| !weight.is_nan()));

        let between = |reference: &[f64], other: &[f64]| {
            Agreement::of(
                &reference
                    .iter()
                    .copied()
                    .zip(other.iter().copied())
                    .filter(|(a, b)| !(a + b).is_nan())
                    .collect::<Vec<_>>(),
            )
        };
        let head: Vec<&str> =
            ["Row against column"].into_iter().chain(judges.iter().map(|(name, _)| name.as_str())).collect();
        let table = |title: &str, cell: fn(Agreement) -> String| {
            let row = |(name, own): &(String, Vec<f64>)| {
                [name.clone()]
                    .into_iter()
                    .chain(judges.iter().map(|(_, reference)| cell(between(reference, own))))
                    .collect()
            };
            Block::from(Table::new(title, &head, judges.iter().map(row)))
        };
        vec![
            Block::heading("Readers and classifiers, each against each"),
            Block::Text(format!(
                "For the task {}, with {}. Each column is taken for the truth in turn, second by second. A certain mark weighs 1 and a \
                 doubtful one 0.5. Classifiers are judged on seconds that they did not learn from. The pretrained detector, too, must hit the very second, so it may find fewer here than in Review.",
                chosen.task.name,
                chosen.features_title()
            )),
            table("Sensitivity (%)", |own| percent(own.sensitivity)),
            table("Specificity (%)", |own| percent(own.specificity)),
            table("Agreement (correlation)", |own| {
                own.correlation.map_or(String::new(), |value| format!("{value:.2}"))
            }),
            Block::text(subject.about_quotations()),
        ]
    }
}
