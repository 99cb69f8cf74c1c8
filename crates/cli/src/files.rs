//! Recordings and models on disk.

use std::{
    borrow::Cow,
    fs::{self, File},
    io::{self, BufWriter, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use methods::seizure::Model;
use recording::{ByteSource, Overrides, Recording};

struct DiskFile {
    file: File,
    size: u64,
}

impl ByteSource for DiskFile {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (&self.file).seek(SeekFrom::Start(offset))?;
        (&self.file).read_exact(buffer)
    }
}

/// The options of every command that reads recordings.
#[derive(clap::Args, Clone)]
pub struct Reading {
    /// The true sample rate, if the header lacks it or has it wrong (that of the fastest signal)
    #[arg(long, value_name = "HZ", value_parser = above_zero)]
    rate: Option<f64>,
    /// The true unit of the EEG, if the header lacks it or has it wrong: V, mV, uV or nV
    #[arg(long, value_parser = voltage)]
    unit: Option<String>,
}

pub fn above_zero(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("it must be a number above 0".into())
}

fn voltage(text: &str) -> Result<String, String> {
    recording::uv_per_unit(text).map(|_| text.into()).ok_or("it must be V, mV, uV or nV".into())
}

impl Reading {
    pub fn open(&self, path: &Path) -> Result<Recording, recording::Error> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "it is a folder" } else { "it is a pipe or a device, not a file" };
            return Err(io::Error::other(what).into());
        }
        let mut overrides = Overrides::default();
        (overrides.rate, overrides.unit) = (self.rate, self.unit.clone());
        Recording::open_with(DiskFile { file, size: metadata.len() }, &overrides)
    }
}

#[derive(clap::Args)]
pub struct ModelChoice {
    /// A model made by `afterwave train`, in place of the shipped one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
}

impl ModelChoice {
    pub fn load(&self) -> Result<Cow<'static, Model>> {
        let Some(path) = &self.model else { return Ok(Cow::Borrowed(Model::shipped())) };
        let read = || -> Result<Model> { Ok(Model::from_json(&fs::read(path)?)?) };
        read().map(Cow::Owned).with_context(|| name(path))
    }
}

pub fn name(path: &Path) -> String {
    path.display().to_string()
}

/// Writes beside `path` and then renames, so that a failure leaves what was there.
pub fn write_whole<B: AsRef<[u8]>>(path: &Path, pieces: impl IntoIterator<Item = B>) -> Result<()> {
    let partial = path.with_added_extension("partial");
    let write = || -> io::Result<()> {
        let mut file = BufWriter::new(File::create(&partial)?);
        pieces.into_iter().try_for_each(|piece| file.write_all(piece.as_ref()))?;
        file.flush()?;
        fs::rename(&partial, path)
    };
    write()
        .inspect_err(|_| drop(fs::remove_file(&partial)))
        .with_context(|| format!("{} cannot be written", name(path)))
}
