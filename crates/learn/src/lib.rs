//! Networks, their training, and metrics. Knows nothing of signals.

mod confusion;
mod network;
mod random;

pub use confusion::Confusion;
pub use network::{Design, SetNetwork, SetSequence, Trainer};
pub use random::Random;

/// A probability from its log-odds.
pub fn sigmoid(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}
