//! Classifiers, networks, validation, metrics and statistical tests. Knows nothing of signals.
//!
//! The classifiers use no fused or platform-specific arithmetic, so an experiment comes out alike natively and in wasm.

mod classify;
mod confusion;
pub mod metrics;
mod network;
mod prepare;
mod random;
mod rows;
pub mod split;
pub mod stats;

pub use classify::{Classifier, Fitted, Inputs, Kernel, Labels, best};
pub use confusion::Confusion;
pub use network::{Design, SetNetwork, SetSequence, Trainer};
pub use prepare::{Preparation, Prepared};
pub use random::Random;
pub use rows::{Rows, Training};

/// A probability from its log-odds.
pub fn sigmoid(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}
