//! Afterwave's methods: the seizure detector with its scoring and training, and the EEG simulator.

mod card;
mod finding;
pub mod prepare;
pub mod seizure;
mod simulate;
pub mod szcore;

pub use card::{Card, Section};
pub use finding::{Finding, Kind, Skipped};
pub use simulate::Simulation;
