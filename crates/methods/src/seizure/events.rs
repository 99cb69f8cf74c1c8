//! From a score for each second to findings. This is cheap, so a new threshold needs no new analysis.

use std::ops::Range;

use recording::{Span, Timeline};
use serde::{Deserialize, Serialize};

use super::SHORTEST_S;
use crate::{Finding, Kind, Skipped};

/// Training shifts the scores so that this is the threshold that it chose.
pub const DEFAULT_THRESHOLD: f64 = 0.5;
/// Leads are named only for seconds that score at least this.
pub(super) const LOWEST_THRESHOLD: f32 = 0.05;
/// A finding reaches outwards while the odds stay above this share of the threshold's.
const EXTENT_ODDS: f32 = 0.3;
/// A dip no longer than this does not split a finding.
const BRIDGE_S: usize = 10;
/// A lead is named if its rating is no further than this below the best lead's.
const LEAD_SPREAD: f32 = 15.0;
const MOST_LEADS: usize = 6;
/// Seizures spread, so the leads are judged mostly on about this many seconds from the onset.
const ONSET_S: f32 = 12.0;

/// The detector's scores for consecutive seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scores {
    pub span: Span,
    /// One for each whole second: from 0 to 1, or NaN where every lead is flat. Empty in a stretch that is too short.
    pub values: Vec<f32>,
    /// Indexed by second, then lead: a rating of how clearly that lead shows a seizure. It ends with the last second that could be part of one.
    #[serde(with = "serde_bytes")]
    pub(super) lead_values: Vec<u8>,
}

impl Scores {
    pub(crate) fn new(span: Span, values: Vec<f32>) -> Self {
        Self { span, values, lead_values: Vec::new() }
    }
}

/// Pieces that follow each other with no gap.
struct Run<'a> {
    pieces: &'a [Scores],
    values: Vec<f32>,
}

impl<'a> Run<'a> {
    fn all(pieces: &'a [Scores]) -> impl Iterator<Item = Self> {
        let runs = pieces.chunk_by(|a, b| (b.span.onset - a.span.end()).abs() < 1e-4);
        runs.map(|pieces| Run { pieces, values: pieces.iter().flat_map(|piece| &piece.values).copied().collect() })
    }

    fn span(&self, seconds: &Range<usize>) -> Span {
        let (onset, end) = (self.pieces[0].span.onset, self.pieces[self.pieces.len() - 1].span.end());
        Span::between(
            onset + seconds.start as f64,
            if seconds.end == self.values.len() { end } else { onset + seconds.end as f64 },
        )
    }

    /// The stretches of seconds that pass `test`, joined across up to `bridge` seconds that do not.
    fn stretches(&self, bridge: usize, test: impl Fn(f32) -> bool) -> Vec<Range<usize>> {
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for second in (0..self.values.len()).filter(|&second| test(self.values[second])) {
            match stretches.last_mut().filter(|last| second - last.end <= bridge) {
                Some(last) => last.end = second + 1,
                None => stretches.push(second..second + 1),
            }
        }
        stretches
    }

    fn best_leads(&self, seconds: &Range<usize>, names: &[String]) -> Vec<String> {
        let (mut sums, mut total, mut first) = (vec![0.0; names.len()], 0.0, 0);
        for piece in self.pieces {
            for second in seconds.start.max(first)..seconds.end.min(first + piece.values.len()) {
                let score = self.values[second];
                let weight = score / (1.0 + ((second - seconds.start) as f32 / ONSET_S).powi(3));
                let leads =
                    piece.lead_values.get((second - first) * names.len()..).filter(|_| score >= LOWEST_THRESHOLD);
                if let Some(leads) = leads {
                    sums.iter_mut().zip(leads).for_each(|(sum, &value)| *sum += weight * f32::from(value));
                    total += weight;
                }
            }
            first += piece.values.len();
        }
        let mut ranked: Vec<_> = sums.into_iter().zip(names).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = ranked.first().map_or(0.0, |best| best.0 - LEAD_SPREAD * total);
        ranked.into_iter().take(MOST_LEADS).filter(|(sum, _)| *sum > floor).map(|(_, name)| name.clone()).collect()
    }
}

/// The seizures whose highest score reaches `threshold`. `pieces` must be in order of time.
pub fn findings(pieces: &[Scores], lead_names: &[String], threshold: f64) -> Vec<Finding> {
    let threshold = threshold as f32;
    let extent = EXTENT_ODDS * threshold / (EXTENT_ODDS * threshold + 1.0 - threshold);
    let mut findings = Vec::new();
    for run in Run::all(pieces) {
        for seconds in run.stretches(BRIDGE_S, |value| value >= extent) {
            let highest = run.values[seconds.clone()].iter().copied().fold(0.0, f32::max);
            if highest >= threshold {
                findings.push(Finding {
                    kind: Kind::Seizure,
                    label: "seizure",
                    span: run.span(&seconds),
                    channels: run.best_leads(&seconds, lead_names),
                    score: (f64::from(highest) * 1000.0).round() / 1000.0,
                });
            }
        }
    }
    findings
}

/// The parts of the recording that got no score, in order of time.
pub fn skipped(pieces: &[Scores], timeline: &Timeline) -> Vec<Skipped> {
    let short =
        timeline.stretches().iter().filter(|stretch| crate::prepare::whole_seconds(stretch) < SHORTEST_S as u64);
    let mut parts: Vec<_> = short.map(|stretch| (stretch.span, format!("shorter than {SHORTEST_S} s"))).collect();
    for run in Run::all(pieces) {
        parts.extend(
            run.stretches(0, f32::is_nan).iter().map(|seconds| (run.span(seconds), "every lead is flat".into())),
        );
    }
    Skipped::parts(Kind::Seizure, parts, timeline)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn piece(onset: f64, runs: &[(usize, f32)]) -> Scores {
        let values: Vec<f32> = runs.iter().flat_map(|&(seconds, value)| vec![value; seconds]).collect();
        let lead_values = [100, 160, 150].repeat(values.len());
        Scores { lead_values, ..Scores::new(Span { onset, duration: values.len() as f64 }, values) }
    }

    fn spans(pieces: &[Scores], threshold: f64) -> Vec<(f64, f64)> {
        findings(pieces, &[], threshold).iter().map(|finding| (finding.span.onset, finding.span.end())).collect()
    }

    #[test]
    fn a_finding_takes_in_its_shoulders_and_bridges_a_dip() {
        let pieces = [piece(0.0, &[(5, 0.0), (2, 0.3), (4, 0.9), (6, 0.0), (3, 0.6), (30, 0.0), (5, 0.4), (5, 0.0)])];
        assert_eq!(spans(&pieces, 0.5), [(5.0, 20.0)]);
        assert_eq!(spans(&pieces, 0.35), [(5.0, 20.0), (50.0, 55.0)]);
        assert_eq!(spans(&pieces, 0.95), []);
    }

    #[test]
    fn a_finding_crosses_from_block_to_block_but_never_a_gap() {
        let pieces = [piece(0.0, &[(6, 0.9)]), piece(6.0, &[(6, 0.9)]), piece(12.5, &[(6, 0.9)])];
        assert_eq!(spans(&pieces, 0.5), [(0.0, 12.0), (12.5, 18.5)]);
    }

    #[test]
    fn the_clearest_leads_are_named_first() {
        let names = ["a", "b", "c"].map(String::from);
        assert_eq!(findings(&[piece(0.0, &[(8, 0.9)])], &names, 0.5)[0].channels, ["b", "c"]);
    }
}
