//! Whether methods truly differ.

use learn::stats::{self, Comparison, Pair, Test};
use plots::chart::Chart;

use super::Method;
use crate::{Block, Table};

type Named<'a> = (String, Method<'a>);

impl<'a> Method<'a> {
    /// The ways to compare it: with all that differ in one thing, and with each other method of its task.
    pub(super) fn rivalries(self) -> Vec<(String, Vec<Named<'a>>)> {
        let of_task = || self.fellows();
        let features = of_task().filter(|other| other.pick == self.pick).map(|other| (other.features_title(), other));
        let classifiers =
            of_task().filter(|other| other.features == self.features).map(|other| (other.pick.title().into(), other));
        let pair = |other: Method<'a>| {
            (format!("This against {}", other.title()), vec![(self.title(), self), (other.title(), other)])
        };
        let mut all = vec![
            (format!("All features, with {}", self.pick.title()), features.collect::<Vec<_>>()),
            (format!("All classifiers, on {}", self.features_title()), classifiers.collect()),
        ];
        all.extend(of_task().filter(|other| other.index != self.index).map(pair));
        all.retain(|(_, methods)| methods.len() > 1);
        all
    }

    pub(super) fn compare(self, rivals: &[Named]) -> Vec<Block> {
        let (tested, count) = (self.tested, self.scheme.members.len() as f64);
        let test_size = tested.iter().map(Vec::len).sum::<usize>() as f64 / tested.len() as f64;
        let in_percent = |method: Method| method.accuracies().into_iter().map(|share| 100.0 * share).collect();
        let (names, scores): (Vec<String>, Vec<Vec<f64>>) =
            rivals.iter().map(|(name, method)| (name.clone(), in_percent(*method))).unzip();
        let (size, groups) =
            ((Chart::WIDE, 70 + 40 * names.len() as u32), names.iter().cloned().zip(scores.clone()).collect());
        let mut blocks = vec![Chart::violins("Accuracy on each split", size, "Accuracy (%)", groups).into()];
        match stats::compare(&scores, test_size / (count - test_size)) {
            Err(why) => blocks.push(Block::text(why)),
            Ok(Comparison { test, statistic, p, reasons, pairs }) => {
                let anova = stats::anova(&scores).map(|Test { statistic, p }| {
                    format!(
                        "One-way ANOVA, which ignores that the splits are shared, gives F = {statistic:.2}, {}. ",
                        Test::p_in_words(p)
                    )
                });
                let small = |p: Option<f64>| {
                    p.map_or(String::new(), |p| if p < 0.001 { "<0.001".into() } else { format!("{p:.3}") })
                };
                let row = |Pair { methods: [a, b], difference, p, corrected_p }| {
                    vec![names[a].clone(), names[b].clone(), format!("{difference:.2}"), small(p), small(corrected_p)]
                };
                blocks.extend([
                    Block::Text(format!("{test}: statistic {:.2}, {}. {}", statistic + 0.0, Test::p_in_words(p), reasons.join(" "))),
                    Block::Text(anova.unwrap_or_default() + "Those tests take the splits for independent, though they share training data; Nadeau and Bengio's corrected t-test allows for that. A test on ranks sees only the order of the methods, so with few splits it can miss a large difference."),
                    Table::new("Pairs", &["First", "Second", "Difference (points)", "p", "p, Nadeau-Bengio"], pairs.into_iter().map(row)).into(),
                ]);
            }
        }
        blocks
    }
}
