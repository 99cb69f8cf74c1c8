//! A montage as names, which fits any recording that has them. This is how a user's montage is stored.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use super::{Field, Graph, Lead, as_recorded};
use crate::{Electrode, Info};

/// References other than an electrode or a signal.
pub const AVERAGE: &str = "Avg";
pub const LAPLACIAN: &str = "Lap";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Montage {
    pub name: String,
    /// A space is left between chains.
    pub chains: Vec<Vec<LeadSpec>>,
}

/// Each name is an electrode's, or a recorded signal's label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeadSpec {
    pub input: String,
    /// `None` for a signal as it was recorded.
    pub reference: Option<String>,
}

impl LeadSpec {
    pub fn name(&self) -> String {
        self.reference.as_ref().map_or(self.input.clone(), |reference| format!("{}-{reference}", self.input))
    }
}

/// The leads that a recording allows, and the names of those it does not.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derived {
    pub leads: Vec<Lead>,
    pub missing: Vec<String>,
}

impl Montage {
    /// The `bad` electrodes are left out of the references that are made of many.
    pub fn derive(&self, info: &Info, bad: &[String]) -> Derived {
        let (graph, recorded) = (Graph::new(info), LazyCell::new(|| as_recorded(info)));
        let field = LazyCell::new(|| Field::new(&graph, bad));
        let averaged = LazyCell::new(|| field.against_average());
        let signal = |name: &str| {
            let alone = |lead: &&Lead| matches!(lead.electrodes[..], [only] if Some(only) == Electrode::parse(name));
            recorded.iter().find(|lead| lead.name == name).or_else(|| recorded.iter().find(alone))
        };
        let derive = |spec: &LeadSpec| match (Electrode::parse(&spec.input), spec.reference.as_deref()) {
            (_, None) => signal(&spec.input).cloned(),
            (Some(input), Some(AVERAGE)) => averaged.iter().find(|lead| lead.electrodes == [input]).cloned(),
            (Some(input), Some(LAPLACIAN)) => field.laplacian(input),
            (input, Some(reference)) => match input.zip(Electrode::parse(reference)) {
                Some((input, reference)) => graph.derive(input, reference),
                None => difference(spec.name(), signal(&spec.input)?, signal(reference)?),
            },
        };
        let mut derived = Derived::default();
        for (chain, specs) in self.chains.iter().enumerate() {
            for spec in specs {
                match derive(spec) {
                    Some(lead) => derived.leads.push(Lead { chain: chain as u8, ..lead }),
                    None => derived.missing.push(spec.name()),
                }
            }
        }
        derived
    }
}

fn difference(name: String, input: &Lead, reference: &Lead) -> Option<Lead> {
    let terms = input.terms.iter().copied().chain(reference.terms.iter().map(|term| (term.0, -term.1))).collect();
    let are_alike = input.sample_rate == reference.sample_rate && input.in_microvolts == reference.in_microvolts;
    are_alike.then(|| Lead { name, terms, ..input.clone() })
}
