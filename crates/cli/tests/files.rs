//! Formats, annotation files, folders and export, from the command line.

mod common;

use std::fs;

use common::Folder;
use serde_json::{Value, json};
use testkit::{Edf, real_data, samples};

fn alpha(seconds: usize) -> Edf {
    Edf::new(seconds).signal("C3", 100, |n| 30.0 * (0.6 * n as f64).sin())
}

#[test]
fn a_missing_rate_and_doubtful_times_name_their_options() {
    let folder = Folder::new()
        .with("Z001.txt", "1\n5\n-3\n")
        .with("a.edf", alpha(600).with("time", "00.02.00").bytes())
        .with("m.csv", "onset,duration,text\n0:05:00,1,a\n");
    assert!(folder.run("info Z001.txt").err.contains("--rate"));
    let signal = &folder.run("info Z001.txt --json --rate 173.61 --unit uV").json()["signals"][0];
    assert_eq!((&signal["n_samples"], &signal["uv_per_unit"]), (&json!(3), &json!(1.0)));
    assert!(folder.run("annotations m.csv --recording a.edf").err.contains("--times clock"));
    assert_eq!(
        folder.run("annotations m.csv --recording a.edf --times clock --json").json(),
        json!([{"onset": 180.0, "duration": 1.0, "text": "a"}])
    );
}

#[test]
fn info_keeps_an_implausible_unit_and_the_others_assume_the_plausible_one() {
    let folder = Folder::new().with("a.edf", alpha(10).whose("unit", "mV").bytes());
    let info = folder.run("info a.edf --json").json();
    assert_eq!((&info["signals"][0]["uv_per_unit"], &info["plausible_unit"]), (&json!(1e3), &json!("µV")));
    assert!(folder.run("analyze a.edf --json").json()["warnings"][0].as_str().unwrap().ends_with("Assuming µV."));
    for (option, unit) in [("", "uV"), (" --unit mV", "mV")] {
        folder.run(&format!("export a.edf b.edf{option}"));
        assert_eq!(folder.run("info b.edf --json").json()["signals"][0]["unit"], unit);
    }
}

#[test]
fn a_list_of_several_recordings_names_each() {
    let listed = Folder::new().with("s.txt", samples::CHB_MIT).run("annotations s.txt --json").json();
    assert_eq!(listed[1], json!({"onset": 300.0, "duration": 10.0, "text": "seizure", "file": "chb90_02.edf"}));
}

#[test]
fn a_folder_is_listed_and_analysed_file_by_file_or_as_a_study() {
    let folder = Folder::new()
        .with("chb90/chb90_01.edf", alpha(20).bytes())
        .with("chb90/chb90_02.edf", alpha(320).with("time", "11.15.30").bytes())
        .with("chb90/summary.txt", samples::CHB_MIT)
        .with("chb90/broken.edf", &alpha(1).bytes()[..300]);
    let listed = folder.run("list chb90 --json").json();
    assert_eq!(listed["people"][0]["recordings"][1]["annotation_files"], json!(["chb90/summary.txt"]));
    let each = folder.run("analyze chb90 --json");
    assert!(each.out.lines().count() == 2 && each.err.contains("broken.edf"), "{}", each.err);
    let study = folder.run("analyze chb90 --study --json").json();
    assert_eq!(
        (&study["duration_s"], &study["files"][1]["onset"], &study["agreement"]["sample"]["false_negatives"]),
        (&json!(340.0), &json!(3600.0), &json!(35))
    );
    folder.run("export chb90 whole.edf");
    assert_eq!(folder.run("annotations whole.edf --json").json()[0]["onset"], 3620.0);
}

#[test]
fn anonymising_shows_the_texts_and_leaves_out_those_named() {
    let marks = "onset,duration,text\n1,,Haagse-visits\n2,,Dr-Who\n8,,late\n";
    let folder = Folder::new().with("a.edf", alpha(10).with("patient", "1 F X Haagse").bytes()).with("m.csv", marks);
    let outcome = folder.run("export a.edf b.edf --anonymize --annotations m.csv --from 0.5 --to 5 --omit Dr-Who");
    assert!(outcome.err.contains("1 × X-visits") && !outcome.err.contains("Haagse"), "{}", outcome.err);
    assert_eq!(
        folder.run("annotations b.edf --json").json(),
        json!([{"onset": 0.5, "duration": null, "text": "X-visits"}])
    );
}

