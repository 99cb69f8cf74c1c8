use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use anyhow::{Context, Result, ensure};
use engine::{Session, personal};
use indicatif::ProgressBar;
use methods::{
    Card, artifact,
    seizure::{
        self,
        train::{Offered, Progress},
    },
    spike,
};
use recording::{
    Annotation, Attachment,
    catalog::{Listed, Person},
};

use crate::{
    files::{self, Reading},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The kind of model
    model: Kind,
    /// Folders of recordings, with any seizures or spikes marked in them or in annotation files, as `list` shows them
    #[arg(required = true)]
    data_folders: Vec<PathBuf>,
    /// The model file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Scales the examples and the training steps, up to 4; 0.05 gives a rough model quickly
    #[arg(long, default_value_t = 1.0, value_parser = effort)]
    effort: f32,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Seizure,
    /// From recordings without spikes, into which simulated ones are laid; any with marked spikes only measure it
    Spike,
    /// From any recordings, which it labels by rule; marks of artifacts only measure it
    Artifact,
    /// One patient's own seizure detector, from their recordings with marked seizures
    #[value(aliases = ["personal", "patient-seizures"])]
    Patient,
    /// The Lab's model of three classes, from the Bonn data
    Screening,
    /// The Lab's decoder of left and right, from one person's runs on 21 channels over the motor strip
    Decoder,
}

fn effort(text: &str) -> Result<f32, String> {
    Some(files::above_zero(text)? as f32).filter(|&effort| effort <= 4.0).ok_or("it must be at most 4".into())
}

struct Bar(Mutex<ProgressBar>);

impl Progress for Bar {
    fn begin(&self, stage: &str, steps: usize) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = output::progress_bar(stage, steps);
    }

    fn advance(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).inc(1);
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = arguments.out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir() && !arguments.out.is_dir(), "{} cannot be written", files::name(&arguments.out));
    let bar = Bar(Mutex::new(ProgressBar::hidden()));
    let (json, card) = match arguments.model {
        Kind::Seizure => {
            let model = seizure::train::train(
                offered(arguments, seizure::train::is_known_set)?,
                arguments.seed,
                arguments.effort,
                &bar,
            )?;
            (model.to_json(), model.card().clone())
        }
        Kind::Spike => {
            let model = spike::train::train(
                offered(arguments, spike::train::is_known_set)?,
                arguments.seed,
                arguments.effort,
                &bar,
            )?;
            (model.to_json(), model.card().clone())
        }
        Kind::Artifact => {
            let model = artifact::train::train(
                offered(arguments, artifact::train::is_known_set)?,
                arguments.seed,
                arguments.effort,
                &bar,
            )?;
            (model.to_json(), model.card().clone())
        }
        Kind::Patient => patient(arguments)?,
        Kind::Screening => {
            let model = conduct(lab::Model::recipe(), arguments)?.train(0)?;
            (model.to_json(), model.card)
        }
        Kind::Decoder => {
            let outcome = conduct(lab::Decoder::recipe(), arguments)?;
            ensure!(outcome.rows().len() == 1, "a decoder learns from one person, and these runs are of several");
            let decoder = outcome.decoder(0)?;
            (decoder.to_json(), decoder.card)
        }
    };
    files::write_whole(&arguments.out, [Ok(json + "\n")])?;
    card.to_string().lines().try_for_each(output::line)
}

