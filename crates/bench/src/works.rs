//! Each work calls what the app calls.

use std::{path::PathBuf, sync::Arc};

use dsp::{BandPass, Emd, Matches, Moments, Periodogram};
use learn::{Classifier, Labels, Random, Training};
use methods::{
    kernel::{Choice, Set, Settings, Way},
    motor::{Csp, Spread},
};
use recording::{Error, FileSet, Overrides, Recording, Source};
use wasm_bindgen::prelude::*;

const RATE: f64 = 256.0;
/// Of each trial.
const CHANNELS: usize = 21;

type Rows = Vec<Vec<f32>>;

#[wasm_bindgen]
pub struct Work {
    run: Box<dyn Fn() -> Result<Rows, Error>>,
    result: Rows,
}

#[wasm_bindgen]
impl Work {
    /// `input` is a recording, or rows of little-endian floats, each after its length.
    #[wasm_bindgen(constructor)]
    pub fn new(name: &str, input: Vec<u8>) -> Result<Self, JsError> {
        let on_rows = |work: fn(&Rows) -> Rows| {
            let rows = rows_of(&input);
            Box::new(move || Ok(work(&rows)))
        };
        let run: Box<dyn Fn() -> _> = match name {
            "decode" => {
                let source: Source = Arc::new(input);
                Box::new(move || decode(source.clone()))
            }
            "filter" => on_rows(filter),
            "welch" => on_rows(welch),
            "entropy" => on_rows(entropy),
            "emd" => on_rows(emd),
            "kernel" => on_rows(|leads| vec![Set::Rbf(Way::Intra, Choice::Renyi).measure(&Settings::default(), leads)]),
            "csp" => on_rows(csp),
            _ => return Err(JsError::new("There is no such work.")),
        };
        Ok(Self { run, result: Rows::new() })
    }

    pub fn run(&mut self) -> Result<(), JsError> {
        self.result.clear();
        self.result = (self.run)()?;
        Ok(())
    }

    pub fn result(&self) -> Vec<f32> {
        self.result.concat()
    }
}

fn rows_of(bytes: &[u8]) -> Rows {
    let mut values = bytes.as_chunks().0.iter().map(|&four| f32::from_le_bytes(four));
    std::iter::from_fn(|| values.next().map(|length| values.by_ref().take(length as usize).collect())).collect()
}

fn widened(row: &[f32]) -> Vec<f64> {
    row.iter().map(|&value| value.into()).collect()
}

fn decode(source: Source) -> Result<Rows, Error> {
    let files = FileSet::from_iter([(PathBuf::from("hour.edf"), source)]);
    let recording = Recording::open_in(&files, &files.paths(), &Overrides::default())?;
    recording.read(&recording.info().signals.iter().map(|signal| 0..signal.n_samples).enumerate().collect::<Vec<_>>())
}

fn filter(signals: &Rows) -> Rows {
    BandPass::new(4, [1.0, 40.0], RATE).both_ways(signals)
}

fn welch(signals: &Rows) -> Rows {
    let mut periodogram = Periodogram::new(256, 256, RATE as f32);
    signals.iter().filter_map(|signal| Some(periodogram.welch([&signal[..]])?.power)).collect()
}

fn entropy(segment: &Rows) -> Rows {
    let tolerance = 0.2 * Moments::of(&widened(&segment[0])).variance.sqrt();
    vec![Vec::from_iter(Matches::count(&segment[0], 2, tolerance as f32).map(|own| own.approximate_entropy() as f32))]
}

/// A fixed number of sifts is the one stopping rule that all the peers share.
fn emd(segment: &Rows) -> Rows {
    let (modes, _) = Emd { change: 0.0, most_sifts: 10, most_modes: 6 }.decompose(&widened(&segment[0]));
    modes.iter().map(|mode| mode.iter().map(|&value| value as f32).collect()).collect()
}

/// The rows are the classes, then each trial's channels, then each split's training trials. It gives each split's
/// predictions for the other trials.
fn csp(rows: &Rows) -> Rows {
    let (classes, (channels, splits)) = (&rows[0], rows[1..].split_at(CHANNELS * rows[0].len()));
    let spread = |trial: &[Vec<f32>]| {
        let trial: Vec<Vec<f64>> = trial.iter().map(|channel| widened(channel)).collect();
        Spread::of(&trial.iter().map(Vec::as_slice).collect::<Vec<_>>(), 0)
    };
    let spreads: Vec<Spread> = channels.chunks(CHANNELS).map(spread).collect();
    let predict = |train: &Vec<f32>| {
        let train: Vec<usize> = train.iter().map(|&trial| trial as usize).collect();
        let [a, b]: [Vec<&Spread>; 2] = [0.0, 1.0]
            .map(|class| train.iter().filter(|&&own| classes[own] == class).map(|&own| &spreads[own]).collect());
        let filters = Csp::plain([&a, &b], 3).filters;
        let features = |trial: usize| filters.iter().map(|own| spreads[trial].log_variance(own)).collect::<Vec<_>>();
        let of_rows: Vec<usize> = train.iter().map(|&trial| classes[trial] as usize).collect();
        let (training, labels) = (
            Training::new(train.iter().map(|&trial| features(trial)).collect()),
            Labels { of_rows: &of_rows, classes: 2 },
        );
        let fitted = Classifier::Fisher { shrinkage: Some(0.0) }.fit(&training, labels, &mut Random::new(1));
        (0..classes.len())
            .filter(|trial| !train.contains(trial))
            .map(|trial| fitted.predict(&features(trial)) as f32)
            .collect()
    };
    splits.iter().map(predict).collect()
}
