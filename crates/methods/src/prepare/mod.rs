//! Brings any recording to one rate and one band, so that what follows cannot tell one amplifier from another.

mod blocks;
mod leads;
mod raw;

use std::ops::Range;

use dsp::{Resampler, ZeroPhase};
use recording::{
    Error, Recording, Span, Stretch,
    montage::{Lead, read_leads},
};

pub(crate) use blocks::whole_seconds;
pub use blocks::{Piece, blocks};
pub use leads::{EegLeads, eeg_leads};
use raw::{Raw, Watch};

/// Samples a second, after preparing.
pub const RATE: usize = 100;
pub(crate) const BAND_HZ: [f64; 2] = [0.7, 35.0];
/// The resampler passes and stops these, which removes mains of either frequency.
const ANTI_ALIAS_HZ: [f64; 2] = [38.0, 48.0];
/// Seconds read on each side of a piece, for filters to settle and detectors to look around.
pub(crate) const MARGIN_S: u64 = 32;
/// Seconds decoded at a time, which bounds memory at high sample rates.
const READ_S: usize = 60;

/// Whole seconds of each lead at [`RATE`], band-passed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prepared {
    pub leads: Vec<Vec<f32>>,
    /// For each lead and second, whether it was stuck at one value.
    pub flat: Vec<Vec<bool>>,
    /// The seconds that were asked for; the rest is margin.
    pub core: Range<usize>,
    /// For each lead and second. Empty unless it was read with [`Self::read_watching`].
    pub(crate) raw: Vec<Vec<Raw>>,
}

impl Prepared {
    pub fn read(recording: &Recording, leads: &[Lead], piece: &Piece) -> Result<Self, Error> {
        Self::read_with_margin(recording, leads, piece, MARGIN_S)
    }

    /// It also notes mains and clipping, for the artifact model.
    pub fn read_watching(recording: &Recording, leads: &[Lead], piece: &Piece) -> Result<Self, Error> {
        Self::read_as(recording, leads, piece, MARGIN_S, Some(Watch::new(recording.info(), leads)))
    }

    pub(crate) fn read_with_margin(
        recording: &Recording,
        leads: &[Lead],
        piece: &Piece,
        margin_s: u64,
    ) -> Result<Self, Error> {
        Self::read_as(recording, leads, piece, margin_s, None)
    }

    fn read_as(
        recording: &Recording,
        leads: &[Lead],
        piece: &Piece,
        margin_s: u64,
        mut watch: Option<Watch>,
    ) -> Result<Self, Error> {
        let first = piece.seconds.start.saturating_sub(margin_s);
        let end = (piece.seconds.end + margin_s).min(whole_seconds(&piece.stretch));
        let onset = piece.stretch.span.onset + first as f64;
        let resampled =
            resample_watching(recording, leads, &piece.stretch, (onset, (end - first) as usize, 1.0), watch.as_mut())?;
        let core = (piece.seconds.start - first) as usize..(piece.seconds.end - first) as usize;
        Ok(Self { core, raw: watch.map_or(Vec::new(), |watch| watch.found), ..Self::from_resampled(resampled) })
    }

    pub(crate) fn from_resampled(mut leads: Vec<Vec<f32>>) -> Self {
        let flat: Vec<Vec<bool>> = leads.iter().map(|lead| lead.chunks_exact(RATE).map(is_flat).collect()).collect();
        let filter = ZeroPhase::new(Some(BAND_HZ[0]), Some(BAND_HZ[1]), RATE as f64);
        leads.iter_mut().for_each(|lead| filter.apply(lead));
        Self { core: 0..flat.first().map_or(0, Vec::len), leads, flat, raw: Vec::new() }
    }

    /// Where every lead of the `piece` that this is of is flat.
    pub(crate) fn all_flat(&self, piece: &Piece) -> Vec<Span> {
        let (whole, core) = (piece.span(), &self.core);
        let edge =
            |second: usize| if second == core.end { whole.end() } else { whole.onset + (second - core.start) as f64 };
        let flat = core.clone().filter(|&second| self.flat.iter().all(|lead| lead[second]));
        joined(flat.map(|second| Span::between(edge(second), edge(second + 1))).collect())
    }

    pub fn seconds(&self) -> usize {
        self.flat.first().map_or(0, Vec::len)
    }
}

/// Those that meet become one. They are in order.
pub(crate) fn joined(mut spans: Vec<Span>) -> Vec<Span> {
    spans.dedup_by(|next, last| {
        let meets = next.onset < last.end() + 1e-6;
        if meets {
            *last = Span::between(last.onset, next.end());
        }
        meets
    });
    spans
}

/// Constant but for rounding, whatever the gain.
fn is_flat(second: &[f32]) -> bool {
    second.iter().all(|value| (value - second[0]).abs() <= 2e-6 * second[0].abs())
}

pub(crate) fn resampler(rate: f64) -> Resampler {
    let [pass, stop] = ANTI_ALIAS_HZ.map(|hz| hz * (rate / RATE as f64).min(1.0));
    Resampler::new(rate, pass, stop)
}

/// `seconds` of each lead at [`RATE`], from the time `onset`. Training plays recordings at a `speed` other than 1.
pub(crate) fn resample(
    recording: &Recording,
    leads: &[Lead],
    stretch: &Stretch,
    onset: f64,
    seconds: usize,
    speed: f64,
) -> Result<Vec<Vec<f32>>, Error> {
    resample_watching(recording, leads, stretch, (onset, seconds, speed), None)
}

fn resample_watching(
    recording: &Recording,
    leads: &[Lead],
    stretch: &Stretch,
    (onset, seconds, speed): (f64, usize, f64),
    mut watch: Option<&mut Watch>,
) -> Result<Vec<Vec<f32>>, Error> {
    let wanted = [leads, watch.as_ref().map_or(&[], |watch| &watch.sources)].concat();
    let mut rates: Vec<f64> = leads.iter().map(|lead| lead.sample_rate).collect();
    rates.sort_by(f64::total_cmp);
    rates.dedup();
    let resamplers: Vec<Resampler> = rates.iter().map(|rate| resampler(rate * speed)).collect();
    let reach_s = rates.iter().zip(&resamplers).map(|(rate, r)| (r.reach() + 1) as f64 / rate).fold(0.0, f64::max);
    let mut resampled: Vec<Vec<f32>> = leads.iter().map(|_| Vec::with_capacity(seconds * RATE)).collect();
    for second in (0..seconds).step_by(READ_S) {
        let (from, length) = (onset + second as f64 * speed, READ_S.min(seconds - second));
        let span = Span::between(from - reach_s, from + length as f64 * speed + reach_s);
        let read = read_leads(recording, &wanted, stretch, span)?;
        watch.iter_mut().for_each(|watch| watch.see(&read, from, length));
        for ((lead, samples), output) in leads.iter().zip(read).zip(&mut resampled) {
            let resampler = &resamplers[rates.partition_point(|&rate| rate < lead.sample_rate)];
            let (first, step) = ((from - samples.onset) * lead.sample_rate, lead.sample_rate * speed / RATE as f64);
            output.extend(resampler.at(&samples.values, first, step, length * RATE));
        }
    }
    Ok(resampled)
}
