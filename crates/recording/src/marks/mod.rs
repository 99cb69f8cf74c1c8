//! Annotations that are kept in a file of their own. Reading gives the times as they were written; placing them on a
//! recording settles what they mean.

mod columns;
mod place;
mod summary;
mod table;
mod temple;
mod wfdb;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

pub(crate) use place::recording_key;
pub(crate) use wfdb::begins as is_binary;

use crate::{
    Annotation, Error, Files, Overrides, Recording,
    formats::{Content, Input},
    limits,
    text::{
        Decoded,
        clock::{self, Time},
    },
};

/// What a time such as 10:15:30 counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Times {
    /// The recording's start.
    Elapsed,
    /// Midnight.
    Clock,
}

/// An annotation file's entries, on a recording's clock.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attachment {
    pub name: String,
    pub format: String,
    /// Sorted by onset.
    pub annotations: Vec<Annotation>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct AnnotationFile {
    path: PathBuf,
    format: &'static str,
    entries: Vec<Entry>,
    /// The recordings that it names, with or without entries.
    recordings: Vec<String>,
    recording_duration: Option<f64>,
    /// Whether its entries give both a time from the start and a time of day, as opposed to one that could be either.
    has_both_clocks: bool,
    /// From a column's name or from the user.
    times: Option<Times>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
struct Entry {
    /// An index into the recordings that the file names.
    recording: Option<usize>,
    onset: Time,
    end: End,
    text: String,
    channels: Vec<String>,
    /// The onset as it stands in the file, where that could be read in two ways.
    written: Option<String>,
}

#[derive(Clone, Copy, Debug)]
enum End {
    Unknown,
    After(f64),
    At(Time),
}

impl Entry {
    fn new(onset: Time, end: End, text: &str) -> Self {
        let text = text.chars().take(limits::TEXT_CHARS).collect();
        Self { recording: None, onset, end, text, channels: Vec::new(), written: None }
    }
}

fn fault(line: u64, what: impl std::fmt::Display) -> Error {
    Error::Annotations(format!("line {line} {what}"))
}

type Reader = fn(&str, &mut AnnotationFile) -> Result<(), Error>;

fn text_reader(text: &str) -> Option<Reader> {
    temple::reader(text)
        .or(summary::begins(text).then_some(summary::read))
        .or(table::begins(text).then_some(table::read))
}

pub(crate) fn is_text(text: &str) -> bool {
    text_reader(text).is_some()
}

impl AnnotationFile {
    /// Any annotation file, or the annotations of a recording.
    pub fn read(files: &dyn Files, path: &Path, overrides: &Overrides) -> Result<Self, Error> {
        let input = Input::open(files, path)?;
        let mut file = Self { path: path.into(), ..Self::default() };
        match Content::of(&input.head, overrides.code_page) {
            Content::Empty => return Err(Error::Empty),
            Content::Edf | Content::Gdf | Content::BrainVisionHeader | Content::BrainVisionMarkers => {
                file.take_from(&crate::formats::open(files, path, overrides)?)?;
            }
            _ if is_binary(&input.head) => wfdb::read(&input.whole()?, &mut file)?,
            Content::Other(what) if !Decoded::new(&input.head, overrides.code_page).is_text() => {
                return Err(Error::Annotations(format!("the file is {what}")));
            }
            _ => {
                // A large file of something else is refused before it is read.
                let reader =
                    text_reader(&Decoded::new(&input.head, overrides.code_page).text).ok_or_else(table::no_header)?;
                let decoded = Decoded::new(&input.whole()?, overrides.code_page);
                reader(&decoded.text, &mut file)?;
                file.warnings.extend(decoded.warning().into_iter().chain(input.warning()));
            }
        }
        file.times = overrides.times.or(file.times);
        Ok(file)
    }

    fn take_from(&mut self, recording: &Recording) -> Result<(), Error> {
        let (scan, start) = (recording.annotations()?, recording.info().real_start());
        (self.format, self.has_both_clocks) = ("recording", true);
        if recording.info().signals.is_empty() {
            self.format = "EDF+ annotations";
        }
        self.warnings.extend(scan.warnings());
        self.recording_duration = Some(recording.info().timeline.span_s()).filter(|&seconds| seconds > 0.0);
        let entry = |Annotation { onset, duration, text, channels }| {
            let at = start.and_then(|start| clock::later(start, onset)).map(Time::at).unwrap_or_default();
            let entry = Entry::new(Time { elapsed: Some(onset), ..at }, duration.map_or(End::Unknown, End::After), "");
            Entry { text, channels, ..entry }
        };
        self.entries = scan.annotations.into_iter().map(entry).collect();
        Ok(())
    }

    fn push(&mut self, entry: Entry) -> Result<(), Error> {
        if self.entries.len() == limits::ANNOTATIONS {
            return Err(Error::too_many("annotations", limits::ANNOTATIONS));
        }
        self.entries.push(entry);
        Ok(())
    }

    /// The index of a recording's name; `known` remembers those seen.
    fn name(&mut self, known: &mut HashMap<String, usize>, name: &str) -> Result<usize, Error> {
        let index = *known.entry(name.into()).or_insert(self.recordings.len());
        self.recordings.extend((index == self.recordings.len()).then(|| name.into()));
        if index < limits::FILES { Ok(index) } else { Err(Error::too_many("recordings", limits::FILES)) }
    }

    /// The names of the recordings that it is about, if it lists several as CHB-MIT's and Siena's do.
    pub fn recordings(&self) -> &[String] {
        &self.recordings
    }

    /// The recording's length in seconds, if the file gives it.
    pub fn recording_duration(&self) -> Option<f64> {
        self.recording_duration
    }
}
