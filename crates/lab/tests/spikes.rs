//! The `spikes` preset on marked folders of simulated signal.

// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use afterwave_lab::{Block, Experiment, Outcome, Pick, Table, preset};
use common::{conduct, shelved};
use methods::{Scene, Simulation, spike::weight_of};
use recording::{FileSet, Recording};
use testkit::Edf;

const SECONDS: usize = 40;

/// A recording without annotations, and the times of its spikes.
fn person(seed: u64, gain: f64) -> (Vec<u8>, Vec<f64>) {
    let simulation = Simulation::of_scene(Scene::Spikes, SECONDS, seed);
    let times = simulation
        .annotations()
        .into_iter()
        .filter(|note| weight_of(&note.text) > 0.0)
        .map(|note| note.onset)
        .collect();
    let recording = Recording::open(simulation.into_edf().flatten().collect::<Vec<u8>>()).unwrap();
    let values = recording.read(&(0..21).map(|n| (n, 0..u64::MAX)).collect::<Vec<_>>()).unwrap();
    let signals = recording.info().signals.iter().zip(values);
    let edf = signals.fold(Edf::new(SECONDS), |edf, (signal, values)| {
        edf.signal(&signal.label, 256, |n| gain * f64::from(values[n]))
    });
    (edf.bytes(), times)
}

/// Each reader has a name, and one text for every mark.
fn ward(readers: &[(&str, &str)], gains: [f64; 3]) -> FileSet {
    let files = (0..).zip(gains).flat_map(|(seed, gain)| {
        let (edf, times) = person(seed, gain);
        let list = |&(name, text): &(&str, &str)| {
            let rows: String = times.iter().map(|time| format!("{time},0,{text}\n")).collect();
            (format!("ward/p{seed}/night{name}.csv"), format!("onset,duration,text\n{rows}").into_bytes())
        };
        readers.iter().map(list).chain([(format!("ward/p{seed}/night.edf"), edf)]).collect::<Vec<_>>()
    });
    shelved(files)
}

fn quick() -> Experiment {
    let mut experiment = preset("spikes").unwrap();
    experiment.classifiers = vec![Pick::usual("stepwise-lda")];
    experiment
}

fn tables(outcome: &Outcome) -> Vec<String> {
    let text = |block| if let Block::Table(table) = block { Some(Table::csv(&table)) } else { None };
    outcome.agreement(0).into_iter().filter_map(text).collect()
}

#[test]
fn the_thesis_classifiers_find_a_strangers_spikes_and_three_leads_raise_less() {
    let rows = conduct(preset("spikes").unwrap(), &ward(&[("", "spike")], [1.0; 3])).unwrap().rows();
    for name in ["mlp", "pca-mlp", "lda", "lda-mlp", "varimax-mlp"] {
        let [one, three] = ["one-lead", "three-leads"]
            .map(|task| rows.iter().find(|row| row.classifier == name && row.task == task).unwrap());
        assert!(one.scores["auc"].unwrap() > 0.8, "{name}: {:?}", one.scores);
        assert!(three.confusion.0[0][1] <= one.confusion.0[0][1], "{name}: {:?}", three.confusion);
        assert!(three.scores["specificity"].unwrap() > 0.8, "{name}: {:?}", three.scores);
    }
}

#[test]
fn scaled_descriptors_do_not_know_the_gain() {
    let mut experiment = quick();
    experiment.features = vec!["scaled-descriptors".into()];
    let [even, uneven] = [[1.0; 3], [0.5, 1.0, 6.0]].map(|gains| {
        conduct(experiment.clone(), &ward(&[("", "spike")], gains)).unwrap().rows()[0].scores["auc"].unwrap()
    });
    assert!((even - uneven).abs() < 0.03, "{even} {uneven}");
}

#[test]
fn a_reader_who_doubts_every_mark_finds_half_and_agrees_fully() {
    let outcome = conduct(quick(), &ward(&[(".first", "spike"), (".second", "spike?")], [1.0; 3])).unwrap();
    let [sensitivity, _, agreement] = &tables(&outcome)[..] else { panic!("there should be three tables") };
    assert!(sensitivity.contains("Row against column,first,second,Pretrained detector,lda"), "{sensitivity}");
    assert!(
        sensitivity.contains("\nfirst,100.0,100.0,") && sensitivity.contains("\nsecond,50.0,100.0,"),
        "{sensitivity}"
    );
    assert!(agreement.contains("\nsecond,1.00,1.00,"), "{agreement}");
}

#[test]
fn a_folder_without_marked_discharges_is_refused_with_its_cause() {
    let error = conduct(quick(), &ward(&[("", "blink")], [1.0; 3])).err().unwrap().to_string();
    assert!(error.contains("discharge"), "{error}");
}
