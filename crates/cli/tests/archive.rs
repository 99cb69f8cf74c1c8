//! `analyze --out`: a table for each recording, in several runs.

mod common;

use std::{
    fs,
    time::{Duration, SystemTime},
};

use common::Folder;
use testkit::Edf;

fn quiet() -> Vec<u8> {
    Edf::new(20).signal("T7-P7", 100, |n| ((n * n * 7919 + n * 31) % 2003) as f64 / 100.0).bytes()
}

fn ward() -> Folder {
    let folder = Folder::new().with("ward/p1/a.edf", quiet()).with("ward/p2/b.edf", quiet());
    folder.run("simulate ward/p2/a.edf --minutes 3 --seed 99");
    folder
}

fn files_in(output: &str) -> Vec<String> {
    let file =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].as_str().unwrap().replace('\\', "/");
    let mut files: Vec<String> = output.lines().map(file).collect();
    files.sort();
    files
}

#[test]
fn each_recording_gets_the_table_that_export_writes() {
    let folder = ward();
    assert_eq!(folder.run("analyze ward --out results").status, 0);
    folder.run("export ward/p2/a.edf alone.tsv");
    let read = |name: &str| fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!(read("results/p2/a.edf.tsv"), read("alone.tsv"));
    assert!(read("results/p1/a.edf.tsv").contains("bckg"));
    assert_eq!(folder.run("score ward/p2/a.edf results/p2/a.edf.tsv --json").json()["event"]["sensitivity"], 1.0);
}

#[test]
fn a_second_run_does_only_what_is_missing_or_has_changed() {
    let folder = ward();
    let run = || files_in(&folder.run("analyze ward --out results --json").out);
    assert_eq!((run().len(), run().len()), (3, 0));
    fs::remove_file(folder.0.path().join("results/p2/b.edf.tsv")).unwrap();
    let table = fs::File::options().write(true).open(folder.0.path().join("results/p1/a.edf.tsv")).unwrap();
    table.set_modified(SystemTime::now() - Duration::from_secs(3600)).unwrap();
    assert_eq!(run(), ["ward/p1/a.edf", "ward/p2/b.edf"]);
    assert!(folder.run("analyze ward --out results --threshold 0.9").err.contains("other options"));
}

#[test]
fn shards_share_the_work_with_nothing_done_twice() {
    let folder = ward();
    let shard = |shard: &str| folder.run(&format!("analyze ward --out results --json --shard {shard}"));
    let (first, second) = (shard("1/2").out, shard("2/2").out);
    assert_eq!((files_in(&first).len(), files_in(&(first.clone() + &second)).len()), (2, 3));
    assert_eq!((shard("1/1").out.as_str(), shard("0/2").status), ("", 2));
}

#[test]
fn what_cannot_be_analysed_gets_no_table_and_stops_no_other() {
    let folder = ward().with("ward/p1/slow.edf", Edf::new(20).signal("C3", 50, |n| n as f64 % 7.0).bytes());
    let outcome = folder.run("analyze ward --out results");
    assert!(outcome.status == 1 && outcome.err.contains("less than 100 Hz"), "{}", outcome.err);
    let has = |name: &str| folder.0.path().join(name).exists();
    assert!(!has("results/p1/slow.edf.tsv") && has("results/p2/b.edf.tsv"));
    assert!(folder.run("analyze ward/p1/a.edf ward/p2/a.edf --out other").err.contains("would share a table"));
}

#[test]
fn results_among_the_recordings_are_never_taken_for_their_marks() {
    for out in ["ward/results", "ward"] {
        let folder = Folder::new().with("ward/p1/b.edf", quiet());
        folder.run(&format!("analyze ward --out {out}"));
        let listed = folder.run("list ward --json").json();
        let left = [
            &listed["people"][0]["recordings"][0]["annotation_files"],
            &listed["unpaired_annotation_files"],
            &listed["other_files"],
        ];
        assert!(left.iter().all(|files| files.as_array().unwrap().is_empty()), "{listed}");
    }
}
