//! Decoding imagined movement: common spatial patterns (CSP) with time lags (Gubert, Federal University of Santa
//! Catarina, 2019), their regularised variants (Lotte and Guan, 2011), filter banks, and the tangent space.
//!
//! A trial is measured once, as a [`Spread`] for each view and band. A [`Study`] of many then gives [`Stage`]s for any
//! training side, and a [`Decoder`] puts a classifier behind each.

mod csp;
mod decoder;
mod eigen;
mod method;
mod spread;
mod study;
mod tangent;

pub use csp::{Csp, Peer, Regular, Variant};
pub use decoder::Decoder;
pub use method::{Method, View};
pub use spread::{Matrix, Spread};
pub use study::{Stage, Study};
pub use tangent::Tangent;

/// A trial's samples begin this long before its cue, and end this long after it.
pub const BEFORE_S: f64 = 1.5;
pub const AFTER_S: f64 = 5.0;
/// No view reaches further from the cue.
pub const LAST_S: f64 = 4.0;
pub const MOST_LAGS: usize = 5;
