use std::path::PathBuf;

use anyhow::{Context, Result};
use recording::{Annotation, Electrode, Recording, Signal, SignalKind, Span, Trigger};
use serde::Serialize;

use crate::{
    files::{self, Reading},
    output::{self, rounded},
};

/// Samples of all signals together that are decoded at a time.
const SAMPLES_AT_A_TIME: u64 = 1 << 22;
const ANNOTATIONS_SHOWN: usize = 40;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording in any format that is read
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Add each signal's first values, mean, minimum and maximum, in its own unit
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Report {
    format: String,
    start: Option<String>,
    duration_s: f64,
    span_s: f64,
    simulated: bool,
    /// The unit that other commands assume for the EEG, where the header's cannot be right.
    #[serde(skip_serializing_if = "Option::is_none")]
    plausible_unit: Option<String>,
    signals: Vec<SignalReport>,
    annotations: Vec<Annotation>,
    triggers: Vec<Trigger>,
    gaps: Vec<Span>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct SignalReport {
    label: String,
    unit: String,
    uv_per_unit: Option<f64>,
    sample_rate: f64,
    n_samples: u64,
    kind: SignalKind,
    electrodes: Vec<String>,
    #[serde(flatten)]
    stats: Option<Stats>,
}

/// All `None` for a signal that is empty or uncalibrated.
#[derive(Clone, Default, Serialize)]
struct Stats {
    first3: Option<Vec<f32>>,
    mean: Option<f64>,
    min: Option<f32>,
    max: Option<f32>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let report = report(arguments).with_context(|| files::name(&arguments.file))?;
    if arguments.json { output::json(&report) } else { print(&report) }
}

fn report(arguments: &Arguments) -> Result<Report> {
    let recording = arguments.reading.open_as_written(std::slice::from_ref(&arguments.file))?;
    let (info, scan) = (recording.info(), recording.annotations()?);
    let mut stats = if arguments.stats { stats(&recording)? } else { Vec::new() }.into_iter();
    let signal = |signal: &Signal| SignalReport {
        label: signal.label.clone(),
        unit: signal.unit.clone(),
        uv_per_unit: signal.uv_per_unit,
        sample_rate: signal.sample_rate,
        n_samples: signal.n_samples,
        kind: signal.meaning().kind,
        electrodes: signal.meaning().electrodes.iter().map(Electrode::to_string).collect(),
        stats: stats.next(),
    };
    Ok(Report {
        format: info.format.clone(),
        start: info.start.map(|start| start.format("%Y-%m-%dT%H:%M:%S%.6f").to_string()),
        duration_s: info.timeline.duration_s(),
        span_s: info.timeline.span_s(),
        simulated: info.simulated,
        plausible_unit: info.unit_doubt.clone().filter(|doubt| doubt.claimed.is_some()).map(|doubt| doubt.plausible),
        signals: info.signals.iter().map(signal).collect(),
        triggers: recording.triggers()?,
        gaps: info.timeline.gaps().collect(),
        warnings: info.warnings.iter().cloned().chain(scan.warnings()).collect(),
        annotations: scan.annotations,
    })
}

fn stats(recording: &Recording) -> Result<Vec<Stats>, recording::Error> {
    let signals = &recording.info().signals;
    let parts = signals.iter().map(|signal| signal.n_samples).sum::<u64>().div_ceil(SAMPLES_AT_A_TIME);
    let mut all = vec![Stats::default(); signals.len()];
    for part in output::progress_bar("Reading", parts as usize).wrap_iter(0..parts) {
        let share = |(index, signal): (usize, &Signal)| {
            (index, signal.n_samples * part / parts..signal.n_samples * (part + 1) / parts)
        };
        let values = recording.read(&signals.iter().enumerate().map(share).collect::<Vec<_>>())?;
        for ((stats, values), signal) in all.iter_mut().zip(values).zip(signals) {
            if values.is_empty() || !signal.calibrated {
                continue;
            }
            let first3 = stats.first3.get_or_insert_default();
            first3.extend(values.iter().take(3 - first3.len()));
            *stats.mean.get_or_insert(0.0) +=
                values.iter().map(|&v| f64::from(v)).sum::<f64>() / signal.n_samples as f64;
            stats.min = values.iter().copied().chain(stats.min).reduce(f32::min);
            stats.max = values.iter().copied().chain(stats.max).reduce(f32::max);
        }
    }
    Ok(all)
}

fn print(report: &Report) -> Result<()> {
    let start =
        report.start.as_ref().map_or("start unknown".into(), |start| format!("started {}", start.replace('T', " ")));
    let simulated = if report.simulated { ", simulated" } else { "" };
    let start = start.trim_end_matches(".000000");
    output::line(&format!("{}, {start}, {} s of signal{simulated}", report.format, rounded(report.duration_s)))?;

    let with_stats = report.signals.iter().any(|signal| signal.stats.is_some());
    let head = &["Label", "Electrodes", "Unit", "Rate (Hz)", "Mean", "Min", "Max"][..if with_stats { 7 } else { 4 }];
    let row = |signal: &SignalReport| {
        let described =
            [signal.label.clone(), signal.electrodes.join("-"), signal.unit.clone(), rounded(signal.sample_rate)];
        let figures = signal.stats.iter().flat_map(|stats| [stats.mean.map(|mean| mean as f32), stats.min, stats.max]);
        described
            .into_iter()
            .chain(figures.map(|figure| figure.map_or("-".into(), |figure| figure.to_string())))
            .collect()
    };
    output::line(&format!("Signals: {}", report.signals.len()))?;
    output::table(head, report.signals.iter().map(row))?;

    if !report.gaps.is_empty() {
        output::line(&format!("Gaps: {}", report.gaps.len()))?;
        output::table(
            &["Onset (s)", "Length (s)"],
            report.gaps.iter().map(|gap| vec![rounded(gap.onset), rounded(gap.duration)]),
        )?;
    }
    if !report.annotations.is_empty() {
        output::line(&format!("Annotations: {}", report.annotations.len()))?;
        let row = |note: &Annotation| {
            vec![rounded(note.onset), note.duration.map(rounded).unwrap_or_default(), note.text.clone()]
        };
        output::table(
            &["Onset (s)", "Length (s)", "Text"],
            report.annotations.iter().take(ANNOTATIONS_SHOWN).map(row),
        )?;
        if report.annotations.len() > ANNOTATIONS_SHOWN {
            output::line(&format!("  and {} more, which --json lists", report.annotations.len() - ANNOTATIONS_SHOWN))?;
        }
    }
    if !report.triggers.is_empty() {
        output::line(&format!("Triggers: {}, which --json lists", report.triggers.len()))?;
    }
    report.warnings.iter().try_for_each(|warning| output::line(&format!("Warning: {warning}")))
}
