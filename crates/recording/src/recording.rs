use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{
    AnnotationScan, ByteSource, CodePage, Error, FileSet, Files, Info, Source, Times, formats, limits,
    source::file_name,
    storage::{Kind, Notes, Part, Scale},
    study, units,
};

/// What the user knows better than the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overrides {
    /// The rate of the fastest signal, in Hz. The others keep their ratio to it.
    pub rate: Option<f64>,
    /// The unit of the EEG signals.
    pub unit: Option<String>,
    /// What an annotation file means by a time such as 10:15:30.
    pub times: Option<Times>,
    /// The encoding of text that is not Unicode.
    #[serde(skip)]
    pub code_page: Option<CodePage>,
}

/// A change of a BDF Status signal's low 16 bits to a value other than zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Trigger {
    pub sample: u64,
    pub code: u16,
}

/// An open file, or a study of several. It is cheap to clone, and may be read from many threads.
#[derive(Clone)]
pub struct Recording {
    pub(crate) info: Info,
    /// One for each of [`Info::files`].
    pub(crate) parts: Vec<Part>,
}

/// All that opening found out, so that another worker need not open the files again. It is not a stored format.
#[derive(Serialize, Deserialize)]
pub struct Index(Info, Vec<Part>);

impl Recording {
    /// A recording that is one file.
    pub fn open(source: impl ByteSource) -> Result<Self, Error> {
        Self::open_with(source, &Overrides::default())
    }

    pub fn open_with(source: impl ByteSource, overrides: &Overrides) -> Result<Self, Error> {
        Self::open_in(&FileSet::default().with("recording", source), &["recording".into()], overrides)
    }

    /// Several paths are joined as one study. A format that can be read by range takes a few small reads, whatever the
    /// file's size; text and gzip are unpacked into a spool.
    pub fn open_in(files: &dyn Files, paths: &[PathBuf], overrides: &Overrides) -> Result<Self, Error> {
        let named = |path: &Path, error: Error| match error {
            Error::NeedsRate(_) => error,
            _ if paths.len() == 1 => error,
            _ => Error::InFile(file_name(path), error.into()),
        };
        let opened = paths.iter().map(|path| formats::open(files, path, overrides).map_err(|error| named(path, error)));
        let mut recording = study::join(opened.collect::<Result<_, _>>()?)?;
        match &overrides.unit {
            Some(unit) => recording.correct_unit(unit),
            None => recording.info.unit_doubt = units::doubt(&recording)?,
        }
        recording.info.warnings.extend(recording.info.unit_doubt.as_ref().map(|doubt| doubt.reason.clone()));
        Ok(recording)
    }

    pub fn into_index(self) -> (Index, Vec<Source>) {
        let sources = self.parts.iter().map(|part| part.records.source.clone()).collect();
        (Index(self.info, self.parts), sources)
    }

    /// The inverse of [`Self::into_index`].
    pub fn from_index(Index(info, mut parts): Index, sources: Vec<Source>) -> Self {
        parts.iter_mut().zip(sources).for_each(|(part, source)| part.records.source = source);
        Self { info, parts }
    }

    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Whether any samples are stored with more than 16 bits.
    pub fn is_finer_than_16_bits(&self) -> bool {
        self.parts.iter().flat_map(|part| &part.slots).any(|slot| slot.kind.bytes() > 2)
    }

    /// Takes the EEG to be in `unit`, whatever the header says.
    pub fn correct_unit(&mut self, unit: &str) {
        units::correct(&mut self.info, unit);
    }

    /// Where the header's unit cannot be right, takes the plausible one, and says so among the warnings.
    pub fn assume_plausible_unit(&mut self) {
        if let Some(doubt) = self.info.unit_doubt.clone().filter(|doubt| doubt.claimed.is_some()) {
            self.correct_unit(&doubt.plausible);
            self.info.warnings.push(format!("{} Assuming {}.", doubt.reason, doubt.plausible));
        }
    }

