//! Everything that happens on top of the background.

use learn::Random;
use recording::Electrode;

use super::{artifacts, epilepsy, field::Source, sleep, wave::Clock};

/// A direction from the centre of the head.
pub(crate) type Focus = [f32; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Blink,
    Flutter,
    RovingEyes,
    Muscle,
    Chewing,
    Movement,
    Rocking,
    Pop(Electrode),
    SlowWaves,
    Spindle,
    VertexWave,
    KComplex,
    Spike(Focus),
    FocalSeizure(Focus),
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only training lays these into recordings"))]
    GeneralisedSeizure,
    Slowing(Focus),
}

impl Kind {
    /// The words that annotate it, and the shortest and longest that it lasts.
    fn traits(self) -> (&'static str, f32, f32) {
        match self {
            Self::Blink => ("blink", 0.5, 0.7),
            Self::Flutter => ("eyelid flutter", 2.0, 8.0),
            Self::RovingEyes => ("roving eyes", 5.0, 10.0),
            Self::Muscle => ("muscle", 1.0, 5.0),
            Self::Chewing => ("chewing", 6.0, 14.0),
            Self::Movement => ("movement", 2.0, 6.0),
            Self::Rocking => ("rocking", 6.0, 14.0),
            Self::Pop(_) => ("electrode pop", 0.5, 1.2),
            Self::SlowWaves => ("slow waves", 5.0, 12.0),
            Self::Spindle => ("spindle", 0.8, 2.0),
            Self::VertexWave => ("vertex wave", 0.45, 0.6),
            Self::KComplex => ("K-complex", 1.2, 1.7),
            Self::Spike(_) => ("spike", 0.6, 0.6),
            Self::FocalSeizure(_) => ("seizure", 40.0, 60.0),
            Self::GeneralisedSeizure => ("seizure", 6.0, 20.0),
            Self::Slowing(_) => ("post-ictal slowing", 25.0, 40.0),
        }
    }

    pub fn text(self) -> &'static str {
        self.traits().0
    }

    pub fn usual_seconds(self, random: &mut Random) -> f32 {
        let (_, shortest, longest) = self.traits();
        random.uniform(shortest, longest)
    }

    pub fn render(self, seconds: f32, rate: f32, random: &mut Random) -> Vec<Source> {
        let clock = Clock { seconds, rate };
        match self {
            Self::Blink => artifacts::blink(clock, random),
            Self::Flutter => artifacts::flutter(clock, random),
            Self::RovingEyes => artifacts::roving_eyes(clock, random),
            Self::Muscle => artifacts::muscle(clock, random),
            Self::Chewing => artifacts::chewing(clock, random),
            Self::Movement => artifacts::movement(clock, random),
            Self::Rocking => artifacts::rocking(clock, random),
            Self::Pop(electrode) => artifacts::pop(electrode, clock, random),
            Self::SlowWaves => sleep::slow_waves(clock, random),
            Self::Spindle => sleep::spindle(clock, random),
            Self::VertexWave => sleep::vertex_wave(clock, random),
            Self::KComplex => sleep::k_complex(clock, random),
            Self::Spike(focus) => epilepsy::spike(focus, clock, random),
            Self::FocalSeizure(focus) => epilepsy::focal_seizure(focus, clock, random),
            Self::GeneralisedSeizure => epilepsy::generalised_seizure(clock, random),
            Self::Slowing(focus) => epilepsy::slowing(focus, clock, random),
        }
    }
}
