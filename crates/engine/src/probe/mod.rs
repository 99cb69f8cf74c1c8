//! Measurements of one place in a recording, made when the reader asks.

mod scalp;
mod selection;
mod spikes;
mod why;

use dsp::{Density, Periodogram};
use methods::spike::{Discharge, Examined, Spot};
use recording::{
    Error, Recording, Span,
    montage::{self, Lead},
};
pub use scalp::{ScalpMap, Site};
pub use selection::Selection;
use serde::{Deserialize, Serialize};
pub use why::Why;

use crate::{Artifacts, Display, Session};

/// Each reaches from its first frequency up to its second, which belongs to the next.
pub const BANDS: [(&str, f64, f64); 5] =
    [("delta", 0.5, 4.0), ("theta", 4.0, 8.0), ("alpha", 8.0, 13.0), ("beta", 13.0, 30.0), ("gamma", 30.0, 45.0)];

/// Of all leads together. A measurement of more is of its beginning, since pages wait for it.
const MOST_SAMPLES: f64 = 4e6;
const SEGMENT_S: f64 = 2.0;
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// Mains is suggested where it stands this many times above the frequencies beside it, in half of the leads.
const MAINS_RATIO: f32 = 4.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Probe {
    /// The leads are named. With none, all the EEG on display is taken.
    Selection {
        display: Display,
        leads: Vec<String>,
        span: Span,
    },
    /// Through the display's filters, against the average.
    Voltage {
        display: Display,
        time: f64,
    },
    /// An index into [`BANDS`].
    BandPower {
        bad: Vec<String>,
        span: Span,
        band: usize,
    },
    /// Of a finding, and the first of the leads that it names.
    Why {
        bad: Vec<String>,
        span: Span,
        lead: String,
    },
    Mains,
    /// A discharge's points and criteria.
    Discharge {
        bad: Vec<String>,
        time: f64,
    },
    /// The waves that a reader has marked or judged, as the detector would have kept them.
    Waves {
        bad: Vec<String>,
        spots: Vec<Spot>,
    },
    /// A map of [`Discharge::field`].
    Field {
        bad: Vec<String>,
        values: Vec<f32>,
    },
    /// A selection's spectrum and bands, or a band's map, that leaves these out.
    Without(Artifacts, Box<Self>),
}

/// `None` where there is too little signal, or there are too few electrodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Measured {
    Selection(Option<Selection>),
    Map(Option<ScalpMap>),
    Why(Option<Why>),
    Mains(Option<f64>),
    Discharge(Option<Examined>),
    Waves(Vec<Option<Discharge>>),
}

/// In squared units for each hertz.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    pub hz_per_bin: f64,
    pub power: Vec<f32>,
}

impl Spectrum {
    fn up_to(hz: f64, density: &Density) -> Self {
        Self { hz_per_bin: density.hz_per_bin, power: density.power[density.bins(0.0, hz + density.hz_per_bin)].into() }
    }
}

impl Session {
    pub fn probe(&self, probe: &Probe) -> Result<Measured, Error> {
        self.probe_without(probe, &Artifacts::default())
    }

    fn probe_without(&self, probe: &Probe, artifacts: &Artifacts) -> Result<Measured, Error> {
        let recording = &self.recording;
        Ok(match probe {
            Probe::Selection { display, leads, span } => {
                Measured::Selection(selection::measure(recording, display, leads, *span, artifacts)?)
            }
            Probe::Voltage { display, time } => Measured::Map(scalp::voltage(recording, display, *time)?),
            Probe::BandPower { bad, span, band } => {
                let (_, from_hz, to_hz) = BANDS[(*band).min(BANDS.len() - 1)];
                let leads = scalp::leads_for_power(recording, bad);
                let excerpt = Excerpt::read(recording, &leads, *span)?.without(artifacts, &leads);
                let power = |(index, lead): (usize, Lead)| Some((lead, excerpt.density(index)?.band(from_hz, to_hz)));
                let (leads, powers): (Vec<Lead>, Vec<f32>) = leads.into_iter().enumerate().filter_map(power).unzip();
                Measured::Map(ScalpMap::new(&leads, &powers))
            }
            Probe::Why { bad, span, lead } => Measured::Why(why::measure(recording, bad, *span, lead)?),
            Probe::Without(artifacts, probe) => self.probe_without(probe, artifacts)?,
            Probe::Mains => Measured::Mains(self.mains()?),
            Probe::Discharge { bad, time } => Measured::Discharge(spikes::examine(recording, bad, *time)?),
            Probe::Waves { bad, spots } => Measured::Waves(spikes::waves(recording, bad, spots)?),
            Probe::Field { bad, values } => Measured::Map(spikes::map(recording, bad, values)),
        })
    }

