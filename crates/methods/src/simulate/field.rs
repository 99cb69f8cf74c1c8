//! How a source spreads over the scalp.

use learn::Random;
use libm::expf;
use recording::Electrode;

/// A sum of smooth patches on the unit sphere. It can be read at any electrode, so simulated events can be laid into
/// real recordings.
#[derive(Clone, Debug)]
pub(crate) struct Field(Vec<Patch>);

#[derive(Clone, Debug)]
struct Patch {
    centre: [f32; 3],
    /// In radians; neighbours in the 10-20 system are about 0.7 apart.
    width: f32,
    weight: f32,
}

impl Field {
    /// Has the value 1 in the direction `towards`.
    pub fn patch(towards: [f32; 3], width: f32) -> Self {
        let length = dsp::dot(&towards, &towards).sqrt();
        Self(vec![Patch { centre: towards.map(|axis| axis / length), width, weight: 1.0 }])
    }

    pub fn plus(mut self, weight: f32, other: Field) -> Self {
        self.0.extend(other.0.into_iter().map(|patch| Patch { weight: weight * patch.weight, ..patch }));
        self
    }

    pub fn at(&self, electrode: Electrode) -> f32 {
        let position = electrode.position();
        let value =
            |patch: &Patch| patch.weight * expf((dsp::dot(&patch.centre, &position) - 1.0) / patch.width.powi(2));
        self.0.iter().map(value).sum()
    }
}

/// A direction within about `spread` radians of `towards`.
pub(crate) fn near(towards: [f32; 3], spread: f32, random: &mut Random) -> [f32; 3] {
    towards.map(|axis| axis + random.uniform(-spread, spread))
}

/// A waveform in microvolts, and the field that carries it.
pub(crate) struct Source {
    pub field: Field,
    pub wave: Vec<f32>,
}
