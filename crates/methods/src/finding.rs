use recording::{Span, Timeline};
use serde::{Deserialize, Serialize};

use crate::prepare::{joined, whole_seconds};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Seizure,
    Spike,
    Artifact,
}

/// A candidate for a person to judge.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    pub kind: Kind,
    pub label: &'static str,
    #[serde(flatten)]
    pub span: Span,
    /// The leads that show it best, the clearest first.
    pub channels: Vec<String>,
    /// From 0 to 1. It ranks findings, and is not a probability.
    pub score: f64,
}

/// What a detector could not look at, and why.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    pub kind: Kind,
    pub reason: String,
    /// `None` for the whole recording.
    #[serde(flatten)]
    pub span: Option<Span>,
}

impl Skipped {
    pub fn new(kind: Kind, reason: impl Into<String>, span: Option<Span>) -> Self {
        Self { kind, reason: reason.into(), span }
    }

    /// Each part once, with how a sentence about it begins: "Not analysed" if all the `kinds` that ran skipped it.
    pub fn merged(all: &[Self], kinds: usize) -> Vec<(String, &Self)> {
        let onset = |part: &Self| part.span.map_or(0.0, |span| span.onset);
        let mut sorted: Vec<&Self> = all.iter().collect();
        sorted.sort_by(|a, b| onset(a).total_cmp(&onset(b)));
        let opening = |same: &[&Self]| {
            let names: Vec<&str> =
                same.iter().map(|part| ["seizures", "spikes", "artifacts"][part.kind as usize]).collect();
            if same.len() >= kinds { "Not analysed".into() } else { format!("Not searched for {}", names.join(" or ")) }
        };
        sorted.chunk_by(|a, b| a.span == b.span).map(|same| (opening(same), same[same.len() - 1])).collect()
    }

    /// `flat` are in any order.
    pub(crate) fn flat_or_short<'a>(
        kind: Kind,
        flat: impl Iterator<Item = &'a Span>,
        shortest_s: u64,
        timeline: &Timeline,
    ) -> Vec<Self> {
        let mut flat: Vec<Span> = flat.copied().collect();
        flat.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        let short = timeline.stretches().iter().filter(|stretch| whole_seconds(stretch) < shortest_s);
        let short = short.map(|stretch| (stretch.span, format!("shorter than {shortest_s} s")));
        let flat = joined(flat).into_iter().map(|span| (span, "every lead is flat".into()));
        Self::parts(kind, short.chain(flat).collect(), timeline)
    }

    /// In order of time. Each part comes with its reason.
    pub(crate) fn parts(kind: Kind, mut parts: Vec<(Span, String)>, timeline: &Timeline) -> Vec<Self> {
        parts.sort_by(|a, b| a.0.onset.total_cmp(&b.0.onset));
        let is_part = |span: &Span| span.duration < timeline.span_s() - 1e-6;
        parts.into_iter().map(|(span, reason)| Self::new(kind, reason, Some(span).filter(is_part))).collect()
    }
}
