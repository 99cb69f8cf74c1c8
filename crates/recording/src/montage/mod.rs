//! Leads are edges between electrodes: any pair that the recorded signals connect can be derived.

mod definition;
mod field;
mod graph;
mod standard;

use std::sync::Arc;

pub use definition::{AVERAGE, Derived, LAPLACIAN, LeadSpec, Montage};
use field::Field;
use graph::Graph;
pub use standard::Standard;

use crate::{Electrode, Error, Info, Recording, Side, SignalKind, Span, Stretch};

/// A weighted sum of recorded signals that share one sample rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lead {
    pub name: String,
    pub kind: SignalKind,
    /// The electrode, then the one subtracted from it if that is known.
    pub electrodes: Vec<Electrode>,
    pub sample_rate: f64,
    /// Whether the samples are microvolts, as opposed to an unknown or another unit.
    pub in_microvolts: bool,
    /// Leads of one chain are drawn together.
    pub chain: u8,
    /// A recorded signal of the same rate and kind of unit.
    like: usize,
    terms: Vec<Term>,
    /// Subtracted from it. Leads share this, so that it is worked out once for all of them.
    reference: Option<Arc<[Term]>>,
}

/// A recorded signal and its weight.
type Term = (usize, f32);

impl Lead {
    /// The index of a recorded signal of the same rate and kind of unit.
    pub fn like(&self) -> usize {
        self.like
    }

    /// What can be marked bad: its electrodes, or if it has none, itself.
    pub fn contacts(&self) -> Vec<String> {
        if self.electrodes.is_empty() {
            vec![self.name.clone()]
        } else {
            self.electrodes.iter().map(Electrode::to_string).collect()
        }
    }

    pub fn touches(&self, contacts: &[String]) -> bool {
        !contacts.is_empty() && self.contacts().iter().any(|own| contacts.contains(own))
    }

    pub fn side(&self) -> Side {
        let mut sides =
            self.electrodes.iter().filter(|e| !e.is_ear()).map(|e| e.side()).filter(|&s| s != Side::Midline);
        match (sides.next(), sides.next()) {
            (Some(first), Some(second)) if first != second => Side::Midline,
            (first, _) => first.unwrap_or(Side::Midline),
        }
    }
}

/// With fewer of its 18 leads than this, longitudinal bipolar would hide more than it shows.
const FEWEST_BIPOLAR_LEADS: usize = 8;

/// ACNS LB-18.3 without the ECG; `None` when the electrodes do not allow it.
pub fn longitudinal_bipolar(info: &Info) -> Option<Derived> {
    let chains = standard::chains(standard::LONGITUDINAL_3);
    Some(Montage { name: String::new(), chains }.derive(info, &[]))
        .filter(|found| found.leads.len() >= FEWEST_BIPOLAR_LEADS)
}

/// Each scalp electrode against the mean of those that are not `bad`. Where the recorded signals do not connect them
/// all, only the largest group is taken.
pub fn average_reference(info: &Info, bad: &[String]) -> Vec<Lead> {
    Field::new(&Graph::new(info), bad).against_average()
}

/// One lead for each signal that holds anything.
pub fn as_recorded(info: &Info) -> Vec<Lead> {
    let leads = info.signals.iter().enumerate().map(|(index, signal)| {
        let label = signal.meaning();
        let uv_per_unit = signal.uv_per_unit.filter(|_| signal.calibrated);
        Lead {
            name: if signal.label.is_empty() { format!("Signal {}", index + 1) } else { signal.label.clone() },
            kind: label.kind,
            electrodes: label.electrodes,
            sample_rate: signal.sample_rate,
            in_microvolts: uv_per_unit.is_some(),
            chain: 0,
            like: index,
            terms: vec![(index, uv_per_unit.unwrap_or(1.0) as f32)],
            reference: None,
        }
    });
    leads.filter(|lead| lead.kind != SignalKind::Spacer && lead.sample_rate > 0.0).collect()
}

/// `first` minus `second`, if recorded signals of one rate connect them.
pub fn derive(info: &Info, first: Electrode, second: Electrode) -> Option<Lead> {
    Graph::new(info).derive(first, second)
}

/// Consecutive samples of a lead.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// The time of the first one.
    pub onset: f64,
    pub values: Vec<f32>,
}

/// Reads the samples of each lead that fall within both `span` and `stretch`.
pub fn read_leads(recording: &Recording, leads: &[Lead], stretch: &Stretch, span: Span) -> Result<Vec<Samples>, Error> {
    let mut references: Vec<&Arc<[Term]>> = leads.iter().filter_map(|lead| lead.reference.as_ref()).collect();
    references.dedup_by(|a, b| Arc::ptr_eq(a, b));
    let terms = leads.iter().flat_map(|lead| &lead.terms).chain(references.iter().flat_map(|terms| terms.iter()));
    let mut signals: Vec<usize> = terms.map(|term| term.0).collect();
    signals.sort_unstable();
    signals.dedup();
    let range_of = |&signal: &usize| (signal, stretch.samples(span, recording.info().signals[signal].sample_rate));
    let recorded = recording.read(&signals.iter().map(range_of).collect::<Vec<_>>())?;
    let add = |sums: &mut Vec<f32>, values: &[f32], weight: f32| {
        sums.resize(values.len(), 0.0);
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    };
    let sum = |terms: &[Term]| {
        let mut sums = Vec::new();
        terms.iter().for_each(|&(signal, weight)| {
            add(&mut sums, &recorded[signals.partition_point(|&other| other < signal)], weight)
        });
        sums
    };
    let references: Vec<_> = references.into_iter().map(|terms| (terms, sum(terms))).collect();
    let combine = |lead: &Lead| {
        let mut values = sum(&lead.terms);
        let is_own = |terms: &Arc<[Term]>| lead.reference.as_ref().is_some_and(|own| Arc::ptr_eq(own, terms));
        if let Some((_, reference)) = references.iter().find(|(terms, _)| is_own(terms)) {
            add(&mut values, reference, -1.0);
        }
        let held = stretch.samples(span, lead.sample_rate).start as f64 / lead.sample_rate;
        Samples { onset: stretch.span.onset + held - stretch.held_before, values }
    };
    Ok(leads.iter().map(combine).collect())
}
