//! SMOTE in a scatter, and what it does to a score when it comes before the split.

use std::sync::LazyLock;

use learn::{
    Classifier, Labels, Preparation, Random, Rows, Training,
    metrics::{Matrix, Metric},
    split::{self, Split},
};
use methods::{Scene, Simulation, artifact::Measurer};
use plots::chart::{ACCENT, Axis, Chart, GREEN, Layer, MUTED};
use recording::{Recording, Span, montage::read_leads};

use super::Knobs;
use crate::{Block, Error, Table, subjects::one_lead, view::percent};

const LEADS: [(&str, &str, usize); 3] = [
    ("P3-O1", "P3-O1, where they are lost", 0),
    ("F3-C3", "F3-C3, where they are faint", 1),
    ("Fp1-F3", "Fp1-F3, where they are plain", 2),
];
const SIMULATED_S: usize = 240;
const CLEAN: usize = 120;
const FOLDS: usize = 5;

/// For each lead, the spectrum and shape of its clean seconds and of its blinks.
type Measured = Vec<[Vec<Vec<f32>>; 2]>;

fn measured() -> Result<Measured, Error> {
    let recording = Recording::open(
        Simulation::of_scene(Scene::EyesOpen, SIMULATED_S, 5).into_edf().flatten().collect::<Vec<_>>(),
    )?;
    let (info, notes) = (recording.info(), recording.annotations()?.annotations);
    let is_clean = |&onset: &f64| !notes.iter().any(|note| note.touches(Span { onset, duration: 1.0 }));
    let clean: Vec<f64> = (0..SIMULATED_S).map(|second| second as f64).filter(is_clean).take(CLEAN).collect();
    let blinks: Vec<f64> =
        notes.iter().filter(|note| note.text == "blink").map(|note| (note.onset - 0.2).max(0.0)).collect();
    let of_lead = |name: &str| {
        let (lead, stretch) = (one_lead::lead(info, name)?, &info.timeline.stretches()[0]);
        let (rate, samples) =
            (lead.sample_rate as usize, read_leads(&recording, &[lead], stretch, stretch.span)?.swap_remove(0).values);
        let mut measurer = Measurer::new(rate);
        let mut measure = |onset: &f64| {
            let own = measurer.measure(samples.get((onset * rate as f64) as usize..)?.get(..rate)?);
            Some([&own.levels[..], &own.shape].concat())
        };
        Ok([&clean, &blinks].map(|onsets| onsets.iter().filter_map(&mut measure).collect()))
    };
    LEADS.iter().map(|lead| of_lead(lead.0)).collect()
}

fn scaled(rows: &Rows) -> learn::Prepared {
    Preparation { scale: true, components: None }.fit(rows)
}

/// By cross-validation of the nearest neighbours.
fn tested(rows: &Rows, classes: &[usize], with_smote: bool) -> Matrix {
    let (random, mut outcomes) = (&mut Random::new(1), Vec::new());
    for Split { train, test } in split::k_fold(classes, &Vec::from_iter(0..classes.len()), FOLDS, random) {
        let prepared = scaled(&rows.select(&train));
        let mut taught: (Rows, Vec<usize>) =
            (prepared.apply_all(&rows.select(&train)), train.iter().map(|&row| classes[row]).collect());
        if with_smote {
            taught = learn::smote(&taught.0, Labels { of_rows: &taught.1, classes: 2 }, random);
        }
        let fitted = Classifier::Neighbours { k: 5 }.fit(
            &Training::new(taught.0),
            Labels { of_rows: &taught.1, classes: 2 },
            random,
        );
        outcomes.extend(test.into_iter().map(|row| (classes[row], fitted.predict(&prepared.apply(rows.row(row))))));
    }
    Matrix::new(2, outcomes)
}

pub(super) fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    static MEASURED: LazyLock<Result<Measured, Error>> = LazyLock::new(measured);
    let [clean, blinks] =
        &MEASURED.as_ref().map_err(Error::clone)?[knobs.choice("lead", "SMOTE: blinks as seen in", &LEADS)];
    let rare = knobs.count("rare", "SMOTE: blinks to start from", (10..=blinks.len().min(40)).step_by(5), 15);
    let (rows, classes): (Rows, _) =
        (clean.iter().chain(&blinks[..rare]).collect(), [vec![0; clean.len()], vec![1; rare]].concat());
    let rows = scaled(&rows).apply_all(&rows);
    let (more, of_more) = learn::smote(&rows, Labels { of_rows: &classes, classes: 2 }, &mut Random::new(1));

    let plane = Preparation { scale: false, components: Some(2) }.fit(&rows).apply_all(&more);
    let points: Vec<(f64, f64)> = plane.iter().map(|row| (row[0].into(), row[1].into())).collect();
    let axes = (
        Axis::around("First principal component", points.iter().map(|own| own.0)),
        Axis::around("Second principal component", points.iter().map(|own| own.1)),
    );
    let scatter = Chart::new("Simulated seconds", (Chart::HALF, 360), axes.0, axes.1)
        .dots(MUTED, points[..clean.len()].iter().copied())
        .named("clean")
        .with(GREEN, Layer::Rings(points[classes.len()..].into()))
        .named("SMOTE")
        .with(ACCENT, Layer::Dots { points: points[clean.len()..classes.len()].into(), radius: 4.0 })
        .named("blink");

    let matrices = [tested(&rows, &classes, false), tested(&rows, &classes, true), tested(&more, &of_more, false)];
    let [_, fair, flattered] = matrices.each_ref().map(|matrix| matrix.get(Metric::BalancedAccuracy).unwrap_or(0.0));
    let row = |(name, matrix): (&str, &Matrix)| {
        vec![name.into(), percent(matrix.get(Metric::BalancedAccuracy)), percent(matrix.get(Metric::Sensitivity))]
    };
    let table = ["None", "Within each training fold", "Before the split"].into_iter().zip(&matrices).map(row);
    Ok(vec![
        Block::heading("SMOTE, and when to do it"),
        Block::text(
            "A classifier neglects a rare class. SMOTE makes more of it, each on the line between an example and one of its five nearest fellows.",
        ),
        scatter.into(),
        Table::new(
            "Five nearest neighbours, in five folds",
            &["SMOTE", "Balanced accuracy (%)", "Blinks found (%)"],
            table,
        )
        .into(),
        Block::Text(format!(
            "With SMOTE before the split, the test side holds blends of the very blinks that were learned from. Here that changes the score by {:+.1} points; the harder the task, the more it flatters. The thesis did it in that order.",
            100.0 * (flattered - fair)
        )),
    ])
}
