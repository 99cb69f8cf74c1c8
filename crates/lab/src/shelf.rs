//! Files, with each zip among them taken as a folder, since that is how data sets are downloaded.

use std::{
    cell::RefCell,
    io::{self, Read},
    path::{Path, PathBuf},
    rc::Rc,
    sync::Arc,
};

use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};
use recording::{Files, Source, Spool};

use crate::Error;

/// Of a zip, and of each file in it. Both are held in memory.
const MOST_BYTES: u64 = 256 << 20;

type Zip = Rc<ZipSliceArchive<Vec<u8>>>;

pub struct Shelf<'a> {
    files: &'a dyn Files,
    last_zip: RefCell<Option<(PathBuf, Zip)>>,
}

fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip"))
}

fn damaged(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the zip is damaged ({error})"))
}

fn too_large() -> io::Error {
    io::Error::other(format!("a zip, or a file in one, may have {} MB at most; unpack it first", MOST_BYTES >> 20))
}

/// `None` for a folder, and for what macOS and others hide in a zip.
fn name_of(entry: &ZipFileHeaderRecord) -> Option<String> {
    let name = String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/");
    let is_hidden = name.split('/').any(|part| part.is_empty() || part.starts_with('.') || part == "__MACOSX");
    (!is_hidden).then_some(name)
}

impl<'a> Shelf<'a> {
    pub fn new(files: &'a dyn Files) -> Self {
        Self { files, last_zip: RefCell::default() }
    }

    /// The path that was given, for one that may lie within a zip.
    pub(crate) fn holder(path: &Path) -> &Path {
        path.ancestors().find(|path| is_zip(path)).unwrap_or(path)
    }

    fn zip(&self, path: &Path) -> io::Result<Zip> {
        if let Some((_, zip)) = self.last_zip.borrow().as_ref().filter(|(last, _)| last == path) {
            return Ok(zip.clone());
        }
        let source = Some(self.files.open(path)?).filter(|source| source.size() <= MOST_BYTES).ok_or_else(too_large)?;
        let mut bytes = vec![0; source.size() as usize];
        source.read_at(0, &mut bytes)?;
        let zip = Rc::new(ZipArchive::from_slice(bytes).map_err(damaged)?);
        self.last_zip.replace(Some((path.into(), zip.clone())));
        Ok(zip)
    }

    fn within(&self, path: &Path) -> io::Result<Vec<PathBuf>> {
        let names: Result<Vec<_>, _> =
            self.zip(path)?.entries().map(|entry| entry.map(|entry| name_of(&entry))).collect();
        Ok(names.map_err(damaged)?.into_iter().flatten().map(|name| path.join(name)).collect())
    }

    /// In order, with what each zip holds in its place.
    pub(crate) fn list(&self, given: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
        let mut all = Vec::new();
        for path in given {
            let named = |error| Error(format!("“{}” cannot be read: {error}.", path.display()));
            all.extend(if is_zip(path) { self.within(path).map_err(named)? } else { vec![path.clone()] });
        }
        all.sort();
        all.dedup();
        Ok(all)
    }
}

impl Files for Shelf<'_> {
    fn open(&self, path: &Path) -> io::Result<Source> {
        // A folder may have kept the name of the zip that it came from.
        let as_given = self.files.open(path);
        let holder = Self::holder(path);
        if as_given.is_ok() || holder == path {
            return as_given;
        }
        let zip = self.zip(holder)?;
        let is_wanted = |entry: &ZipFileHeaderRecord| name_of(entry).is_some_and(|name| holder.join(name) == path);
        let header = zip.entries().map_while(Result::ok).find(is_wanted).ok_or(io::ErrorKind::NotFound)?;
        let entry = zip.get_entry(header.wayfinder()).map_err(damaged)?;
        let unpacked: Box<dyn Read> = match header.compression_method() {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(entry.data())),
            _ => return Err(io::Error::other("the zip is packed in an unusual way; unpack it first")),
        };
        let mut bytes = Vec::new();
        entry.verifying_reader(unpacked).take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(Arc::new(bytes)) }
    }

    fn beside(&self, path: &Path) -> Vec<PathBuf> {
        let mut all = self.within(Self::holder(path)).unwrap_or_else(|_| self.files.beside(path));
        all.retain(|other| other.parent() == path.parent());
        all
    }

    fn spool(&self) -> io::Result<Box<dyn Spool>> {
        self.files.spool()
    }
}
