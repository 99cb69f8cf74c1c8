//! A detector of one patient's seizures, learned from a reader's marks.
//!
//! Each recording gives [`Evidence`]: the band powers of its epochs, and what the reader made of each. A [`Model`] keeps
//! its evidence, so that it can learn from a later recording without the earlier ones.

mod bands;
mod estimate;
mod evidence;
mod model;
mod planes;

pub use bands::{BANDS_HZ, Bands, CONTEXT};
pub use estimate::Estimate;
pub use evidence::{Evidence, Marks};
pub use model::{Model, findings, leads_named};

pub const LABEL: &str = "seizure (personal)";

const EPOCH_S: usize = 2;

/// Each is a sentence for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("The recording lacks these leads of the personal detector: {}.", .0.join(", "))]
    MissingLeads(Vec<String>),
    #[error("These leads of the personal detector have an electrode that is marked bad: {}.", .0.join(", "))]
    BadLeads(Vec<String>),
    #[error("The recording has no scalp EEG that is sampled at 100 Hz or more.")]
    NoLeads,
    #[error("There is no seizure to learn from. Confirm a finding, or mark 4 s or more as “seizure”.")]
    NoSeizure,
    #[error("There are fewer than 10 s of signal that is clearly no seizure. It needs both kinds to learn from.")]
    NoBackground,
    #[error("The seizures look just like the rest of the signal, so there is nothing to learn.")]
    NoDifference,
    #[error(transparent)]
    Unreadable(#[from] recording::Error),
}
