//! References that are made of many electrodes.

use std::sync::Arc;

use super::{Graph, Lead, Term};
use crate::Electrode;

/// With fewer, an average is mostly the electrode itself.
const FEWEST: usize = 3;
const MOST_NEIGHBOURS: usize = 4;
/// A neighbour is no more than this many times as far away as the second nearest.
const NEIGHBOURHOOD: f32 = 1.3;

/// Every scalp electrode's potential against one common point.
pub(super) struct Field {
    /// Each with whether it is good.
    electrodes: Vec<(Electrode, Lead, bool)>,
}

/// Each signal once.
fn weighted<'a>(leads: impl Iterator<Item = (&'a Lead, f32)>) -> Vec<Term> {
    let mut terms: Vec<Term> =
        leads.flat_map(|(lead, share)| lead.terms.iter().map(move |term| (term.0, share * term.1))).collect();
    terms.sort_by_key(|term| term.0);
    terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|term| term.1).sum())).collect()
}

impl Field {
    pub fn new(graph: &Graph, bad: &[String]) -> Self {
        let on_scalp = graph.potentials().into_iter().filter(|(electrode, _)| !electrode.is_ear());
        Self {
            electrodes: on_scalp
                .map(|(electrode, lead)| (electrode, lead, !bad.contains(&electrode.to_string())))
                .collect(),
        }
    }

    pub fn electrodes(&self) -> impl Iterator<Item = Electrode> {
        self.electrodes.iter().map(|(electrode, ..)| *electrode)
    }

    pub fn against_average(&self) -> Vec<Lead> {
        let good = || self.electrodes.iter().filter(|(.., is_good)| *is_good).map(|(_, lead, _)| lead);
        let count = good().count();
        let average: Arc<[Term]> = weighted(good().map(|lead| (lead, 1.0 / count as f32))).into();
        let lead = |(electrode, own, _): &(Electrode, Lead, bool)| Lead {
            name: format!("{electrode}-Avg"),
            electrodes: vec![*electrode],
            reference: Some(average.clone()),
            ..own.clone()
        };
        self.electrodes.iter().filter(|_| count >= FEWEST).map(lead).collect()
    }

    /// Hjorth's: the electrode less its nearest good neighbours, which count in inverse proportion to their distance.
    pub fn laplacian(&self, electrode: Electrode) -> Option<Lead> {
        let (_, own, _) = self.electrodes.iter().find(|(other, ..)| *other == electrode)?;
        let angle = |other: Electrode| {
            let cosine: f32 = electrode.position().iter().zip(other.position()).map(|(a, b)| a * b).sum();
            cosine.clamp(-1.0, 1.0).acos().max(0.05)
        };
        let others = self.electrodes.iter().filter(|(other, _, is_good)| *is_good && *other != electrode);
        let mut near: Vec<(f32, &Lead)> = others.map(|(other, lead, _)| (angle(*other), lead)).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One as far away as the last that is taken is taken too, so that left and right are treated alike.
        let farthest = (NEIGHBOURHOOD * near.get(1).filter(|_| near.len() >= FEWEST)?.0)
            .min(near[near.len().min(MOST_NEIGHBOURS) - 1].0 + 1e-3);
        near.retain(|(angle, _)| *angle <= farthest);
        let total: f32 = near.iter().map(|(angle, _)| angle.recip()).sum();
        let terms = weighted(near.into_iter().map(|(angle, lead)| (lead, -angle.recip() / total)).chain([(own, 1.0)]));
        Some(Lead { name: format!("{electrode}-Lap"), electrodes: vec![electrode], terms, ..own.clone() })
    }
}
