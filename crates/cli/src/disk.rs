//! The disk, as the files that recordings are read from.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use recording::{ByteSource, Files, Source, Spool};

use crate::{files::name, output};

/// How far below a folder files are looked for; this also ends a loop of links.
const DEEPEST: usize = 12;

/// Shows the progress of unpacking and listing for as long as it lives.
pub struct Disk(ProgressBar);

impl Disk {
    pub fn new(task: &str) -> Self {
        Self(output::progress_bar(task, output::FINE_STEPS))
    }

    /// For work that has a progress bar of its own.
    pub fn quiet() -> Self {
        Self(ProgressBar::hidden())
    }
}

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Source> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "it is a folder" } else { "it is a pipe or a device, not a file" };
            return Err(io::Error::other(what));
        }
        Ok(Arc::new(Named { path: path.into(), size: metadata.len() }))
    }

    fn beside(&self, path: &Path) -> Vec<PathBuf> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| path.with_file_name(entry.file_name()))
            .collect()
    }

    fn spool(&self) -> io::Result<Box<dyn Spool>> {
        Ok(Box::new(Temporary { file: Mutex::new(tempfile::tempfile().map_err(no_room)?), size: 0 }))
    }

    fn progress(&self, share: f64) {
        output::set_share(&self.0, share);
    }
}

fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}

/// It is opened for each read, so that threads do not share a position and a corpus does not use up the handles.
struct Named {
    path: PathBuf,
    size: u64,
}

impl ByteSource for Named {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&File::open(&self.path)?, offset, buffer)
    }
}

/// It has no name, so the system removes it however the program ends.
struct Temporary {
    file: Mutex<File>,
    size: u64,
}

fn no_room(error: io::Error) -> io::Error {
    io::Error::other(format!("it cannot be unpacked in {} ({error})", std::env::temp_dir().display()))
}

impl Write for Temporary {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write(bytes).map_err(no_room)?;
        self.size += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Spool for Temporary {
    fn finish(self: Box<Self>) -> io::Result<Source> {
        // Small ones go to memory, since each of the others holds a handle.
        if self.size < 1 << 20 {
            let mut bytes = vec![0; self.size as usize];
            self.read_at(0, &mut bytes)?;
            return Ok(Arc::new(bytes));
        }
        Ok(Arc::new(*self))
    }
}

impl ByteSource for Temporary {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&self.file.lock().unwrap_or_else(PoisonError::into_inner), offset, buffer)
    }
}

/// The paths that are files, and the files in those that are folders, without hidden ones.
pub fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    fn collect(path: PathBuf, depth: usize, found: &mut Vec<PathBuf>) -> Result<()> {
        if !path.is_dir() {
            found.push(path);
            return Ok(());
        }
        ensure!(depth > 0, "{}: its folders are more than {DEEPEST} deep, as in a loop of links", name(&path));
        for entry in fs::read_dir(&path).with_context(|| name(&path))? {
            let entry = entry.with_context(|| name(&path))?;
            if !entry.file_name().to_string_lossy().starts_with('.') {
                collect(entry.path(), depth - 1, found)?;
            }
        }
        Ok(())
    }
    let mut found = Vec::new();
    for path in paths {
        fs::metadata(path).with_context(|| name(path))?;
        // A person is known by their folder's name, which "." does not have.
        let named = if path.file_name().is_none() { path.canonicalize()? } else { path.clone() };
        collect(named, DEEPEST, &mut found)?;
    }
    found.sort();
    found.dedup();
    Ok(found)
}
