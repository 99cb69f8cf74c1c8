use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use engine::{Analysis, DEFAULT_THRESHOLD, Finding, Job, Session, Skipped, szcore};
use methods::seizure::Model;
use rayon::prelude::*;
use serde::Serialize;

use super::score;
use crate::{
    files::{self, ModelChoice, Reading},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// EDF, EDF+, BDF or BDF+ files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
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

fn threshold(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value| (0.05..=0.99).contains(value)).ok_or("it must be from 0.05 to 0.99".into())
}

#[derive(Serialize)]
struct Report {
    file: String,
    duration_s: f64,
    span_s: f64,
    warnings: Vec<String>,
    skipped: Vec<Omission>,
    findings: Vec<Finding>,
    /// Against the file's own seizure annotations.
    #[serde(skip_serializing_if = "Option::is_none")]
    agreement: Option<szcore::Scores>,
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
    for path in &arguments.files {
        match analyze(path, &model, arguments) {
            Ok(report) if arguments.json => output::json(&report)?,
            Ok(report) => print(&report)?,
            Err(error) => {
                if arguments.json {
                    output::json(&serde_json::json!({ "file": files::name(path), "error": error.to_string() }))?;
                }
                failures.push(format!("{}: {error}", files::name(path)));
            }
        }
    }
    let Some(last) = failures.pop() else { return Ok(()) };
    failures.iter().for_each(|failure| output::note(failure));
    bail!(last)
}

fn analyze(path: &Path, model: &Model, arguments: &Arguments) -> Result<Report> {
    let open = || arguments.reading.open(path).map(Session::new).map_err(|error| error.to_string());
    let opened = open().map_err(anyhow::Error::msg)?.opened();
    let wants_seizures = arguments.only.is_empty() || arguments.only.contains(&Detector::Seizure);
    let jobs: Vec<Job> =
        opened.plan.annotation_jobs().chain(opened.plan.block_jobs()).filter(|_| wants_seizures).collect();
    let bar = output::progress_bar(&files::name(path), jobs.len());
    let work = |session: &mut Result<Session, String>, job: Job| {
        let result = session.as_ref().map_err(String::clone)?.run(job, model).map_err(|error| error.to_string());
        bar.inc(1);
        result
    };
    let results: Result<Vec<_>, String> = jobs.into_par_iter().map_init(open, work).collect();
    let mut analysis = Analysis::new(&opened);
    results.map_err(anyhow::Error::msg)?.into_iter().for_each(|result| analysis.add(result));

    let findings = analysis.findings(arguments.threshold);
    let absent = arguments.only.iter().filter(|&&kind| kind != Detector::Seizure);
    let absent = absent.map(|&kind| Omission::NoDetector { kind, reason: "this version has no detector of that kind" });
    Ok(Report {
        file: files::name(path),
        duration_s: opened.info.timeline.duration_s(),
        span_s: opened.info.timeline.span_s(),
        warnings: opened.info.warnings.into_iter().chain(analysis.annotations().warning()).collect(),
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
    output::line(&format!("{file}: {duration_s:.0} s of signal, possible seizures: {}", findings.len()))?;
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
        output::line("Against the file's seizure annotations:")?;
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
