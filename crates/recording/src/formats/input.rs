//! A file's content, whether or not it is gzipped.

use std::{
    cell::Cell,
    io::{self, BufReader, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use flate2::bufread::GzDecoder;

use crate::{Error, Files, Source, Spool, limits, source::Stream};

/// Enough to tell any format by, and to see many rows of a wide table.
const HEAD_BYTES: u64 = 1 << 16;
const BUFFER_BYTES: usize = 1 << 20;
/// With the method, since two bytes could well be the first sample of a file that has no header.
const GZIP: [u8; 3] = [0x1F, 0x8B, 8];

pub(crate) struct Input<'a> {
    pub files: &'a dyn Files,
    pub path: PathBuf,
    /// How the content begins.
    pub head: Vec<u8>,
    pub is_packed: bool,
    source: Source,
    was_cut_short: Cell<bool>,
}

impl<'a> Input<'a> {
    pub fn open(files: &'a dyn Files, path: &Path) -> Result<Self, Error> {
        let source = files.open(path)?;
        let head = source.bytes(0, HEAD_BYTES)?;
        let is_packed = head.starts_with(&GZIP) && head.get(3).is_some_and(|&flags| flags < 32);
        let mut input = Self { files, path: path.into(), head, is_packed, source, was_cut_short: Cell::new(false) };
        if is_packed {
            input.head = input.beginning(HEAD_BYTES)?;
        }
        Ok(input)
    }

    pub fn beginning(&self, length: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.reader(None, HEAD_BYTES as usize).take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// For headers and annotation files, which are small.
    pub fn whole(&self) -> Result<Vec<u8>, Error> {
        let too_large = || Error::Limit(format!("it has more than {} MiB of text", limits::WHOLE_FILE_BYTES >> 20));
        if self.source.size() > limits::WHOLE_FILE_BYTES {
            return Err(too_large());
        }
        Some(self.beginning(limits::WHOLE_FILE_BYTES + 1)?)
            .filter(|bytes| bytes.len() as u64 <= limits::WHOLE_FILE_BYTES)
            .ok_or_else(too_large)
    }

    /// From start to end, with progress.
    pub fn stream(&self) -> Box<dyn Read + '_> {
        self.reader(Some(self.files), BUFFER_BYTES)
    }

    /// To be read by range.
    pub fn unpacked(&self) -> Result<Source, Error> {
        if !self.is_packed {
            return Ok(self.source.clone());
        }
        let mut spool = self.spool()?;
        io::copy(&mut self.stream(), &mut spool.0)?;
        spool.finish()
    }

    pub fn spool(&self) -> Result<Unpacked, Error> {
        Ok(Unpacked(BufWriter::with_capacity(BUFFER_BYTES, self.files.spool()?), 0))
    }

    /// Known once the file has been read through.
    pub fn warning(&self) -> Option<String> {
        let warning = "The compressed file ends too soon, as after a failed download. Reading what there is of it.";
        self.was_cut_short.get().then(|| warning.into())
    }

    fn reader(&self, listener: Option<&'a dyn Files>, buffer: usize) -> Box<dyn Read + '_> {
        let packed = BufReader::with_capacity(buffer, Stream { source: self.source.clone(), position: 0, listener });
        if !self.is_packed {
            return Box::new(packed);
        }
        Box::new(Gunzip { member: Some(GzDecoder::new(packed)), unpacked: 0, was_cut_short: &self.was_cut_short })
    }
}

struct Gunzip<'a> {
    member: Option<GzDecoder<BufReader<Stream<'a>>>>,
    unpacked: u64,
    was_cut_short: &'a Cell<bool>,
}

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            match member.read(buffer) {
                // Files that were joined have several members. Anything else that follows is padding.
                Ok(0) => {
                    let mut rest = self.member.take().map(GzDecoder::into_inner);
                    let next = rest.as_mut().map_or(Ok(&[][..]), io::BufRead::fill_buf)?.first().copied();
                    self.member = rest.filter(|_| next == Some(GZIP[0])).map(GzDecoder::new);
                }
                Ok(length) => {
                    self.unpacked += length as u64;
                    let packed = member.get_ref().get_ref().position - member.get_ref().buffer().len() as u64;
                    return check_size(self.unpacked, packed).map(|()| length).map_err(io::Error::other);
                }
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    self.was_cut_short.set(true);
                    self.member = None;
                }
                Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData) => {
                    return Err(io::Error::other(format!("its gzip compression is damaged ({error})")));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(0)
    }
}

fn check_size(unpacked: u64, packed: u64) -> Result<(), Error> {
    if unpacked > limits::UNPACKED_BYTES {
        Err(Error::Limit(format!("it unpacks to more than {} GiB", limits::UNPACKED_BYTES >> 30)))
    } else if unpacked > limits::UNCHECKED_BYTES && unpacked / limits::PACKING > packed {
        Err(Error::Limit(format!(
            "it unpacks to more than {} times its size, which no EEG does. If it is a recording, unpack it first",
            limits::PACKING
        )))
    } else {
        Ok(())
    }
}

/// A spool, and the bytes of samples that it has been given.
pub(crate) struct Unpacked(BufWriter<Box<dyn Spool>>, u64);

impl Unpacked {
    pub fn push(&mut self, sample: f32) -> Result<(), Error> {
        self.1 += 4;
        check_size(self.1, u64::MAX)?;
        Ok(self.0.write_all(&sample.to_le_bytes())?)
    }

    pub fn finish(self) -> Result<Source, Error> {
        Ok(self.0.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?)
    }
}
