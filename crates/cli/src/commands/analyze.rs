use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use engine::{
    Analysis, DEFAULT_THRESHOLD, Detectors, Export, Finding, Info, Job, Kind, Session, Skipped, Span, TableFormat,
    artifact::{Class, Suspect},
    personal,
    review::{Group, Review, Sorting},
    spike, szcore,
};
use indicatif::ProgressBar;
use methods::seizure::Model;
use rayon::prelude::*;
use serde::Serialize;

use super::score;
use crate::{
    archive::{Archive, Shard},
    files::{self, Item, Reading},
    models::{ModelChoice, Models},
    output,
    parallel::in_order,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders of them with their annotation files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Write a SzCORE table for each recording into this folder, passing over those that it already has
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Do only one part of the recordings, such as 3/16, to spread them over machines
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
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
    /// The same for a spike
    #[arg(long, default_value_t = spike::DEFAULT_THRESHOLD, value_parser = threshold)]
    spike_threshold: f64,
    #[command(flatten)]
    model: ModelChoice,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    fn wants(&self, detector: Detector) -> bool {
        // The tables hold seizures alone, so a run that only writes them looks for nothing else.
        let is_shown = detector == Detector::Seizure || self.out.is_none() || self.json;
        self.only.contains(&detector) || self.only.is_empty() && is_shown
    }

    fn wanted(&self) -> [bool; 3] {
        [Detector::Seizure, Detector::Spike, Detector::Artifact].map(|kind| self.wants(kind))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Detector {
    Seizure,
    Spike,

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
    skipped: Vec<Skipped>,
    /// The seizures, then the spikes, then the artifacts.
    findings: Vec<Finding>,
    /// Against the seizures that the annotations mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    agreement: Option<szcore::Scores>,
    /// Of the spikes, as rows for people.
    #[serde(skip)]
    groups: Vec<Vec<String>>,
    /// On the artifacts and the electrodes, for people.
    #[serde(skip)]
    quality: Vec<String>,
}

#[derive(Serialize)]
struct StudyFile {
    file: String,
    #[serde(flatten)]
    span: Span,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let models = arguments.model.load()?;
    let tasks = tasks(arguments, &models)?;
    let is_alone = tasks.len() == 1;
    let bar = if is_alone { ProgressBar::hidden() } else { output::progress_bar("Analysing", tasks.len()) };
    let mut failures = Vec::new();
    let do_task = |(item, table): &Task| analyze(item, table.as_deref(), &models, arguments, is_alone);
    in_order(&tasks, do_task, |(item, table), outcome| {
        bar.inc(1);
        let file = files::name(&item.paths[0]);
        bar.suspend(|| match (outcome, table) {
            (Ok(report), _) if arguments.json => output::json(&report),
            (Ok(report), None) => print(&report, arguments),
            (Ok(report), Some(table)) => {
                report.caveats(arguments).for_each(|caveat| output::note(&format!("{file}: {caveat}")));
                output::line(&format!(
                    "{}: possible seizures: {}",
                    files::name(table),
                    report.of_kind(Kind::Seizure).count()
                ))
            }
            (Err(error), _) => {
                failures.push(format!("{file}: {error:#}"));
                let line = serde_json::json!({ "file": file, "error": format!("{error:#}") });
                if arguments.json { output::json(&line) } else { Ok(()) }
            }
        })
    })?;
    bar.finish_and_clear();
    let Some(last) = failures.pop() else { return Ok(()) };
    failures.iter().for_each(|failure| output::note(failure));
    bail!(last)
}

/// A recording, and where its table goes.
type Task = (Item, Option<PathBuf>);

fn tasks(arguments: &Arguments, models: &Models) -> Result<Vec<Task>> {
    let items = Item::all(&arguments.files, arguments.study)?;
    let tables = match &arguments.out {
        Some(folder) => {
            ensure!(arguments.wants(Detector::Seizure), "--out writes seizures, which --only leaves out");
            let version =
                [models.seizure.version()].into_iter().chain(models.personal.as_ref().map(personal::Model::version));
            let settings = serde_json::json!({
                "format_version": 1, "model": version.collect::<Vec<_>>().join(" "), "threshold": arguments.threshold,
                "study": arguments.study, "rate": arguments.reading.rate, "unit": arguments.reading.unit,
            });
            Archive::open(folder, &settings)?.tables(&items, &arguments.files)?.into_iter().map(Some).collect()
        }
        None => vec![None; items.len()],
    };
    let is_ours = |&(index, _): &(usize, Task)| arguments.shard.is_none_or(|shard| shard.has(index));
    let (done, to_do): (Vec<Task>, Vec<Task>) = (items.into_iter().zip(tables).enumerate().filter(is_ours))
        .map(|(_, task)| task)
        .partition(|(item, table)| table.as_ref().is_some_and(|table| Archive::is_done(table, item)));
    if !done.is_empty() {
        output::note(&format!("already done: {}; to do: {}", done.len(), to_do.len()));
    }
    Ok(to_do)
}

/// Does the jobs on all cores, and adds their results. Without a label there is no progress bar.
pub fn work(
    session: &Session,
    jobs: Vec<Job>,
    detectors: Detectors,
    analysis: &mut Analysis,
    label: Option<&str>,
) -> Result<()> {
    let bar = label.map_or_else(ProgressBar::hidden, |label| output::progress_bar(label, jobs.len()));
    let results: Result<Vec<_>, _> =
        jobs.into_par_iter().map(|job| session.run_with(job, detectors).inspect(|_| bar.inc(1))).collect();
    results?.into_iter().for_each(|result| analysis.add(result));
    Ok(())
}

/// Those of the patient's own detector, if one was given.
pub fn personal_findings(session: &Session, models: &Models, threshold: f64) -> Result<Vec<Finding>, personal::Error> {
    let Some(model) = &models.personal else { return Ok(Vec::new()) };
    Ok(personal::findings(&session.search_with(model, drop)?, threshold))
}

fn write_table(
    table: &Path,
    session: &Session,
    analysis: &Analysis,
    model: &Model,
    seizures: Vec<Finding>,
) -> Result<()> {
    // An empty table would say that nothing was found.
    if let Some(obstacle) = &analysis.plan().obstacle {
        bail!("the detector cannot run, since {obstacle}");
    }
    let export = Export::Events {
        events: seizures.into_iter().map(engine::event_of).collect(),
        format: TableFormat::Szcore,
        anonymize: false,
    };
    table
        .parent()
        .map(fs::create_dir_all)
        .transpose()
        .with_context(|| format!("{} cannot be written", files::name(table)))?;
    files::write_whole(table, session.export(export, model)?.map(|piece| Ok(piece?)))
}

fn analyze(
    item: &Item,
    table: Option<&Path>,
    models: &Models,
    arguments: &Arguments,
    is_alone: bool,
) -> Result<Report> {
    let session = Session::new(arguments.reading.open(&item.paths)?);
    let (opened, file) = (session.opened(), files::name(&item.paths[0]));
    let mut analysis = Analysis::new(&opened);
    let marks = [&item.annotation_files[..], &arguments.annotations].concat();
    analysis.attach(arguments.reading.attachments(&marks, &opened.info)?);
    let (wanted, jobs) = (arguments.wanted(), opened.plan.annotation_jobs().chain(opened.plan.block_jobs()).collect());
    work(&session, jobs, models.detectors(wanted), &mut analysis, is_alone.then_some(&file))?;
    let (findings, mut warnings) = (analysis.findings(arguments.threshold), opened.info.warnings.clone());
    let mut skipped = vec![analysis.skipped(), analysis.spikes_skipped(), analysis.artifacts_skipped()];
    let personal = match wanted[0].then(|| personal_findings(&session, models, arguments.threshold)).transpose() {
        Err(lack @ personal::Error::MissingLeads(_)) if table.is_none() => {
            if arguments.json {
                skipped.push(vec![Skipped::new(Kind::Seizure, lack.to_string(), None)]);
            }
            warnings.push(lack.to_string());
            Vec::new()
        }
        found => found?.unwrap_or_default(),
    };
    let seizures = [&findings[..], &personal].concat();
    table.map(|table| write_table(table, &session, &analysis, &models.seizure, seizures.clone())).transpose()?;

    let of_study = opened.info.files.iter().filter(|_| item.paths.len() > 1);

    Ok(Report {
        file,
        files: of_study.map(|file| StudyFile { file: files::name(&file.path), span: file.span }).collect(),
        duration_s: opened.info.timeline.duration_s(),
        span_s: opened.info.timeline.span_s(),
        warnings: [warnings, analysis.warnings()].concat(),
        skipped: skipped.into_iter().flatten().filter(|part| wanted[part.kind as usize]).collect(),
        agreement: analysis.agreement(&findings).filter(|_| wanted[0]),
        findings: [seizures, analysis.spikes(arguments.spike_threshold), analysis.artifacts(None)].concat(),
        quality: quality(&analysis),
        groups: if arguments.json { Vec::new() } else { groups(&analysis, &opened.info, arguments.spike_threshold) },
    })
}

fn quality(analysis: &Analysis) -> Vec<String> {
    let leads = analysis.quality();
    let share = |&class: &Class| {
        let mean = leads.iter().map(|lead| lead.share(class)).sum::<f64>() / leads.len() as f64;
        format!("{} {:.1} %", class.label(), 100.0 * mean)
    };
    let shares: Vec<String> = Class::ALL[1..].iter().map(share).collect();
    let suspect = |Suspect { contact, trouble, share, .. }| {
        format!("{contact} may be bad: it is {trouble} for {:.0} % of the time", 100.0 * share)
    };
    let all = (!leads.is_empty()).then(|| format!("Artifacts, as shares of all leads' seconds: {}", shares.join(", ")));
    all.into_iter().chain(analysis.suspects().into_iter().map(suspect)).collect()
}

fn groups(analysis: &Analysis, info: &Info, threshold: f64) -> Vec<Vec<String>> {
    let spikes = Review::default().spikes(&Sorting::new(analysis, info, &[], threshold), &[], &[]);
    let row = |group: &Group| {
        let (count, best) = (group.members.len(), &spikes.all[group.members[0]]);
        let rate = count as f64 * 3600.0 / info.timeline.duration_s();
        vec![
            group.title.clone(),
            count.to_string(),
            format!("{rate:.0}"),
            format!("{:.2}", best.time),
            format!("{:.2}", best.score),
        ]
    };
    spikes.groups.iter().map(row).collect()
}

fn print(report: &Report, arguments: &Arguments) -> Result<()> {
    let Report { file, duration_s, .. } = report;
    let more = report.files.len().checked_sub(1).map_or(String::new(), |more| format!(" and {more} more"));
    let seizures: Vec<&Finding> = report.of_kind(Kind::Seizure).collect();
    let count = if arguments.wants(Detector::Seizure) {
        let own = seizures.iter().filter(|found| found.label == personal::LABEL).count();
        let by_own = if own > 0 { format!("; by the personal detector: {own}") } else { String::new() };
        format!(", possible seizures: {}{by_own}", seizures.len() - own)
    } else {
        String::new()
    };
    output::line(&format!("{file}{more}: {duration_s:.0} s of signal{count}"))?;
    if !seizures.is_empty() {
        let row = |Finding { span, score, channels, label, .. }: &Finding| {
            vec![
                format!("{:.0}", span.onset),
                format!("{:.0}", span.duration),
                format!("{score:.2}"),
                if *label == personal::LABEL { "(personal detector)".into() } else { channels.join(", ") },
            ]
        };
        output::table(&["Onset (s)", "Length (s)", "Score", "Leads"], seizures.into_iter().map(row))?;
    }
    if let Some(agreement) = &report.agreement {
        let has_own = report.findings.iter().any(|found| found.label == personal::LABEL);
        output::line(&format!(
            "Against the marked seizures{}:",
            if has_own { ", of the general detector" } else { "" }
        ))?;
        score::print(agreement)?;
    }
    if arguments.wants(Detector::Spike) {
        output::line(&format!("Possible spikes: {}", report.of_kind(Kind::Spike).count()))?;
    }
    if !report.groups.is_empty() {
        output::table(&["Group", "Count", "An hour", "Best at (s)", "Its score"], report.groups.iter().cloned())?;
    }
    report.quality.iter().cloned().chain(report.caveats(arguments)).try_for_each(|line| output::line(&line))
}

impl Report {
    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.kind == kind)
    }

    fn caveats(&self, arguments: &Arguments) -> impl Iterator<Item = String> {
        let kinds = arguments.wanted().into_iter().filter(|&is_wanted| is_wanted).count();
        let line = |(opening, Skipped { span, reason, .. }): (String, &Skipped)| match span {
            Some(span) => format!("{opening} from {:.1} to {:.1} s: {reason}", span.onset, span.end()),
            None => format!("{opening}: {reason}"),
        };
        let parts: Vec<String> = Skipped::merged(&self.skipped, kinds).into_iter().map(line).collect();
        parts.into_iter().chain(self.warnings.iter().map(|warning| format!("Warning: {warning}")))
    }
}
