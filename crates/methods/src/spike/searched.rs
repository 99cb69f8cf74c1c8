//! What the detector made of one piece of a recording.

use recording::{Span, Timeline};
use serde::{Deserialize, Serialize};

use super::{Discharge, SHORTEST_S};
use crate::{
    Kind, Skipped,
    prepare::{Piece, Prepared},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Searched {
    /// In order of time, all that could be raised at any threshold.
    pub discharges: Vec<Discharge>,
    /// Where every lead is.
    flat: Vec<Span>,
}

impl Searched {
    pub(super) fn new(piece: &Piece, prepared: &Prepared, discharges: Vec<Discharge>) -> Self {
        Self { discharges, flat: prepared.all_flat(piece) }
    }

    /// In order of time, whatever the order of the pieces.
    pub fn skipped<'a>(pieces: impl Iterator<Item = &'a Self>, timeline: &Timeline) -> Vec<Skipped> {
        Skipped::flat_or_short(Kind::Spike, pieces.flat_map(|piece| &piece.flat), SHORTEST_S as u64, timeline)
    }
}
