//! Classifiers, networks, validation, metrics and statistical tests. Knows nothing of signals.
//!
//! The classifiers use no fused or platform-specific arithmetic, so an experiment comes out alike natively and in wasm.

mod classify;
mod confusion;
mod inception;
pub mod metrics;
mod network;
pub mod optimise;
mod prepare;
mod product;
mod random;
mod rows;
mod smote;
pub mod split;
pub mod stats;

pub use classify::{Boost, Classifier, Fitted, Inputs, Kernel, Labels, Trees, best};
pub use confusion::Confusion;
pub use inception::{Coach, Inception, Schedule, Shape};
pub use network::{Design, SetNetwork, SetSequence, Trainer};
pub use prepare::{Preparation, Prepared};
pub use random::Random;
pub use rows::{Rows, Training};
pub use smote::smote;

/// A probability from its log-odds.
pub fn sigmoid(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}
