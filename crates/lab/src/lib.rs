//! The Lab: lessons and experiments, and the subjects that plug into them.
//!
//! Everything here ends in [`Block`]s of text, tables and SVG, which the page shows and the command line writes without
//! knowing what they are about. So a new subject needs an entry in `subjects`, its lessons in `lessons`, and no more.
//!
//! An experiment goes [`Plan`] → [`Part`]s → [`Dataset`] → [`Trial`]s → [`Outcome`]. Parts and trials can be done in any
//! order, on any worker.

mod classifiers;
mod dataset;
mod decoding;
mod experiment;
mod leads;
pub mod lessons;
pub mod message;
mod model;
mod network;
mod outcome;
mod plan;
mod replay;
mod schooling;
mod shelf;
mod splits;
mod subjects;
mod trial;
mod view;

pub use classifiers::{ClassifierOffer, Pick};
pub use dataset::{Dataset, Part};
pub use experiment::{Experiment, Validation};
pub use model::Model;
pub use network::Network;
pub use outcome::{Detail, Focus, Outcome, Row, Summary};
pub use plan::Plan;
pub use replay::{Cue, Decoder, Replay};
pub use shelf::Shelf;
pub use subjects::{About, Offer, Preset, preset};
pub use trial::Trial;
pub use view::{Block, Table};

/// A sentence for the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

impl From<recording::Error> for Error {
    fn from(error: recording::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self(message.into())
    }
}

fn ensure(holds: bool, otherwise: impl Into<String>) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error(otherwise.into())) }
}
