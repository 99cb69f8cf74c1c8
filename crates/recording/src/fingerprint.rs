//! Knowing a recording again under any name. Saved reviews are filed by this, so it must never change.

use sha2::{Digest, Sha256};

use crate::{Error, Recording, storage::Scale};

/// Each is a read that the first page waits for.
const WINDOWS: u64 = 5;
const WINDOW_SAMPLES: u64 = 256;
const MOST_SIGNALS: usize = 32;

impl Recording {
    /// A hash of the start, the signals' lengths, and stored samples from all through the recording. Neither the
    /// patient's name nor a corrected unit or rate enters it, and nothing can be worked out from it.
    pub fn fingerprint(&self) -> Result<String, Error> {
        let (mut hash, signals) = (Sha256::new(), &self.info.signals);
        hash.update(self.info.start.map_or(0, |start| start.and_utc().timestamp()).to_le_bytes());
        signals.iter().for_each(|signal| hash.update(signal.n_samples.to_le_bytes()));
        for window in 0..WINDOWS {
            let range = |index: usize| {
                let first = signals[index].n_samples.saturating_sub(WINDOW_SAMPLES) * window / (WINDOWS - 1);
                (index, first..first + WINDOW_SAMPLES)
            };
            // So many samples of a slow signal would lie in a great many records.
            let fastest = signals.iter().map(|signal| signal.n_samples).max();
            let wanted: Vec<_> = (0..signals.len())
                .filter(|&i| Some(signals[i].n_samples) == fastest)
                .take(MOST_SIGNALS)
                .map(range)
                .collect();
            for values in self.read_scaled(&wanted, |_, _| Scale::NONE)? {
                hash.update(values.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<u8>>());
            }
        }
        Ok(hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect())
    }
}
