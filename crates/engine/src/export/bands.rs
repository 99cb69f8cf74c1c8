//! The power in each clinical band, for each EEG lead and window, before any filter.

use dsp::Periodogram;
use recording::{
    Error, Recording, Span, Stretch,
    montage::{Lead, Samples, read_leads},
};

use super::{Table, write_row};
use crate::{display::eeg_kind, probe::BANDS};

const WINDOW_S: std::ops::RangeInclusive<f64> = 1.0..=300.0;
/// A longer window is the mean of periodograms of this length, which overlap by half.
const SEGMENT_S: f64 = 4.0;
/// Of all leads together, in one step.
const STEP_SAMPLES: f64 = 2e6;

pub(super) fn table(recording: Recording, mut leads: Vec<Lead>, window_s: f64, clip: Span) -> Result<Table, Error> {
    let eeg = eeg_kind(&leads);
    leads.retain(|lead| lead.kind == eeg && lead.sample_rate >= 2.0 * BANDS[0].2);
    if leads.is_empty() {
        return Err(Error::Export("no signal in the file is EEG".into()));
    } else if !WINDOW_S.contains(&window_s) {
        return Err(Error::Export(format!("a window must last from {} to {} s", WINDOW_S.start(), WINDOW_S.end())));
    }
    let per_step =
        (STEP_SAMPLES / (window_s * leads.iter().map(|lead| lead.sample_rate).sum::<f64>())).max(1.0) as usize;
    // Each step is a stretch, the onset of its first window, and its number of windows.
    let steps_of = |stretch: &Stretch| {
        let (stretch, within) =
            (*stretch, Span::between(stretch.span.onset.max(clip.onset), stretch.span.end().min(clip.end())));
        let windows = (within.duration / window_s + 1e-9) as usize;
        (0..windows)
            .step_by(per_step)
            .map(move |first| (stretch, within.onset + first as f64 * window_s, per_step.min(windows - first)))
    };
    let steps: Vec<_> = recording.info().timeline.within(clip).iter().flat_map(steps_of).collect();
    if steps.is_empty() {
        return Err(Error::Export(format!("it has no {window_s} s of signal without a gap")));
    }
    let names: Vec<String> =
        leads.iter().flat_map(|lead| BANDS.map(|(band, ..)| format!("{} {band}", lead.name))).collect();
    let unit = if leads.iter().all(|lead| lead.in_microvolts) {
        "µV²"
    } else {
        "µV², or the square of a unit that is unknown"
    };
    let bands = BANDS.map(|(band, from, to)| format!("{band} {from}–{to} Hz")).join(", ");
    let (notes, cells) =
        (vec![format!("Powers are in {unit}: {bands}.")], (names.len() * per_step * steps.len()) as f64);
    let count = steps.len();
    let meter = |lead: &Lead| {
        let segment = (window_s.min(SEGMENT_S) * lead.sample_rate) as usize;
        (lead.sample_rate, Periodogram::new(segment, segment, lead.sample_rate as f32))
    };
    let mut meters: Vec<(f64, Periodogram)> = leads.iter().map(meter).collect();
    let rows = move |step: usize| {
        let (stretch, onset, windows) = steps[step];
        let all = read_leads(&recording, &leads, &stretch, Span { onset, duration: windows as f64 * window_s })?;
        let mut text = String::new();
        for window in 0..windows {
            let of_lead = |((rate, periodogram), samples): (&mut (f64, Periodogram), &Samples)| {
                let at = |window: usize| {
                    ((window as f64 * window_s * *rate - 1e-4).ceil() as usize).min(samples.values.len())
                };
                let density = periodogram.welch([&samples.values[at(window)..at(window + 1)]]);
                BANDS.map(|(_, from_hz, to_hz)| {
                    density.as_ref().map_or(f32::NAN, |density| density.band(from_hz, to_hz))
                })
            };
            let span = Span { onset: onset + window as f64 * window_s, duration: window_s };
            write_row(&mut text, span, meters.iter_mut().zip(&all).flat_map(of_lead));
        }
        Ok(text)
    };
    Ok(Table { notes, cells, ..Table::csv(names.into_iter(), count, rows) })
}
