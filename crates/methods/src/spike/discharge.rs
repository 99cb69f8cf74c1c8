//! A wave that may be epileptiform, in the few numbers that grouping and ranking need.

use recording::Span;
use serde::{Deserialize, Serialize};

use super::{
    candidates::window,
    features::Peak,
    sites::{Scalp, focus},
};
use crate::{
    Finding, Kind,
    prepare::{Prepared, RATE},
};

const MOST_LEADS: usize = 4;
/// A lead is named if it has this share of the best one's clearness.
const NAMED_SHARE: f32 = 0.6;
/// How much of two discharges' likeness is their fields'. The rest is their shapes'.
const FIELD_SHARE: f32 = 0.65;

/// Values in 255 steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Coarse(f32, #[serde(with = "serde_bytes")] Vec<u8>);

impl Coarse {
    fn new(values: &[f32]) -> Self {
        let step = values.iter().fold(1e-30, |most: f32, value| most.max(value.abs())) / 127.0;
        Self(step, values.iter().map(|value| ((value / step).round() as i8).cast_unsigned()).collect())
    }

    fn steps(&self) -> impl Iterator<Item = f32> {
        self.1.iter().map(|byte| f32::from(byte.cast_signed()))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Discharge {
    /// Of its peak.
    pub time: f64,
    /// From 0 to 1. It ranks, and is not a probability.
    pub score: f64,
    /// Among the leads that are analysed, the clearest first.
    #[serde(with = "serde_bytes")]
    leads: Vec<u8>,
    field: Coarse,
    wave: Coarse,
}

impl Discharge {
    /// The place of the peak in [`Self::wave`], whose samples are 10 ms apart.
    pub const PEAK: usize = 20;
    pub const SAMPLES: usize = 76;

    /// `onset` is the time of the first prepared sample.
    pub(super) fn new(prepared: &Prepared, scalp: &Scalp, peak: &Peak, onset: f64, score: f32) -> Self {
        let field = scalp.potentials(&peak.heights);
        let reach = Self::SAMPLES - Self::PEAK + 3;
        let mut at_focus = vec![0.0; 2 * reach + 1];
        for (lead, weight) in prepared.leads.iter().zip(&scalp.weights[focus(&field)]) {
            at_focus.iter_mut().zip(window(lead, peak.sample, reach)).for_each(|(sum, sample)| *sum += weight * sample);
        }
        let wave = peak.aligned(&at_focus[reach - Self::PEAK - 3..][..Self::SAMPLES + 6]);
        let level = dsp::mean(&wave);
        let leads = peak.clearest();
        let clear = leads.iter().take(MOST_LEADS).filter(|(_, own)| *own >= NAMED_SHARE * leads[0].1);
        let time = onset + (peak.sample as f64 + f64::from(peak.fraction)) / RATE as f64;
        Self {
            time: (time * 1000.0).round() / 1000.0,
            score: 0.0,
            leads: clear.map(|&(lead, _)| lead as u8).collect(),
            field: Coarse::new(&field),
            wave: Coarse::new(&wave.iter().map(|value| value - level).collect::<Vec<_>>()),
        }
        .with_score(score)
    }

    pub(super) fn with_score(self, score: f32) -> Self {
        Self { score: (f64::from(score) * 1e4).round() / 1e4, ..self }
    }

    /// The sharp part of its potential at each of the [`sites`](super::sites).
    pub fn field(&self) -> Vec<f32> {
        self.field.steps().map(|steps| steps * self.field.0).collect()
    }

    /// The potential at its focus.
    pub fn wave(&self) -> Vec<f32> {
        self.wave.steps().map(|steps| steps * self.wave.0).collect()
    }

    pub fn channels(&self, lead_names: &[String]) -> Vec<String> {
        self.leads.iter().filter_map(|&lead| lead_names.get(usize::from(lead)).cloned()).collect()
    }

    pub fn finding(&self, lead_names: &[String]) -> Finding {
        let channels = self.channels(lead_names);
        Finding {
            kind: Kind::Spike,
            label: super::LABEL,
            span: Span { onset: self.time, duration: 0.0 },
            channels,
            score: self.score,
        }
    }

    pub fn signature(&self) -> Signature {
        let wave: Vec<f32> = self.wave.steps().collect();
        // Slopes for the spike and coarse levels for the slow wave, so that each counts.
        let slopes = wave[Self::PEAK - 7..Self::PEAK + 10].windows(2).map(|pair| 2.0 * (pair[1] - pair[0]));
        let shape = slopes.chain(wave[Self::PEAK - 8..Self::PEAK + 40].chunks(4).map(dsp::mean)).collect();
        Signature(
            [
                with_length(self.field.steps().collect(), FIELD_SHARE.sqrt()),
                with_length(shape, (1.0 - FIELD_SHARE).sqrt()),
            ]
            .concat(),
        )
    }
}

fn with_length(mut values: Vec<f32>, length: f32) -> Vec<f32> {
    let scale = length / dsp::dot(&values, &values).sqrt().max(1e-20);
    values.iter_mut().for_each(|value| *value *= scale);
    values
}

/// Field and shape without size, as a vector of length 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature(Vec<f32>);

impl Signature {
    /// From -1 to 1.
    pub fn likeness(&self, other: &Self) -> f32 {
        dsp::dot(&self.0, &other.0)
    }

    pub(super) fn mean<'a>(all: impl Iterator<Item = &'a Self>) -> Self {
        Self(with_length(sum(all.map(|signature| &signature.0)), 1.0))
    }
}

pub(super) fn sum(all: impl Iterator<Item = impl AsRef<[f32]>>) -> Vec<f32> {
    all.fold(Vec::new(), |mut sums, values| {
        sums.resize(values.as_ref().len(), 0.0);
        sums.iter_mut().zip(values.as_ref()).for_each(|(sum, value)| *sum += value);
        sums
    })
}
