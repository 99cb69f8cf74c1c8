//! Afterwave's methods: the seizure detector with its scoring and training, screening features, and the EEG simulator.

mod card;
mod finding;
pub mod prepare;
pub mod screening;
pub mod seizure;
mod simulate;
pub mod stored;
pub mod szcore;

pub use card::{Card, Section};
pub use finding::{Finding, Kind, Skipped};
pub use simulate::{Scene, Simulation};
