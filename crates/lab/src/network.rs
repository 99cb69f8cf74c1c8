//! The settings of the network that learns features, and those of them that a search may change.

use learn::{Coach, Schedule, Shape};
use methods::artifact::Modes;
use serde::{Deserialize, Serialize};

use crate::{Error, ensure};

/// The kind of features that are a network's. Until one has been trained, an example holds its input in their place.
pub(crate) const LEARNED: &str = "inception";
/// The filters are not searched for, so that every split has as many features.
pub(crate) const SEARCHED: [&str; 5] = ["Kernel", "Blocks", "Dropout", "Batch", "Learning rate"];

/// Part of an experiment's file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Network {
    pub modes: Modes,
    pub filters: u32,
    pub kernel: u32,
    pub blocks: u32,
    pub dropout: f64,
    pub batch: u32,
    pub epochs: u32,
    pub rate: f64,
    /// Of Bayesian optimisation, within each training fold.
    pub trials: u32,
}

/// The thesis's. It gives no learning rate.
impl Default for Network {
    fn default() -> Self {
        Self {
            modes: Modes::Both,
            filters: 48,
            kernel: 4,
            blocks: 2,
            dropout: 0.05,
            batch: 8,
            epochs: 49,
            rate: 0.003,
            trials: 0,
        }
    }
}

impl Network {
    pub(crate) fn check(self) -> Result<(), Error> {
        let limits: [(&str, f64, f64, f64); 8] = [
            ("filters", self.filters.into(), 4.0, 128.0),
            ("kernel", self.kernel.into(), 1.0, 16.0),
            ("blocks", self.blocks.into(), 1.0, 6.0),
            ("dropout", self.dropout, 0.0, 0.9),
            ("batch", self.batch.into(), 1.0, 512.0),
            ("epochs", self.epochs.into(), 1.0, 500.0),
            ("learning rate", self.rate, 0.00001, 0.1),
            ("trials", self.trials.into(), 0.0, 100.0),
        ];
        for (name, value, low, high) in limits {
            ensure((low..=high).contains(&value), format!("The network's {name} must be from {low} to {high}."))?;
        }
        ensure(
            self.filters.is_multiple_of(4),
            "The network's filters must be a multiple of 4, since a block has four branches.",
        )
    }

    pub(crate) fn coach(self, classes: usize, seed: u64) -> Coach {
        let [filters, kernel, blocks, batch, epochs] =
            [self.filters, self.kernel, self.blocks, self.batch, self.epochs].map(|size| size as usize);
        let schedule = Schedule { epochs, batch, rate: self.rate as f32, dropout: self.dropout as f32 };
        Coach::new(Shape { channels: self.modes.channels(), filters, kernel, blocks, classes }, schedule, seed)
    }

    /// `place` has a share from 0 to 1 for each of [`SEARCHED`].
    pub(crate) fn at(self, place: &[f64]) -> Self {
        let among = |setting: usize, count: usize| ((place[setting] * count as f64) as usize).min(count - 1);
        Self {
            kernel: 2 + among(0, 7) as u32,
            blocks: 1 + among(1, 3) as u32,
            dropout: among(2, 9) as f64 / 20.0,
            batch: 4 << among(3, 5),
            rate: [0.0003, 0.0006, 0.001, 0.002, 0.003, 0.006, 0.01, 0.02][among(4, 8)],
            ..self
        }
    }

    /// For each of [`SEARCHED`].
    pub(crate) fn searched(self) -> [String; 5] {
        [self.kernel.into(), self.blocks.into(), self.dropout, self.batch.into(), self.rate]
            .map(|value: f64| value.to_string())
    }
}
