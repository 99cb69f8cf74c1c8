//! What the trees are told of a second of a lead: its measures against the lead's usual ones, against the seconds beside
//! it, and against the other leads.

use recording::montage::Lead;

use super::{
    Measurer, Measures, Usual,
    measures::{FAST, JUMP, SIZE, SWING},
};
use crate::prepare::{Prepared, RATE};

pub(super) const FEATURES: usize = 64;
/// For what there is nothing to compare with.
const MISSING: f32 = -9.0;
/// The logarithm of the microvolts that a quiet lead of unknown unit is taken to have.
const USUAL_LEVEL: f32 = 2.3;
/// An electrode this far forward lies above the eyes.
pub(super) const ABOVE_THE_EYES: f32 = 0.8;

/// Where a lead is.
pub(super) struct Place {
    /// How far forward its foremost electrode is, and how far to the side its outermost.
    pub forward: f32,
    aside: f32,
    /// Whether it is between two electrodes of the scalp.
    pub is_bipolar: bool,
    /// The leads that share no electrode with it.
    pub strangers: Vec<usize>,
}

impl Place {
    fn of(index: usize, leads: &[Lead]) -> Self {
        let on_scalp = |lead: &'_ Lead| lead.electrodes.iter().copied().filter(|own| !own.is_ear()).collect::<Vec<_>>();
        let own = on_scalp(&leads[index]);
        let most = |measure: fn([f32; 3]) -> f32| own.iter().map(|own| measure(own.position())).fold(MISSING, f32::max);
        let is_stranger =
            |&other: &usize| other != index && !on_scalp(&leads[other]).iter().any(|theirs| own.contains(theirs));
        Self {
            forward: most(|[_, y, _]| y),
            aside: most(|[x, ..]| x.abs()),
            is_bipolar: own.len() > 1,
            strangers: (0..leads.len()).filter(is_stranger).collect(),
        }
    }
}

/// A block, measured.
pub(super) struct Survey<'a> {
    pieces: &'a [Prepared],
    /// For each second of the block, its piece and its place in what was prepared of that.
    pub seconds: Vec<(usize, usize)>,
    /// By lead, then second. `None` where it is flat.
    pub measures: Vec<Vec<Option<Measures>>>,
    pub usual: Vec<Usual>,
    pub places: Vec<Place>,
    /// For each lead, what turns a level into one of microvolts.
    offsets: Vec<f32>,
}

impl<'a> Survey<'a> {
    pub fn of(pieces: &'a [Prepared], leads: &[Lead]) -> Self {
        let seconds: Vec<_> = pieces
            .iter()
            .enumerate()
            .flat_map(|(piece, own)| own.core.clone().map(move |second| (piece, second)))
            .collect();
        let mut measurer = Measurer::new(RATE);
        let of_lead = |lead: usize| -> Vec<Option<Measures>> {
            let measure = |&(piece, second): &(usize, usize)| {
                (!pieces[piece].flat[lead][second])
                    .then(|| measurer.measure(&pieces[piece].leads[lead][second * RATE..][..RATE]))
            };
            seconds.iter().map(measure).collect()
        };
        let measures: Vec<_> = (0..leads.len()).map(of_lead).collect();
        let usual: Vec<Usual> = measures.iter().map(|own| Usual::of(own.iter().flatten())).collect();
        // No scalp EEG is quiet at under 0.4 or over 400 µV, so such a unit is wrong.
        let offset = |(lead, usual): (&Lead, &Usual)| {
            if lead.in_microvolts && (-1.0..6.0).contains(&usual.quiet[SIZE]) {
                0.0
            } else {
                USUAL_LEVEL - usual.quiet[SIZE]
            }
        };
        let (offsets, places) = (
            leads.iter().zip(&usual).map(offset).collect(),
            (0..leads.len()).map(|lead| Place::of(lead, leads)).collect(),
        );
        Self { pieces, seconds, measures, usual, places, offsets }
    }

