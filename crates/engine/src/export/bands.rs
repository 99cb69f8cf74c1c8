//! The power in each clinical band, for each EEG lead and window, before any filter.

use dsp::Periodogram;
use recording::{
    Error, Recording, SignalKind, Span, Stretch,
    montage::{Lead, read_leads},
};

use super::{Table, write_row};

/// Each reaches from its first frequency up to its second, which belongs to the next.
const BANDS: [(&str, f64, f64); 5] =
    [("delta", 0.5, 4.0), ("theta", 4.0, 8.0), ("alpha", 8.0, 13.0), ("beta", 13.0, 30.0), ("gamma", 30.0, 45.0)];
const WINDOW_S: std::ops::RangeInclusive<f64> = 1.0..=300.0;
/// A longer window is the mean of periodograms of this length, which overlap by half.
const SEGMENT_S: f64 = 4.0;
/// Of all leads together, in one step.
const STEP_SAMPLES: f64 = 2e6;

pub(super) fn table(recording: Recording, mut leads: Vec<Lead>, window_s: f64, clip: Span) -> Result<Table, Error> {
    let eeg = if leads.iter().any(|lead| lead.kind == SignalKind::Eeg) { SignalKind::Eeg } else { SignalKind::Unknown };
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
    let mut meters: Vec<Meter> = leads.iter().map(|lead| Meter::new(lead.sample_rate, window_s)).collect();
    let rows = move |step: usize| {
        let (stretch, onset, windows) = steps[step];
        let all = read_leads(&recording, &leads, &stretch, Span { onset, duration: windows as f64 * window_s })?;
        let mut text = String::new();
        for window in 0..windows {
            let of_lead = |(meter, samples): (&mut Meter, &recording::montage::Samples)| {
                let at = |window: usize| {
                    ((window as f64 * window_s * meter.rate - 1e-4).ceil() as usize).min(samples.values.len())
                };
                meter.powers(&samples.values[at(window)..at(window + 1)])
            };
            let span = Span { onset: onset + window as f64 * window_s, duration: window_s };
            write_row(&mut text, span, meters.iter_mut().zip(&all).flat_map(of_lead));
        }
        Ok(text)
    };
    Ok(Table { notes, cells, ..Table::csv(names.into_iter(), count, rows) })
}

struct Meter {
    rate: f64,
    segment: usize,
    periodogram: Periodogram,
}

impl Meter {
    fn new(rate: f64, window_s: f64) -> Self {
        let segment = (window_s.min(SEGMENT_S) * rate) as usize;
        Self { rate, segment, periodogram: Periodogram::new(segment, segment, rate as f32) }
    }

    /// NaN for a band that reaches above half the sample rate.
    fn powers(&mut self, window: &[f32]) -> [f32; BANDS.len()] {
        let hz_per_bin = self.rate / self.segment as f64;
        let bin = |hz: f64| (hz / hz_per_bin - 1e-9).ceil() as usize;
        let (mut density, mut sums, mut count) = (vec![0.0; self.segment / 2 + 1], [0.0; BANDS.len()], 0.0);
        for segment in window.windows(self.segment).step_by(self.segment.div_ceil(2)) {
            self.periodogram.density(segment, &mut density);
            for (sum, (_, from, to)) in sums.iter_mut().zip(BANDS) {
                *sum += density
                    .get(bin(from)..bin(to))
                    .filter(|_| 2.0 * to <= self.rate)
                    .map_or(f32::NAN, |band| band.iter().sum());
            }
            count += 1.0;
        }
        sums.map(|sum| sum * hz_per_bin as f32 / count)
    }
}
