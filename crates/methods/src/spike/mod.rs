//! Epileptiform discharges: the pretrained detector, what the reader does with its findings, and the thesis's method.
//!
//! Sharp instants are candidates; each is described by shape, background and field, and networks score it. It gains
//! from clear ones like it in the same block. What scores
//! at all is kept as a [`Discharge`], so a new threshold, a grouping or a reader's verdict needs no new analysis.

mod candidates;
mod criteria;
pub(crate) mod dipole;
mod discharge;
mod features;
mod groups;
mod marks;
mod model;
mod points;
mod recurrence;
mod search;
mod searched;
mod sites;
mod spot;
mod teaching;
pub mod thesis;
#[cfg(feature = "train")]
pub mod train;

pub use criteria::{Criterion, Examined};
pub use discharge::{Discharge, Signature};
pub use groups::{Average, Kinds, group};
pub use marks::{DOUBTFUL, MARK_TOLERANCE_S, weight_of};
pub use model::Model;
pub use search::{Match, Template};
pub use searched::Searched;
pub use sites::{Site, sites};
pub use spot::{Located, Spot};
pub use teaching::Teaching;

/// Of every finding, whatever its shape.
pub const LABEL: &str = "spike";
pub const DEFAULT_THRESHOLD: f64 = 0.5;
/// No lower score is kept.
pub const LOWEST_THRESHOLD: f64 = 0.05;
/// The shortest stretch that can be analysed.
const SHORTEST_S: usize = 3;
