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

/// Of named filters whose weights are by lag and then channel: the root of the summed squares of their channels' gains.
pub(crate) fn responses(filters: &[(String, &[f64])], channels: usize, rate: f64) -> Chart {
    let (x, y) = (Axis::new("Frequency (Hz)", 8.0..30.0), Axis::new("Gain (dB below its highest)", -30.0..2.0));
    filters.iter().enumerate().fold(Chart::new("Frequency response", SIZE, x, y), |chart, (place, (name, weights))| {
        let of_channel = |hz: f64, channel: usize| {
            let turns = (0..).map(|lag| (std::f64::consts::TAU * hz * f64::from(lag) / rate).sin_cos());
            let (a, b) = weights[channel..]
                .iter()
                .step_by(channels)
                .zip(turns)
                .fold((0.0, 0.0), |sums, (own, turn)| (sums.0 + own * turn.0, sums.1 + own * turn.1));
            a * a + b * b
        };
        let at = |hz: f64| (hz, (0..channels).map(|channel| of_channel(hz, channel)).sum::<f64>().max(1e-200));
        let powers: Vec<(f64, f64)> = (32..=120).map(|step| at(f64::from(step) / 4.0)).collect();
        let highest = powers.iter().map(|own| own.1).fold(0.0, f64::max);
        chart
            .line(colour_of(place), powers.into_iter().map(|(hz, power)| (hz, 10.0 * (power / highest).log10())))
            .named(name)
    })
}
