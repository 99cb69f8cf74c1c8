//! Where bytes come from. This crate does no I/O of its own.

use std::{
    any::Any,
    collections::BTreeMap,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

/// Bytes that can be read by range: a file on disk, a browser's `Blob`, or memory.
pub trait ByteSource: Any + Send + Sync {
    fn size(&self) -> u64;

    /// Fills all of `buffer` from `offset`, or fails.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

pub type Source = Arc<dyn ByteSource>;

impl ByteSource for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let bytes = usize::try_from(offset).ok().and_then(|start| self.get(start..)?.get(..buffer.len()));
        buffer.copy_from_slice(bytes.ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }
}

impl dyn ByteSource {
    /// As much of the range as there is, so that a length which a header claims allocates nothing by itself.
    pub(crate) fn bytes(&self, offset: u64, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length.min(self.size().saturating_sub(offset)) as usize];
        if !bytes.is_empty() {
            self.read_at(offset, &mut bytes)?;
        }
        Ok(bytes)
    }
}

/// Takes what is unpacked from a file that cannot be read by range.
pub trait Spool: Write {
    fn finish(self: Box<Self>) -> io::Result<Source>;
}

impl Spool for Vec<u8> {
    fn finish(self: Box<Self>) -> io::Result<Source> {
        Ok(Arc::new(*self))
    }
}

/// The files that a recording may be made of: a disk, or those that were dropped on the page.
pub trait Files {
    fn open(&self, path: &Path) -> io::Result<Source>;

    /// The files in the same folder as `path`.
    fn beside(&self, path: &Path) -> Vec<PathBuf>;

    fn spool(&self) -> io::Result<Box<dyn Spool>> {
        Ok(Box::new(Vec::new()))
    }

    /// Hears how far a long task has come, from 0 to 1.
    fn progress(&self, _share: f64) {}
}

/// Files that are all at hand.
#[derive(Clone, Default)]
pub struct FileSet(BTreeMap<PathBuf, Source>);

impl FileSet {
    pub fn with(mut self, path: impl Into<PathBuf>, source: impl ByteSource) -> Self {
        self.0.insert(path.into(), Arc::new(source));
        self
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.0.keys().cloned().collect()
    }
}

impl FromIterator<(PathBuf, Source)> for FileSet {
    fn from_iter<T: IntoIterator<Item = (PathBuf, Source)>>(files: T) -> Self {
        Self(files.into_iter().collect())
    }
}

impl Files for FileSet {
    fn open(&self, path: &Path) -> io::Result<Source> {
        self.0.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn beside(&self, path: &Path) -> Vec<PathBuf> {
        let folder = path.parent().unwrap_or(path);
        let within = self.0.range(folder.to_path_buf()..).map(|(path, _)| path).take_while(|p| p.starts_with(folder));
        within.filter(|other| other.parent() == path.parent()).cloned().collect()
    }
}

/// A source, read from its start to its end.
pub(crate) struct Stream<'a> {
    pub source: Source,
    pub position: u64,
    pub listener: Option<&'a dyn Files>,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (self.source.size() - self.position).min(buffer.len() as u64);
        if length > 0 {
            self.source.read_at(self.position, &mut buffer[..length as usize])?;
            self.position += length;
            self.listener.inspect(|files| files.progress(self.position as f64 / self.source.size() as f64));
        }
        Ok(length as usize)
    }
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The name in lower case, without its ending or `.gz`.
pub(crate) fn stem(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).trim().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
}
