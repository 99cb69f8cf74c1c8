//! The general seizure detector, which needs no marks from the patient.
//!
//! Each second of each lead is measured, then set against that lead's own background as
//! features. Networks score each second, and [`findings`] joins the scores into events.

mod events;
mod features;
mod measure;
mod model;
#[cfg(feature = "train")]
pub mod train;

pub use events::{DEFAULT_THRESHOLD, Scores, findings, skipped};
pub use features::feature_names;
pub use model::{Model, ModelError};

/// The shortest stretch that can be analysed.
const SHORTEST_S: usize = 5;
