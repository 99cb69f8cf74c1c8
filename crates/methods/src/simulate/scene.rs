use learn::Random;

use super::{background::State, event::Kind, field::near, script::Script};

/// A short stretch of one kind of EEG, for teaching. What is focal is right temporal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scene {
    EyesOpen,
    EyesClosed,
    Drowsy,
    Asleep,
    Spikes,
    Seizure,
}

impl Scene {
    pub(super) fn script(self, seconds: usize, random: &mut Random) -> Script {
        let focus = near([0.93, 0.3, 0.0], 0.15, random);
        let (state, events) = match self {
            Self::EyesOpen => (State::EyesOpen, vec![(Kind::Blink, Some(14.0))]),
            Self::EyesClosed => (State::EyesClosed, vec![]),
            Self::Drowsy => (State::Drowsy, vec![(Kind::RovingEyes, Some(4.0))]),
            Self::Asleep => (State::LightSleep, vec![(Kind::Spindle, Some(20.0)), (Kind::KComplex, Some(8.0))]),
            Self::Spikes => (State::Drowsy, vec![(Kind::Spike(focus), Some(30.0))]),
            Self::Seizure => (State::Drowsy, vec![(Kind::FocalSeizure(focus), None)]),
        };
        Script::steady(seconds, state, &events, random)
    }
}
