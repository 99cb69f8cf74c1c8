//! A recording that scenes are cut from.

use learn::Random;
use recording::{Recording, Stretch, montage::Lead};

use super::TrainError;
use crate::prepare::eeg_leads;

pub(crate) struct File {
    name: String,
    pub recording: Recording,
    pub leads: Vec<Lead>,
    /// Those that are long enough.
    pub stretches: Vec<Stretch>,
}

impl File {
    pub fn new(name: String, recording: Recording, shortest_s: f64) -> Result<Self, TrainError> {
        let (eeg, mut stretches) = (eeg_leads(recording.info(), &[]), recording.info().timeline.stretches().to_vec());
        stretches.retain(|stretch| stretch.span.duration >= shortest_s);
        if eeg.fast_enough {
            Ok(Self { name, recording, leads: eeg.leads, stretches })
        } else {
            Err(TrainError::NoEeg(name))
        }
    }

    pub fn unreadable(&self, error: recording::Error) -> TrainError {
        TrainError::Unreadable(self.name.clone(), error)
    }

    pub fn any_stretch(&self, random: &mut Random) -> &Stretch {
        random.pick(&self.stretches)
    }
}
