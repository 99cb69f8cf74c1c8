use learn::{
    Random,
    metrics::{Matrix, Metric, Roc},
};
use methods::Scene;
use plots::chart::{Axis, Chart, INK, Layer, colour_of};

use super::{Knobs, Lesson, knobs::steps, signal::Classes};
use crate::{
    Block, Error, Table,
    outcome::{confusion_chart, roc_chart},
    view::percent,
};

const CASES: usize = 2000;
const BINS: usize = 50;

pub(super) const LESSON: Lesson = Lesson {
    name: "threshold",
    title: "A threshold, a confusion matrix and a ROC curve",
    source: "Fawcett, An introduction to ROC analysis (2006).",
    show,
};

/// The scores' name, and the negative and the positive class.
fn scores(knobs: &mut Knobs) -> Result<(&'static str, Classes<f64>), Error> {
    let mut kinds = [("made-up", "Made-up scores", false), ("eeg", "Line length of half seconds of EEG", true)];
    kinds.rotate_right(usize::from(knobs.given("signal").is_some()));
    if knobs.choice("scores", "Scores", &kinds) {
        let classes = knobs.signal(Scene::Seizure, 40)?.against_background()?;
        return Ok((
            "Log line length",
            classes.map(|(name, points)| (name, points.into_iter().map(|[_, line]| line.into()).collect())),
        ));
    }
    let apart = knobs.slider("apart", "The classes lie apart by", steps(0.0, 5.0, 0.25), 2.0, "SD");
    let share = knobs.slider(
        "prevalence",
        "Cases that are positive",
        [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0, 70.0, 90.0],
        30.0,
        "%",
    );
    let (positives, mut random) = ((share * CASES as f64 / 100.0) as usize, Random::new(1));
    let classes = [("negative", CASES - positives, 0.0), ("positive", positives, apart)];
    Ok((
        "A made-up score",
        classes.map(|(name, count, mean)| (name, (0..count).map(|_| mean + f64::from(random.normal())).collect())),
    ))
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let (label, classes) = scores(knobs)?;
    let cases: Vec<(f64, bool)> =
        (0..2).flat_map(|class| classes[class].1.iter().map(move |&score| (score, class == 1))).collect();
    let (low, high) =
        cases.iter().fold((f64::MAX, f64::MIN), |(low, high), case| (low.min(case.0 - 1e-6), high.max(case.0 + 1e-6)));
    let at = |share: f64| low + share * (high - low);
    let threshold = at(knobs.slider("threshold", "Threshold", steps(0.0, 100.0, 1.0), 50.0, "% along") / 100.0);
    let matrix =
        Matrix::new(2, cases.iter().map(|&(score, is_positive)| (is_positive.into(), (score > threshold).into())));
    let roc = Roc::new(cases).ok_or("There are no cases of one class.")?;

    let counts = classes.each_ref().map(|(_, scores)| {
        let mut counts = [0.0; BINS];
        scores.iter().for_each(|score| counts[((score - low) / (high - low) * BINS as f64) as usize] += 1.0);
        counts
    });
    let top = 1.05 * counts.as_flattened().iter().copied().fold(1.0, f64::max);
    let mut histogram =
        Chart::new("The scores", (Chart::WIDE, 200), Axis::new(label, low..high), Axis::new("Cases", 0.0..top));
    for class in 0..2 {
        let outline =
            (0..BINS).flat_map(|bin| [bin, bin + 1].map(|edge| (at(edge as f64 / BINS as f64), counts[class][bin])));
        histogram = histogram
            .with(
                colour_of(class),
                Layer::Shape { corners: outline.chain([(high, 0.0), (low, 0.0)]).collect(), opacity: 0.5 },
            )
            .named(classes[class].0);
    }
    let rate = |metric: Metric| 100.0 * matrix.get(metric).unwrap_or(0.0);
    let here =
        Layer::Dots { points: vec![(100.0 - rate(Metric::Specificity), rate(Metric::Sensitivity))], radius: 5.0 };
    let row = |&(metric, _, title): &(Metric, &str, &str)| vec![title.into(), percent(matrix.get(metric))];
    Ok(vec![
        Block::text(
            "A detector gives each case a score, and whatever is above the threshold is called positive. Lowering it finds more true cases and raises more false alarms. The ROC curve is every such bargain at once, and the area under it is the chance that a positive case outscores a negative one. With EEG, each half second of the chosen signal is a positive case, and each half second of its background a negative one.",
        ),
        histogram
            .with(INK, Layer::Line { points: vec![(threshold, 0.0), (threshold, top)], width: 2.0 })
            .named("threshold")
            .into(),
        confusion_chart(&classes.each_ref().map(|class| class.0.into()), &matrix, false).into(),
        roc_chart([(1, classes[1].0, &roc)]).with(INK, here).named("threshold").into(),
        Block::text(
            "With the made-up scores, make positive cases rare, as seizures are. The curve stays where it is, but most alarms become false, and calling everything negative has a fine accuracy.",
        ),
        Table::new("At this threshold", &["Score", "%"], Metric::ALL[..7].iter().map(row)).into(),
    ])
}
