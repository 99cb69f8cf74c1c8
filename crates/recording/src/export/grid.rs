//! How long a record is made. It must hold whole samples of every signal, and its duration has eight characters.

use std::ops::Range;

use super::coding::nearest;
use crate::{Error, Span, Stretch, Timeline};

const LONGEST_S: f64 = 30.0;
/// Shorter records would be mostly time stamps.
const SHORTEST_S: f64 = 0.01;
/// Other readers refuse records much larger than this.
const USUAL_BYTES: u64 = 8 << 20;
const MOST_BYTES: u64 = 200 << 20;
const MOST_RECORDS: u64 = 99_999_999;

/// The part of a stretch that is written. Its times are in *beats*: the shortest time that holds whole samples of
/// every signal.
pub(super) struct Run {
    /// On the clock of held time, which has no gaps.
    pub stretch: Stretch,
    /// Counted from the recording's first sample.
    pub beats: Range<u64>,
    /// On the recording's clock.
    pub onset: f64,
}

pub(super) struct Grid {
    pub runs: Vec<Run>,
    pub beat_s: f64,
    /// For each signal.
    pub samples_per_beat: Vec<u64>,
    pub record_beats: u64,
    /// As it is written, and as that will be read.
    pub record_s: (String, f64),
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Grid {
    /// `lengths` has the number of samples of each signal.
    pub fn new(timeline: &Timeline, lengths: &[u64], span: Span) -> Result<Self, Error> {
        let beats = lengths.iter().copied().fold(0, gcd);
        let beat_rate = beats as f64 / timeline.duration_s();
        let run = |stretch: &Stretch| {
            let beat = |time: f64| {
                (stretch.held_before + (time - stretch.span.onset).clamp(0.0, stretch.span.duration)) * beat_rate
            };
            let beats = (beat(span.onset) + 1e-4).floor() as u64..(beat(span.end()) - 1e-4).ceil() as u64;
            let onset = stretch.span.onset + (beats.start as f64 / beat_rate - stretch.held_before).max(0.0);
            Run {
                stretch: Stretch { span: Span { onset: stretch.held_before, ..stretch.span }, ..*stretch },
                beats,
                onset,
            }
        };
        let runs: Vec<Run> = timeline.within(span).iter().map(run).filter(|run| !run.beats.is_empty()).collect();
        if runs.is_empty() {
            return Err(Error::Export(format!("there is no signal from {} to {} s", span.onset, span.end())));
        }
        let samples_per_beat: Vec<u64> = lengths.iter().map(|length| length / beats).collect();
        let beat_bytes = 3 * samples_per_beat.iter().sum::<u64>();
        let lengths = || runs.iter().map(|run| run.beats.end - run.beats.start);
        let most = ((LONGEST_S * beat_rate) as u64).min(USUAL_BYTES / beat_bytes).max(1);
        let fewest = ((SHORTEST_S * beat_rate) as u64).max(lengths().sum::<u64>() / (MOST_RECORDS / 2)).clamp(1, most);
        let fastest = samples_per_beat.iter().copied().max().unwrap_or(1);
        let chosen =
            choose(fewest..most + 1, lengths().fold(0, gcd), beat_rate, fastest).filter(|_| beat_bytes <= MOST_BYTES);
        let (record_beats, record_s) =
            chosen.ok_or_else(|| Error::Export("its signals' rates do not fit into EDF's records".into()))?;
        let grid = Self { runs, beat_s: 1.0 / beat_rate, samples_per_beat, record_beats, record_s };
        if grid.records() > MOST_RECORDS {
            Err(Error::Export("it is too long for one EDF file".into()))
        } else {
            Ok(grid)
        }
    }

    pub fn records_in(&self, run: &Run) -> u64 {
        (run.beats.end - run.beats.start).div_ceil(self.record_beats)
    }

    pub fn records(&self) -> u64 {
        self.runs.iter().map(|run| self.records_in(run)).sum()
    }

    /// The most that is added to a run to fill its last record.
    pub fn padding_s(&self) -> f64 {
        let spare = |run: &Run| self.records_in(run) * self.record_beats - (run.beats.end - run.beats.start);
        self.runs.iter().map(spare).max().unwrap_or(0) as f64 * self.beat_s
    }

    /// The share by which the rates that are written are too high.
    pub fn rate_error(&self) -> f64 {
        Some(self.record_beats as f64 * self.beat_s / self.record_s.1 - 1.0)
            .filter(|error| error.abs() > 1e-12)
            .unwrap_or(0.0)
    }
}

/// A true rate counts most, then no padding, which `whole` beats need none of, then a length near a second.
fn choose(counts: Range<u64>, whole: u64, beat_rate: f64, fastest: u64) -> Option<(u64, (String, f64))> {
    let misfit = |count: u64| {
        let seconds = count as f64 / beat_rate;
        let scale = 10_f64.powi(6 - seconds.log10().floor().clamp(0.0, 6.0) as i32);
        let written = (seconds * scale).round() / scale;
        let error = (written / seconds - 1.0).abs();
        // Readers divide in binary, which must give back a rate that is a whole number.
        let rate = (count * fastest) as f64 / written;
        let is_true = error < 1e-12 && (rate == rate.round() || (rate - rate.round()).abs() > 1e-6);
        match (is_true, whole.is_multiple_of(count)) {
            (true, true) => (0, seconds.ln().abs()),
            (true, false) if seconds <= 1.0 => (1, seconds),
            (false, true) if error < 1e-6 => (2, error),
            _ => (3, error.max(1e-8) * (1.0 + seconds)),
        }
    };
    let (_, count) =
        counts.map(|count| (misfit(count), count)).min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
    Some((count, nearest(count as f64 / beat_rate).filter(|(text, seconds)| *seconds > 0.0 && !text.contains('e'))?))
}
