use std::path::PathBuf;

use chrono::{NaiveDate, NaiveDateTime};
use serde::{Deserialize, Serialize};

use crate::{Label, Span, Timeline, UnitDoubt, uv_per_unit};

/// What is known of a recording without reading it through.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// Such as `EDF+D`, `GDF 2.10` or `BrainVision`.
    pub format: String,
    pub start: Option<NaiveDateTime>,
    /// Who was recorded, as the header has it.
    pub patient: String,
    /// The header's description of the recording, which may name staff and the date.
    pub description: String,
    /// The header's other fields, as names and values.
    pub header: Vec<(String, String)>,
    /// In file order, without the annotation signals.
    pub signals: Vec<Signal>,
    pub timeline: Timeline,
    /// One, or those of a study in order of time.
    pub files: Vec<FileInfo>,
    /// Each gives a fault, its likely cause and what was done about it.
    pub warnings: Vec<String>,
    /// Set while the unit of the EEG is missing or cannot be right, and the user has not given one.
    pub unit_doubt: Option<UnitDoubt>,
    /// Whether the header says that Afterwave's simulator wrote the file.
    pub simulated: bool,
}

/// What EDF+ writes in place of a date that has been removed.
pub(crate) const BLANK_DATE: NaiveDate = NaiveDate::from_ymd_opt(1985, 1, 1).expect("a real date");

/// The start, unless it is the one that stands for none.
pub(crate) fn real_start(start: Option<NaiveDateTime>) -> Option<NaiveDateTime> {
    start.filter(|&start| start != BLANK_DATE.into())
}

impl Info {
    /// The start, unless it is the one that EDF+ writes where the date and time have been removed.
    pub fn real_start(&self) -> Option<NaiveDateTime> {
        real_start(self.start)
    }

    /// The seconds from midnight to the first sample.
    pub fn start_of_day_s(&self) -> Option<f64> {
        self.real_start().map(crate::text::clock::seconds_of_day)
    }

    /// `None` where only the time of day is known, or nothing.
    pub fn real_date(&self) -> Option<NaiveDate> {
        self.start.map(|start| start.date()).filter(|&date| date != BLANK_DATE)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FileInfo {
    pub path: PathBuf,
    /// Where it lies in the recording.
    pub span: Span,
    pub start: Option<NaiveDateTime>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signal {
    /// Trimmed, but never renamed.
    pub label: String,
    /// As the header has it.
    pub unit: String,
    /// By the unit that the user gave, or else the header's. `None` when that is not a voltage.
    pub uv_per_unit: Option<f64>,
    pub sample_rate: f64,
    pub n_samples: u64,
    /// False when the header gives no usable range; samples are then the stored integers.
    pub calibrated: bool,
    /// The lowest and highest value that the header allows.
    pub range: Option<[f64; 2]>,
    pub transducer: String,
    /// The filters that it was recorded through.
    pub prefilter: String,
}

impl Signal {
    /// Its rate and length are filled in once the file's layout is known.
    pub(crate) fn new(label: String, unit: String) -> Self {
        Self { label, uv_per_unit: uv_per_unit(&unit), unit, calibrated: true, ..Self::default() }
    }

    /// Whether it is read in another unit than the header's.
    pub fn is_unit_corrected(&self) -> bool {
        self.uv_per_unit != uv_per_unit(&self.unit)
    }

    /// What the label and the unit say this signal is.
    pub fn meaning(&self) -> Label {
        Label::parse(&self.label, self.uv_per_unit.is_some() || self.unit.is_empty())
    }
}
