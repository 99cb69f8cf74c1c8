//! How samples lie in a file. Every format comes down to records of one size, each with a slot for each signal.

mod records;
mod sample;

use serde::{Deserialize, Serialize};

pub(crate) use records::Records;
pub(crate) use sample::{Kind, Scale, Slot};

use crate::{Annotation, Error, Info, Signal, Span, Timeline, limits};

/// One file's share of a recording.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Part {
    pub records: Records,
    /// One for each signal of the recording.
    pub slots: Vec<Slot>,
    pub notes: Notes,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Notes {
    Listed {
        annotations: Vec<Annotation>,
        unreadable: u32,
    },
    /// As in EDF+. The first record's time stamp is time zero.
    InRecords {
        slots: Vec<Slot>,
        first_stamp: f64,
    },
}

impl Notes {
    pub const NONE: Self = Self::Listed { annotations: Vec::new(), unreadable: 0 };
}

impl Part {
    /// Gives the signals their rates and lengths, and the recording a timeline without gaps.
    pub fn describe(&self, mut signals: Vec<Signal>, record_s: f64) -> Info {
        for (signal, slot) in signals.iter_mut().zip(&self.slots) {
            let rate = if record_s > 0.0 { slot.samples as f64 / record_s } else { 0.0 };
            // Division leaves 7 samples in 0.07 s a hair short of 100 Hz.
            signal.sample_rate = if (rate - rate.round()).abs() < 1e-12 * rate { rate.round() } else { rate };
            signal.n_samples = slot.samples * self.records.count;
        }
        let timeline = Timeline::new([Span { onset: 0.0, duration: self.records.count as f64 * record_s }]);
        Info { signals, timeline, ..Info::default() }
    }
}

/// How long a record lasts, given the samples that the fastest signal has in one and the rate that the user gave.
pub(crate) fn record_seconds(claimed: Option<f64>, fastest: u64, true_rate: Option<f64>) -> Result<f64, Error> {
    if fastest == 0 {
        return Ok(0.0);
    }
    let claimed = claimed.filter(|seconds| seconds.is_finite()).unwrap_or(0.0);
    let differs = |seconds: &f64| (seconds - claimed).abs() > 1e-9 * claimed;
    let seconds = true_rate.map(|rate| fastest as f64 / rate).filter(differs).unwrap_or(claimed);
    let rate = fastest as f64 / seconds;
    if seconds <= 0.0 {
        Err(Error::NeedsRate("the header does not say how long a sample lasts".into()))
    } else if !(1e-6..=limits::SAMPLE_RATE).contains(&rate) {
        Err(Error::NeedsRate(format!("{rate:e} Hz cannot be right")))
    } else {
        Ok(seconds)
    }
}

pub(crate) fn check_signal_count(count: u64) -> Result<usize, Error> {
    match usize::try_from(count) {
        Ok(0) => Err(Error::Header("the number of signals is 0".into())),
        Ok(count @ ..=limits::SIGNALS) => Ok(count),
        _ => Err(Error::too_many("signals", limits::SIGNALS)),
    }
}
