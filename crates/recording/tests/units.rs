mod common;

use std::f64::consts::TAU;

use afterwave_recording::Recording;
use common::*;
use testkit::Edf;

/// Alpha of that size, in numbers that the header says are `unit`.
fn open(size: f64, unit: &str, disturbance: impl Fn(f64) -> f64) -> Recording {
    let value = |n: usize| 20.0 * (TAU * 10.0 * n as f64 / 250.0).sin() + disturbance(n as f64 / 250.0);
    let [low, high] = [-150.0, 150.0].map(|limit| format!("{:e}", (limit * size) as f32));
    let add = |edf: Edf, label| {
        edf.signal(label, 250, value).whose("unit", unit).whose("physical_min", &low).whose("physical_max", &high)
    };
    Recording::open(["C3", "C4", "ECG", "Resp"].into_iter().fold(Edf::new(10), add).bytes()).unwrap()
}

fn plausible(recording: &Recording) -> Option<&str> {
    recording.info().unit_doubt.as_ref().map(|doubt| doubt.plausible.as_str())
}

#[test]
fn a_unit_that_is_out_by_a_thousand_or_more_is_noticed() {
    for (size, claimed, expected) in
        [(20.0, "mV", "µV"), (20.0, "V", "µV"), (0.02, "uV", "mV"), (2e-5, "uV", "V"), (2e4, "uV", "nV")]
    {
        let recording = open(size, claimed, |_| 0.0);
        assert_eq!(plausible(&recording), Some(expected));
        assert_warns(&recording, "cannot be right");
    }
}

#[test]
fn small_large_flat_drifting_and_mains_ridden_eeg_is_left_alone() {
    for (size, unit) in [(1.0, "uV"), (1000.0, "uV"), (0.02, "mV"), (2e-5, "V")] {
        assert_eq!(plausible(&open(size, unit, |_| 0.0)), None);
    }
    assert_eq!(plausible(&open(100.0, "uV", |time| 1500.0 * (TAU * 50.0 * time).sin() + 140.0 * time)), None);
    assert_eq!(
        plausible(&Recording::open(Edf::new(4).signal("C3", 100, |_| 7.0).whose("unit", "V").bytes()).unwrap()),
        None
    );
}

#[test]
fn the_header_stands_until_the_unit_is_corrected() {
    let mut recording = open(20.0, "mV", |_| 0.0);
    let scales = |recording: &Recording| {
        recording.info().signals.iter().map(|signal| signal.uv_per_unit.unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(scales(&recording), [1e3; 4]);
    recording.assume_plausible_unit();
    assert_eq!((scales(&recording), plausible(&recording)), (vec![1.0, 1.0, 1.0, 1e3], None));
    assert_eq!((recording.info().signals[0].unit.as_str(), recording.info().warnings.len()), ("mV", 1));
    assert_warns(&recording, "Assuming µV");
}

#[test]
fn a_missing_unit_is_asked_for_and_never_assumed() {
    let mut recording = open(0.02, "", |_| 0.0);
    recording.assume_plausible_unit();
    assert_eq!((plausible(&recording), recording.info().signals[0].uv_per_unit), (Some("mV"), None));
}
