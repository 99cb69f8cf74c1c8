use dsp::BandPass;
use learn::{Classifier, Labels, Random, Training};
use methods::motor::{Csp, MOST_LAGS, Spread};
use plots::chart::{ACCENT, Axis, Chart, Layer, MUTED, Point, colour_of};

use super::{Knobs, Lesson, knobs::steps};
use crate::{Block, Error, outcome::responses, view::timed};

const RATE: f64 = 100.0;
const SAMPLES: usize = 200;
/// The classes take turns, and the first half is learned from.
const TRIALS: usize = 120;
const CLASSES: [&str; 2] = ["left", "right"];
const SIZE: (u32, u32) = (Chart::HALF, 340);

pub(super) const LESSON: Lesson = Lesson {
    name: "csp",
    title: "CSP, and what lags add",
    source: "Ramoser and others, Optimal spatial filtering of single trial EEG during imagined hand movement (2000); Gubert (Federal University of Santa Catarina, 2019). The signal is simulated.",
    show,
};

#[derive(Clone, Copy, PartialEq)]
enum Difference {
    Power,
    Rhythm,
    Delay,
}

type Trial = [Vec<f64>; 2];

/// Around a frequency, with a variance of about 1.
fn rhythm(hz: f64, length: usize, random: &mut Random) -> Vec<f64> {
    const SETTLING: usize = 60;
    let noise = [Vec::from_iter((0..SETTLING + length).map(|_| 3.2 * random.noise()))];
    let wave = BandPass::new(2, [hz - 2.0, hz + 2.0], RATE).forwards(&noise);
    wave[0][SETTLING..].iter().map(|&sample| sample.into()).collect()
}

/// Two sources, of which each channel hears its own and `mixing` of the other.
fn trial(class: usize, difference: Difference, [strength, mixing, noise]: [f64; 3], random: &mut Random) -> Trial {
    let side = if class == 0 { 1.0 } else { -1.0 };
    let hz = if difference == Difference::Rhythm { 15.0 + 5.0 * side * strength } else { 11.0 };
    let [mut first, mut second] = [hz, 11.0].map(|hz| rhythm(hz, SAMPLES + 4, random));
    if difference == Difference::Delay {
        let (later, own) = (first.iter().skip(4 * class), (1.0 - strength * strength).sqrt());
        second.iter_mut().skip(2).zip(later).for_each(|(second, first)| *second = own * *second + strength * first);
    } else if difference == Difference::Power {
        [&mut second, &mut first][class].iter_mut().for_each(|own| *own *= 1.0 - 0.8 * strength);
    }
    [[&first, &second], [&second, &first]].map(|[own, other]| {
        (2..SAMPLES + 2).map(|at| own[at] + mixing * other[at] + noise * f64::from(random.noise())).collect()
    })
}

/// One pair of filters, every trial's two features, and the share of the unseen trials that is decoded rightly.
fn decode(trials: &[Trial], lags: usize) -> (Vec<Vec<f64>>, Vec<[f32; 2]>, f64) {
    let spreads: Vec<Spread> = trials.iter().map(|[a, b]| Spread::of(&[a, b], lags)).collect();
    let [a, b] = [0, 1].map(|class| spreads[class..TRIALS / 2].iter().step_by(2).collect::<Vec<_>>());
    let (filters, of_rows) = (Csp::plain([&a, &b], 1).filters, Vec::from_iter((0..TRIALS / 2).map(|trial| trial % 2)));
    let rows: Vec<[f32; 2]> =
        spreads.iter().map(|own| [0, 1].map(|filter| own.log_variance(&filters[filter]))).collect();
    let training = Training::new(rows[..TRIALS / 2].iter().collect());
    let fitted = Classifier::Fisher { shrinkage: Some(0.0) }.fit(
        &training,
        Labels { of_rows: &of_rows, classes: 2 },
        &mut Random::new(1),
    );
    let right = (TRIALS / 2..TRIALS).filter(|&trial| fitted.predict(&rows[trial]) == trial % 2).count();
    (filters, rows, right as f64 / (TRIALS / 2) as f64)
}

