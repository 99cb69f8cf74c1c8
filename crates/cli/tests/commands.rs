mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};
use testkit::{Edf, real_data};

#[test]
fn info_gives_the_documented_json() {
    let lists = ["+0||", "+11||\0+11.5|after pause|"];
    let edf = Edf::new(2).signal("EEG T3", 2, |n| n as f64).annotations("EDF+D", |record| lists[record].into());
    let expected = json!({
        "format": "EDF+D", "start": "2021-03-14T10:15:30.000000", "duration_s": 2.0, "span_s": 12.0, "simulated": false,
        "signals": [{"label": "EEG T3", "unit": "uV", "uv_per_unit": 1.0, "sample_rate": 2.0, "n_samples": 4,
                     "kind": "eeg", "electrodes": ["T7"], "first3": [0.0, 1.0, 2.0], "mean": 1.5, "min": 0.0, "max": 3.0}],
        "annotations": [{"onset": 11.5, "duration": null, "text": "after pause"}],
        "triggers": [], "gaps": [{"onset": 1.0, "duration": 10.0}], "warnings": [],
    });
    assert_eq!(Folder::new().with("a.edf", edf.bytes()).run("info a.edf --json --stats").json(), expected);
}

#[test]
fn text_from_a_file_cannot_steer_the_terminal() {
    let outcome = Folder::new().with("a.edf", Edf::new(1).signal("\x1b[2JC3", 2, |_| 0.0).bytes()).run("info a.edf");
    assert!(outcome.out.contains("[2JC3") && !outcome.out.contains('\x1b'));
}

#[test]
fn a_simulated_seizure_is_found_and_scored() {
    let folder = Folder::new();
    assert_eq!(folder.run("simulate s.edf --minutes 5 --seed 3").status, 0);
    let analysed = folder.run("analyze s.edf --json");
    let report = analysed.json();
    assert_eq!(
        (&report["duration_s"], &report["findings"][0]["kind"], &report["skipped"]),
        (&json!(300.0), &json!("seizure"), &json!([]))
    );
    let scores = folder.with("found.json", &analysed.out).run("score s.edf found.json --json").json();
    assert_eq!((&scores["event"]["f1"], &scores), (&json!(1.0), &report["agreement"]));
}

#[test]
fn score_reads_szcore_tables() {
    let head = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n";
    let table =
        |rows: &[&str]| rows.iter().fold(head.to_owned(), |table, row| table + row + "\tn/a\tn/a\tn/a\t3600.00\n");
    let folder = Folder::new()
        .with("truth.tsv", table(&["100.00\t40.00\tsz_foc", "2000.00\t60.00\tsz"]))
        .with("found.tsv", table(&["120.00\t30.00\tsz", "3000.00\t10.00\tsz"]))
        .with("none.tsv", table(&["0.00\t3600.00\tbckg"]));
    let scores = folder.run("score truth.tsv found.tsv --json").json();
    assert_eq!((&scores["event"]["f1"], &scores["event"]["false_positives_per_day"]), (&json!(0.5), &json!(24.0)));
    assert_eq!(scores["sample"]["sensitivity"], 0.2);
    assert_eq!(folder.run("score none.tsv none.tsv --json").json()["event"]["sensitivity"], Value::Null);
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new()
        .with("notes.edf", "Dear colleague")
        .with("a.edf", Edf::new(9).signal("ECG", 200, |_| 0.0).bytes());
    let outcome = folder.run("analyze notes.edf a.edf --json");
    let lines: Vec<Value> = outcome.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        lines[0],
        json!({"file": "notes.edf", "error": "This is not a recording that Afterwave reads: it is text with no columns of samples."})
    );
    assert_eq!(
        lines[1]["skipped"],
        json!(
            ["seizure", "spike", "artifact"]
                .map(|kind| json!({"kind": kind, "reason": "no signal in the file is scalp EEG"}))
        )
    );
    assert_eq!(outcome.status, 1);
}

