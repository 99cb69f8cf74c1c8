//! Spikes by their shape, after a doctoral thesis of the Federal University of Santa Catarina: each second of each lead
//! is prepared and described, a classifier judges it, and three neighbouring leads must agree.

mod agreement;
mod descriptors;
mod neighbours;
mod shaping;
mod surroundings;

pub use agreement::{Agreement, BlandAltman};
pub use descriptors::{Described, NAMES, UV_PER_MS};
pub use neighbours::{neighbours, on_three_leads};
pub use shaping::{Preparer, Shaper, to_1_khz};
pub use surroundings::Surroundings;

/// Samples a second after preparing, and in an epoch.
pub const RATE: usize = 1000;
