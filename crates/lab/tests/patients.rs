// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use std::{fs, path::Path};

use afterwave_lab::{Block, Experiment, Focus, Model, Pick, Row, Shelf};
use common::{conduct, shelved};
use recording::FileSet;
use testkit::{Edf, real_data};

fn with(preset: &str, features: &[&str], classifier: &str) -> Experiment {
    let mut experiment = afterwave_lab::preset(preset).unwrap();
    (experiment.features, experiment.classifiers) =
        (features.iter().map(|&set| set.into()).collect(), vec![Pick::usual(classifier)]);
    experiment
}

fn score(row: &Row, name: &str) -> f64 {
    row.scores[name].unwrap()
}

/// Two people with three recordings, and one with a single one. The first's differ in rate and in leads.
fn ward() -> FileSet {
    let files =
        [("a", 256, 3), ("a", 128, 2), ("a", 256, 3), ("b", 200, 1), ("b", 200, 1), ("b", 200, 1), ("c", 128, 1)];
    let of_file = |(index, (person, rate, leads)): (usize, (&str, usize, usize))| {
        let add = |edf: Edf, (place, lead): (usize, &&str)| {
            edf.signal(lead, rate, |n| {
                let (time, noise) =
                    (n as f64 / rate as f64, learn::Random::new(((index * 4 + place) << 20 | n) as u64).normal());
                f64::from(noise) * (rate as f64).sqrt()
                    + if (20.0..40.0).contains(&time) { 60.0 * (30.0 * time).sin() } else { 0.0 }
            })
        };
        let edf = ["T7-P7", "T8-P8", "C3-P3"][..leads].iter().enumerate().fold(Edf::new(100), add);
        [("edf", edf.bytes()), ("csv", b"onset,duration,text\n20,20,seizure\n".into())]
            .map(|(ending, bytes)| (format!("ward/{person}/r{index}.{ending}"), bytes))
    };
    shelved(files.into_iter().enumerate().flat_map(of_file))
}

#[test]
fn each_person_has_a_model_of_their_own_leads_and_rate() {
    let (files, mut experiment) =
        (ward(), with("patient-seizures", &["lpc", "kernel-intra-rbf-renyi", "bands"], "mahalanobis"));
    experiment.tasks = afterwave_lab::preset("patient-epochs").unwrap().tasks;
    let outcome = conduct(experiment, &files).unwrap();
    let (rows, warnings) = (outcome.rows(), outcome.warnings().join(" "));
    assert!(
        warnings.contains("left out: c.") && warnings.contains("left out: C3-P3.") && !warnings.contains("both sides"),
        "{warnings}"
    );
    assert_eq!(
        rows.iter().map(|row| row.person.as_deref().unwrap()).collect::<Vec<_>>(),
        [["a"; 15], ["b"; 15]].concat()
    );
    for row in &rows {
        assert_eq!(row.confusion.0.iter().map(|own| own.iter().sum()).collect::<Vec<u64>>(), [120, 30]);
        assert!(score(row, "geometric_mean") > 0.85, "{row:?}");
    }
    assert_eq!([0, 15].map(|row| outcome.detail(Focus { row, ..Focus::default() }).feature_names.len()), [8, 4]);
    assert_eq!(outcome.dataset.table().csv(), outcome.dataset.csv());
    assert!(
        outcome
            .summary()
            .notes
            .iter()
            .any(|block| matches!(block, Block::Table(table) if table.rows[0][1..4] == ["a", "b", "Mean"]))
    );

    let model = Model::from_json(&outcome.train(0).unwrap().to_json()).unwrap();
    let apply = |path: &str| model.apply(&Shelf::new(&files), &[path.into()], "", &Default::default());
    assert_eq!(apply("ward/a/r0.edf").unwrap().epochs.iter().filter(|epoch| epoch.class == "seizure").count(), 10);
    assert!(apply("ward/b/r3.edf").unwrap_err().0.contains("lacks the leads T8-P8"));
}

#[test]
fn the_search_mends_a_setting_that_cannot_work() {
    let mut experiment = with("patient-search", &["kernel-intra-rbf-means"], "mahalanobis");
    (experiment.people, experiment.kernel.sigma_intra, experiment.kernel.size_means) = (vec!["b".into()], 3.0, 4);
    let searched = conduct(experiment.clone(), &ward()).unwrap();
    experiment.search = false;
    let [plain, mended] = [&conduct(experiment, &ward()).unwrap(), &searched]
        .map(|outcome| score(&outcome.rows()[0], "balanced_accuracy"));
    assert!(mended > 0.9 && plain < 0.8, "{plain} {mended}");
    assert!(format!("{:?}", searched.detail(Focus::default()).scores).contains("For the features it chose"));
    Model::from_json(&searched.train(0).unwrap().to_json()).unwrap();
}

#[test]
fn classes_that_mean_nothing_are_learned_only_with_people_mixed_and_give_no_model() {
    let mut experiment = with("alcoholism", &["lpc"], "least-squares");
    (experiment.simulated, experiment.repeats) = (true, 2);
    let outcome = conduct(experiment, &FileSet::default()).unwrap();
    let [apart, mixed] = [0, 1].map(|row| score(&outcome.rows()[row], "accuracy"));
    assert!(mixed > 0.85 && apart < 0.7, "{mixed} {apart}");
    assert!(
        outcome.warnings()[0].contains("no test of a person") && outcome.train(0).unwrap_err().0.contains("No model")
    );
}

fn real(folder: &Path, people: impl Fn(&str) -> bool) -> FileSet {
    let within = |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = within(folder).filter(|person| people(&person.to_string_lossy())).flat_map(|person| within(&person));
    shelved(
        files.map(|path| (path.strip_prefix(folder).unwrap().to_string_lossy().into_owned(), fs::read(&path).unwrap())),
    )
}

#[test]
fn the_default_method_reaches_its_figure_on_the_four_patients() {
    let Some(folder) = real_data("chbmit") else { return };
    let files =
        real(&folder, |person| ["chb01", "chb02", "chb03", "chb14", "chb18"].iter().any(|name| person.ends_with(name)));
    let rows = conduct(with("patient-seizures", &["bands"], "mahalanobis"), &files).unwrap().rows();
    assert!(rows.len() == 4 && rows.iter().all(|row| row.default) && rows[0].split_accuracies.len() == 7);
    assert!(rows.iter().map(|row| score(row, "geometric_mean")).sum::<f64>() / 4.0 >= 0.92, "{rows:?}");
}

#[test]
fn alcoholism_is_learned_with_people_mixed_and_not_with_people_apart() {
    let Some(folder) = real_data("alcoholism") else { return };
    let mut experiment = with("alcoholism", &["lpc"], "least-squares");
    experiment.repeats = 4;
    let outcome = conduct(experiment, &real(&folder, |_| true)).unwrap();
    let [apart, mixed] = [0, 1].map(|row| score(&outcome.rows()[row], "accuracy"));
    assert!(mixed >= 0.92 && apart < 0.75, "{mixed} {apart}");
    assert_eq!(outcome.detail(Focus::default()).feature_names.len(), 61 * 4);
}
