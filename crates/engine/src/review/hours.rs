//! Seizures, hour by hour.

use recording::{Annotation, Span, Timeline};

use super::{Candidate, Review};

const HOUR_S: f64 = 3600.0;

/// A seizure is counted in the hour in which it begins, and its seconds in the hours in which they lie.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hour {
    pub span: Span,
    pub recorded_s: f64,
    /// Findings that the reader confirmed, and the reader's own certain marks.
    pub seizures: usize,
    pub seizure_s: f64,
    pub doubtful: usize,
    pub not_judged: usize,
}

impl Review {
    /// Only hours with signal. They begin `lead_s` before the recording does, so that they can be the clock's.
    pub fn hours(&self, candidates: &[Candidate], timeline: &Timeline, lead_s: f64) -> Vec<Hour> {
        let (doubtful, certain): (Vec<_>, Vec<_>) =
            self.annotations().into_iter().partition(|note| note.text.ends_with('?'));
        // A seizure that is marked by an instant has no length, but it is one.
        let spans = |mut notes: Vec<Annotation>| {
            notes.iter_mut().for_each(|note| note.duration = note.duration.or(Some(1e-3)));
            Annotation::seizures(&notes)
        };
        let (certain, mut doubtful) = (spans(certain), spans(doubtful));
        doubtful.retain(|span| !certain.iter().any(|known| known.overlaps(span)));
        let mut open: Vec<Span> =
            candidates.iter().filter(|candidate| candidate.answer.is_none()).map(|candidate| candidate.span).collect();

        // Two detectors may have raised the same one.
        open.dedup_by(|next, last| next.overlaps(last));

        let number = |time: f64| ((time + lead_s) / HOUR_S) as u64;
        let mut numbers: Vec<u64> =
            timeline.stretches().iter().flat_map(|s| number(s.span.onset)..=number(s.span.end() - 1e-6)).collect();
        numbers.dedup();
        let hour = |number: u64| {
            let onset = number as f64 * HOUR_S - lead_s;
            let span = Span::between(onset.max(0.0), (onset + HOUR_S).min(timeline.span_s()));
            let begun =
                |spans: &[Span]| spans.iter().filter(|each| (span.onset..span.end()).contains(&each.onset)).count();
            let within = certain.iter().filter(|each| each.overlaps(&span));
            let seizure_s = within.fold(0.0, |sum, each| sum + timeline.cut(span).cut(*each).duration_s());
            Hour {
                span,
                recorded_s: timeline.cut(span).duration_s(),
                seizures: begun(&certain),
                seizure_s,
                doubtful: begun(&doubtful),
                not_judged: begun(&open),
            }
        };
        numbers.into_iter().map(hour).collect()
    }
}
