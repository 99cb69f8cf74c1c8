//! What the detector made of one piece of a recording.

use recording::{Span, Timeline};
use serde::{Deserialize, Serialize};

use super::{Discharge, SHORTEST_S};
use crate::{
    Kind, Skipped,
    prepare::{Piece, Prepared, whole_seconds},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Searched {
    /// In order of time, all that could be raised at any threshold.
    pub discharges: Vec<Discharge>,
    /// Where every lead is.
    flat: Vec<Span>,
}

/// Those that meet become one. They are in order.
fn joined(mut spans: Vec<Span>) -> Vec<Span> {
    spans.dedup_by(|next, last| {
        let meets = next.onset < last.end() + 1e-6;
        if meets {
            *last = Span::between(last.onset, next.end());
        }
        meets
    });
    spans
}

impl Searched {
    pub(super) fn new(piece: &Piece, prepared: &Prepared, discharges: Vec<Discharge>) -> Self {
        let (whole, core) = (piece.span(), &prepared.core);
        let edge =
            |second: usize| if second == core.end { whole.end() } else { whole.onset + (second - core.start) as f64 };
        let flat = core.clone().filter(|&second| prepared.flat.iter().all(|lead| lead[second]));
        Self { discharges, flat: joined(flat.map(|second| Span::between(edge(second), edge(second + 1))).collect()) }
    }

    /// In order of time, whatever the order of the pieces.
    pub fn skipped<'a>(pieces: impl Iterator<Item = &'a Self>, timeline: &Timeline) -> Vec<Skipped> {
        let mut flat: Vec<Span> = pieces.flat_map(|piece| &piece.flat).copied().collect();
        flat.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        let short = timeline.stretches().iter().filter(|stretch| whole_seconds(stretch) < SHORTEST_S as u64);
        let short = short.map(|stretch| (stretch.span, format!("shorter than {SHORTEST_S} s")));
        Skipped::parts(
            Kind::Spike,
            short.chain(joined(flat).into_iter().map(|span| (span, "every lead is flat".into()))).collect(),
            timeline,
        )
    }
}