#[test]
fn bad_input_is_one_line_and_status_1_and_bad_usage_is_status_2() {
    let folder = Folder::new().with("text", "hello");
    for arguments in [
        "info missing.edf",
        "info .",
        "analyze text",
        "score text text",
        "card --model text",
        "annotations text",
        "export text out.edf",
        "list missing",
        "simulate no/such.edf",
        "train seizure . --out m",
    ] {
        let outcome = folder.run(arguments);
        assert_eq!(
            (outcome.status, outcome.err.lines().count(), outcome.out.as_str()),
            (1, 1, ""),
            "{arguments}: {}",
            outcome.err
        );
    }
    for arguments in [
        "info",
        "analyze text --only dreams",
        "simulate a.edf --minutes 0",
        "info text --unit kg",
        "info text --rate nan",
    ] {
        assert_eq!(folder.run(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn training_is_repeatable_and_its_model_finds_a_strangers_seizure() {
    let folder = Folder::new();
    for person in 0..5 {
        assert!(
            person == 0
                || folder.run("train seizure ward --out m.json --effort 0.01").err.contains("at least 5 people")
        );
        fs::create_dir_all(folder.0.path().join(format!("ward/p{person}"))).unwrap();
        folder.run(&format!("simulate ward/p{person}/a.edf --minutes 2 --seed {person}"));
    }
    // A list that is timed for another cut of the recording must not add a seizure.
    fs::write(folder.0.path().join("ward/p4/a.csv"), "onset,duration,text\n1,5,seizure\n").unwrap();
    let models = ["one.json", "two.json"].map(|name| {
        let outcome = folder.run(&format!("train seizure ward --out {name} --effort 0.02"));
        assert!(outcome.out.contains("| p4 | 1 of 1 |"), "{}{}", outcome.out, outcome.err);
        fs::read(folder.0.path().join(name)).unwrap()
    });
    assert!(models[0] == models[1]);
    folder.run("simulate new.edf --minutes 3 --seed 99");
    assert_eq!(folder.run("analyze new.edf --json --model one.json").json()["agreement"]["event"]["sensitivity"], 1.0);
}

/// The fixture is a model in format 1, cut down to one network. It must go on giving this finding.
#[test]
fn a_model_in_format_1_still_works() {
    let folder = Folder::new().with("old.json", include_str!("fixtures/seizure-model-1.json"));
    let rhythm =
        |n: usize| if (4000..7000).contains(&n) { 60.0 * (n as f64 * (0.55 - n as f64 * 2.5e-5)).sin() } else { 0.0 };
    let noise = |n: usize| ((n * n * 7919 + n * 31) % 2003) as f64 / 100.0;
    let folder = folder.with("a.edf", Edf::new(100).signal("T7-P7", 100, |n| noise(n) + rhythm(n)).bytes());
    let findings = &folder.run("analyze a.edf --json --only seizure --model old.json").json()["findings"];
    let expected = json!({"kind": "seizure", "label": "seizure", "onset": 33.0, "duration": 27.0, "channels": ["T7-P7"], "score": 1.0});
    assert_eq!(findings, &json!([expected]));
    assert!(folder.run("card --model old.json").out.starts_with("# The seizure detector"));
}

#[test]
fn the_real_example_has_its_seizure_found() {
    let Some(file) = real_data("examples/chb01_26_10s_seizure_60s.edf") else { return };
    let report = Folder::new().run_on("analyze --json", &[&file]).json();
    assert_eq!(report["agreement"]["event"]["f1"], 1.0);
    assert!(report["agreement"]["sample"]["f1"].as_f64().unwrap() > 0.85, "{report}");
}

#[test]
fn an_experiment_writes_its_files_reruns_from_them_and_gives_a_model() {
    let experiment = include_str!("../../lab/tests/fixtures/experiment-1.json")
        .replace(r#""simulated":false"#, r#""simulated":true"#);
    let folder = Folder::new().with("mine.json", format!("\u{feff}{experiment}"));
    let first = folder.run("experiment mine.json --json --out results").json()["results"][0].clone();
    let expected = [
        ("features", json!("welch+entropy")),
        ("classifier", json!("svm-rbf")),
        ("task", json!("3-class")),
        ("split", json!("4-fold")),
        ("person", json!(null)),
        ("default", json!(false)),
    ];
    expected.into_iter().for_each(|(field, value)| assert_eq!(first[field], value));
    let again = &folder.run("experiment results/experiment.json --json").json()["results"][0];
    assert_eq!((&again["confusion"], &again["balanced_accuracy"]), (&first["confusion"], &first["balanced_accuracy"]));
    for name in ["results.csv", "features.csv", "3-class-roc.svg", "3-class-confusion-matrix-counts.svg"] {
        assert!(folder.0.path().join("results").join(name).exists(), "{name}");
    }
    folder.run("simulate new.edf --minutes 1 --seed 2");
    assert_eq!(
        folder.run("apply results/3-class-model.json new.edf --json").json()["epochs"].as_array().unwrap().len(),
        17
    );
    for (arguments, words) in [
        ("experiment screning .", "presets: screening"),
        ("experiment screening", "--simulated"),
        ("apply mine.json new.edf", "not in the format"),
    ] {
        let outcome = folder.run(arguments);
        assert!(outcome.status == 1 && outcome.err.contains(words), "{}", outcome.err);
    }
}
