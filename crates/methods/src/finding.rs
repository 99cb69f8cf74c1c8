use recording::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Seizure,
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
}
