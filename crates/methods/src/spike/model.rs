//! A trained spike detector, and its file.

use std::sync::LazyLock;

use learn::{SetNetwork, SetSequence, sigmoid};
use recording::montage::Lead;
use serde::{Deserialize, Serialize};

use super::{
    Discharge, SHORTEST_S, Searched, Signature,
    candidates::Background,
    features::{self, FEATURES, MEMBERS, Peak},
    recurrence,
    sites::Scalp,
};
use crate::{
    Card,
    prepare::{Piece, Prepared, RATE},
    stored::{self, StoredError},
};

static SHIPPED_JSON: &str = include_str!("../../models/spike.json");
const FORMAT: &str = "afterwave-spike-model";
/// It stands for the features too.
const FORMAT_VERSION: u32 = 1;
/// Candidates that are judged at once, which bounds memory.
const BATCH: usize = 64;
/// In log-odds below the threshold. What the first network puts this low, the others are not asked about.
const HOPELESS: f32 = 7.0;
/// In samples. Of two waves this close only the better is kept, so that a polyspike is one discharge.
const APART: usize = RATE / 5;

/// Of the lowest threshold.
pub(super) const LOWEST_LOGIT: f32 = -2.945;

pub(super) struct Found {
    /// Of its block.
    pub piece: usize,
    pub logit: f32,
    pub discharge: Discharge,
    signature: Signature,
}

/// The log-odds of one block's waves above `offset`, with what each gains from the others.
pub(super) fn reinforced(found: &[Found], offset: f32) -> Vec<f32> {
    let waves: Vec<_> = found.iter().map(|own| (own.discharge.time, own.logit - offset, &own.signature)).collect();
    let gains = recurrence::gains(&waves);
    waves
        .iter()
        .zip(gains)
        .map(|(&(_, logit, _), gain)| if logit < LOWEST_LOGIT { logit } else { logit + gain })
        .collect()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(super) card: Card,
    /// The mean log-odds that score 0.5.
    pub(super) offset: f32,
    pub(super) networks: Vec<SetNetwork>,
}

