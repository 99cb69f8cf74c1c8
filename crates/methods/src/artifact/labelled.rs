//! What each second of each lead was found to be, in one byte.

use std::{collections::BTreeMap, ops::Range};

use recording::{Span, Timeline};
use serde::{Deserialize, Serialize};

use super::Class;
use crate::{
    Finding, Kind, Skipped,
    prepare::{Piece, Prepared, RATE},
};

/// Of a score, from 0.2 to 1.
const STEPS: u8 = 7;
const CLASS_BITS: u8 = 0b1_1111;

/// What is wrong with a signal, by rule and whatever its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The lead, or one of its electrodes, is stuck at one value.
    Flat = 0x20,
    Clipped = 0x40,
    /// Mains is larger than the EEG.
    Mains = 0x80,
}

impl Fault {
    pub const ALL: [(Self, &str); 3] = [(Self::Flat, "flat"), (Self::Clipped, "clipped"), (Self::Mains, "mains")];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell(u8);

impl Cell {
    /// `chances` are for each of [`Class::ALL`].
    pub(super) fn new(chances: &[f64]) -> Self {
        let class = learn::best(chances);
        let step = (((chances[class] - 0.2) / 0.8 * f64::from(STEPS)) as u8).min(STEPS - 1);
        Self(if class == 0 { 0 } else { 1 + (class as u8 - 1) * STEPS + step })
    }

    pub fn class(self) -> Class {
        Class::ALL[usize::from((self.0 & CLASS_BITS).div_ceil(STEPS)).min(Class::ALL.len() - 1)]
    }

    fn score(self) -> f64 {
        0.2 + 0.8 * (f64::from((self.0 & CLASS_BITS).saturating_sub(1) % STEPS) + 0.5) / f64::from(STEPS)
    }

    pub fn has(self, fault: Fault) -> bool {
        self.0 & fault as u8 != 0
    }

    /// Whether it is left out of spectra and trends that leave artifacts out. Mains lies above their bands.
    pub fn is_spoiled(self) -> bool {
        self.class() != Class::Clean || self.has(Fault::Clipped)
    }
}

/// One piece of a recording. It is empty if the model was not run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labelled {
    seconds: usize,
    /// By lead, then second.
    #[serde(with = "serde_bytes")]
    cells: Vec<u8>,
    /// Where every lead is.
    flat: Vec<Span>,
}

impl Labelled {
    pub(super) fn new<'a>(piece: &Piece, prepared: &Prepared, leads: impl Iterator<Item = &'a [Cell]>) -> Self {
        let mut cells = Vec::new();
        for (lead, own) in leads.enumerate() {
            cells.extend(own.iter().zip(prepared.core.clone()).map(|(cell, second)| {
                let raw = prepared.raw.get(lead).map(|raw| raw[second]).unwrap_or_default();
                let faults = [
                    (Fault::Flat, raw.is_flat || prepared.flat[lead][second]),
                    (Fault::Clipped, raw.is_clipped),
                    (
                        Fault::Mains,
                        !prepared.flat[lead][second]
                            && raw.mains > dsp::rms(&prepared.leads[lead][second * RATE..][..RATE]),
                    ),
                ];
                faults.into_iter().fold(cell.0, |byte, (fault, is_so)| byte | if is_so { fault as u8 } else { 0 })
            }));
        }
        Self { seconds: prepared.core.len(), cells, flat: prepared.all_flat(piece) }
    }

    /// In order of time, whatever the order of the pieces.
    pub fn skipped<'a>(pieces: impl Iterator<Item = &'a Self>, timeline: &Timeline) -> Vec<Skipped> {
        Skipped::flat_or_short(Kind::Artifact, pieces.flat_map(|piece| &piece.flat), 1, timeline)
    }

    /// The seconds that touch a span, of a piece that begins at `onset`.
    pub fn touching(&self, onset: f64, span: Span) -> Range<usize> {
        let first = (span.onset - onset + 1e-6) as usize;
        let end = ((span.end() - onset - 1e-6).ceil() as usize).max(first + usize::from(span.onset >= onset));
        first.min(self.seconds)..end.min(self.seconds)
    }

    /// The second is counted from the piece's onset. What it does not hold is clean.
    pub fn at(&self, lead: usize, second: usize) -> Cell {
        Cell(self.cells.get(lead * self.seconds + second).filter(|_| second < self.seconds).copied().unwrap_or(0))
    }

    pub fn leads(&self) -> usize {
        self.cells.len().checked_div(self.seconds).unwrap_or(0)
    }

    /// For each second from the piece's onset.
    pub fn lead(&self, lead: usize) -> impl ExactSizeIterator<Item = Cell> + Clone {
        self.cells
            .get(lead * self.seconds..(lead + 1) * self.seconds)
            .unwrap_or_default()
            .iter()
            .map(|&byte| Cell(byte))
    }

    /// The lead's stretches of one artifact within those seconds, each with its mean score.
    fn runs(&self, lead: usize, within: Range<usize>) -> Vec<(Range<usize>, Class, f64)> {
        let cells: Vec<(usize, Cell)> = within.map(|second| (second, self.at(lead, second))).collect();
        let runs = cells.chunk_by(|a, b| a.1.class() == b.1.class()).filter(|run| run[0].1.class() != Class::Clean);
        let score = |run: &[(usize, Cell)]| run.iter().map(|(_, cell)| cell.score()).sum::<f64>() / run.len() as f64;
        runs.map(|run| (run[0].0..run[0].0 + run.len(), run[0].1.class(), score(run))).collect()
    }

    /// Of a piece that begins at `onset`, cut to the seconds that touch `within`. Leads share a finding only where their
    /// stretches are the same, so each covers exactly the lead-seconds that were labelled.
    pub fn findings(&self, onset: f64, within: Span, lead_names: &[String]) -> Vec<Finding> {
        let seconds = self.touching(onset, within);
        let mut same: BTreeMap<_, Vec<(f64, &String)>> = BTreeMap::new();
        for (lead, name) in lead_names.iter().enumerate() {
            for (run, class, score) in self.runs(lead, seconds.clone()) {
                same.entry((run.start, run.end, class)).or_default().push((score, name));
            }
        }
        let finding = |(first, end, class): (usize, usize, Class), leads: Vec<(f64, &String)>| Finding {
            kind: Kind::Artifact,
            label: class.label(),
            span: Span { onset: onset + first as f64, duration: (end - first) as f64 },
            score: (100.0 * leads.iter().map(|lead| lead.0).fold(0.0, f64::max)).round() / 100.0,
            channels: leads.into_iter().map(|lead| lead.1.clone()).collect(),
        };
        same.into_iter().map(|(stretch, leads)| finding(stretch, leads)).collect()
    }
}
