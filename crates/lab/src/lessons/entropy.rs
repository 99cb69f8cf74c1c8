use dsp::{Matches, Moments, ordinal_patterns, permutation_entropy};
use learn::Random;
use methods::Scene;
use plots::chart::{ACCENT, Axis, BLUE, Chart, GREEN, Layer};

use super::{Knobs, Lesson, knobs::steps};
use crate::{Block, Error, Table, view::timed};

pub(super) const LESSON: Lesson = Lesson {
    name: "entropy",
    title: "Entropy",
    source: "Pincus, Approximate entropy as a measure of system complexity (1991); Richman and Moorman (2000) for sample entropy; Bandt and Pompe (2002) for permutation entropy.",
    show,
};

fn narrow(samples: &[f64]) -> Vec<f32> {
    samples.iter().map(|&value| value as f32).collect()
}

fn spread(samples: &[f64]) -> f64 {
    Moments::of(samples).variance.sqrt()
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let mut signal = knobs.signal(Scene::EyesClosed, 4)?;
    let noise = knobs.slider("noise", "Noise added", steps(0.0, 2.0, 0.1), 0.0, "SD") * spread(&signal.samples);
    let (m, r) = (
        knobs.count("m", "Samples in a run, m", 1..=5, 2),
        knobs.slider("r", "Tolerance, r", steps(0.05, 0.6, 0.05), 0.2, "SD"),
    );
    let place = knobs.slider("run", "Run to follow", steps(0.0, 100.0, 1.0), 30.0, "% along");
    let order = knobs.count("order", "Samples in an ordering", 2..=5, 3);
    let mut random = Random::new(1);
    signal.samples.iter_mut().for_each(|sample| *sample += noise * f64::from(random.normal()));
    let (samples, tolerance) = (&signal.samples, r * spread(&signal.samples));

    let own = (place / 100.0 * (samples.len() - m - 1) as f64) as usize;
    let is_near = |other: usize, length: usize| {
        (0..length).all(|step| (samples[own + step] - samples[other + step]).abs() <= tolerance)
    };
    let (stay, part): (Vec<usize>, Vec<usize>) = (0..samples.len() - m)
        .filter(|&other| other != own && is_near(other, m))
        .partition(|&other| is_near(other, m + 1));
    let points: Vec<_> = timed(samples, signal.rate).collect();
    let chart = signal
        .paper(&signal.title(), 240, samples.iter().copied())
        .rectangle(BLUE, 0.0..signal.seconds(), samples[own] - tolerance..samples[own] + tolerance, 0.12)
        .line(plots::chart::MUTED, points.clone())
        .with(BLUE, Layer::Rings(vec![points[own]]))
        .named("the run")
        .with(GREEN, Layer::Dots { points: stay.iter().map(|&run| points[run]).collect(), radius: 3.5 })
        .named("a match that stays")
        .with(ACCENT, Layer::Dots { points: part.iter().map(|&run| points[run]).collect(), radius: 3.5 })
        .named("a match that parts");

    let mut shuffled = samples.clone();
    random.shuffle(&mut shuffled);
    let sine: Vec<f64> = points.iter().map(|(time, _)| (std::f64::consts::TAU * 10.1 * time).sin()).collect();
    let row = |(name, samples): (&str, &Vec<f64>)| {
        let matches = Matches::count(&narrow(samples), m, (r * spread(samples)) as f32);
        let [approximate, sample] = match matches.filter(|matches| matches.pairs()[1] > 0) {
            Some(matches) => {
                [matches.approximate_entropy(), matches.sample_entropy()].map(|value| format!("{value:.3}"))
            }
            None => ["no matches"; 2].map(String::from),
        };
        vec![name.into(), approximate, sample, format!("{:.3}", permutation_entropy(&narrow(samples), order))]
    };
    let rows = [("A pure 10 Hz wave", &sine), ("This signal", samples), ("Its samples shuffled", &shuffled)].map(row);

    let shares = ordinal_patterns(&narrow(samples), order);
    let (x, y) = (
        Axis::new("Orderings, from all rising to all falling", 0.5..shares.len() as f64 + 0.5),
        Axis::new("Runs (%)", 0.0..105.0 * shares.iter().copied().fold(0.0, f64::max)),
    );
    let bars = (1..)
        .map(f64::from)
        .zip(shares)
        .fold(Chart::new("How often each ordering comes", (Chart::HALF, 220), x, y), |chart, (at, share)| {
            chart.rectangle(BLUE, at - 0.4..at + 0.4, 0.0..100.0 * share, 0.8)
        });
    Ok(vec![
        Block::Text(format!(
            "Take a run of {m} samples, and find every other run that stays within r of it. In a regular signal most of them are still close one sample later. \
             This run has {} matches, and {} of them stay. Sample entropy is minus the logarithm of that share, over all runs. Approximate entropy also counts each run as its own match, which makes short signals look more regular.",
            stay.len() + part.len(),
            stay.len()
        )),
        chart.into(),
        Block::text(
            "Permutation entropy asks only in what order the samples of a run stand. It is 1 when every ordering is as common as the next.",
        ),
        Table::new("Three entropies", &["Signal", "Approximate", "Sample", "Permutation"], rows).into(),
        bars.into(),
    ])
}