impl Model {
    /// The model that comes with Afterwave.
    pub fn shipped() -> &'static Self {
        static SHIPPED: LazyLock<Model> =
            LazyLock::new(|| Model::from_json(SHIPPED_JSON).expect("a test reads the shipped model"));
        &SHIPPED
    }

    /// Tells the shipped model from that of any other release, without reading it.
    pub fn shipped_version() -> String {
        static VERSION: LazyLock<String> =
            LazyLock::new(|| stored::version_of(SHIPPED_JSON.as_bytes(), FORMAT_VERSION));
        VERSION.clone()
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(FORMAT)
    }

    pub fn from_json(json: &str) -> Result<Self, StoredError> {
        let model: Self = stored::read(json, FORMAT, FORMAT_VERSION)?;
        let runs = |network: &SetNetwork| network.accepts(FEATURES) && network.reach() == 0;
        let is_sound = !model.networks.is_empty() && model.networks.iter().all(runs);
        is_sound.then_some(model).ok_or(StoredError::Damaged("its networks do not fit its features".into()))
    }

    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    pub fn card(&self) -> &Card {
        &self.card
    }

    /// For each piece of one block.
    pub fn search(&self, pieces: &[Piece], prepared: &[Prepared], leads: &[Lead]) -> Vec<Searched> {
        let found = self.find(pieces, prepared, &Scalp::new(leads), LOWEST_LOGIT);
        let (logits, pieces) = (reinforced(&found, 0.0).into_iter(), pieces.iter().zip(prepared));
        let mut of_pieces = vec![Vec::new(); pieces.len()];
        for (Found { piece, discharge, .. }, logit) in found.into_iter().zip(logits) {
            of_pieces[piece].push(discharge.with_score(sigmoid(logit)));
        }
        let searched = |((piece, prepared), discharges): ((&Piece, &Prepared), _)| {
            if prepared.seconds() < SHORTEST_S {
                Searched::default()
            } else {
                Searched::new(piece, prepared, discharges)
            }
        };
        pieces.zip(of_pieces).map(searched).collect()
    }

    /// The waves of a block that reach the `least` log-odds by themselves.
    pub(super) fn find(&self, pieces: &[Piece], prepared: &[Prepared], scalp: &Scalp, least: f32) -> Vec<Found> {
        let mut found = Vec::new();
        for (piece, prepared) in prepared.iter().enumerate().filter(|(_, own)| own.seconds() >= SHORTEST_S) {
            let onset = pieces[piece].span().onset - prepared.core.start as f64;
            for (peak, logit) in self.judge(prepared, scalp) {
                if logit >= least && prepared.core.contains(&(peak.sample / RATE)) {
                    let discharge = Discharge::new(prepared, scalp, &peak, onset, sigmoid(logit));
                    found.push(Found { piece, logit, signature: discharge.signature(), discharge });
                }
            }
        }
        found
    }

    /// Of any wave, be it a candidate or not.
    pub(super) fn score(&self, prepared: &Prepared, background: &Background, scalp: &Scalp, peak: &Peak) -> f32 {
        let mut input = SetSequence { members: MEMBERS, features: Vec::new(), present: Vec::new() };
        features::describe(prepared, background, scalp, peak, &mut input.features, &mut input.present);
        sigmoid(self.logits(&input)[0])
    }

    /// The candidates in and just beside the core, each with its log-odds above the threshold.
    pub(super) fn judge(&self, prepared: &Prepared, scalp: &Scalp) -> Vec<(Peak, f32)> {
        let background = Background::of(prepared);
        let wanted = (prepared.core.start * RATE).saturating_sub(APART)..prepared.core.end * RATE + APART;
        let samples = background.candidates(prepared).into_iter().filter(|sample| wanted.contains(sample));
        let peaks: Vec<Peak> = samples.filter_map(|sample| Peak::at(prepared, &background, sample)).collect();
        let of_batch = |batch: &[Peak]| {
            let mut input = SetSequence { members: MEMBERS, features: Vec::new(), present: Vec::new() };
            batch.iter().for_each(|peak| {
                features::describe(prepared, &background, scalp, peak, &mut input.features, &mut input.present)
            });
            self.logits(&input)
        };
        let logits: Vec<f32> = peaks.chunks(BATCH).flat_map(of_batch).collect();
        let is_best = |own: usize| {
            let rivals = own.saturating_sub(2)..peaks.len().min(own + 3);
            let mut near = rivals.filter(|&other| peaks[other].sample.abs_diff(peaks[own].sample) <= APART);
            near.all(|other| (logits[other], own) <= (logits[own], other))
        };
        let are_best: Vec<bool> = (0..peaks.len()).map(is_best).collect();
        peaks.into_iter().zip(logits).zip(are_best).filter_map(|(judged, is_best)| is_best.then_some(judged)).collect()
    }

    fn logits(&self, input: &SetSequence) -> Vec<f32> {
        let mut logits = self.networks[0].logits(input);
        let hopeful: Vec<usize> = (0..logits.len()).filter(|&step| logits[step] > self.offset - HOPELESS).collect();
        let mut rest = SetSequence { members: MEMBERS, features: Vec::new(), present: Vec::new() };
        for &step in &hopeful {
            rest.features.extend(&input.features[step * MEMBERS * FEATURES..][..MEMBERS * FEATURES]);
            rest.present.extend(&input.present[step * MEMBERS..][..MEMBERS]);
        }
        for network in self.networks[1..].iter().filter(|_| !hopeful.is_empty()) {
            hopeful.iter().zip(network.logits(&rest)).for_each(|(&step, logit)| logits[step] += logit);
        }
        hopeful.iter().for_each(|&step| logits[step] /= self.networks.len() as f32);
        logits.into_iter().map(|logit| logit - self.offset).collect()
    }
}
