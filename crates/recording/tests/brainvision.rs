mod common;

use afterwave_recording::{Error, Recording};
use common::*;
use testkit::samples::{BRAINVISION_MARKERS, brainvision_header};

const EXPECTED: [[f32; 3]; 2] = [[0.5, 1.0, -1.5], [20.0, 40.0, 60.0]];
const MULTIPLEXED: [i16; 6] = [1, 10, 2, 20, -3, 30];
const VECTORIZED: [i16; 6] = [1, 2, -3, 10, 20, 30];

fn stored<const N: usize>(values: [i16; 6], bytes: fn(i16) -> [u8; N]) -> Vec<u8> {
    values.into_iter().flat_map(bytes).collect()
}

fn plain() -> Vec<u8> {
    stored(MULTIPLEXED, i16::to_le_bytes)
}

fn open(settings: &str, data: &[u8]) -> Result<Recording, Error> {
    open_among(&[
        ("a.vhdr", brainvision_header(settings).as_bytes()),
        ("a.eeg", data),
        ("a.vmrk", BRAINVISION_MARKERS.as_bytes()),
    ])
}

#[test]
fn the_three_files_give_signals_start_and_markers() {
    let recording = open("", &plain()).unwrap();
    let info = recording.info();
    assert_eq!(
        (labels(&recording), info.start.unwrap().to_string()),
        (vec!["C3", "left, eye"], "2021-03-14 10:15:30.250".into())
    );
    assert_eq!(
        info.signals.iter().map(|s| (s.sample_rate, s.uv_per_unit)).collect::<Vec<_>>(),
        [(250.0, Some(1.0)), (250.0, Some(1e3))]
    );
    assert_eq!((notes(&recording), info.warnings.len()), (vec!["0.008+0.008 Comment/eyes, open [C3]".into()], 0));
}

#[test]
fn every_layout_gives_the_same_samples() {
    let cases = [
        ("DataOrientation=VECTORIZED", stored(VECTORIZED, i16::to_le_bytes)),
        ("[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32", stored(MULTIPLEXED, |n| f32::from(n).to_le_bytes())),
        ("[BINARY INFOS]\nbinaryformat=int_32", stored(MULTIPLEXED, |n| i32::from(n).to_le_bytes())),
        ("[Binary Infos]\nUseBigEndianOrder=YES", stored(MULTIPLEXED, i16::to_be_bytes)),
        ("[Binary Infos]\nDataOffset=3\nTrailerSize=4", [vec![9; 3], plain(), vec![9; 4]].concat()),
        ("DataFormat=ASCII\n[ASCII Infos]\nSkipLines=1", b"C3 eye\r\n1,0 10\r\n2 20\r\n-3 30".into()),
        (
            "DataFormat=ASCII\nDataOrientation=VECTORIZED\n[ASCII Infos]\nSkipColumns=1",
            b"C3 1 2 -3\neye 10 20 30\n".into(),
        ),
        ("", gzip(&plain())),
    ];
    for (settings, data) in cases {
        assert_eq!(every_signal(&open(settings, &data).unwrap()), EXPECTED, "{settings}");
    }
}

#[test]
fn any_of_the_three_opens_it_in_any_letter_case_or_encoding() {
    for header in as_people_save(&brainvision_header("").replace('\r', "")) {
        let mut all = [("A.VHDR", &header[..]), ("A.EEG", &plain()), ("A.vmrk", BRAINVISION_MARKERS.as_bytes())];
        for _ in 0..3 {
            all.rotate_left(1);
            assert_eq!(every_signal(&open_among(&all).unwrap()), EXPECTED);
        }
    }
}

#[test]
fn renamed_files_are_found_and_missing_ones_are_named() {
    let header = brainvision_header("");
    let renamed = open_among(&[("b.vhdr", header.as_bytes()), ("b.eeg", &plain())]).unwrap();
    assert_warns(&renamed, "renamed");
    assert_warns(&renamed, "markers are in \"a.vmrk\"");
    assert_refused(
        open_among(&[("a.vhdr", header.as_bytes()), ("elsewhere/a.eeg", &plain())]),
        "samples are in \"a.eeg\"",
    );
    assert_refused(open_among(&[("a.eeg", &plain())]), ".vhdr file");
    assert_refused(open_among(&[("a.vmrk", BRAINVISION_MARKERS.as_bytes())]), ".vhdr file");
}

#[test]
fn a_header_cannot_reach_into_another_folder() {
    let header = brainvision_header("").replace("=a.eeg", "=../secret");
    assert_refused(open_among(&[("in/a.vhdr", header.as_bytes()), ("secret", &plain())]), "A file is missing");
}

#[test]
fn a_wrong_length_is_a_warning_unless_it_would_mix_the_channels() {
    assert_warns(&open("DataPoints=64", &plain()).unwrap(), "promises 64 samples");
    assert_warns(&open("", &plain()[..11]).unwrap(), "3 bytes follow");
    assert_refused(open("DataPoints=4\nDataOrientation=VECTORIZED", &plain()), "cannot be told apart");
    assert_refused(open("DataFormat=ASCII", b"1 2\n3\n5 6\n"), "line 2 has 1 values");
    assert_refused(open("DataType=FREQUENCYDOMAIN", &plain()), "not signals in time");
}

#[test]
fn joins_between_segments_are_marked_and_told_of() {
    let markers = format!("{BRAINVISION_MARKERS}Mk3=New Segment,,2,1,0,20210314111111000000\nMk4=Lost,,soon\n");
    let recording = open_among(&[
        ("a.vhdr", brainvision_header("").as_bytes()),
        ("a.eeg", &plain()),
        ("a.vmrk", markers.as_bytes()),
    ])
    .unwrap();
    assert_warns(&recording, "2 segments");
    assert_eq!(
        (notes(&recording)[0].as_str(), recording.annotations().unwrap().unreadable),
        ("0.004+0.004 New Segment/", 1)
    );
}

#[test]
fn a_sample_that_is_no_number_is_zero() {
    let data: Vec<u8> = [f32::NAN, f32::INFINITY].into_iter().flat_map(f32::to_le_bytes).collect();
    assert_eq!(every_signal(&open("[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32", &data).unwrap()), [[0.0], [0.0]]);
}
