//! Finding one lead of a recording, and cutting it into epochs at a given rate.

use dsp::Resampler;
use methods::prepare::eeg_leads;
use recording::{
    Electrode, Info, Recording, Span, Stretch,
    montage::{self, Lead},
};

use super::Epoch;
use crate::{Error, ensure, view::some_of};

/// Some copies of a data set have lost a last sample, which should not cost them the epoch.
const SLACK_SAMPLES: f64 = 2.0;

/// A signal's label, an electrode, or two electrodes with a hyphen. With no name, the first lead that a detector reads.
pub(crate) fn lead(info: &Info, name: &str) -> Result<Lead, Error> {
    let (name, recorded) = (name.trim(), montage::as_recorded(info));
    if name.is_empty() {
        return eeg_leads(info, &[]).leads.into_iter().chain(recorded).next().ok_or("It holds no signal.".into());
    }
    let is_called = |lead: &&Lead| {
        lead.name.eq_ignore_ascii_case(name) || Electrode::parse(name).is_some_and(|own| lead.electrodes == [own])
    };
    let derived =
        || name.split_once('-').and_then(|(a, b)| montage::derive(info, Electrode::parse(a)?, Electrode::parse(b)?));
    let names = || recorded.iter().map(|lead| lead.name.clone()).collect::<Vec<_>>();
    recorded
        .iter()
        .find(is_called)
        .cloned()
        .or_else(derived)
        .ok_or_else(|| Error(format!("It has no lead “{name}”, but {}.", some_of(&names()))))
}

pub(super) fn epochs(
    recording: &Recording,
    lead: Lead,
    rate: f64,
    length: usize,
) -> Result<impl Iterator<Item = Result<Epoch, Error>>, Error> {
    let (cutter, seconds) = (Cutter::new(lead, rate, length), length as f64 / rate);
    let onsets = move |stretch: &'_ Stretch| {
        let (count, first) =
            (((stretch.span.duration * rate + SLACK_SAMPLES) / length as f64) as usize, stretch.span.onset);
        (0..count).map(move |epoch| first + epoch as f64 * seconds)
    };
    let mut places = recording
        .info()
        .timeline
        .stretches()
        .iter()
        .flat_map(move |stretch| onsets(stretch).map(move |onset| (stretch, onset)))
        .peekable();
    ensure(places.peek().is_some(), format!("It is shorter than an epoch of {seconds:.1} s."))?;
    Ok(places.map(move |(stretch, onset)| cutter.cut(recording, stretch, onset)))
}

/// Of epochs of one lead, rate and length.
pub(super) struct Cutter {
    lead: Lead,
    rate: f64,
    length: usize,
    resampler: Option<Resampler>,
}

impl Cutter {
    pub fn new(lead: Lead, rate: f64, length: usize) -> Self {
        let (own, lower) = (lead.sample_rate, lead.sample_rate.min(rate));
        let resampler = ((own / rate - 1.0).abs() > 1e-4).then(|| Resampler::new(own, 0.45 * lower, 0.5 * lower));
        Self { lead, rate, length, resampler }
    }

    pub fn cut(&self, recording: &Recording, stretch: &Stretch, onset: f64) -> Result<Epoch, Error> {
        let (Self { lead, resampler, .. }, own) = (self, self.lead.sample_rate);
        let margin = (resampler.as_ref().map_or(0, Resampler::reach) + 2) as f64 / own;
        let span = Span::between(onset - margin, onset + self.length as f64 / self.rate + margin);
        let read = montage::read_leads(recording, std::slice::from_ref(lead), stretch, span)?;
        let first = (onset - read[0].onset) * own;
        let samples: Vec<f32> = match resampler {
            Some(resampler) => resampler.at(&read[0].values, first, own / self.rate, self.length),
            None => read[0].values.iter().skip(first.round() as usize).take(self.length).copied().collect(),
        };
        ensure(samples.iter().all(|sample| sample.abs() < 1e12), "It has samples too large to be EEG.")?;
        Ok(Epoch { onset, lead: lead.name.clone(), samples, rate: self.rate, ..Epoch::default() })
    }
}
