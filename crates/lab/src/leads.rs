//! An epoch that has several leads is judged lead by lead, and the leads' scores are then pooled.

use learn::Inception;
use methods::spike::thesis::on_three_leads;
use serde::{Deserialize, Serialize};

/// The task in which three neighbouring leads must agree. In any other, the first lead decides.
pub(crate) const THREE_LEADS: &str = "three-leads";
/// So many of an epoch's leads are learned from.
const TAUGHT: usize = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Features {
    /// For each kind of features, every lead's, the clearest lead first.
    pub values: Vec<Vec<f32>>,
    /// For each lead, a bit for each that is beside it. Empty for an epoch of one lead.
    pub neighbours: Vec<u32>,
}

impl Features {
    fn leads(&self) -> usize {
        self.neighbours.len().max(1)
    }

    pub fn taught_leads(&self) -> std::ops::Range<usize> {
        0..self.leads().min(TAUGHT)
    }

    /// The kind is the network's input, of one lead.
    pub fn pass_through(&mut self, kind: usize, network: &Inception) {
        self.values[kind] = network.features(&self.values[kind]);
    }

    pub fn row(&self, kinds: &[usize], lead: usize) -> Vec<f32> {
        let own = |&kind: &usize| {
            let width = self.values[kind].len() / self.leads();
            &self.values[kind][lead * width..][..width]
        };
        kinds.iter().flat_map(own).copied().collect()
    }

    /// `of_lead` gives a lead's scores, one for each class.
    pub fn pooled(&self, task: &str, of_lead: impl Fn(usize) -> Vec<f64>) -> Vec<f64> {
        if task != THREE_LEADS || self.leads() == 1 {
            return of_lead(0);
        }
        let scores: Vec<Vec<f64>> = (0..self.leads()).map(of_lead).collect();
        let margins: Vec<f64> = scores.iter().map(|own| own[own.len() - 1] - own[0]).collect();
        let deciding = on_three_leads(&margins, &self.neighbours);
        scores[margins.iter().position(|&margin| margin == deciding).unwrap_or(0)].clone()
    }
}
