//! From where a reader points to the wave that is meant.

use recording::{Error, Label, Recording, Span, Stretch, montage::Lead};
use serde::{Deserialize, Serialize};

use super::{Discharge, Model, SHORTEST_S, candidates::Background, features::Peak, sites::Scalp};
use crate::prepare::{Piece, Prepared, RATE, whole_seconds};

/// Enough for the background to be what it is in a whole analysis.
const MARGIN_S: u64 = 12;
/// Only the beginning of a longer span is looked at.
const LONGEST_S: f64 = 30.0;

/// The sharpest wave within a span is meant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    pub span: Span,
    /// The leads of any montage that it was seen in. Empty for all.
    pub channels: Vec<String>,
}

impl Spot {
    pub fn around(time: f64, reach_s: f64) -> Self {
        Self { span: Span::between(time - reach_s, time + reach_s), channels: Vec::new() }
    }

    /// For each lead, whether it shares an electrode with the channels. If none does, all count.
    fn counts(&self, leads: &[Lead]) -> Vec<bool> {
        let named: Vec<_> = self.channels.iter().flat_map(|name| Label::of(name).electrodes).collect();
        let shares =
            |lead: &Lead| self.channels.contains(&lead.name) || lead.electrodes.iter().any(|own| named.contains(own));
        let is_any = leads.iter().any(shares);
        leads.iter().map(|lead| !is_any || shares(lead)).collect()
    }
}

/// A wave, and the signal around it.
pub struct Located<'a> {
    pub(super) leads: &'a [Lead],
    pub(super) stretch: Stretch,
    pub(super) prepared: Prepared,
    pub(super) background: Background,
    pub(super) peak: Peak,
    /// The time of the first prepared sample.
    onset: f64,
}

impl<'a> Located<'a> {
    /// `None` where there is too little signal, or every lead is flat.
    pub fn at(recording: &Recording, leads: &'a [Lead], spot: &Spot) -> Result<Option<Self>, Error> {
        let span = Span { duration: spot.span.duration.clamp(0.01, LONGEST_S), ..spot.span };
        let is_long = |stretch: &&Stretch| whole_seconds(stretch) >= SHORTEST_S as u64 && !leads.is_empty();
        let Some(&stretch) = recording.info().timeline.within(span).iter().find(is_long) else { return Ok(None) };
        let second = |time: f64| ((time - stretch.span.onset) as u64).min(whole_seconds(&stretch) - 1);
        let piece = Piece { stretch, seconds: second(span.onset)..second(span.end()) + 1 };
        let prepared = Prepared::read_with_margin(recording, leads, &piece, MARGIN_S)?;
        let (onset, background, counts) =
            (piece.span().onset - prepared.core.start as f64, Background::of(&prepared), spot.counts(leads));
        let prominence = background.prominence(&prepared, |lead| counts[lead]);
        let [first, last] = [span.onset, span.end()].map(|time| ((time - onset) * RATE as f64).round() as usize);
        let within = prominence.get(first..=last.min(prominence.len() - 1)).filter(|within| !within.is_empty());
        let peak = within.and_then(|within| Peak::at(&prepared, &background, first + learn::best(within)));
        Ok(peak.map(|peak| Self { leads, stretch, prepared, background, peak, onset }))
    }

    pub fn time(&self) -> f64 {
        self.onset + (self.peak.sample as f64 + f64::from(self.peak.fraction)) / RATE as f64
    }

    pub fn discharge(&self, model: &Model) -> Discharge {
        let scalp = Scalp::new(self.leads);
        let score = model.score(&self.prepared, &self.background, &scalp, &self.peak);
        Discharge::new(&self.prepared, &scalp, &self.peak, self.onset, score)
    }
}
