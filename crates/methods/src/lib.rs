//! Afterwave's methods: the seizure, spike and artifact detectors with their training, a patient's own detector, the Lab's features, and the EEG simulator.

pub mod artifact;
mod card;
mod finding;
pub mod kernel;
pub mod motor;
pub mod personal;
pub mod prepare;
pub mod scalp;
pub mod screening;
pub mod seizure;
mod simulate;
pub mod spike;
pub mod stored;
pub mod szcore;
#[cfg(feature = "train")]
mod training;

pub use card::{Card, Section};
pub use finding::{Finding, Kind, Skipped};
pub use simulate::{MOTOR_ELECTRODES, Scene, Simulation, imagery};
