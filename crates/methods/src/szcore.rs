//! Scores detected seizures against a reference, by the SzCORE rules as `timescoring` 0.0.7 applies them.

use learn::Confusion;
use recording::{Span, Timeline};
use serde::Serialize;

const EVENT_GRID_HZ: f64 = 10.0;
const MERGE_BELOW_S: f64 = 90.0;
const LONGEST_EVENT_S: f64 = 300.0;
const EARLY_TOLERANCE_S: f64 = 30.0;
const LATE_TOLERANCE_S: f64 = 60.0;

/// A rate is `None` where there is nothing to divide by.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    pub true_positives: u64,
    pub false_positives: u64,
    pub false_negatives: u64,
    /// Seconds have these; events do not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub true_negatives: Option<u64>,
    pub sensitivity: Option<f64>,
    pub precision: Option<f64>,
    pub f1: Option<f64>,
    pub false_positives_per_day: Option<f64>,
}

impl Score {
    fn new(counts: Confusion, duration_s: f64) -> Self {
        Self {
            true_positives: counts.true_positive,
            false_positives: counts.false_positive,
            false_negatives: counts.false_negative,
            true_negatives: None,
            sensitivity: counts.sensitivity(),
            precision: counts.precision(),
            f1: counts.f1(),
            false_positives_per_day: (duration_s > 0.0).then(|| counts.false_positive as f64 * 86_400.0 / duration_s),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scores {
    pub event: Score,
    /// On a grid of whole seconds.
    pub sample: Score,
}

/// Only recorded time counts: a gap is neither right nor wrong, and is no part of the day that rates are given for.
pub fn score(reference: &[Span], detected: &[Span], timeline: &Timeline) -> Scores {
    let [reference, detected] = [reference, detected].map(|spans| {
        let clip = |span: &Span| (span.onset.max(0.0), span.end().min(timeline.span_s()));
        merged(spans.iter().map(clip).filter(|(onset, end)| onset <= end && *onset < timeline.span_s()).collect(), 0.0)
    });
    Scores { event: by_events(&reference, &detected, timeline), sample: by_seconds(&reference, &detected, timeline) }
}

type Interval = (f64, f64);

/// In order, with those less than `apart` seconds from each other joined.
fn merged(mut intervals: Vec<Interval>, apart: f64) -> Vec<Interval> {
    intervals.sort_by(|a, b| a.0.total_cmp(&b.0));
    intervals.dedup_by(|next, kept| {
        let joins = next.0 - kept.1 < apart;
        kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
        joins
    });
    intervals
}

/// The grid points that the interval covers, from the first up to the last.
fn on_grid((onset, end): Interval, hz: f64) -> Interval {
    ((onset * hz).round_ties_even(), (end * hz).round_ties_even())
}

/// What two ordered lists of disjoint intervals have in common.
fn intersection(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    let within = |&(onset, end): &Interval| {
        let overlapping =
            b[b.partition_point(|other| other.1 <= onset)..].iter().take_while(move |other| other.0 < end);
        overlapping.map(move |other| (other.0.max(onset), other.1.min(end)))
    };
    a.iter().flat_map(within).filter(|(onset, end)| onset < end).collect()
}

fn by_events(reference: &[Interval], detected: &[Interval], timeline: &Timeline) -> Score {
    let events = |intervals: &[Interval]| {
        let mut events = Vec::new();
        for (mut onset, end) in merged(intervals.to_vec(), MERGE_BELOW_S) {
            while end - onset > LONGEST_EVENT_S {
                events.push((onset, onset + LONGEST_EVENT_S));
                onset += LONGEST_EVENT_S;
            }
            events.push((onset, end));
        }
        events.into_iter()
    };
    let widen = |(onset, end): Interval| ((onset - EARLY_TOLERANCE_S).max(0.0), end + LATE_TOLERANCE_S);
    let detected: Vec<_> = events(detected).map(|event| on_grid(event, EVENT_GRID_HZ)).collect();
    let reference = events(reference).map(|event| on_grid(widen(event), EVENT_GRID_HZ));
    let (found, missed): (Vec<_>, Vec<_>) = reference.partition(|&event| !intersection(&[event], &detected).is_empty());
    let excused = merged(found.clone(), 0.0);
    let counts = Confusion {
        true_positive: found.len() as u64,
        false_positive: detected.iter().filter(|&&event| intersection(&[event], &excused).is_empty()).count() as u64,
        false_negative: missed.len() as u64,
        true_negative: 0,
    };
    Score::new(counts, timeline.duration_s())
}

fn by_seconds(reference: &[Interval], detected: &[Interval], timeline: &Timeline) -> Score {
    let recorded: Vec<_> = timeline.stretches().iter().map(|s| on_grid((s.span.onset, s.span.end()), 1.0)).collect();
    let [reference, detected] = [reference, detected].map(|intervals| {
        intersection(&intervals.iter().map(|&each| on_grid(each, 1.0)).collect::<Vec<_>>(), &recorded)
    });
    let seconds = |intervals: &[Interval]| intervals.iter().map(|(onset, end)| end - onset).sum::<f64>() as u64;
    let true_positive = seconds(&intersection(&reference, &detected));
    let (false_positive, false_negative) = (seconds(&detected) - true_positive, seconds(&reference) - true_positive);
    let true_negative = seconds(&recorded) - true_positive - false_positive - false_negative;
    let counts = Confusion { true_positive, false_positive, false_negative, true_negative };
    Score { true_negatives: Some(true_negative), ..Score::new(counts, seconds(&recorded) as f64) }
}
