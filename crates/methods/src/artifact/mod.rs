//! Artifacts: the pretrained model that names them in each second of each lead, and the quality of the signal.
//!
//! Trees on a second's spectrum, shape and field settle most seconds. The doubtful ones go through the Hilbert-Huang
//! transform and an Inception network (Silva, Federal University of Pará, 2022), whose features join the others in a
//! second set of trees.

mod class;
mod features;
mod huang;
mod labelled;
mod measures;
mod model;
mod quality;
#[cfg(feature = "train")]
pub mod train;

pub use class::Class;
pub use huang::{Huang, Modes};
pub use labelled::{Cell, Fault, Labelled};
pub use measures::{Measurer, Measures, Usual};
pub use model::{Explained, Model};
pub use quality::{Quality, Suspect};
