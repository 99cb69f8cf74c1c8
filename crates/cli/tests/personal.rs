// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use common::Folder;
use serde_json::{Value, json};
use testkit::Edf;

/// A rhythm for 20 s from `onset`.
fn recording(lead: &str, onset: usize) -> Vec<u8> {
    let rhythm = |n: usize| if (onset..onset + 20).contains(&(n / 100)) { 30.0 * (n as f64 * 0.4).sin() } else { 0.0 };
    Edf::new(80).signal(lead, 100, |n| ((n * n * 7919 + n * 31) % 2003) as f64 / 50.0 + rhythm(n)).bytes()
}

fn personal(report: &Value) -> Vec<Value> {
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|found| found["label"] == "seizure (personal)")
        .cloned()
        .collect()
}

#[test]
fn a_patient_is_learned_and_their_other_recordings_are_searched() {
    let folder = Folder::new()
        .with("p/a.edf", recording("T7-P7", 20))
        .with("p/a.csv", "onset,duration,text\n20,20,seizure\n")
        .with("p/b.edf", recording("T3-T5", 50))
        .with("q/c.edf", recording("C3-P3", 50));
    let outcome = folder.run("train patient p --out m.json");
    assert!(
        outcome.out.contains("One seizure is too few") && outcome.err.contains("b.edf marks no seizure"),
        "{}",
        outcome.err
    );
    let found = personal(&folder.run("analyze p/b.edf --json --model m.json").json());
    assert!(found.len() == 1 && (found[0]["onset"].as_f64().unwrap() - 50.0).abs() <= 4.0, "{found:?}");
    assert!(folder.run("analyze p/b.edf --model m.json").out.contains("(personal detector)"));
    assert_eq!(folder.run("export p/b.edf found.csv --model m.json").status, 0);
    assert!(folder.run("annotations found.csv --json").out.contains("seizure (personal)"));

    let lacking = folder.run("analyze q/c.edf --json --model m.json").json();
    assert!(lacking["skipped"][0]["reason"].as_str().unwrap().ends_with("T7-P7."));
    assert!(folder.run("train patient p q --out n.json").err.contains("one person"));
    assert!(folder.run("train patient q --out n.json").err.contains("no seizure to learn from"));
}

/// It must go on giving this finding.
#[test]
fn a_model_in_format_1_still_works() {
    let folder = Folder::new()
        .with("old.json", include_str!("fixtures/personal-model-1.json"))
        .with("b.edf", recording("T7-P7", 50));
    let expected = json!({"kind": "seizure", "label": "seizure (personal)", "onset": 48.0, "duration": 24.0, "channels": [], "score": 0.998});
    assert_eq!(personal(&folder.run("analyze b.edf --json --model old.json").json()), [expected]);
    assert!(folder.run("card --model old.json").out.starts_with("# A personal seizure detector"));
}