fn patient(arguments: &Arguments) -> Result<(String, Card)> {
    let catalog = files::catalog(&arguments.data_folders)?;
    let names: Vec<&str> = catalog.people.iter().map(|person| person.name.as_str()).collect();
    ensure!(!names.is_empty(), "there is no recording among these files");
    ensure!(
        names.len() == 1,
        "a patient's detector learns from one person, and these are {}, such as {:?} and {:?}",
        names.len(),
        names[0],
        names[1]
    );
    files::note_what_is_left(&catalog);
    let (person, mut marked) = (&catalog.people[0], Vec::new());
    for listed in &person.recordings {
        let Offered { name, recording, annotations, .. } =
            offer(person, listed, &arguments.reading).with_context(|| files::name(&listed.path))?;
        let session = Session::new(recording);
        marked.push((name, session.opened().plan.lead_names, session, annotations));
    }
    // The leads that most of the recordings have.
    let count = |leads: &Vec<String>| marked.iter().filter(|other| other.1 == *leads).count();
    let leads = marked
        .iter()
        .rev()
        .map(|own| &own.1)
        .max_by_key(|leads| (!leads.is_empty(), count(leads)))
        .cloned()
        .unwrap_or_default();
    let mut evidence = Vec::new();
    for (name, _, session, annotations) in &marked {
        match session.evidence(&leads, annotations) {
            Ok(Some(own)) => evidence.push(own),
            Ok(None) => {
                output::note(&format!("{name} marks no seizure and rejects no finding, so it is not learned from"))
            }
            Err(lack @ personal::Error::MissingLeads(_)) => {
                output::note(&format!("{name} is not learned from. {lack}"))
            }
            Err(error) => return Err(error).context(name.clone()),
        }
    }
    let model = personal::Model::learn(leads, evidence)?;
    Ok((model.to_json(), model.card()))
}

fn conduct(mut experiment: lab::Experiment, arguments: &Arguments) -> Result<lab::Outcome> {
    experiment.seed = arguments.seed.try_into().context("the seed is too large")?;
    (experiment.rate, experiment.unit) =
        (arguments.reading.rate.unwrap_or(experiment.rate), arguments.reading.unit.clone());
    super::experiment::conduct(experiment, &arguments.data_folders)
}

fn offered(arguments: &Arguments, is_known_set: fn(&str) -> bool) -> Result<Vec<Offered>> {
    let mut people = Vec::new();
    for folder in &arguments.data_folders {
        people.extend(people_to_use(folder, is_known_set).with_context(|| files::name(folder))?);
    }
    let (mut offered, mut seen) = (Vec::new(), BTreeSet::new());
    for person in &people {
        for listed in person.recordings.iter().filter(|listed| seen.insert(&listed.path)) {
            ensure!(
                !person.name.is_empty(),
                "{}: nothing says whose recording it is; put each person's in a folder of their own",
                files::name(&listed.path)
            );
            offered.push(offer(person, listed, &arguments.reading).with_context(|| files::name(&listed.path))?);
        }
    }
    Ok(offered)
}

fn offer(person: &Person, listed: &Listed, reading: &Reading) -> Result<Offered> {
    let recording = reading.open(std::slice::from_ref(&listed.path))?;
    let name = files::name(&listed.path);
    // A list that comes with a marked clip is likely to be timed for the recording that the clip was cut from.
    if !listed.annotation_files.is_empty() && !Annotation::seizures(&recording.annotations()?.annotations).is_empty() {
        output::note(&format!("{name} marks its own seizures, so its annotation files are not used"));
        return Ok(Offered::new(&person.set, &person.name, name, recording));
    }
    let attachments = reading.attachments(&listed.annotation_files, recording.info())?;
    let mut offered = Offered::new(&person.set, &person.name, name, recording);
    for Attachment { name, annotations, warnings, .. } in attachments {
        warnings.iter().for_each(|warning| output::note(&format!("{name}, for {}: {warning}", offered.name)));
        offered.annotations.extend(annotations);
    }
    Ok(offered)
}

/// From a collection that has the public sets in it, only those are taken: the rest may be unmarked or on other terms.
fn people_to_use(folder: &Path, is_known_set: fn(&str) -> bool) -> Result<Vec<Person>> {
    let catalog = files::catalog(&[folder.canonicalize()?])?;
    ensure!(!catalog.people.is_empty(), "it holds no recording");
    let (known, others): (Vec<_>, Vec<_>) =
        catalog.people.iter().cloned().partition(|person| is_known_set(&person.set));
    if known.is_empty() || others.is_empty() {
        files::note_what_is_left(&catalog);
    } else {
        let (count, folder) = (others.iter().map(|person| person.recordings.len()).sum::<usize>(), files::name(folder));
        output::note(&format!(
            "leaving out {count} recordings in {folder} that are not in a known set; name their folders to use them"
        ));
    }
    Ok(if known.is_empty() { others } else { known })
}
