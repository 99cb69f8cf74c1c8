//! The spectrum, band powers and spectrogram of what the reader has selected.

use dsp::{Density, Periodogram};
use recording::{Error, Recording, Span};
use serde::{Deserialize, Serialize};

use super::{BANDS, Excerpt, Spectrum};
use crate::{Artifacts, Display, Trends, display::eeg_kind};

const HIGHEST_HZ: f64 = 70.0;
const COLUMNS: usize = 160;
const WINDOW_S: f64 = 1.0;

/// Each figure is the mean over the leads, before any filter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Selection {
    /// What was measured, which is the beginning of a selection that is very long.
    pub span: Span,
    pub leads: usize,
    pub in_microvolts: bool,
    pub spectrum: Spectrum,
    /// One for each of [`BANDS`]; NaN where the rate is too low.
    pub bands: [f32; BANDS.len()],
    /// From 1 Hz up to the top of the bands.
    pub peak_hz: Option<f64>,
    #[serde(with = "serde_bytes")]
    levels: Vec<u8>,
}

impl Selection {
    /// Bins of [`Trends::HZ_PER_BIN`].
    pub const BINS: usize = 80;

    /// As [`Trends::spectrogram`], from windows of a second.
    pub fn spectrogram(&self) -> &[[u8; Self::BINS]] {
        self.levels.as_chunks().0
    }
}

pub(super) fn measure(
    recording: &Recording,
    display: &Display,
    names: &[String],
    span: Span,
    artifacts: &Artifacts,
) -> Result<Option<Selection>, Error> {
    let mut leads = display.leads(recording.info());
    leads.retain(|lead| names.is_empty() || names.contains(&lead.name));
    // ECG or a bad lead counts only if nothing else was chosen.
    let eeg = eeg_kind(&leads);
    if leads.iter().any(|lead| lead.kind == eeg && !lead.touches(&display.bad)) {
        leads.retain(|lead| lead.kind == eeg && !lead.touches(&display.bad));
    }
    let rate = leads.iter().map(|lead| lead.sample_rate).fold(0.0, f64::max);
    leads.retain(|lead| lead.sample_rate == rate);

    let excerpt = Excerpt::read(recording, &leads, span)?.without(artifacts, &leads);
    let add = |mut sum: Density, density: Density| {
        sum.power.iter_mut().zip(density.power).for_each(|(sum, power)| *sum += power);
        sum
    };
    let densities: Vec<Density> = (0..leads.len()).filter_map(|lead| excerpt.density(lead)).collect();
    let count = densities.len();
    let Some(mut density) = densities.into_iter().reduce(add) else {
        return Ok(None);
    };
    density.power.iter_mut().for_each(|power| *power /= count as f32);
    // The windows at the ends reach beyond the selection.
    let wider = Span::between(span.onset - WINDOW_S / 2.0, excerpt.span.end() + WINDOW_S / 2.0);
    Ok(Some(Selection {
        span: excerpt.span,
        leads: count,
        in_microvolts: leads.iter().all(|lead| lead.in_microvolts),
        spectrum: Spectrum::up_to(HIGHEST_HZ, &density),
        bands: BANDS.map(|(_, from_hz, to_hz)| density.band(from_hz, to_hz)),
        peak_hz: density.peak_hz(1.0, BANDS[BANDS.len() - 1].2, 0.0),
        levels: spectrogram(&Excerpt::read(recording, &leads, wider)?, excerpt.span, rate),
    }))
}

fn spectrogram(excerpt: &Excerpt, span: Span, rate: f64) -> Vec<u8> {
    let window = ((WINDOW_S * rate) as usize).max(2);
    let mut periodogram =
        Periodogram::new(window, ((rate / Trends::HZ_PER_BIN).round() as usize).max(window), rate as f32);
    let column = |column: usize| {
        // In a long selection a column is wider than a window, and is the mean of all that it holds.
        let width_s = span.duration / COLUMNS as f64;
        let length = window.max((width_s * rate) as usize);
        let middle = span.onset + (column as f64 + 0.5) * width_s;
        let pieces = excerpt.runs.iter().flatten().filter_map(|samples| {
            let at =
                Some((middle - samples.onset) * rate).filter(|at| (0.0..samples.values.len() as f64).contains(at))?;
            let first = (at as usize).saturating_sub(length / 2).min(samples.values.len().saturating_sub(length));
            Some(&samples.values[first..samples.values.len().min(first + length)])
        });
        let power = periodogram.welch(pieces).map_or(Vec::new(), |density| density.power);
        std::array::from_fn::<_, { Selection::BINS }, _>(|bin| {
            power.get(bin + 1).map_or(0, |&power| Trends::level(power))
        })
    };
    (0..COLUMNS).flat_map(column).collect()
}
