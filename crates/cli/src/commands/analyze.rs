use std::path::PathBuf;

use anyhow::{Result, bail};
use engine::{Analysis, DEFAULT_THRESHOLD, Finding, Job, Session, Skipped, Span, szcore};
use methods::seizure::Model;
use rayon::prelude::*;
use serde::Serialize;

use super::score;
use crate::{
    files::{self, Item, ModelChoice, Reading},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders of them with their annotation files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Analyse each person's consecutive files as one study
    #[arg(long)]
    study: bool,
    /// An annotation file to compare the findings with; may be given more than once
    #[arg(long, value_name = "FILE")]
    annotations: Vec<PathBuf>,
    /// The detectors to run, separated by commas [default: all that there are]
    #[arg(long, value_delimiter = ',', value_name = "KINDS")]
    only: Vec<Detector>,
    /// The score that a seizure must reach, from 0.05 to 0.99. Lower finds more
    #[arg(long, default_value_t = DEFAULT_THRESHOLD, value_parser = threshold)]
    threshold: f64,
    #[command(flatten)]
    model: ModelChoice,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Detector {
    Seizure,
    #[value(hide = true)]
    Spike,
    #[value(hide = true)]
    Artifact,
}

pub fn threshold(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value| (0.05..=0.99).contains(value)).ok_or("it must be from 0.05 to 0.99".into())
}

#[derive(Serialize)]
struct Report {
    file: String,
    /// Those of a study, of which `file` is the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    files: Vec<StudyFile>,
    duration_s: f64,
    span_s: f64,
    warnings: Vec<String>,
    skipped: Vec<Omission>,
    findings: Vec<Finding>,
    /// Against the seizures that the annotations mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    agreement: Option<szcore::Scores>,
}

#[derive(Serialize)]
struct StudyFile {
    file: String,
    #[serde(flatten)]
    span: Span,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Omission {
    Skipped(Skipped),
    NoDetector { kind: Detector, reason: &'static str },
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let model = arguments.model.load()?;
    let mut failures = Vec::new();
    for item in Item::all(&arguments.files, arguments.study)? {
        let file = files::name(&item.paths[0]);
        match analyze(item, &model, arguments) {
            Ok(report) if arguments.json => output::json(&report)?,
            Ok(report) => print(&report)?,
            Err(error) => {
                if arguments.json {
                    output::json(&serde_json::json!({ "file": file, "error": format!("{error:#}") }))?;
                }
                failures.push(format!("{file}: {error:#}"));
            }
        }
    }
    let Some(last) = failures.pop() else { return Ok(()) };
    failures.iter().for_each(|failure| output::note(failure));
    bail!(last)
}

/// Does the jobs on all cores, and adds their results.
pub fn work(session: &Session, jobs: Vec<Job>, model: &Model, analysis: &mut Analysis, label: &str) -> Result<()> {
    let bar = output::progress_bar(label, jobs.len());
    let results: Result<Vec<_>, _> =
        jobs.into_par_iter().map(|job| session.run(job, model).inspect(|_| bar.inc(1))).collect();
    results?.into_iter().for_each(|result| analysis.add(result));
    Ok(())
}

fn analyze(item: Item, model: &Model, arguments: &Arguments) -> Result<Report> {
    let session = Session::new(arguments.reading.open(&item.paths)?);
    let (opened, file) = (session.opened(), files::name(&item.paths[0]));
    let mut analysis = Analysis::new(&opened);
    analysis.attach(
        arguments
            .reading
            .attachments(&[item.annotation_files, arguments.annotations.clone()].concat(), &opened.info)?,
    );
    let wants_seizures = arguments.only.is_empty() || arguments.only.contains(&Detector::Seizure);
    let jobs = opened.plan.annotation_jobs().chain(opened.plan.block_jobs()).filter(|_| wants_seizures).collect();
    work(&session, jobs, model, &mut analysis, &file)?;

    let of_study = opened.info.files.iter().filter(|_| item.paths.len() > 1);
    let findings = analysis.findings(arguments.threshold);
    let absent = arguments.only.iter().filter(|&&kind| kind != Detector::Seizure);
    let absent = absent.map(|&kind| Omission::NoDetector { kind, reason: "this version has no detector of that kind" });
    Ok(Report {
        file,
        files: of_study.map(|file| StudyFile { file: files::name(&file.path), span: file.span }).collect(),
        duration_s: opened.info.timeline.duration_s(),
        span_s: opened.info.timeline.span_s(),
        warnings: opened.info.warnings.into_iter().chain(analysis.warnings()).collect(),
        skipped: analysis
            .skipped()
            .into_iter()
            .filter(|_| wants_seizures)
            .map(Omission::Skipped)
            .chain(absent)
            .collect(),
        agreement: analysis.agreement(&findings),
        findings,
    })
}

fn print(report: &Report) -> Result<()> {
    let Report { file, duration_s, findings, .. } = report;
    let more = report.files.len().checked_sub(1).map_or(String::new(), |more| format!(" and {more} more"));
    output::line(&format!("{file}{more}: {duration_s:.0} s of signal, possible seizures: {}", findings.len()))?;
    if !findings.is_empty() {
        let row = |Finding { span, score, channels, .. }: &Finding| {
            vec![
                format!("{:.0}", span.onset),
                format!("{:.0}", span.duration),
                format!("{score:.2}"),
                channels.join(", "),
            ]
        };
        output::table(&["Onset (s)", "Length (s)", "Score", "Leads"], findings.iter().map(row))?;
    }
    if let Some(agreement) = &report.agreement {
        output::line("Against the marked seizures:")?;
        score::print(agreement)?;
    }
    for omission in &report.skipped {
        output::line(&match omission {
            Omission::Skipped(Skipped { span: Some(span), reason, .. }) => {
                format!("Not analysed from {:.1} to {:.1} s: {reason}", span.onset, span.end())
            }
            Omission::Skipped(Skipped { reason, .. }) => format!("Not analysed: {reason}"),
            Omission::NoDetector { reason, .. } => format!("Not analysed: {reason}"),
        })?;
    }
    report.warnings.iter().try_for_each(|warning| output::line(&format!("Warning: {warning}")))
}
