//! How a source spreads over the scalp.

use learn::Random;
use libm::expf;
use recording::Electrode;

use crate::spike::dipole;

/// A weighted sum of smooth patches and dipoles' potentials on the unit sphere. It can be read at any electrode, so simulated events can be laid into
/// real recordings.
#[derive(Clone, Debug)]
pub(crate) struct Field(Vec<(f32, Part)>);

#[derive(Clone, Debug)]
enum Part {
    /// The width is in radians; neighbours in the 10-20 system are about 0.7 apart.
    Patch { centre: [f32; 3], width: f32 },
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only training places dipoles"))]
    Dipole { place: [f32; 3], moment: [f32; 3] },
}

impl Field {
    /// Has the value 1 in the direction `towards`.
    pub fn patch(towards: [f32; 3], width: f32) -> Self {
        let length = dsp::dot(&towards, &towards).sqrt();
        Self(vec![(1.0, Part::Patch { centre: towards.map(|axis| axis / length), width })])
    }

    /// Of a dipole within the unit sphere. If it faces outwards, it has the value 1 straight above.
    #[cfg(feature = "train")]
    pub fn dipole(place: [f32; 3], moment: [f32; 3]) -> Self {
        let radius = dsp::dot(&place, &place).sqrt();
        Self(vec![(dipole::gains([0.0, 0.0, radius], [0.0, 0.0, 1.0])[2].recip(), Part::Dipole { place, moment })])
    }

    pub fn plus(mut self, weight: f32, other: Field) -> Self {
        self.0.extend(other.0.into_iter().map(|(own, part)| (weight * own, part)));
        self
    }

    pub fn at(&self, electrode: Electrode) -> f32 {
        let position = electrode.position();
        let value = |(weight, part): &(f32, Part)| {
            weight
                * match part {
                    Part::Patch { centre, width } => expf((dsp::dot(centre, &position) - 1.0) / width.powi(2)),
                    Part::Dipole { place, moment } => dsp::dot(moment, &dipole::gains(*place, position)),
                }
        };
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
