use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use methods::seizure::train::{self, Offered, Progress};

use crate::{
    files::{self, Reading},
    output,
};

/// How far below a data folder recordings are looked for; this also ends a loop of links.
const DEEPEST: usize = 6;

#[derive(clap::Args)]
pub struct Arguments {
    /// The kind of model
    model: Kind,
    /// Folders laid out as SET/PERSON/recording.edf, with seizures annotated in the recordings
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
    let Kind::Seizure = arguments.model;
    let folder = arguments.out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir() && !arguments.out.is_dir(), "{} cannot be written", files::name(&arguments.out));
    let mut paths = BTreeSet::new();
    for folder in &arguments.data_folders {
        paths.extend(recordings_to_use(folder).with_context(|| files::name(folder))?);
    }
    let offer = |path: PathBuf| {
        let reading = arguments.reading.clone();
        let (set, person, name) = (ancestor(&path, 2), ancestor(&path, 1), files::name(&path));
        Offered { set, person, name, open: Box::new(move || reading.open(&path)) }
    };
    let offered = paths.into_iter().map(offer).collect();
    let model = train::train(offered, arguments.seed, arguments.effort, &Bar(Mutex::new(ProgressBar::hidden())))?;
    files::write_whole(&arguments.out, [model.to_json(), "\n".into()])?;
    model.card().to_string().lines().try_for_each(output::line)
}

fn ancestor(path: &Path, generations: usize) -> String {
    path.ancestors().nth(generations).and_then(Path::file_name).unwrap_or_default().to_string_lossy().into()
}

/// From a collection that has the public sets in it, only those are taken: the rest may be unmarked or on other terms.
fn recordings_to_use(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    collect(&folder.canonicalize()?, DEEPEST, &mut found)?;
    ensure!(!found.is_empty(), "it holds no .edf or .bdf file");
    let (known, others): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| train::is_known_set(&ancestor(path, 2)));
    if known.is_empty() {
        return Ok(others);
    }
    if !others.is_empty() {
        let (count, folder) = (others.len(), files::name(folder));
        output::note(&format!(
            "leaving out {count} recordings in {folder} that are not in a known set; name their folders to use them"
        ));
    }
    Ok(known)
}

fn collect(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() && depth > 0 {
            collect(&path, depth - 1, found)?;
        } else if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("edf") || end.eq_ignore_ascii_case("bdf"))
        {
            found.push(path);
        }
    }
    Ok(())
}
