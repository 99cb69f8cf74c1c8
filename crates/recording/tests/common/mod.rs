// Each test file uses a part of this.
#![allow(dead_code)]

use std::io::Write;

use afterwave_recording::{Annotation, Error, FileSet, Overrides, Recording};

pub fn files(all: &[(&str, &[u8])]) -> FileSet {
    all.iter().fold(FileSet::default(), |files, (name, bytes)| files.with(name, bytes.to_vec()))
}

/// Opens the first.
pub fn open_among(all: &[(&str, &[u8])]) -> Result<Recording, Error> {
    Recording::open_in(&files(all), &[all[0].0.into()], &Overrides::default())
}

pub fn with_rate(rate: f64) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.rate = Some(rate);
    overrides
}

pub fn all(recording: &Recording, signal: usize) -> Vec<f32> {
    recording.read(&[(signal, 0..u64::MAX)]).unwrap().remove(0)
}

pub fn every_signal(recording: &Recording) -> Vec<Vec<f32>> {
    (0..recording.info().signals.len()).map(|signal| all(recording, signal)).collect()
}

pub fn labels(recording: &Recording) -> Vec<&str> {
    recording.info().signals.iter().map(|signal| signal.label.as_str()).collect()
}

pub fn gaps(recording: &Recording) -> Vec<(f64, f64)> {
    recording.info().timeline.gaps().map(|gap| (gap.onset, gap.duration)).collect()
}

/// Each as "onset+duration text [leads]".
pub fn said(annotations: &[Annotation]) -> Vec<String> {
    let line = |note: &Annotation| {
        let rounded = |seconds: f64| (seconds * 1e6).round() / 1e6 + 0.0;
        let duration = note.duration.map(|seconds| format!("+{}", rounded(seconds))).unwrap_or_default();
        let leads = if note.channels.is_empty() { String::new() } else { format!(" [{}]", note.channels.join(" ")) };
        format!("{}{duration} {}{leads}", rounded(note.onset), note.text)
    };
    annotations.iter().map(line).collect()
}

pub fn notes(recording: &Recording) -> Vec<String> {
    said(&recording.annotations().unwrap().annotations)
}

#[track_caller]
pub fn assert_among(sentences: &[String], words: &str) {
    assert!(sentences.iter().any(|sentence| sentence.contains(words)), "{words:?} is not in {sentences:?}");
}

#[track_caller]
pub fn assert_warns(recording: &Recording, words: &str) {
    assert_among(&recording.info().warnings, words);
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, Error>, words: &str) {
    assert_among(&[outcome.err().expect("it should be refused").to_string()], words);
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The same text in every encoding that needs no guess, with every line end.
pub fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let encoded = |text: String| {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{text}");
        let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(&text, u16::to_le_bytes)];
        wide.into_iter().chain([gzip(text.as_bytes()), text.trim_end().into(), marked.into()])
    };
    ["\n", "\r\n", "\r", "\n\n", " \n"].into_iter().flat_map(|end| encoded(text.replace('\n', end))).collect()
}
