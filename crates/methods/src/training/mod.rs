//! What the training of every detector shares.

pub(crate) mod discharges;
pub(crate) mod file;
pub(crate) mod mimics;
pub(crate) mod scene;
pub(crate) mod sets;
pub(crate) mod waves;

use learn::Random;
use rayon::prelude::*;
use recording::{Annotation, Recording};

use crate::Simulation;

/// Groups of people, each left out in turn.
pub(crate) const FOLDS: usize = 5;
const SIMULATED_S: f32 = 900.0;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    #[error("{0}: {1}")]
    Unreadable(String, recording::Error),
    #[error("{0} has no EEG sampled at 100 Hz or more.")]
    NoEeg(String),
    #[error(
        "Training needs seizure annotations from at least {FOLDS} people, each in a folder of their own; found {0}."
    )]
    TooFewPatients(usize),
    #[error(
        "Training needs recordings without marked spikes or seizures from at least {FOLDS} people, each in a folder of their own; found {0}."
    )]
    TooFewBackgrounds(usize),
    #[error(
        "Training needs recordings of 10 s or more from at least 3 people, each in a folder of their own; found {0}."
    )]
    TooFewPeople(usize),
}

/// Hears of each stage as it begins, and of each of its steps as it ends.
pub trait Progress: Sync {
    fn begin(&self, stage: &str, steps: usize);
    fn advance(&self);
}

/// A recording on offer. It is read by range, so a corpus need not fit in memory.
#[non_exhaustive]
pub struct Offered {
    /// The data set, such as `chbmit`.
    pub set: String,
    pub person: String,
    pub name: String,
    pub recording: Recording,
    /// From annotation files. They count together with the recording's own.
    pub annotations: Vec<Annotation>,
}

impl Offered {
    pub fn new(set: &str, person: &str, name: String, recording: Recording) -> Self {
        Self { set: set.into(), person: person.into(), name, recording, annotations: Vec::new() }
    }

    /// Sorted by onset.
    pub(crate) fn all_annotations(&self) -> Result<Vec<Annotation>, TrainError> {
        let own = self.recording.annotations().map_err(|error| TrainError::Unreadable(self.name.clone(), error))?;
        let mut all = [own.annotations, self.annotations.clone()].concat();
        all.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(all)
    }
}

/// Simulated people without epilepsy bring the multichannel sleep that the real sets lack.
pub(crate) fn simulated_person(index: usize, effort: f32, random: &mut Random) -> Offered {
    // Seeds this large are ones that nobody types, so no simulation that a user makes is training data.
    let seed = (1 << 40) + random.below(1 << 30) as u64;
    let seconds = (SIMULATED_S * effort.clamp(0.05, 1.0)) as usize;
    let edf: Vec<u8> = Simulation::without_epilepsy(seconds, seed).into_edf().flatten().collect();
    let name = format!("simulated {index}");
    Offered::new(sets::SIMULATED, &name, name.clone(), Recording::open(edf).expect("the simulator writes valid EDF"))
}

/// Gives each item its own random stream, so that the order in which threads take them does not matter.
pub(crate) fn in_parallel<'a, T: Sync, R: Send>(
    stage: &str,
    items: &'a [T],
    random: &mut Random,
    progress: &dyn Progress,
    work: impl Fn(&'a T, &mut Random) -> Result<R, TrainError> + Sync,
) -> Result<Vec<R>, TrainError> {
    progress.begin(stage, items.len());
    let seeded: Vec<_> = items.iter().map(|item| (item, random.fork())).collect();
    let each = |(item, mut random)| work(item, &mut random).inspect(|_| progress.advance());
    seeded.into_par_iter().with_max_len(1).map(each).collect()
}

pub(crate) fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1} %", 100.0 * part as f64 / whole as f64) }
}

/// A card's table, which is empty if it has no rows.
pub(crate) fn headed(columns: &[&str], mut rows: Vec<Vec<String>>) -> Vec<Vec<String>> {
    if !rows.is_empty() {
        rows.insert(0, columns.iter().map(|&column| column.into()).collect());
    }
    rows
}
