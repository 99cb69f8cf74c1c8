//! Figures that lessons share with experiments.

use learn::metrics::{Matrix, Roc};
use plots::chart::{Axis, BLUE, Chart, INK, Layer, RULE, colour_of};

use crate::view::percent;

pub(crate) const SIZE: (u32, u32) = (Chart::HALF, 330);

/// Rates are of each true class.
pub(crate) fn confusion_chart(classes: &[String], matrix: &Matrix, as_rates: bool) -> Chart {
    let title = if as_rates { "Confusion matrix, % of each true class" } else { "Confusion matrix, counts" };
    let mut chart = Chart::new(
        title,
        SIZE,
        Axis::of_names("Predicted", classes.into()),
        Axis::of_names("True", classes.into()).reversed(),
    );
    for (y, row) in (0..).map(f64::from).zip(&matrix.0) {
        for (x, &count) in (0..).map(f64::from).zip(row) {
            let share = count as f64 / row.iter().sum::<u64>().max(1) as f64;
            let text = if as_rates { percent(share) } else { count.to_string() };
            chart = chart
                .rectangle(BLUE, x - 0.49..x + 0.49, y - 0.48..y + 0.48, 0.04 + 0.4 * share.sqrt())
                .with(INK, Layer::Text((x, y), text));
        }
    }
    chart
}

pub(crate) fn roc_chart<'a>(curves: impl IntoIterator<Item = (usize, &'a str, &'a Roc)>) -> Chart {
    let [x, y] = ["False positives (% of negatives)", "Sensitivity (%)"].map(|label| Axis::new(label, -1.0..101.0));
    curves.into_iter().fold(
        Chart::new("ROC", SIZE, x, y).line(RULE, [(0.0, 0.0), (100.0, 100.0)]),
        |chart, (class, name, roc)| {
            let mut points: Vec<_> = roc
                .0
                .iter()
                .map(|(wrong, right)| ((wrong * 1e3).round() / 10.0, (right * 1e3).round() / 10.0))
                .collect();
            points.dedup();
            chart
                .with(colour_of(class), Layer::Line { points, width: 1.6 })
                .named(&format!("{name}, AUC {:.3}", roc.auc()))
        },
    )
}
