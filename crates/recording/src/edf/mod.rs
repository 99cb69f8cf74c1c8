//! EDF, EDF+, BDF and BDF+, read by range. The modules are named after the parts of the format.

mod header;
mod records;
mod signal_header;
mod stamps;
mod start;
mod tal;
mod writer;

use std::ops::Range;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

pub use writer::EdfWriter;

use crate::{AnnotationScan, ByteSource, Error, Info, SignalKind, uv_per_unit};
use header::Header;
use records::Records;
use signal_header::Slot;

/// What the user knows better than the header.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overrides {
    /// The rate of the fastest signal, in Hz. The others keep their ratio to it.
    pub rate: Option<f64>,
    /// The unit of the EEG signals.
    pub unit: Option<String>,
}

/// A change of a BDF Status signal's low 16 bits to a value other than zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Trigger {
    pub sample: u64,
    pub code: u16,
}

/// An open file. Opening reads the header and a few time stamps, whatever the file's size.
pub struct Recording {
    info: Info,
    records: Records,
    signals: Vec<Slot>,
    annotation_signals: Vec<Slot>,
    /// The first record's time stamp, which is time zero.
    first_stamp: f64,
}

impl Recording {
    pub fn open(source: impl ByteSource + 'static) -> Result<Self, Error> {
        Self::open_with(source, &Overrides::default())
    }

    pub fn open_with(source: impl ByteSource + 'static, overrides: &Overrides) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let mut header = Header::read(&source, &mut warnings)?;
        let records = Records::locate(Box::new(source), &header, &mut warnings);
        let (annotation_signals, signals): (Vec<_>, Vec<_>) =
            header.signals.drain(..).partition(|signal| signal.holds_annotations());
        let annotation_signals: Vec<Slot> =
            annotation_signals.iter().map(|signal| signal.slot).filter(|slot| slot.samples > 0).collect();
        if header.is_plus() && annotation_signals.is_empty() {
            warnings.push(format!(
                "The file calls itself {} but has no room for annotations or time stamps. Reading it as continuous.",
                header.format
            ));
        }

        let fastest = signals.iter().map(|signal| signal.slot.samples).max().unwrap_or(0);
        let record_s = header.record_seconds(fastest, overrides.rate)?;
        // Time stamps were written with the header's rate in mind, so they do not apply under another.
        let clock = annotation_signals.first().filter(|_| record_s == header.record_s.unwrap_or(0.0));
        let (timeline, first_stamp) = stamps::timeline(&records, clock, record_s, fastest, &header, &mut warnings)?;
        let offset = TimeDelta::microseconds((first_stamp * 1e6).round() as i64);

        let mut described: Vec<_> = signals.iter().map(|signal| signal.describe(record_s, records.count)).collect();
        if let Some(unit) = &overrides.unit {
            let is_eeg = |kind| matches!(kind, SignalKind::Eeg | SignalKind::Unknown);
            let eeg = described.iter_mut().filter(|signal| is_eeg(signal.meaning().kind));
            eeg.for_each(|signal| signal.uv_per_unit = uv_per_unit(unit));
        }
        warnings.extend(signal_header::warnings(&signals, &described));
        let info = Info {
            start: header.start.and_then(|start| start.checked_add_signed(offset)),
            format: header.format,
            signals: described,
            timeline,
            warnings,
            simulated: header.simulated,
        };
        let signals = signals.iter().map(|signal| signal.slot).collect();
        Ok(Self { info, records, signals, annotation_signals, first_stamp })
    }

    pub fn info(&self) -> &Info {
        &self.info
    }

    /// For each signal index and range of its samples, the values in the signal's own unit. A range is cut at the
    /// signal's end.
    pub fn read(&self, wanted: &[(usize, Range<u64>)]) -> Result<Vec<Vec<f32>>, Error> {
        let wanted: Vec<_> = wanted.iter().map(|(signal, range)| (self.signals[*signal], range.clone())).collect();
        self.records.samples(&wanted)
    }

    /// The annotations lie all through the file, so they are read in this many parts.
    pub fn annotation_parts(&self) -> u32 {
        if self.annotation_signals.is_empty() { 0 } else { self.records.parts() }
    }

    pub fn annotations_in(&self, part: u32) -> Result<AnnotationScan, Error> {
        let mut found = AnnotationScan::default();
        self.records.for_each_slot(&self.annotation_signals, self.records.part(part), |bytes| {
            tal::read(bytes, self.first_stamp, &mut found);
        })?;
        found.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(found)
    }

    /// Every annotation. This reads the whole file.
    pub fn annotations(&self) -> Result<AnnotationScan, Error> {
        let mut all = AnnotationScan::default();
        for part in 0..self.annotation_parts() {
            all.merge(self.annotations_in(part)?);
        }
        Ok(all)
    }

    /// The triggers of a BDF Status signal, taken from its stored integers. This reads the whole file.
    pub fn triggers(&self) -> Result<Vec<Trigger>, Error> {
        let status = self.info.signals.iter().position(|signal| signal.label.eq_ignore_ascii_case("status"));
        let Some(status) = status.filter(|_| self.records.sample_bytes == 3) else { return Ok(Vec::new()) };
        let (mut triggers, mut sample, mut last) = (Vec::new(), 0, None);
        self.records.for_each_slot(&[self.signals[status]], 0..self.records.count, |bytes| {
            for &[low, high, _] in bytes.as_chunks().0 {
                let code = u16::from_le_bytes([low, high]);
                if last.replace(code).is_some_and(|last| last != code) && code != 0 {
                    triggers.push(Trigger { sample, code });
                }
                sample += 1;
            }
        })?;
        Ok(triggers)
    }
}
