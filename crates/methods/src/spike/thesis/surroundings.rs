//! What the thesis's method lacks: how a second stands against the signal around it.

use crate::{
    prepare::{Prepared, RATE},
    spike::{MARK_TOLERANCE_S, candidates::Background, features::Peak},
};

/// In seconds to each side.
const REACH: usize = 10;

/// Times are in seconds from the first prepared sample.
pub struct Surroundings<'a> {
    prepared: &'a Prepared,
    background: Background,
    prominence: Vec<f32>,
}

impl<'a> Surroundings<'a> {
    /// `prepared` must hold a second or more.
    pub fn of(prepared: &'a Prepared) -> Self {
        let background = Background::of(prepared);
        Self { prominence: background.prominence(prepared, |_| true), prepared, background }
    }

    fn sharpest(&self, from: f64, to: f64) -> usize {
        let [first, last] = [from, to].map(|time| ((time * RATE as f64) as usize).min(self.prominence.len() - 1));
        first + learn::best(&self.prominence[first..=last])
    }

    /// The second that holds the sharpest peak near a mark, since readers do not mark the very peak.
    pub fn second_of(&self, onset: f64, duration: f64) -> usize {
        self.sharpest(onset - MARK_TOLERANCE_S, onset + duration + MARK_TOLERANCE_S) / RATE
    }

    /// The leads that are not flat, by how far the second's sharpest peak stands out in them.
    pub fn clearest(&self, second: usize) -> Vec<usize> {
        let peak = Peak::at(self.prepared, &self.background, self.sharpest(second as f64, second as f64 + 0.995));
        peak.into_iter().flat_map(|peak| peak.leads).map(|(lead, _)| lead).collect()
    }

    /// The median root mean square of the seconds nearby.
    pub fn size(&self, lead: usize, second: usize) -> f32 {
        let nearby = (second.saturating_sub(REACH)..self.prepared.seconds().min(second + REACH + 1))
            .filter(|&other| !self.prepared.flat[lead][other]);
        let mut sizes: Vec<f32> =
            nearby.map(|other| dsp::rms(&self.prepared.leads[lead][other * RATE..][..RATE])).collect();
        dsp::quantile(&mut sizes, 0.5).unwrap_or(0.0)
    }
}
