use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use engine::szcore::{self, Score, Scores};
use recording::{Annotation, Recording, Span, Timeline};
use serde::Deserialize;

use crate::{
    files::{self, Reading},
    output,
};

const LARGEST_TEXT_BYTES: u64 = 256 << 20;
const LONGEST_RECORDING_S: f64 = 1e9;

#[derive(clap::Args)]
pub struct Arguments {
    /// The true seizures: an annotation file, an annotated recording, or the output of `analyze --json`
    reference: PathBuf,
    /// The detected seizures, in any of the same forms
    detected: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The recording's length, if neither file gives it
    #[arg(long, value_name = "SECONDS", value_parser = files::above_zero)]
    duration: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

struct Marks {
    seizures: Vec<Span>,
    /// A recording knows its gaps too.
    timeline: Option<Timeline>,
    length_s: Option<f64>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let paths = [&arguments.reference, &arguments.detected];
    let open = |path: &PathBuf| arguments.reading.open(std::slice::from_ref(path)).ok();
    let recordings = paths.map(|path| open(path).filter(|recording| recording.info().timeline.span_s() > 0.0));
    let marks = |own: usize| match &recordings[own] {
        Some(recording) => recording_marks(recording, paths[own]).with_context(|| files::name(paths[own])),
        None => file_marks(paths[own], recordings[1 - own].as_ref(), &arguments.reading),
    };
    let (reference, detected) = (marks(0)?, marks(1)?);
    if let Some((one, other)) =
        reference.length_s.zip(detected.length_s).filter(|(one, other)| (one - other).abs() > 1.0)
    {
        output::note(&format!(
            "the reference is {one} s long and the detections {other} s: are they of one recording?"
        ));
    }
    let unbroken = |length_s: f64| Timeline::new([Span::between(0.0, length_s)]);
    let known = reference.timeline.or(detected.timeline).or(reference.length_s.or(detected.length_s).map(unbroken));
    let Some(timeline) = arguments.duration.map(unbroken).or(known) else {
        bail!("neither file says how long the recording is: add a recordingDuration column, or give --duration");
    };
    let length_s = timeline.span_s();
    ensure!(length_s > 0.0 && length_s < LONGEST_RECORDING_S, "a recording cannot be {length_s} s long");
    if reference.seizures.iter().chain(&detected.seizures).any(|seizure| seizure.onset >= length_s) {
        output::note(&format!("seizures that begin after the recording's end, at {length_s} s, are left out"));
    }
    let scores = szcore::score(&reference.seizures, &detected.seizures, &timeline);
    if arguments.json { output::json(&scores) } else { print(&scores) }
}

fn recording_marks(recording: &Recording, path: &Path) -> Result<Marks> {
    let timeline = recording.info().timeline.clone();
    let seizures = seizures_among(&recording.annotations()?.annotations, path);
    Ok(Marks { seizures, length_s: Some(timeline.span_s()), timeline: Some(timeline) })
}

/// `recording` is the other argument, if that is one.
fn file_marks(path: &Path, recording: Option<&Recording>, reading: &Reading) -> Result<Marks> {
    let is_small = fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() <= LARGEST_TEXT_BYTES);
    let text = is_small.then(|| fs::read(path).ok()).flatten().map(|bytes| recording::decode_text(&bytes));
    if let Some(json) = text.filter(|text| text.trim_start().starts_with('{')) {
        return analysis_marks(&json).with_context(|| files::name(path));
    }
    let file = reading.annotation_file(path)?;
    let groups = match recording {
        Some(recording) => file.place(recording.info()).map(|attachment| vec![(None, attachment)]),
        None if file.recordings().len() > 1 => {
            bail!("{}: it lists several recordings; `afterwave analyze --annotations` scores each", files::name(path));
        }
        None => file.list(),
    };
    let groups = groups.map_err(files::with_remedy).with_context(|| files::name(path))?;
    groups.iter().flat_map(|(_, group)| &group.warnings).for_each(|warning| output::note(warning));
    let annotations: Vec<Annotation> = groups.into_iter().flat_map(|(_, group)| group.annotations).collect();
    Ok(Marks { seizures: seizures_among(&annotations, path), timeline: None, length_s: file.recording_duration() })
}

fn seizures_among(annotations: &[Annotation], path: &Path) -> Vec<Span> {
    let seizures = Annotation::seizures(annotations);
    if let Some(other) = annotations.iter().find(|note| seizures.is_empty() && !note.text.eq_ignore_ascii_case("bckg"))
    {
        let (file, text) = (files::name(path), &other.text);
        output::note(&format!("{file} has events such as {text:?}, but no \"sz\" or \"seizure\" with a duration"));
    }
    seizures
}

fn analysis_marks(json: &str) -> Result<Marks> {
    #[derive(Deserialize)]
    struct Report {
        span_s: f64,
        findings: Vec<Found>,
    }
    #[derive(Deserialize)]
    struct Found {
        kind: String,
        #[serde(flatten)]
        span: Span,
    }
    let report: Report = serde_json::from_str(json).context("it is not the output of `analyze --json` for one file")?;
    let seizures = report.findings.iter().filter(|found| found.kind == "seizure").map(|found| found.span).collect();
    Ok(Marks { seizures, timeline: None, length_s: Some(report.span_s) })
}

pub fn print(scores: &Scores) -> Result<()> {
    let row = |name: &str, score: &Score| {
        let counts =
            [score.true_positives, score.false_negatives, score.false_positives].map(|count| count.to_string());
        let rates = [score.sensitivity, score.precision, score.f1, score.false_positives_per_day];
        let rates = rates.map(|rate| rate.map_or("-".into(), |rate| format!("{rate:.2}")));
        [name.into()].into_iter().chain(counts).chain(rates).collect()
    };
    let head = ["", "Found", "Missed", "False", "Sensitivity", "Precision", "F1", "False a day"];
    output::table(&head, [row("Events", &scores.event), row("Seconds", &scores.sample)])
}
