//! Finds the waves that are like one that a reader points at, whatever the detector makes of them.

use recording::montage::Lead;
use serde::{Deserialize, Serialize};

use super::{
    Discharge, Located, Model, SHORTEST_S,
    candidates::{Background, window},
    features::Peak,
    sites::Scalp,
};
use crate::prepare::{Piece, Prepared, RATE};

/// In samples before the peak, and in all.
const BEFORE: usize = 16;
const LENGTH: usize = 48;
/// Each sample loses this share of the one before. Slow background would otherwise decide every comparison.
const EMPHASIS: f32 = 0.85;
const LEAST_LIKENESS: f32 = 0.45;
/// Of the template's size.
const SMALLEST: f32 = 0.35;
/// In samples to each side, within which only the best is a match.
const APART: usize = 20;
/// Bounds the time that a common wave takes.
const MOST_IN_PIECE: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    pub discharge: Discharge,
    /// The correlation over time and leads together.
    pub likeness: f32,
}

impl Match {
    /// Leaves no more than `count`, the best first, whatever the order in which they came.
    pub fn keep_best(matches: &mut Vec<Self>, count: usize) {
        matches.sort_by(|a, b| b.likeness.total_cmp(&a.likeness).then(a.discharge.time.total_cmp(&b.discharge.time)));
        matches.truncate(count);
    }
}

/// Half a second of every lead.
pub struct Template {
    /// For each lead and sample: how much it counts, and its value times that.
    weights: Vec<Vec<f32>>,
    weighted: Vec<Vec<f32>>,
    energy: f32,
}

/// Each lead's samples, from `BEFORE` before the first to `LENGTH - BEFORE` after the last.
fn emphasised(lead: &[f32]) -> Vec<f32> {
    let steps = lead.windows(2).map(|pair| pair[1] - EMPHASIS * pair[0]);
    std::iter::repeat_n(0.0, BEFORE + 1).chain(steps).chain([0.0; LENGTH - BEFORE]).collect()
}

impl Template {
    pub fn of(Located { prepared, peak, .. }: &Located) -> Self {
        let taper = |sample: usize| {
            let away = (sample as f32 - BEFORE as f32) / if sample < BEFORE { BEFORE } else { LENGTH - BEFORE } as f32;
            (1.0 - away.abs()).powi(2)
        };
        let mut template = Self {
            weights: vec![Vec::new(); prepared.leads.len()],
            weighted: vec![Vec::new(); prepared.leads.len()],
            energy: 0.0,
        };
        for &(lead, prominence) in &peak.leads {
            // Quiet leads count a little, since that they are quiet is part of the field.
            let share = 0.03 + (prominence / peak.leads[0].1.max(f32::MIN_POSITIVE)).powi(3);
            let values = &emphasised(&window(&prepared.leads[lead], peak.sample, LENGTH))[LENGTH..][..LENGTH];
            template.weights[lead] = (0..LENGTH).map(|sample| share * taper(sample)).collect();
            template.weighted[lead] =
                values.iter().zip(&template.weights[lead]).map(|(value, weight)| value * weight).collect();
            template.energy += dsp::dot(&template.weighted[lead], values);
        }
        template
    }

    /// Samples of the core, each with its likeness, the best first.
    fn places(&self, prepared: &Prepared) -> Vec<(usize, f32)> {
        let (leads, count): (Vec<Vec<f32>>, _) =
            (prepared.leads.iter().map(|lead| emphasised(lead)).collect(), prepared.seconds() * RATE);
        let mut products = vec![0.0; count];
        for (lead, weighted) in leads.iter().zip(&self.weighted) {
            products.iter_mut().enumerate().for_each(|(sample, sum)| *sum += dsp::dot(weighted, &lead[sample..]));
        }
        let is_best = |&sample: &usize| {
            let rivals = sample.saturating_sub(APART)..count.min(sample + APART + 1);
            products[sample] > SMALLEST * self.energy
                && rivals.into_iter().all(|other| (products[other], sample) <= (products[sample], other))
        };
        let likeness = |sample: usize| {
            let of_lead = |(lead, weights): (&Vec<f32>, &Vec<f32>)| {
                weights.iter().zip(&lead[sample..]).map(|(weight, value)| weight * value * value).sum::<f32>()
            };
            (
                sample,
                products[sample]
                    / self.energy.sqrt()
                    / leads.iter().zip(&self.weights).map(of_lead).sum::<f32>().sqrt(),
            )
        };
        let core = prepared.core.start * RATE..prepared.core.end * RATE;
        let mut places: Vec<_> =
            core.filter(is_best).map(likeness).filter(|(_, likeness)| *likeness >= LEAST_LIKENESS).collect();
        places.sort_by(|a, b| b.1.total_cmp(&a.1));
        places.truncate(MOST_IN_PIECE);
        places
    }

    /// `leads` are those that the template was made from. The best come first.
    pub fn matches(&self, model: &Model, piece: &Piece, prepared: &Prepared, leads: &[Lead]) -> Vec<Match> {
        let places = if prepared.seconds() < SHORTEST_S { Vec::new() } else { self.places(prepared) };
        if places.is_empty() {
            return Vec::new();
        }
        let (background, scalp) = (Background::of(prepared), Scalp::new(leads));
        let (prominence, onset) =
            (background.prominence(prepared, |_| true), piece.span().onset - prepared.core.start as f64);
        let found = |(sample, likeness): (usize, f32)| {
            let near = sample.saturating_sub(1)..prominence.len().min(sample + 2);
            let peak = Peak::at(prepared, &background, near.start + learn::best(&prominence[near]))?;
            let score = model.score(prepared, &background, &scalp, &peak);
            Some(Match {
                discharge: Discharge::new(prepared, &scalp, &peak, onset, score),
                likeness: likeness.min(1.0),
            })
        };
        places.into_iter().filter_map(found).collect()
    }
}