    /// For each signal index and range of its samples, the values in the signal's own unit. A range is cut at the
    /// signal's end.
    pub fn read(&self, wanted: &[(usize, Range<u64>)]) -> Result<Vec<Vec<f32>>, Error> {
        self.read_scaled(wanted, |_, scale| scale)
    }

    /// `rescale` may replace the scale of each signal.
    pub(crate) fn read_scaled(
        &self,
        wanted: &[(usize, Range<u64>)],
        rescale: impl Fn(usize, Scale) -> Scale,
    ) -> Result<Vec<Vec<f32>>, Error> {
        let room = |(signal, range): &(usize, Range<u64>)| {
            Vec::with_capacity(range.end.min(self.info.signals[*signal].n_samples).saturating_sub(range.start) as usize)
        };
        let mut values: Vec<Vec<f32>> = wanted.iter().map(room).collect();
        let mut before = vec![0; wanted.len()];
        for part in &self.parts {
            let share = |((signal, range), before): (&(usize, Range<u64>), &mut u64)| {
                let mut slot = part.slots[*signal];
                slot.scale = rescale(*signal, slot.scale);
                let held = slot.samples * part.records.count;
                let first = std::mem::replace(before, *before + held);
                (slot, range.start.saturating_sub(first).min(held)..range.end.saturating_sub(first).min(held))
            };
            part.records.samples(&wanted.iter().zip(&mut before).map(share).collect::<Vec<_>>(), &mut values)?;
        }
        Ok(values)
    }

    /// Annotations may lie all through a file, so they are read in this many parts.
    pub fn annotation_parts(&self) -> u32 {
        self.parts.iter().map(note_sections).sum()
    }

    pub fn annotations_in(&self, mut section: u32) -> Result<AnnotationScan, Error> {
        let mut found = AnnotationScan::default();
        for (part, file) in self.parts.iter().zip(&self.info.files) {
            if let Some(rest) = section.checked_sub(note_sections(part)) {
                section = rest;
                continue;
            }
            match &part.notes {
                Notes::Listed { annotations, unreadable } => {
                    (found.annotations, found.unreadable) = (annotations.clone(), *unreadable);
                }
                Notes::InRecords { slots, first_stamp } => {
                    part.records.for_each_slot(slots, part.records.section(section), |bytes| {
                        formats::read_annotation_lists(bytes, *first_stamp, &mut found);
                        Ok(())
                    })?;
                }
            }
            found.annotations.iter_mut().for_each(|annotation| annotation.onset += file.span.onset);
            break;
        }
        found.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(found)
    }

    /// Every annotation. This may read the whole file.
    pub fn annotations(&self) -> Result<AnnotationScan, Error> {
        let mut all = AnnotationScan::default();
        for part in 0..self.annotation_parts() {
            all.merge(self.annotations_in(part)?);
        }
        Ok(all)
    }

    /// The triggers of a BDF Status signal, taken from its stored integers. This reads the whole file.
    pub fn triggers(&self) -> Result<Vec<Trigger>, Error> {
        let (mut triggers, mut sample, mut last) = (Vec::new(), 0, None);
        let status = self.info.signals.iter().position(|signal| signal.label.eq_ignore_ascii_case("status"));
        let slots = self.parts.iter().filter_map(|part| Some((part, part.slots[status?])));
        for (part, slot) in slots.filter(|(_, slot)| slot.kind == Kind::I24) {
            part.records.for_each_slot(&[slot], 0..part.records.count, |bytes| {
                for &[low, high, _] in bytes.as_chunks().0 {
                    let code = u16::from_le_bytes([low, high]);
                    if last.replace(code).is_some_and(|last| last != code) && code != 0 {
                        triggers.extend((triggers.len() < limits::ANNOTATIONS).then_some(Trigger { sample, code }));
                    }
                    sample += 1;
                }
                Ok(())
            })?;
        }
        Ok(triggers)
    }
}

fn note_sections(part: &Part) -> u32 {
    match &part.notes {
        Notes::Listed { annotations, unreadable } => u32::from(!annotations.is_empty() || *unreadable > 0),
        Notes::InRecords { .. } => part.records.sections(),
    }
}