#[test]
fn an_export_that_fails_destroys_nothing() {
    let folder = Folder::new().with("a.edf", alpha(10).bytes()).with("b.edf", "earlier");
    for (arguments, said) in [
        ("./a.edf", "not written over"),
        ("b.edf --from 10", "ends at 10 s"),
        ("b.edf --from 5 --to 2", "later than"),
        ("b.edf --montage bipolar", "lacks the electrodes"),
    ] {
        let outcome = folder.run(&format!("export a.edf {arguments}"));
        assert!(outcome.status == 1 && outcome.err.contains(said), "{}", outcome.err);
    }
    let kept = ["a.edf", "b.edf"].map(|name| fs::read(folder.0.path().join(name)).unwrap());
    assert!(kept == [alpha(10).bytes(), b"earlier".into()] && fs::read_dir(&folder.0).unwrap().count() == 2);
}

#[test]
fn exported_findings_score_as_the_analysis_does() {
    let folder = Folder::new();
    folder.run("simulate s.edf --minutes 3 --seed 3");
    folder.run("export s.edf found.tsv");
    folder.run("export s.edf marks.csv --what marks");
    assert_eq!(
        folder.run("score marks.csv found.tsv --json").json(),
        folder.run("analyze s.edf --json").json()["agreement"]
    );
}

fn is_close(got: &Value, want: &Value, tolerance: f64) -> bool {
    match (got, want) {
        (Value::Number(got), Value::Number(want)) => {
            (got.as_f64().unwrap() - want.as_f64().unwrap()).abs() <= tolerance
        }
        (Value::Array(got), Value::Array(want)) => {
            got.len() == want.len() && got.iter().zip(want).all(|(g, w)| is_close(g, w, tolerance))
        }
        (Value::Object(_), Value::Object(want)) => want.iter().all(|(key, want)| is_close(&got[key], want, tolerance)),
        _ => got == want,
    }
}

#[test]
fn the_public_test_files_are_read_as_other_readers_read_them() {
    for path in ["formats", "quirks"].into_iter().filter_map(real_data) {
        let expected: Value = serde_json::from_slice(&fs::read(path.join("expected.json")).unwrap()).unwrap();
        for (name, want) in expected.as_object().unwrap() {
            let outcome = Folder::new().run_on("info --json --stats", &[&path.join(name)]);
            assert_eq!(outcome.status, i32::from(want["expect"] == "refuse"), "{name}: {}", outcome.err);
            let Some(signals) = want["signals"].as_array().filter(|_| outcome.status == 0) else { continue };
            let got = outcome.json();
            assert!(["format", "duration_s", "gaps"].iter().all(|key| is_close(&got[key], &want[key], 1e-4)), "{name}");
            assert!(
                want["annotations"].is_null()
                    || want["annotations"]["count"] == got["annotations"].as_array().unwrap().len(),
                "{name}"
            );
            for (index, signal) in signals.iter().enumerate() {
                let size =
                    ["min", "max"].map(|key| signal[key].as_f64().unwrap_or(0.0).abs()).into_iter().fold(0.0, f64::max);
                assert!(
                    ["label", "first3", "mean", "max"].iter().all(|key| is_close(
                        &got["signals"][index][key],
                        &signal[key],
                        1e-5 * size
                    )),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn the_public_annotation_files_give_their_seizures() {
    let Some(path) = real_data("annotation-files") else { return };
    let read = |name: &str| Folder::new().run_on("annotations --json", &[&path.join(name)]).json();
    let first = |name: &str| ["onset", "duration"].map(|key| read(name)[0][key].as_f64().unwrap());
    assert_eq!(
        ["chb01-summary.txt", "chb01_03.edf.seizures", "Seizures-list-PN00.txt"].map(first),
        [[2996.0, 40.0], [2996.0, 40.0], [1143.0, 70.0]]
    );
    assert_eq!(
        ["chb04", "chb12", "chb24"].map(|person| read(&format!("{person}-summary.txt")).as_array().unwrap().len()),
        [4, 40, 16]
    );
}

#[test]
fn of_the_real_recordings_only_the_mislabelled_one_has_its_unit_doubted() {
    for (name, unit) in [
        ("spikes/ifcn6_sample.edf", json!("µV")),
        ("examples/chb01_03_Seizure.edf", Value::Null),
        ("examples/co2a0000364.rd.000.gz", Value::Null),
    ] {
        let Some(path) = real_data(name) else { return };
        assert_eq!(Folder::new().run_on("info --json", &[&path]).json()["plausible_unit"], unit);
    }
}
