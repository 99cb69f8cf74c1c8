// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};
use testkit::Edf;

fn onsets(report: &Value, kind: &str) -> Vec<f64> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings.filter(|found| found["kind"] == kind).map(|found| found["onset"].as_f64().unwrap()).collect()
}

#[test]
fn spikes_are_found_alone_or_with_seizures_and_can_be_exported() {
    let folder = Folder::new();
    folder.run("simulate s.edf --minutes 5 --seed 3");
    let [both, spikes, seizures, more] = ["", " --only spike", " --only seizure", " --spike-threshold 0.05"]
        .map(|options| folder.run(&format!("analyze s.edf --json{options}")).json());
    let found = onsets(&both, "spike");
    assert!(!found.is_empty() && onsets(&spikes, "spike") == found && onsets(&more, "spike").len() > found.len());
    assert!(onsets(&spikes, "seizure").is_empty() && onsets(&seizures, "spike").is_empty());
    assert!(folder.run("analyze s.edf").out.contains(&format!("Possible spikes: {}", found.len())));

    assert_eq!(folder.run("export s.edf found.csv --what spikes").status, 0);
    assert_eq!(folder.run("annotations found.csv --json").json().as_array().unwrap().len(), found.len());
    assert!(folder.run("export s.edf found.tsv --what spikes").err.contains("seizures only"));
}

#[test]
fn three_seconds_are_searched_and_two_are_said_to_be_too_few() {
    for (seconds, kinds) in [(3, json!(["seizure"])), (2, json!(["seizure", "spike"]))] {
        let folder =
            Folder::new().with("a.edf", Edf::new(seconds).signal("C3", 100, |n| ((n * n) % 17) as f64).bytes());
        let report = folder.run("analyze a.edf --json").json();
        assert_eq!(
            report["skipped"].as_array().unwrap().iter().map(|part| part["kind"].clone()).collect::<Value>(),
            kinds
        );
    }
}

#[test]
fn training_is_repeatable_and_never_learns_from_marked_discharges() {
    let folder = Folder::new();
    let simulate = |path: &str, options: &str| {
        fs::create_dir_all(folder.0.path().join(path)).unwrap();
        folder.run(&format!("simulate {path}/a.edf --minutes 1 {options}"));
    };
    for person in 0..5 {
        assert!(person == 0 || folder.run("train spike ward --out m.json --effort 0.01").err.contains("at least 5"));
        simulate(&format!("ward/p{person}"), &format!("--no-epilepsy --seed {person}"));
    }
    let models = [7, 8].map(|seed| {
        simulate("with/p", &format!("--no-epilepsy --seed {seed}"));
        fs::write(folder.0.path().join("with/p/a.csv"), format!("onset,duration,text\n{seed},0,spike\n")).unwrap();
        let outcome = folder.run("train spike ward with --out m.json --effort 0.01");
        assert!(outcome.out.contains("marked discharges within"), "{}{}", outcome.out, outcome.err);
        serde_json::from_slice::<Value>(&fs::read(folder.0.path().join("m.json")).unwrap()).unwrap()
    });
    assert!(models[0]["networks"].is_array() && models[0]["networks"] == models[1]["networks"]);
    assert_eq!(models[0]["offset"], models[1]["offset"]);
}

/// The fixture is a model in format 1, cut down to one network. It must go on giving this finding.
#[test]
fn a_model_in_format_1_still_works() {
    let spike =
        |n: usize| [0.0, -40.0, -130.0, -70.0, 20.0, 50.0, 30.0, 10.0].get(n.wrapping_sub(1000)).map_or(0.0, |uv| *uv);
    let slow = |n: usize| if (1008..1036).contains(&n) { -60.0 * ((n - 1008) as f64 / 9.0).sin() } else { 0.0 };
    let background = |n: usize| 8.0 * (n as f64 * 0.6).sin() + ((n * n * 7919 + n * 31) % 2003) as f64 / 400.0;
    let edf = Edf::new(20).signal("T7", 100, |n| background(n) + spike(n) + slow(n));
    let folder = Folder::new().with("old.json", include_str!("fixtures/spike-model-1.json")).with("a.edf", edf.bytes());
    let findings = &folder.run("analyze a.edf --json --only spike --model old.json").json()["findings"];
    let expected = json!({"kind": "spike", "label": "spike", "onset": 10.021, "duration": 0.0, "channels": ["T7"], "score": 0.8031});
    assert_eq!(findings, &json!([expected]));
    assert!(folder.run("card --model old.json").out.starts_with("# The spike detector"));
}
