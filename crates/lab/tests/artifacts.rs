// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use std::{f64::consts::TAU, fs, sync::Arc};

use afterwave_lab::{
    Block, Experiment, Focus, Model, Pick, Shelf, lessons,
    message::{self, Reply, Request},
};
use common::{conduct, shelved};
use recording::{FileSet, Source};
use testkit::{Edf, real_data};

fn quick(features: &[&str]) -> Experiment {
    let mut experiment = afterwave_lab::preset("artifacts").unwrap();
    experiment.features = features.iter().map(|&set| set.into()).collect();
    experiment.classifiers = vec![Pick::usual("logistic"), Pick::usual("xgboost")];
    (experiment.network.filters, experiment.network.epochs, experiment.network.rate) = (16, 6, 0.01);
    (experiment.rate, experiment.mixed_folds) = (100.0, Some(2));
    experiment
}

/// Three people. In every 16 s, second 1 has eyes at FP1, 4 and 5 have muscle at T4, and 8 and 9 are marked as both.
fn like_temple() -> FileSet {
    let of_person = |(seed, person): (usize, &str)| {
        let signal = |electrode: &'static str| {
            move |n: usize| {
                let (time, random) = (
                    n as f64 / 250.0,
                    &mut learn::Random::new((n * 7 + seed + 31 * electrode.as_bytes()[1] as usize) as u64),
                );
                let noise = f64::from(random.normal());
                let added = match (electrode, time as usize % 16) {
                    ("FP1", 1 | 8) => 150.0 * (-((time.fract() - 0.5) / 0.12).powi(2)).exp(),
                    ("T4", 4 | 5) | ("FP1", 9) => 50.0 * noise,
                    _ => 0.0,
                };
                added + 3.0 * noise + 10.0 * (TAU * (8.0 + f64::from(electrode.as_bytes()[1] % 5)) * time).sin()
            }
        };
        let edf = ["FP1", "F7", "F8", "T4"]
            .into_iter()
            .fold(Edf::new(128), |edf, name| edf.signal(&format!("EEG {name}-REF"), 250, signal(name)));
        let marks = |start: usize| {
            [("FP1-F7", 1, 2, "eyem"), ("F8-T4", 4, 6, "musc"), ("FP1-F7", 8, 10, "eyem_musc"), ("T4-A2", 4, 6, "musc")]
                .map(|(lead, from, to, label)| format!("{lead},{}.0,{}.0,{label},1.0\n", start + from, start + to))
        };
        let rows: String = (0..128).step_by(16).flat_map(marks).collect();
        let table = format!("# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence\n{rows}");
        [("edf", edf.bytes()), ("csv", table.into())]
            .map(|(ending, bytes)| (format!("01_tcp_ar/{person}_s001_t000.{ending}"), bytes))
    };
    shelved(["aaaaaaju", "aaaaaaov", "aaaaabbn"].into_iter().enumerate().flat_map(of_person))
}

#[test]
fn a_temple_folder_is_cut_lead_by_lead_and_gives_the_two_tables_with_people_apart_and_mixed() {
    let files = like_temple();
    let outcome = conduct(quick(&["raw", "inception"]), &files).unwrap();
    let rows = outcome.rows();
    assert_eq!(
        rows.iter().map(|row| &*row.split).collect::<Vec<_>>(),
        [["people-apart"; 4], ["people-mixed"; 4]].concat()
    );
    assert_eq!(rows[0].classes, ["clean", "eye", "muscle"]);
    assert_eq!(rows[0].confusion.0[1..].iter().map(|row| row.iter().sum()).collect::<Vec<u64>>(), [24, 48]);
    assert_eq!((rows[0].split_accuracies.len(), rows[4].split_accuracies.len()), (3, 2));
    assert!(rows[2].scores["balanced_accuracy"].unwrap() > 0.9, "{:?}", rows[2]);

    let notes = outcome.summary().notes;
    assert_eq!(
        notes.iter().filter(|block| matches!(block, Block::Table(table) if table.rows[0].len() == 8)).count(),
        4
    );
    let detail = outcome.detail(Focus { row: 2, ..Focus::default() });
    assert!(detail.feature_names.len() == 16 && format!("{:?}", detail.scores).matches(", AUC").count() == 3);
    assert_eq!(outcome.dataset.table().rows[1].len(), 4 + 16 + 100);
    let (signals, _) = outcome.signals(&Shelf::new(&files), 2, [2, 2], 0).unwrap();
    assert!(matches!(&signals[0], Block::Figure { title, .. } if title.ends_with("F8-T8") || title.ends_with("F8-T4")));

    let model = Model::from_json(&outcome.train(2).unwrap().to_json()).unwrap();
    let applied = model.apply(&Shelf::new(&files), &files.paths()[1..2], "F8-T4", &Default::default()).unwrap();
    assert_eq!(
        applied.epochs[3..7].iter().map(|epoch| &*epoch.class).collect::<Vec<_>>(),
        ["clean", "muscle", "muscle", "clean"]
    );
    assert!(Model::from_json(&model.to_json().replace("\"modes\":\"both\"", "\"modes\":\"first\"")).is_err());
}

