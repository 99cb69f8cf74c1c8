//! The network's input: amplitude and phase from the Hilbert-Huang transform.

use dsp::{Emd, Hilbert};
use serde::{Deserialize, Serialize};

const EMD: Emd = Emd { change: 0.2, most_sifts: 4, most_modes: 6 };

/// The thesis does not say which mode it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Modes {
    /// The fastest, which has lost slow eye waves.
    First,
    /// The one with the most energy, counting what is left as one.
    Strongest,
    /// The first, and the sum of all the rest, each with its amplitude and phase.
    Both,
}

impl Modes {
    pub const ALL: [(Self, &str); 3] = [
        (Self::First, "The first mode"),
        (Self::Strongest, "The strongest mode"),
        (Self::Both, "The first, and the rest"),
    ];

    /// At each step of the network's input.
    pub fn channels(self) -> usize {
        if self == Self::Both { 4 } else { 2 }
    }
}

/// For signals of one length.
pub struct Huang {
    hilbert: Hilbert,
    modes: Modes,
}

fn centred(samples: &[f32]) -> Vec<f64> {
    let mean = dsp::mean(samples);
    samples.iter().map(|sample| f64::from(sample - mean)).collect()
}

impl Huang {
    pub fn new(length: usize, modes: Modes) -> Self {
        Self { hilbert: Hilbert::new(length), modes }
    }

    /// From fastest to slowest, and last what is left.
    pub fn all_modes(samples: &[f32]) -> Vec<Vec<f64>> {
        let (mut modes, rest) = EMD.decompose(&centred(samples));
        modes.push(rest);
        modes
    }

    /// For each part that is taken, the amplitude and the phase at each sample.
    pub fn polar(&self, samples: &[f32]) -> Vec<Vec<[f64; 2]>> {
        let parts = if self.modes == Modes::Strongest {
            let mut all = Self::all_modes(samples);
            let energies: Vec<f64> = all.iter().map(|mode| mode.iter().map(|value| value * value).sum()).collect();
            vec![all.swap_remove(learn::best(&energies))]
        } else {
            let (mut first, rest) = Emd { most_modes: 1, ..EMD }.decompose(&centred(samples));
            vec![first.pop().unwrap_or_else(|| vec![0.0; rest.len()]), rest]
        };
        parts.iter().take(self.modes.channels() / 2).map(|part| self.hilbert.polar(part)).collect()
    }

    /// Amplitudes are compressed, and counted in the signal's usual `size`. Phases are in half turns.
    pub fn input(&self, samples: &[f32], size: f32) -> Vec<f32> {
        let parts = self.polar(samples);
        let channels = |[amplitude, phase]: [f64; 2]| {
            [
                1.5 * libm::log1pf((2.0 * amplitude as f32 / size.max(1e-20)).min(1e3)) - 1.5,
                (phase / std::f64::consts::PI) as f32,
            ]
        };
        (0..samples.len()).flat_map(|step| parts.iter().flat_map(move |part| channels(part[step]))).collect()
    }
}
