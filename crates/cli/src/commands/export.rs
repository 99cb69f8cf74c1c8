use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use engine::{
    Analysis, Annotation, DEFAULT_THRESHOLD, Display, EdfOptions, Event, Export, Info, MontageChoice, Opened,
    PatientWords, Session, Span, Standard, TableFormat,
};

use super::analyze;
use crate::{
    files::{self, Item, Reading},
    models::ModelChoice,
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording, or a folder with the files of one study
    file: PathBuf,
    /// The file to write: .edf or .bdf for signals, .tsv for SzCORE, .csv for any table
    out: PathBuf,
    /// What to write [default: the recording, or for .tsv and .csv the findings]
    #[arg(long)]
    what: Option<What>,
    /// The clip's start, in seconds from the first sample
    #[arg(long, value_name = "S", value_parser = seconds)]
    from: Option<f64>,
    /// The clip's end
    #[arg(long, value_name = "S", value_parser = seconds)]
    to: Option<f64>,
    /// An annotation file to add; may be given more than once
    #[arg(long, value_name = "FILE")]
    annotations: Vec<PathBuf>,
    /// Clear the patient and recording fields and the date, and print the annotation texts for review
    #[arg(long)]
    anonymize: bool,
    /// Leave out the annotations with this text; may be given more than once
    #[arg(long, value_name = "TEXT")]
    omit: Vec<String>,
    /// Leave out every annotation
    #[arg(long)]
    no_annotations: bool,
    /// Write the leads of a montage, through the page's filters, in place of the signals as they are
    #[arg(long, value_parser = montages())]
    montage: Option<Standard>,
    /// The length of a row of band powers
    #[arg(long, value_name = "S", default_value = "2", value_parser = files::above_zero)]
    window: f64,
    /// The score that a seizure or a spike must reach
    #[arg(long, default_value_t = DEFAULT_THRESHOLD, value_parser = analyze::threshold)]
    threshold: f64,
    #[command(flatten)]
    model: ModelChoice,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum What {
    Recording,
    /// The seizures that the detector finds
    Findings,
    /// The spikes that it finds, as CSV
    Spikes,
    /// The artifacts that it finds, as CSV
    Artifacts,
    /// The annotations
    Marks,
    /// Band powers, a row for each window
    Bands,
    /// The detector's score, a row for each second
    Scores,
    /// The score and each lead's features
    Features,
}

fn montages() -> impl TypedValueParser<Value = Standard> {
    let named = |name: String| {
        Standard::ALL.iter().find(|(_, own, _)| *own == name).map_or(Standard::Recorded, |found| found.0)
    };
    PossibleValuesParser::new(Standard::ALL.map(|(_, name, help)| PossibleValue::new(name).help(help))).map(named)
}

fn seconds(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("it must be 0 or more seconds".into())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ending = arguments.out.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let what =
        arguments.what.unwrap_or(if matches!(&*ending, "tsv" | "csv") { What::Findings } else { What::Recording });
    let name = files::name(&arguments.file);
    let [item] = &Item::all(std::slice::from_ref(&arguments.file), true)?[..] else {
        bail!("{name}: its recordings are not one study; `afterwave list` shows how they are grouped");
    };
    let annotation_files = [&item.annotation_files[..], &arguments.annotations].concat();
    let is_out = |path: &PathBuf| {
        path.canonicalize().is_ok_and(|path| arguments.out.canonicalize().is_ok_and(|out| out == path))
    };
    ensure!(
        !item.paths.iter().chain(&annotation_files).any(is_out),
        "{} is being read, and is not written over",
        files::name(&arguments.out)
    );

    let wanted = [What::Findings, What::Spikes, What::Artifacts].map(|kind| kind == what);
    ensure!(
        !wanted[1..].contains(&true) || ending != "tsv",
        "SzCORE's TSV holds seizures only; write spikes and artifacts to a .csv"
    );
    let (session, models) =
        (Session::new(arguments.reading.open(&item.paths).context(name.clone())?), arguments.model.load()?);
    let opened = session.opened();
    let mut analysis = Analysis::new(&opened);
    analysis.attach(arguments.reading.attachments(&annotation_files, &opened.info)?);
    let notes = opened.plan.annotation_jobs().filter(|_| matches!(what, What::Recording | What::Marks));
    let jobs = notes.chain(opened.plan.block_jobs().filter(|_| wanted.contains(&true))).collect();
    analyze::work(&session, jobs, models.detectors(wanted), &mut analysis, Some(&name)).context(name.clone())?;

    let personal = wanted[0]
        .then(|| analyze::personal_findings(&session, &models, arguments.threshold))
        .transpose()
        .context(name.clone())?;
    let personal = personal.into_iter().flatten().map(engine::event_of).collect();
    let mut exporter =
        session.export(plan(arguments, what, &ending, &opened, &analysis, personal)?, &models.seizure).context(name)?;
    opened.info.warnings.iter().chain(&analysis.warnings()).for_each(|warning| output::note(warning));
    let bar = output::progress_bar("Writing", output::FINE_STEPS);
    let next = || {
        output::set_share(&bar, exporter.progress());
        Some(exporter.next()?.map_err(anyhow::Error::from))
    };
    files::write_whole(&arguments.out, std::iter::from_fn(next))?;
    bar.finish_and_clear();
    exporter.notes().iter().for_each(|note| output::note(note));
    if exporter.ending() != ending {
        output::note(&format!(
            "the file is {0}, and programs that go by the name need it to end in .{1}",
            exporter.ending().to_uppercase(),
            exporter.ending()
        ));
    }
    Ok(())
}

fn plan(
    arguments: &Arguments,
    what: What,
    ending: &str,
    opened: &Opened,
    analysis: &Analysis,
    personal: Vec<Event>,
) -> Result<Export> {
    let span_s = opened.info.timeline.span_s();
    let (from, to) = (arguments.from.unwrap_or(0.0), arguments.to.unwrap_or(span_s));
    let clip = arguments.from.or(arguments.to).map(|_| Span::between(from, to.min(span_s)));
    ensure!(clip.is_none() || from < span_s, "--from is {from} s, but the recording ends at {span_s} s");
    ensure!(clip.is_none() || from < to, "--to must be later than --from");
    let display = arguments.montage.map(|standard| Display::new(MontageChoice::Standard(standard)));
    if let Some(montage) =
        display.as_ref().map(|display| &display.montage).filter(|montage| !montage.suits(&opened.info))
    {
        bail!("the recording lacks the electrodes for this montage: {}", montage.name());
    }
    if let Some(absent) =
        arguments.omit.iter().find(|text| !analysis.annotations().iter().any(|note| is_text(note, text, &opened.info)))
    {
        bail!("no annotation has the text {absent:?}");
    }
    let is_kept = |note: &Annotation| {
        clip.is_none_or(|clip| note.touches(clip))
            && !arguments.no_annotations
            && !arguments.omit.iter().any(|text| is_text(note, text, &opened.info))
    };
    let annotations: Vec<Annotation> = analysis.annotations().iter().filter(|note| is_kept(note)).cloned().collect();
    if arguments.anonymize && matches!(what, What::Recording | What::Marks) {
        show_for_review(annotations.clone(), &opened.info);
    }
    let table = |mut events: Vec<Event>| {
        events.retain(|event| is_kept(&event.annotation));
        let format = if ending == "tsv" { TableFormat::Szcore } else { TableFormat::Csv };
        Export::Events { events, format, anonymize: arguments.anonymize }
    };
    Ok(match what {
        What::Recording => {
            let mut options = EdfOptions::default();
            (options.clip, options.anonymize, options.annotations) = (clip, arguments.anonymize, annotations);
            options.bdf =
                [("edf", false), ("bdf", true)].into_iter().find(|(name, _)| *name == ending).map(|(_, bdf)| bdf);
            Export::Recording { display, options }
        }
        What::Findings | What::Spikes | What::Artifacts => match &opened.plan.obstacle {
            Some(obstacle) => bail!("the detector cannot run, since {obstacle}"),
            None if what == What::Spikes => table(analysis.found_spike_events(arguments.threshold)),
            None if what == What::Artifacts => table(analysis.found_artifact_events()),
            None => table([analysis.found_events(arguments.threshold), personal].concat()),
        },
        What::Marks => table(annotations.into_iter().map(Event::of_annotation).collect()),
        What::Bands => Export::BandPowers {
            display: display.unwrap_or_else(|| Display::first_for(&opened.info)),
            window_s: arguments.window,
            clip,
        },
        What::Scores | What::Features => Export::Scores { with_features: what == What::Features, clip },
    })
}

/// As it is in the file, or as it is shown for review.
fn is_text(note: &Annotation, text: &str, info: &Info) -> bool {
    note.text == text || PatientWords::of(info).mask(&note.text) == text
}

fn show_for_review(mut annotations: Vec<Annotation>, info: &Info) {
    PatientWords::of(info).mask_all(&mut annotations);
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    annotations.into_iter().for_each(|note| *counts.entry(note.text).or_default() += 1);
    if !counts.is_empty() {
        output::note(
            "read these annotation texts before sharing the file; --omit TEXT or --no-annotations leaves them out",
        );
    }
    counts.iter().for_each(|(text, count)| output::note(&format!("{count:>6} × {text}")));
}