/// `is_square` gives both axes one scale about zero, so that angles are true.
fn scatter(title: &str, labels: [&str; 2], points: [Vec<Point>; 2], is_square: bool) -> Chart {
    let all = || points.iter().flatten();
    let reach = all().fold(0.0, |most: f64, own| most.max(own.0.abs()).max(own.1.abs()));
    let [x, y] = match is_square {
        true => [Axis::new(labels[0], -1.5 * reach..1.5 * reach), Axis::new(labels[1], -reach..reach)],
        false => [Axis::around(labels[0], all().map(|own| own.0)), Axis::around(labels[1], all().map(|own| own.1))],
    };
    let of_class = |chart: Chart, (class, points)| {
        chart
            .with(colour_of(class), Layer::Dots { points, radius: if is_square { 1.7 } else { 3.2 } })
            .named(CLASSES[class])
    };
    points.into_iter().enumerate().fold(Chart::new(title, SIZE, x, y), of_class)
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let options = [
        ("power", "Which side is quieter", Difference::Power),
        ("rhythm", "Only in rhythm", Difference::Rhythm),
        ("delay", "Only in which side leads", Difference::Delay),
    ];
    let difference = knobs.choice("difference", "The classes differ", &options);
    let lags = knobs.count("lags", "Lags, L", 0..=MOST_LAGS, 0);
    let sizes = [
        ("strength", "Size of the difference", 0.7),
        ("mixing", "What each channel hears of the other side", 0.6),
        ("noise", "Noise", 0.2),
    ];
    let (sizes, random) = (
        sizes.map(|(name, title, usual)| knobs.slider(name, title, steps(0.0, 0.9, 0.1), usual, "")),
        &mut Random::new(4),
    );
    let trials: Vec<Trial> = (0..TRIALS).map(|index| trial(index % 2, difference, sizes, random)).collect();
    let all: Vec<_> = (0..=MOST_LAGS).map(|lags| decode(&trials, lags)).collect();
    let (filters, rows, right) = &all[lags];

    let samples = |point: &dyn Fn(&Trial, usize) -> Point| {
        [0, 1].map(|class| {
            [class, class + 2]
                .into_iter()
                .flat_map(|own| (lags..SAMPLES).map(move |at| (own, at)))
                .map(|(own, at)| point(&trials[own], at))
                .collect()
        })
    };
    let through = |filter: &[f64], trial: &Trial, at: usize| {
        filter.iter().enumerate().map(|(row, weight)| weight * trial[row % 2][at - row / 2]).sum::<f64>()
    };
    let wave = |class: usize| {
        let axes = (Axis::new("Time (s)", 0.0..1.0), Axis::new("", -4.5..4.5));
        let chart = Chart::new(&format!("Imagining the {} hand", CLASSES[class]), (Chart::HALF, 190), axes.0, axes.1);
        [(MUTED, "C3"), (colour_of(class), "C4")]
            .into_iter()
            .zip(&trials[class])
            .fold(chart, |chart, ((colour, name), own)| {
                chart.line(colour, timed(&own[..=SAMPLES / 2], RATE)).named(name)
            })
    };
    let features = [0, 1]
        .map(|class| rows[TRIALS / 2 + class..].iter().step_by(2).map(|own| (own[0].into(), own[1].into())).collect());
    let scores = || (0..).map(f64::from).zip(all.iter().map(|own| 100.0 * own.2));
    let by_lags = Chart::new(
        "Unseen trials, at each L",
        SIZE,
        Axis::of_names("Lags, L", (0..=MOST_LAGS).map(|lags| lags.to_string()).collect()),
        Axis::new("Accuracy (%)", 30.0..102.0),
    )
    .line(MUTED, [(-0.5, 50.0), (MOST_LAGS as f64 + 0.5, 50.0)])
    .named("chance")
    .line(ACCENT, scores())
    .dots(ACCENT, scores());
    let verdict = match (difference, lags) {
        (Difference::Power, _) => {
            "Here the classes differ in power, which plain CSP sees, and lags have nothing to add. Let them differ only in rhythm, or in which side leads."
        }
        (_, 0) => {
            "Here both classes have the same covariance at one instant, so plain CSP has nothing to turn, and is at chance, give or take the luck of 60 trials. Raise the lags."
        }
        (Difference::Rhythm, _) => {
            "Weights on a channel's delayed copies make a filter in time, which passes one class's rhythm and stops the other's."
        }
        (Difference::Delay, _) => {
            "With delayed copies, a filter can line one channel up with the other's past. The two then cancel in one class, and add in the other."
        }
    };
    let named: Vec<_> =
        CLASSES.into_iter().zip(filters).map(|(class, own)| (format!("filter for {class}"), &own[..])).collect();
    Ok(vec![
        Block::text(
            "Imagining a hand changes the rhythm over the other side of the brain, but each electrode hears both sides. CSP (common spatial patterns) finds two weighted sums of the channels: one that is large for left and small for right, and one the other way about. That turns and stretches the scatter until each class lies along an axis. With L lags, it is also given each channel delayed by 1 to L samples.",
        ),
        wave(0).into(),
        wave(1).into(),
        scatter("Samples, as recorded", ["C3", "C4"], samples(&|own, at| (own[0][at], own[1][at])), true).into(),
        scatter(
            &format!("After CSP, L = {lags}"),
            ["Filter for left", "Filter for right"],
            samples(&|own, at| (through(&filters[0], own, at), through(&filters[1], own, at))),
            true,
        )
        .into(),
        Block::text(verdict),
        scatter(
            &format!("Unseen trials: {:.0} % correct", 100.0 * right),
            ["Log variance, filter for left", "Log variance, filter for right"],
            features,
            false,
        )
        .into(),
        by_lags.into(),
        responses(&named, 2, RATE).into(),
        Block::text(
            "To try it on real runs, take an “Imagery” preset in Experiments. “Replay a run” shows a decoder at work.",
        ),
    ])
}