    fn mains(&self) -> Result<Option<f64>, Error> {
        let (leads, stretches) = (&self.eeg.leads, self.recording.info().timeline.stretches());
        let Some(longest) =
            stretches.iter().map(|stretch| stretch.span).max_by(|a, b| a.duration.total_cmp(&b.duration))
        else {
            return Ok(None);
        };
        let mut ratios = [Vec::new(), Vec::new()];
        for place in [0.0, 0.5, 1.0] {
            let span = Span { onset: longest.onset + place * (longest.duration - 8.0).max(0.0), duration: 8.0 };
            let excerpt = Excerpt::read(&self.recording, leads, span)?;
            for density in (0..leads.len()).filter_map(|lead| excerpt.density(lead)) {
                let ratio = |hz: f64| density.band(hz - 1.0, hz + 1.0) / density.band(hz - 5.0, hz - 3.0);
                ratios
                    .iter_mut()
                    .zip(MAINS_HZ)
                    .for_each(|(ratios, hz)| ratios.extend(Some(ratio(hz)).filter(|ratio| ratio.is_finite())));
            }
        }
        let typical =
            ratios.iter_mut().zip(MAINS_HZ).filter_map(|(ratios, hz)| Some((dsp::quantile(ratios, 0.5)?, hz)));
        Ok(typical.filter(|(ratio, _)| *ratio > MAINS_RATIO).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hz)| hz))
    }
}

/// Some leads over a span, before any filter.
struct Excerpt {
    /// What was read, which may end sooner than what was asked for.
    span: Span,
    rates: Vec<f64>,
    /// Indexed by stretch, then lead.
    runs: Vec<Vec<montage::Samples>>,
    /// For each lead, in order.
    spoiled: Vec<Vec<Span>>,
}

impl Excerpt {
    fn read(recording: &Recording, leads: &[Lead], mut span: Span) -> Result<Self, Error> {
        let rates: Vec<f64> = leads.iter().map(|lead| lead.sample_rate).collect();
        span.duration = span.duration.min(MOST_SAMPLES / rates.iter().sum::<f64>().max(1.0));
        let runs = recording
            .info()
            .timeline
            .within(span)
            .iter()
            .map(|stretch| montage::read_leads(recording, leads, stretch, span));
        Ok(Self { span, rates, spoiled: Vec::new(), runs: runs.collect::<Result<_, _>>()? })
    }

    /// `leads` are those that were read.
    fn without(mut self, artifacts: &Artifacts, leads: &[Lead]) -> Self {
        self.spoiled = leads.iter().map(|lead| artifacts.spoiled(&lead.name, &lead.contacts())).collect();
        self
    }

    /// What lies between the gaps and the spoiled stretches.
    fn clear_runs(&self, lead: usize) -> Vec<&[f32]> {
        let mut runs = Vec::new();
        for montage::Samples { onset, values, .. } in self.runs.iter().map(|leads| &leads[lead]) {
            let (at, mut first) =
                (|time: f64| (((time - onset) * self.rates[lead]).round() as usize).min(values.len()), 0);
            for span in self.spoiled.get(lead).into_iter().flatten() {
                runs.push(&values[first..at(span.onset).max(first)]);
                first = at(span.end());
            }
            runs.push(&values[first..]);
        }
        runs
    }

    /// Welch's, with segments of 2 s or of the longest run. A shorter one is padded, so that the bins stay the same.
    fn density(&self, lead: usize) -> Option<Density> {
        let runs = self.clear_runs(lead);
        let points = (SEGMENT_S * self.rates[lead]).round() as usize;
        let window = Some(runs.iter().map(|run| run.len()).max()?.min(points)).filter(|&window| window >= 16)?;
        Periodogram::new(window, points, self.rates[lead] as f32).welch(runs)
    }

    /// For each lead.
    fn bands(&self, from_hz: f64, to_hz: f64) -> Option<Vec<f32>> {
        (0..self.rates.len()).map(|lead| Some(self.density(lead)?.band(from_hz, to_hz))).collect()
    }
}