    pub fn samples(&self, lead: usize, second: usize) -> &'a [f32] {
        let (piece, second) = self.seconds[second];
        &self.pieces[piece].leads[lead][second * RATE..][..RATE]
    }

    pub fn at(&self, lead: usize, second: usize) -> Option<&Measures> {
        self.measures[lead][second].as_ref()
    }

    /// A level, less the lead's quiet one.
    pub fn raised(&self, lead: usize, second: usize, level: usize) -> Option<f32> {
        Some(self.at(lead, second)?.levels[level] - self.usual[lead].quiet[level])
    }

    /// Of those `among`, the one with the highest level.
    pub fn highest(
        &self,
        among: impl Iterator<Item = usize>,
        second: usize,
        level: usize,
    ) -> Option<(usize, &Measures)> {
        among
            .filter_map(|lead| Some((lead, self.at(lead, second)?)))
            .max_by(|a, b| a.1.levels[level].total_cmp(&b.1.levels[level]))
    }

    /// For each lead; `None` where it is flat.
    pub fn rows(&self, second: usize) -> Vec<Option<[f32; FEATURES]>> {
        let all = || 0..self.places.len();
        let median = |level: usize| {
            dsp::quantile(&mut all().filter_map(|lead| self.raised(lead, second, level)).collect::<Vec<_>>(), 0.5)
                .unwrap_or(MISSING)
        };
        let (medians, front) = (
            [SWING, FAST].map(median),
            self.highest(all().filter(|&lead| self.places[lead].forward > ABOVE_THE_EYES), second, SWING),
        );
        let back = self.highest(all().filter(|&lead| (-1.0..0.1).contains(&self.places[lead].forward)), second, SWING);
        let row = |lead: usize| {
            let (own, usual, place) = (self.at(lead, second)?, &self.usual[lead], &self.places[lead]);
            let (mut row, mut count) = ([0.0; FEATURES], 0);
            let mut add = |values: &[f32]| {
                row[count..][..values.len()].copy_from_slice(values);
                count += values.len();
            };
            add(&own.shape);
            add(&std::array::from_fn::<_, { Measures::LEVELS.len() }, _>(|level| {
                own.levels[level] - usual.quiet[level]
            }));
            add(&[SWING, JUMP, FAST].map(|level| own.levels[level] - usual.median[level]));
            add(&[SIZE, SWING, JUMP, FAST].map(|level| own.levels[level] + self.offsets[lead]));
            add(&[
                own.levels[FAST] - usual.quiet[SIZE],
                usual.quiet[FAST] - usual.quiet[SIZE],
                libm::logf(self.seconds.len().min(20) as f32),
            ]);
            for beside in [second.wrapping_sub(1), second + 1] {
                let is_joined = self.seconds.get(beside).is_some_and(|other| other.0 == self.seconds[second].0);
                add(&[SWING, FAST]
                    .map(|level| is_joined.then(|| self.raised(lead, beside, level)).flatten().unwrap_or(MISSING)));
            }
            add(&[place.forward, place.aside, f32::from(place.is_bipolar), place.strangers.len().min(12) as f32]);
            add(&medians);
            let strangers = || place.strangers.iter().copied();
            for level in [SWING, JUMP, FAST] {
                add(&[self
                    .highest(strangers(), second, level)
                    .map_or(MISSING, |(_, other)| own.levels[level] - other.levels[level])]);
            }
            let likenesses = || strangers().filter_map(|other| Some(own.likeness(self.at(other, second)?)));
            add(&[
                likenesses().fold(MISSING, f32::max),
                likenesses().map(|likeness| -likeness).fold(MISSING, f32::max),
            ]);
            add(&front.map_or([MISSING; 5], |(front, measures)| {
                let raised = measures.levels[SWING] - self.usual[front].quiet[SWING];
                [
                    raised,
                    own.likeness(measures).abs(),
                    own.levels[SWING] - measures.levels[SWING],
                    measures.shape[0],
                    measures.shape[6],
                ]
            }));
            add(&back
                .map_or([MISSING; 2], |(_, back)| [own.levels[SWING] - back.levels[SWING], own.likeness(back).abs()]));
            add(&[front.zip(back).map_or(MISSING, |(front, back)| front.1.levels[SWING] - back.1.levels[SWING])]);
            debug_assert_eq!(count, FEATURES);
            Some(row.map(|value| if value.is_finite() { value } else { 0.0 }))
        };
        all().map(row).collect()
    }
}
