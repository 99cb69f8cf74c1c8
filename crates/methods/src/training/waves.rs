//! The parts that simulated discharges and their look-alikes are made of.

use learn::Random;

use crate::simulate::{
    field::{Field, Source, near},
    wave::Clock,
};

pub(crate) const RENDER_RATE: f32 = 400.0;

pub(crate) fn clock(seconds: f32) -> Clock {
    Clock { seconds, rate: RENDER_RATE }
}

pub(crate) struct Event {
    /// The first sets the size.
    pub sources: Vec<Source>,
    /// Seconds from its onset to each epileptiform peak. A look-alike has none.
    pub peaks: Vec<f32>,
    /// The first source's height in the lead that shows it best, over the background's root mean square.
    pub size: f32,
}

/// A time, a value, and how pointed the wave is there: 0 is round, and 1 a corner.
pub(crate) type Knot = (f32, f32, f32);

/// Adds a wave that turns at each knot.
pub(crate) fn through(knots: &[Knot], size: f32, wave: &mut [f32]) {
    for pair in knots.windows(2) {
        let [(from, first, leaving), (to, last, arriving)] = [pair[0], pair[1]];
        let index = |time: f32| ((time * RENDER_RATE).ceil() as usize).min(wave.len());
        let (first_index, end) = (index(from), index(to));
        for (index, value) in wave.iter_mut().enumerate().take(end).skip(first_index) {
            let along = (index as f32 / RENDER_RATE - from) / (to - from);
            let hermite =
                along * (along * (3.0 - 2.0 * along) + (1.0 - along) * (leaving * (1.0 - along) - arriving * along));
            *value += size * (first + (last - first) * hermite);
        }
    }
}

fn unit(vector: [f32; 3]) -> [f32; 3] {
    vector.map(|axis| axis / dsp::dot(&vector, &vector).sqrt().max(1e-6))
}

/// A piece of cortex, as a dipole. A positive wave makes the scalp above it positive.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    towards: [f32; 3],
    /// From the centre, with the skull's blurring allowed for.
    radius: f32,
    facing: [f32; 3],
}

impl Origin {
    /// On a crown, facing out.
    pub fn near(towards: [f32; 3], spread: f32, random: &mut Random) -> Self {
        let towards = unit(near(towards, spread, random));
        Self { towards, radius: random.uniform(0.42, 0.74), facing: unit(near(towards, 0.25, random)) }
    }

    /// On a crown or in the wall of a fissure. Most foci are temporal, and many lie below the lowest electrodes.
    pub fn cortical(places: &[[f32; 3]], random: &mut Random) -> Self {
        let temporal = [random.sign() * 0.9, random.uniform(-0.4, 0.6), -0.15];
        let is_covered = places.iter().any(|place| dsp::dot(place, &temporal) > 0.8);
        let towards = if is_covered && random.chance(0.3) { temporal } else { *random.pick(places) };
        let (origin, is_inward) = (Self::near(towards, 0.28, random), random.chance(0.15));
        // Cortex that faces inwards, as on the medial and basal surfaces, shows its positive pole.
        let outwards = origin.towards.map(|axis| axis * if is_inward { -1.0 } else { 1.0 });
        Self { facing: unit(near(outwards, random.uniform(0.1, 1.5), random)), ..origin }
    }

    pub fn beside(self, spread: f32, random: &mut Random) -> Self {
        Self {
            towards: unit(near(self.towards, spread, random)),
            facing: unit(near(self.facing, spread, random)),
            ..self
        }
    }

    pub fn deeper(self, share: f32) -> Self {
        Self { radius: share * self.radius, ..self }
    }

    pub fn field(self) -> Field {
        Field::dipole(self.towards.map(|axis| axis * self.radius), self.facing)
    }

    pub fn on_both_sides(self) -> Field {
        let [left, right] = [-0.4, 0.4].map(|x| {
            let moved = |[own, y, z]: [f32; 3]| unit([own + x, y, z]);
            Self { towards: moved(self.towards), facing: moved(self.facing), ..self }.field()
        });
        left.plus(1.0, right)
    }
}
