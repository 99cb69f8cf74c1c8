use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

use crate::{Label, Timeline};

/// What is known of a recording without reading its samples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// Such as `EDF`, `EDF+D` or `BDF+C`.
    pub format: String,
    pub start: Option<NaiveDateTime>,
    /// In file order, without the annotation signals.
    pub signals: Vec<Signal>,
    pub timeline: Timeline,
    /// Each gives a fault, its likely cause and what was done about it.
    pub warnings: Vec<String>,
    /// Whether the header says that Afterwave's simulator wrote the file.
    pub simulated: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signal {
    /// Trimmed, but never renamed.
    pub label: String,
    /// As the header has it.
    pub unit: String,
    /// `None` when the unit is not a voltage.
    pub uv_per_unit: Option<f64>,
    pub sample_rate: f64,
    pub n_samples: u64,
    /// False when the header gives no usable range; samples are then the stored integers.
    pub calibrated: bool,
}

impl Signal {
    /// What the label and the unit say this signal is.
    pub fn meaning(&self) -> Label {
        Label::parse(&self.label, self.uv_per_unit.is_some() || self.unit.is_empty())
    }
}

/// Microvolts in one of `unit`, if it is a voltage.
pub fn uv_per_unit(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u");
    match unit.trim_end_matches('s').replace("volt", "v").as_str() {
        "v" => Some(1e6),
        "mv" | "milliv" => Some(1e3),
        "uv" | "microv" => Some(1.0),
        "nv" | "nanov" => Some(1e-3),
        _ => None,
    }
}