#[test]
fn the_network_is_searched_for_and_trained_a_step_at_a_time() {
    let (files, mut experiment) = (like_temple(), quick(&["inception"]));
    experiment.network.trials = 4;
    let ask = |request, parcels: &[Source]| message::answer(request, parcels, &files, &files.paths()).unwrap();
    let plan = ask(Request::Plan(experiment.into()), &[]).1;
    let dataset = ask(Request::Join, &[plan.clone(), ask(Request::Extract(0), &plan).1].concat()).1;
    let (mut so_far, mut steps): (Vec<Arc<_>>, _) = (Vec::new(), Vec::new());
    for _ in 0..10 {
        let (Reply::Coached(blocks, progress), parcel) = ask(Request::Coach, &[dataset.clone(), so_far].concat())
        else {
            panic!()
        };
        steps.push((blocks, progress));
        so_far = parcel;
    }
    assert!(steps.windows(2).all(|pair| pair[0].1 < pair[1].1) && steps[9].1 == 1.0);
    assert!(matches!(steps[3].0.last(), Some(Block::Table(table)) if table.rows.len() == 5));
    let has_loss =
        |step: usize| steps[step].0.iter().any(|block| matches!(block, Block::Figure { title, .. } if title == "Loss"));
    assert!(!has_loss(3) && has_loss(4));
}

#[test]
fn settings_that_no_network_can_have_are_refused() {
    let mut experiment = quick(&["inception"]);
    experiment.network.filters = 30;
    assert!(conduct(experiment.clone(), &like_temple()).unwrap_err().0.contains("multiple of 4"));
    (experiment.network.filters, experiment.network.batch) = (16, 0);
    assert!(conduct(experiment, &like_temple()).unwrap_err().0.contains("batch must be from 1"));
}

#[test]
fn the_lesson_names_its_examples_and_smote_before_the_split_flatters() {
    let shown = |settings: &str| lessons::show("artifacts", settings, None).unwrap().blocks;
    for (signal, class) in [("blinks", "eye"), ("muscle", "muscle"), ("clean", "clean")] {
        let says =
            |block: &Block| matches!(block, Block::Text(text) if text.contains(&format!("The class is “{class}”")));
        assert!(shown(&format!("signal={signal}")).iter().any(says), "{signal}");
    }
    let Some(Block::Table(table)) = shown("").into_iter().rfind(|block| matches!(block, Block::Table(_))) else {
        panic!()
    };
    let [_, fair, flattered] = [1, 2, 3].map(|row| table.rows[row][1].parse::<f64>().unwrap());
    assert!(flattered > fair + 10.0, "{table:?}");
}

#[test]
fn the_default_method_reaches_its_figure_on_the_cued_windows() {
    let Some(folder) = real_data("artifacts/cued") else { return };
    let names = (1..=7).map(|person| format!("P{person}/P{person}.edf"));
    let files = shelved(names.map(|name| (format!("cued/{name}"), fs::read(folder.join(name)).unwrap())));
    let mut experiment = afterwave_lab::preset("artifacts").unwrap();
    (experiment.features, experiment.classifiers) =
        (vec!["spectrum-shape+inception".into()], vec![Pick::usual("forest")]);
    experiment.mixed_folds = None;
    let row = conduct(experiment, &files).unwrap().rows().remove(0);
    assert!(row.default && row.classes == ["clean", "eye", "muscle", "movement"]);
    assert!(row.scores["balanced_accuracy"].unwrap() >= 0.78, "{row:?}");
}
