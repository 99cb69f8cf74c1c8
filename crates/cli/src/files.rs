//! Opening what the arguments name, and writing results.

use std::{
    collections::BTreeSet,
    fs,
    hash::{BuildHasher, RandomState},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use recording::{
    AnnotationFile, Attachment, CodePage, Error, Info, Overrides, Recording, Times,
    catalog::{Catalog, Person},
};

use crate::{
    disk::{self, Disk},
    output,
};

/// The options of every command that reads recordings.
#[derive(clap::Args, Clone)]
pub struct Reading {
    /// The true sample rate, if the header lacks it or has it wrong (that of the fastest signal)
    #[arg(long, value_name = "HZ", value_parser = above_zero)]
    pub rate: Option<f64>,
    /// The true unit of the EEG, if the header lacks it or has it wrong: V, mV, uV or nV
    #[arg(long, value_parser = voltage)]
    pub unit: Option<String>,
    /// What a time such as 10:15:30 in an annotation file counts from, where it could be either
    #[arg(long)]
    times: Option<TimesOption>,
    /// The code page of text that is not Unicode, such as windows-1250 [default: guessed, with a warning]
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum TimesOption {
    /// The recording's start
    Elapsed,
    /// Midnight
    Clock,
}

pub fn above_zero(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("it must be a number above 0".into())
}

pub fn voltage(text: &str) -> Result<String, String> {
    recording::uv_per_unit(text).map(|_| text.into()).ok_or("it must be V, mV, uV or nV".into())
}

impl Reading {
    fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        (overrides.rate, overrides.unit, overrides.code_page) = (self.rate, self.unit.clone(), self.encoding);
        overrides.times =
            self.times.map(|times| if times == TimesOption::Clock { Times::Clock } else { Times::Elapsed });
        overrides
    }

    /// With the unit that the header or the user gives. Several paths are one study.
    pub fn open_as_written(&self, paths: &[PathBuf]) -> Result<Recording> {
        Recording::open_in(&Disk::new("Opening"), paths, &self.overrides()).map_err(with_remedy)
    }

    /// With the plausible unit where the header's cannot be right.
    pub fn open(&self, paths: &[PathBuf]) -> Result<Recording> {
        let mut recording = self.open_as_written(paths)?;
        recording.assume_plausible_unit();
        Ok(recording)
    }

    pub fn annotation_file(&self, path: &Path) -> Result<AnnotationFile> {
        AnnotationFile::read(&Disk::new("Reading"), path, &self.overrides())
            .map_err(with_remedy)
            .with_context(|| name(path))
    }

    pub fn attachments(&self, paths: &[PathBuf], to: &Info) -> Result<Vec<Attachment>> {
        let attach =
            |path: &PathBuf| self.annotation_file(path)?.place(to).map_err(with_remedy).with_context(|| name(path));
        paths.iter().map(attach).collect()
    }
}

/// Names the option that answers what a file leaves open.
pub fn with_remedy(error: Error) -> anyhow::Error {
    match error {
        Error::NeedsRate(_) => anyhow!("{error} Give it with --rate."),
        Error::NeedsTimes(_) => anyhow!("{error} Say which with --times clock or --times elapsed."),
        error => error.into(),
    }
}

pub fn catalog(paths: &[PathBuf]) -> Result<Catalog> {
    Ok(Catalog::of(&Disk::new("Listing"), &disk::files_in(paths)?)?)
}

/// A recording, or the files of one study, with their annotation files.
pub struct Item {
    pub paths: Vec<PathBuf>,
    pub annotation_files: Vec<PathBuf>,
}

impl Item {
    /// Files are taken as they are, and a folder stands for the recordings in it. With `as_studies`, each run of one
    /// person's consecutive files is one item.
    pub fn all(paths: &[PathBuf], as_studies: bool) -> Result<Vec<Self>> {
        let mut items = Vec::new();
        for group in paths.chunks(if as_studies { paths.len() } else { 1 }) {
            if let [path] = group
                && !path.is_dir()
            {
                items.push(Self { paths: vec![path.clone()], annotation_files: Vec::new() });
                continue;
            }
            let catalog = catalog(group)?;
            if let Some((path, why)) = catalog.others.iter().find(|(path, _)| group.contains(path)) {
                bail!("{}: {why}", name(path));
            }
            ensure!(!catalog.people.is_empty(), "{}: it holds no recording", name(&group[0]));
            note_what_is_left(&catalog);
            items.extend(catalog.people.iter().flat_map(|person| Self::of_person(person, as_studies)));
        }
        Ok(items)
    }

    fn of_person(person: &Person, as_studies: bool) -> impl Iterator<Item = Self> {
        let study_of =
            move |index: usize| person.studies.iter().find(|run| as_studies && run.contains(&index)).cloned();
        let run_from = move |index: usize| {
            study_of(index).map_or(Some(index..index + 1), |run| (run.start == index).then_some(run))
        };
        (0..person.recordings.len()).filter_map(run_from).map(|run| {
            let run = &person.recordings[run];
            let annotation_files: BTreeSet<_> = run.iter().flat_map(|listed| listed.annotation_files.clone()).collect();
            Self {
                paths: run.iter().map(|listed| listed.path.clone()).collect(),
                annotation_files: Vec::from_iter(annotation_files),
            }
        })
    }
}

/// So that a damaged recording in a folder is not passed over in silence.
pub fn note_what_is_left(catalog: &Catalog) {
    if let Some((path, why)) = catalog.others.first() {
        let count = catalog.others.len();
        output::note(&format!(
            "files that are left out, which `afterwave list` names: {count}, such as {}: {why}",
            name(path)
        ));
    }
}

/// In whatever encoding an editor left it.
pub fn text_of(path: &Path) -> Result<String> {
    Ok(recording::decode_text(&fs::read(path)?))
}

pub fn name(path: &Path) -> String {
    path.display().to_string()
}

/// Writes beside `path` and then renames, so that a failure leaves what was there.
pub fn write_whole<B: AsRef<[u8]>>(path: &Path, pieces: impl IntoIterator<Item = Result<B>>) -> Result<()> {
    // Hidden from listings, and of this run alone: others may be writing to the same folder.
    let unique = RandomState::new().hash_one(path) as u32;
    let partial = path.with_file_name(format!(".afterwave-{unique:08x}.partial"));
    let cannot = || format!("{} cannot be written", name(path));
    ensure!(fs::metadata(path).map_or(true, |found| found.is_file()), "{}: it is not a file", cannot());
    let write = || {
        let mut file = BufWriter::new(fs::File::create(&partial).with_context(cannot)?);
        pieces.into_iter().try_for_each(|piece| file.write_all(piece?.as_ref()).with_context(cannot))?;
        file.flush().and_then(|()| fs::rename(&partial, path)).with_context(cannot)
    };
    write().inspect_err(|_| drop(fs::remove_file(&partial)))
}
