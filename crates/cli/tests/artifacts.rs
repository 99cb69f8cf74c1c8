// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};
use testkit::Edf;

fn blinking() -> Vec<u8> {
    let background =
        |n: usize| 8.0 * (n as f64 * 0.6).sin() + 6.0 * (n as f64 * 0.23).sin() + 5.0 * (n as f64 * 0.09).sin();
    Edf::new(20).signal("Fp1", 100, |n| background(n) + 200.0 * (-((n as f64 - 1050.0) / 10.0).powi(2)).exp()).bytes()
}

#[test]
fn artifacts_are_found_alone_or_with_the_rest_and_can_be_exported() {
    let folder = Folder::new();
    folder.run("simulate s.edf --minutes 3 --seed 3");
    let [all, alone, none] = ["", " --only artifact", " --only seizure,spike"].map(|options| {
        let mut findings =
            folder.run(&format!("analyze s.edf --json{options}")).json()["findings"].as_array().unwrap().clone();
        assert!(!options.contains("artifact") || findings.iter().all(|found| found["kind"] == "artifact"));
        findings.retain(|found| found["kind"] == "artifact");
        findings
    });
    assert!(all == alone && none.is_empty() && all.iter().any(|found| found["label"] == "eye"));
    assert!(folder.run("analyze s.edf").out.contains("Artifacts, as shares of all leads' seconds: eye"));
    assert_eq!(folder.run("export s.edf found.csv --what artifacts").status, 0);
    assert_eq!(folder.run("annotations found.csv --json").json().as_array().unwrap().len(), all.len());
}

#[test]
fn one_second_is_enough() {
    let folder = Folder::new().with("a.edf", Edf::new(1).signal("C3", 100, |n| ((n * n) % 17) as f64).bytes());
    assert_eq!(folder.run("analyze a.edf --json --only artifact").json()["skipped"], json!([]));
}

#[test]
fn the_card_in_the_docs_is_the_shipped_models() {
    assert_eq!(Folder::new().run("card artifact").out, include_str!("../../../docs/artifact-model.md"));
}

#[test]
fn training_is_repeatable_and_never_learns_from_marks() {
    let folder = Folder::new();
    for person in 0..3 {
        fs::create_dir_all(folder.0.path().join(format!("ward/p{person}"))).unwrap();
        folder.run(&format!("simulate ward/p{person}/a.edf --minutes 0.5 --no-epilepsy --seed {person}"));
    }
    let [first, second] = ["blink", "muscle"].map(|text| {
        fs::write(folder.0.path().join("ward/p0/a.csv"), format!("onset,duration,text\n5,9,{text}\n")).unwrap();
        let outcome = folder.run("train artifact ward --out m.json --effort 0.01");
        assert_eq!(outcome.status, 0, "{}", outcome.err);
        serde_json::from_slice::<Value>(&fs::read(folder.0.path().join("m.json")).unwrap()).unwrap()
    });
    assert!(first["card"] != second["card"]);
    assert!(["first", "network", "second"].iter().all(|part| first[part].is_object() && first[part] == second[part]));
}

/// The fixture is a model in format 1, cut down to a few trees. It must go on giving these findings.
#[test]
fn a_model_in_format_1_still_works() {
    let fixture = include_str!("fixtures/artifact-model-1.json");
    let folder = Folder::new().with("old.json", fixture).with("a.edf", blinking());
    let findings = &folder.run("analyze a.edf --json --only artifact --model old.json").json()["findings"];
    let expected =
        json!({"kind": "artifact", "label": "eye", "onset": 10.0, "duration": 1.0, "channels": ["Fp1"], "score": 0.49});
    assert_eq!(findings, &json!([expected]));
    assert!(folder.run("card --model old.json").out.starts_with("# The artifact model"));
    let folder = folder.with("bad.json", fixture.replace("\"filters\":48", "\"filters\":44"));
    assert!(folder.run("analyze a.edf --model bad.json").err.contains("do not fit"));
}
