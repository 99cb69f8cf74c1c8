//! A trained detector, and its file.

use std::{ops::Range, sync::LazyLock};

use learn::{SetNetwork, SetSequence, sigmoid};
use recording::montage::Lead;
use serde::{Deserialize, Serialize};

use super::{
    Scores,
    events::LOWEST_THRESHOLD,
    features::{self, FEATURES, Settings},
};
use crate::{
    Card,
    prepare::{MARGIN_S, Piece, Prepared},
    stored::version_of,
};

static SHIPPED_JSON: &[u8] = include_bytes!("../../models/seizure.json");
const FORMAT: &str = "afterwave-seizure-model";
const FORMAT_VERSION: u32 = 1;
/// Log-odds are averaged over this many seconds to either side, so that one odd second makes no finding.
const SMOOTHING_S: usize = 2;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    #[error("This is not a seizure model made by `afterwave train`.")]
    NotAModel,
    #[error("This model is in format {0}, from a newer Afterwave. Update Afterwave to use it.")]
    TooNew(u32),
    #[error("This model file is damaged: {0}.")]
    Damaged(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    format: String,
    format_version: u32,
    features: Settings,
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
        version_of(SHIPPED_JSON, FORMAT_VERSION)
    }

    /// Tells this model from any other.
    pub fn version(&self) -> String {
        version_of(self.to_json().as_bytes(), FORMAT_VERSION)
    }

    #[cfg(feature = "train")]
    pub(super) fn new(networks: Vec<SetNetwork>, offset: f32) -> Self {
        let (format, features) = (FORMAT.into(), Settings::current());
        Self { format, format_version: FORMAT_VERSION, features, card: Card::default(), offset, networks }
    }

    pub fn from_json(json: &[u8]) -> Result<Self, ModelError> {
        #[derive(Deserialize)]
        struct Identity {
            format: String,
            format_version: u32,
        }
        let damaged = |error: serde_json::Error| ModelError::Damaged(error.to_string());
        match serde_json::from_slice::<Identity>(json) {
            Ok(identity) if identity.format != FORMAT => return Err(ModelError::NotAModel),
            Ok(identity) if identity.format_version > FORMAT_VERSION => {
                return Err(ModelError::TooNew(identity.format_version));
            }
            Ok(_) => {}
            Err(error) if error.is_eof() && !json.is_empty() => return Err(damaged(error)),
            Err(_) => return Err(ModelError::NotAModel),
        }
        let model: Self = serde_json::from_slice(json).map_err(damaged)?;
        let runs =
            |network: &SetNetwork| network.accepts(FEATURES) && network.reach() + SMOOTHING_S < MARGIN_S as usize;
        if model.features != Settings::current() {
            return Err(ModelError::Damaged("its feature settings are not those of its format".into()));
        }
        if model.networks.is_empty() || !model.networks.iter().all(runs) {
            return Err(ModelError::Damaged("its networks do not fit its features".into()));
        }
        Ok(model)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a model holds only text and numbers")
    }

    pub fn card(&self) -> &Card {
        &self.card
    }

    /// Scores each piece of a block; `prepared` has one entry for each piece.
    pub fn score_block(&self, pieces: &[Piece], prepared: &[Prepared], leads: &[Lead]) -> Vec<Scores> {
        let inputs = features::of_block(prepared, leads);
        let score = |((piece, prepared), input): ((&Piece, &Prepared), Option<SetSequence>)| {
            let Some(input) = input else { return Scores::new(piece.span(), Vec::new()) };
            let values = self.score_seconds(&input)[prepared.core.clone()].to_vec();
            let lead_values = self.score_leads(&input, prepared.core.clone(), &values);
            Scores { lead_values, ..Scores::new(piece.span(), values) }
        };
        pieces.iter().zip(prepared).zip(inputs).map(score).collect()
    }

    /// For each piece, a row for each second: its score, then each lead's features, which are NaN where it is flat. A
    /// piece that is too short has no rows.
    pub fn describe_block(&self, prepared: &[Prepared], leads: &[Lead]) -> Vec<Vec<Vec<f32>>> {
        let describe = |(prepared, input): (&Prepared, Option<SetSequence>)| {
            let Some(input) = input else { return Vec::new() };
            let scores = self.score_seconds(&input);
            let row = |second: usize| {
                let of_lead = |member: usize| {
                    let (features, present) = (&input.features[member * FEATURES..][..FEATURES], input.present[member]);
                    features.iter().map(move |&feature| if present { feature } else { f32::NAN })
                };
                [scores[second]]
                    .into_iter()
                    .chain((second * leads.len()..(second + 1) * leads.len()).flat_map(of_lead))
                    .collect()
            };
            prepared.core.clone().map(row).collect()
        };
        prepared.iter().zip(features::of_block(prepared, leads)).map(describe).collect()
    }

    /// From 0 to 1, and NaN for a second in which every lead is flat.
    pub(super) fn score_seconds(&self, input: &SetSequence) -> Vec<f32> {
        let mut sums = vec![0.0; input.steps()];
        for network in &self.networks {
            sums.iter_mut().zip(network.logits(input)).for_each(|(sum, logit)| *sum += logit);
        }
        let score = |(second, present): (usize, &[bool])| {
            let around = &sums[second.saturating_sub(SMOOTHING_S)..(second + SMOOTHING_S + 1).min(sums.len())];
            let logit = dsp::mean(around) / self.networks.len() as f32 - self.offset;
            if present.contains(&true) { sigmoid(logit) } else { f32::NAN }
        };
        input.present.chunks_exact(input.members).enumerate().map(score).collect()
    }

    /// Wherever a finding could be made at any threshold, rates each lead by how far it rises above its background,
    /// less any doubt that the networks have when they see it alone. In a large seizure they doubt no lead.
    fn score_leads(&self, input: &SetSequence, core: Range<usize>, values: &[f32]) -> Vec<u8> {
        let reach = self.networks.iter().map(SetNetwork::reach).max().unwrap_or(0) + SMOOTHING_S;
        let suspect: Vec<usize> = (0..values.len()).filter(|&second| values[second] >= LOWEST_THRESHOLD).collect();
        let mut lead_values = vec![0; suspect.last().map_or(0, |last| (last + 1) * input.members)];
        for run in suspect.chunk_by(|a, b| b - a <= 2 * reach) {
            let first = (core.start + run[0]).saturating_sub(reach);
            let end = (core.start + run[run.len() - 1] + reach + 1).min(input.steps());
            for lead in 0..input.members {
                let alone = self.score_seconds(&input.select(first..end, &[lead]));
                for &second in run {
                    let score = alone[core.start + second - first];
                    let doubt = (score / (1.0 - score)).ln().clamp(-8.0, 0.0);
                    let rating = 0.5 * doubt + features::rise(input, core.start + second, lead);
                    lead_values[second * input.members + lead] =
                        if score.is_nan() { 0 } else { (128.0 + 20.0 * rating) as u8 };
                }
            }
        }
        lead_values
    }
}
