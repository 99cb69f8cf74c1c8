mod common;

use afterwave_recording::Recording;
use common::*;
use testkit::Gdf;

#[test]
fn each_version_gives_its_start_rate_unit_and_samples() {
    for version in ["1.25", "2.10", "2.51"] {
        let recording = Recording::open(Gdf::new(version, 2).signal("C3", 3).bytes()).unwrap();
        let (info, signal) = (recording.info(), &recording.info().signals[0]);
        assert_eq!(
            (&info.format, info.start.unwrap().to_string()),
            (&format!("GDF {version}"), "2021-03-14 06:00:00".into())
        );
        assert_eq!((signal.sample_rate, signal.uv_per_unit, info.patient.as_str()), (4.0, Some(1.0), "P7 Ann"));
        assert_eq!((all(&recording, 0), info.warnings.len()), (vec![0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5], 0));
    }
}

#[test]
fn every_type_of_sample_may_share_a_record() {
    let gdf = [1, 2, 3, 4, 5, 6, 7, 8, 16, 17, 279, 535]
        .into_iter()
        .fold(Gdf::new("2.10", 3), |gdf, code| gdf.signal("X", code));
    let expected: Vec<f32> = (0..12).map(|n| n as f32 / 2.0).collect();
    assert_eq!(every_signal(&Recording::open(gdf.bytes()).unwrap()), vec![expected; 12]);
    assert_refused(Recording::open(Gdf::new("2.10", 1).signal("X", 18).bytes()), "type 18");
}

#[test]
fn events_have_their_texts_durations_and_channels() {
    let events = [(9, 769, 0, 0), (3, 2, 1, 6)];
    let open = |gdf: Gdf, mode| notes(&Recording::open(gdf.signal("C3", 3).events(mode, &events).bytes()).unwrap());
    assert_eq!(open(Gdf::new("1.25", 3), 1), ["0.5 2", "2 769"]);
    assert_eq!(open(Gdf::new("2.20", 3).texts(&["rest", "blink"]), 3), ["0.5+1.5 blink [C3]", "2+0 769"]);
}

#[test]
fn events_move_with_a_corrected_rate() {
    let bytes = Gdf::new("2.10", 3).signal("C3", 3).events(1, &[(9, 1, 0, 0)]).bytes();
    assert_eq!(notes(&Recording::open_with(bytes, &with_rate(8.0)).unwrap()), ["1 1"]);
}

#[test]
fn a_file_cut_short_keeps_its_samples_and_says_what_is_lost() {
    let bytes = Gdf::new("2.10", 3).signal("C3", 3).events(1, &[(1, 1, 0, 0)]).bytes();
    for (cut, samples, said) in [(2, 12, "table of events is cut short"), (15, 8, "promises 3")] {
        let recording = Recording::open(bytes[..bytes.len() - cut].to_vec()).unwrap();
        assert_eq!(all(&recording, 0).len(), samples);
        assert_warns(&recording, said);
    }
    assert_refused(Recording::open(bytes[..300].to_vec()), "ends before its header");
}
