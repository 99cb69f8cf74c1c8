//! What one recording has to teach.

use recording::{Annotation, Recording, Span, montage::Lead};
use serde::{Deserialize, Serialize};

use super::{Bands, CONTEXT, EPOCH_S, Error, bands::BANDS};
use crate::prepare::{self, Piece, Prepared, RATE};

/// Of a long recording, this many blocks are read beside those that have marks.
const BACKGROUND_BLOCKS: usize = 12;
/// Readers differ on where a seizure ends, so nothing is learned this near one.
const MARGIN_S: f64 = 6.0;
/// A log power is kept in a byte, in these steps from this floor. Zero is a flat lead.
const STEP: f32 = 0.125;
const FLOOR: f32 = -8.0;

/// What a reader holds to be there.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Marks {
    pub seizures: Vec<Span>,
    pub rejected: Vec<Span>,
    /// It may be a seizure, so it is no example of either kind.
    unsure: Vec<Span>,
}

impl Marks {
    /// "not seizure" rejects, and "seizure?" doubts.
    pub fn of(annotations: &[Annotation]) -> Self {
        let mut notes = annotations.to_vec();
        notes.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        let span = |note: &Annotation| Span { onset: note.onset, duration: note.duration.unwrap_or(0.0) };
        let rejected =
            notes.iter().filter(|note| note.text.to_lowercase().starts_with("not seizure")).map(span).collect();
        notes.retain(|note| note.names_a_seizure() && !note.text.to_lowercase().starts_with("not "));
        let (doubtful, certain): (Vec<_>, Vec<_>) = notes.into_iter().partition(|note| note.text.ends_with('?'));
        let seizures = Annotation::seizures(&certain);
        let is_alone = |note: &&Annotation| !seizures.iter().any(|own| (own.onset..=own.end()).contains(&note.onset));
        // An instant does not say how long its seizure lasts.
        let instants = certain.iter().filter(is_alone).map(|note| Span::between(note.onset - 30.0, note.onset + 120.0));
        Self { unsure: doubtful.iter().map(span).chain(instants).collect(), seizures, rejected }
    }

    fn role_at(&self, time: f64) -> Role {
        let near = |spans: &[Span], margin: f64| {
            spans.iter().position(|own| own.onset - margin <= time && time < own.end() + margin)
        };
        match (near(&self.seizures, 0.0), near(&self.seizures, MARGIN_S), near(&self.rejected, 0.0)) {
            (Some(seizure), ..) => Role::Seizure(seizure),
            (_, None, Some(finding)) => Role::Rejected(finding),
            (_, None, None) if near(&self.unsure, MARGIN_S).is_none() => Role::Background,
            _ => Role::Unsure,
        }
    }
}

/// Seizures and rejected findings are numbered within their recording.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    Seizure(usize),
    Rejected(usize),
    Background,
    Unsure,
}

/// Consecutive epochs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Run {
    pub onset: f64,
    /// Each with the number of epochs in a row that have it.
    roles: Vec<(Role, usize)>,
    /// Bytes in hexadecimal, by epoch, lead and band.
    powers: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// Its fingerprint.
    pub recording: String,
    pub(super) runs: Vec<Run>,
}

/// By epoch, lead and band, for epochs that begin every other second of `prepared` from `first`.
pub(super) fn powers(prepared: &Prepared, seconds: std::ops::Range<usize>) -> Vec<u8> {
    let (mut bands, mut bytes) = (Bands::new(RATE), Vec::new());
    for second in seconds.clone().step_by(EPOCH_S).filter(|second| second + EPOCH_S <= seconds.end) {
        for (lead, flat) in prepared.leads.iter().zip(&prepared.flat) {
            let byte = |power: f32| (((power - FLOOR) / STEP).round() as u8).max(1);
            let is_flat = flat[second..][..EPOCH_S].contains(&true);
            bytes.extend(if is_flat {
                [0; BANDS]
            } else {
                bands.of(&lead[second * RATE..][..EPOCH_S * RATE]).map(byte)
            });
        }
    }
    bytes
}

/// A row for each epoch, in its context. It has NaN where a lead is flat throughout that.
pub(super) fn rows(powers: &[u8], leads: usize) -> Vec<Vec<f32>> {
    let epochs: Vec<&[u8]> = powers.chunks_exact(leads * BANDS).collect();
    let row = |epoch: usize| {
        let around = &epochs[epoch.saturating_sub(CONTEXT)..epochs.len().min(epoch + CONTEXT + 1)];
        let mean = |place: usize| {
            let (sum, count) = around
                .iter()
                .fold((0.0, 0.0), |(sum, count), own| (sum + f32::from(own[place]), count + f32::from(own[place] > 0)));
            FLOOR + STEP * sum / count
        };
        (0..leads * BANDS).map(mean).collect()
    };
    (0..epochs.len()).map(row).collect()
}

impl Run {
    fn read(recording: &Recording, leads: &[Lead], piece: &Piece, marks: &Marks) -> Result<Self, Error> {
        let (prepared, onset) = (Prepared::read(recording, leads, piece)?, piece.span().onset);
        let roles: Vec<Role> = (0..prepared.core.len() / EPOCH_S)
            .map(|epoch| marks.role_at(onset + (epoch * EPOCH_S + 1) as f64))
            .collect();
        let digits = |byte: u8| [byte >> 4, byte & 15].map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]));
        Ok(Self {
            onset,
            roles: roles.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect(),
            powers: powers(&prepared, prepared.core.clone()).into_iter().flat_map(digits).collect(),
        })
    }

    pub fn is_sound(&self, leads: usize) -> bool {
        let digits =
            self.roles.iter().try_fold(0_usize, |sum, own| sum.checked_add(own.1.checked_mul(2 * leads * BANDS)?));
        digits == Some(self.powers.len()) && self.powers.bytes().all(|digit| digit.is_ascii_hexdigit())
    }

    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.roles.iter().flat_map(|&(role, count)| std::iter::repeat_n(role, count))
    }

    pub fn rows(&self, leads: usize) -> Vec<Vec<f32>> {
        let digit = |digit: u8| char::from(digit).to_digit(16).unwrap_or(0) as u8;
        rows(
            &self
                .powers
                .as_bytes()
                .as_chunks()
                .0
                .iter()
                .map(|&[high, low]| digit(high) << 4 | digit(low))
                .collect::<Vec<_>>(),
            leads,
        )
    }
}

impl Evidence {
    /// All that is not marked is taken to be no seizure.
    pub fn gather(recording: &Recording, leads: &[Lead], marks: &Marks) -> Result<Self, Error> {
        let blocks = prepare::blocks(&recording.info().timeline);
        let is_marked =
            |piece: &Piece| marks.seizures.iter().chain(&marks.rejected).any(|span| span.overlaps(&piece.span()));
        let every = blocks.len().div_ceil(BACKGROUND_BLOCKS).max(1);
        let chosen = blocks
            .iter()
            .enumerate()
            .filter(|(block, pieces)| block % every == every / 2 || pieces.iter().any(is_marked));
        let runs = chosen.flat_map(|(_, pieces)| pieces).map(|piece| Run::read(recording, leads, piece, marks));
        Ok(Self { recording: recording.fingerprint()?, runs: runs.collect::<Result<_, _>>()? })
    }
}
