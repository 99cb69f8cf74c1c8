//! Leads are edges between electrodes: any pair that the recorded signals connect can be derived.

use std::collections::VecDeque;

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
    terms: Vec<(usize, f32)>,
}

impl Lead {
    /// The index of the first recorded signal that it is made of.
    pub fn first_signal(&self) -> usize {
        self.terms[0].0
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

/// ACNS LB-18.3 with the midline last: left and right temporal chains, then left and right parasagittal.
const LONGITUDINAL_CHAINS: [&[&str]; 5] = [
    &["Fp1", "F7", "T7", "P7", "O1"],
    &["Fp2", "F8", "T8", "P8", "O2"],
    &["Fp1", "F3", "C3", "P3", "O1"],
    &["Fp2", "F4", "C4", "P4", "O2"],
    &["Fz", "Cz", "Pz"],
];

/// With fewer of its 18 leads than this, longitudinal bipolar would hide more than it shows.
const FEWEST_BIPOLAR_LEADS: usize = 8;

/// The longitudinal bipolar leads that a recording allows, and the names of those it does not.
pub struct Bipolar {
    pub leads: Vec<Lead>,
    pub missing: Vec<String>,
}

/// `None` when the electrodes do not allow the montage.
pub fn longitudinal_bipolar(info: &Info) -> Option<Bipolar> {
    let graph = Graph::new(info);
    let mut montage = Bipolar { leads: Vec::new(), missing: Vec::new() };
    for (chain, names) in (0..).zip(LONGITUDINAL_CHAINS) {
        for pair in names.windows(2) {
            match graph.derive(Electrode::parse(pair[0])?, Electrode::parse(pair[1])?) {
                Some(lead) => montage.leads.push(Lead { chain, ..lead }),
                None => montage.missing.push(pair.join("-")),
            }
        }
    }
    (montage.leads.len() >= FEWEST_BIPOLAR_LEADS).then_some(montage)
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
            terms: vec![(index, uv_per_unit.unwrap_or(1.0) as f32)],
        }
    });
    leads.filter(|lead| lead.kind != SignalKind::Spacer && lead.sample_rate > 0.0).collect()
}

/// `first` minus `second`, if recorded signals of one rate connect them.
pub fn derive(info: &Info, first: Electrode, second: Electrode) -> Option<Lead> {
    Graph::new(info).derive(first, second)
}

#[derive(Clone, PartialEq)]
enum Node {
    Electrode(Electrode),
    Reference(String),
}

/// Each recorded signal is an edge from its electrode to its reference.
struct Graph {
    edges: Vec<(Node, Node, Lead)>,
}

impl Graph {
    fn new(info: &Info) -> Self {
        let edge = |lead: Lead| {
            let signal = &info.signals[lead.terms[0].0];
            let to = match lead.electrodes.get(1) {
                Some(&second) => Node::Electrode(second),
                None => Node::Reference(signal.meaning().reference),
            };
            let from = Node::Electrode(*lead.electrodes.first()?);
            signal.calibrated.then_some((from, to, lead))
        };
        Self { edges: as_recorded(info).into_iter().filter_map(edge).collect() }
    }

    /// Breadth first, so that a lead which was recorded is used as it is.
    fn derive(&self, first: Electrode, second: Electrode) -> Option<Lead> {
        let mut used = vec![false; self.edges.len()];
        let mut queue = VecDeque::from([(Node::Electrode(first), None::<Lead>)]);
        while let Some((node, path)) = queue.pop_front() {
            for ((from, to, edge), used) in self.edges.iter().zip(&mut used) {
                let fits =
                    |path: &Lead| path.sample_rate == edge.sample_rate && path.in_microvolts == edge.in_microvolts;
                if *used || (*from != node && *to != node) || !path.as_ref().is_none_or(fits) {
                    continue;
                }
                *used = true;
                let (next, sign) = if *from == node { (to, 1.0) } else { (from, -1.0) };
                let mut lead = path.clone().unwrap_or_else(|| Lead { terms: Vec::new(), ..edge.clone() });
                lead.terms.push((edge.terms[0].0, sign * edge.terms[0].1));
                if *next == Node::Electrode(second) {
                    return Some(Lead { name: format!("{first}-{second}"), electrodes: vec![first, second], ..lead });
                }
                queue.push_back((next.clone(), Some(lead)));
            }
        }
        None
    }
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
    let mut signals: Vec<usize> = leads.iter().flat_map(|lead| lead.terms.iter().map(|term| term.0)).collect();
    signals.sort_unstable();
    signals.dedup();
    let range_of = |&signal: &usize| (signal, stretch.samples(span, recording.info().signals[signal].sample_rate));
    let recorded = recording.read(&signals.iter().map(range_of).collect::<Vec<_>>())?;
    let combine = |lead: &Lead| {
        let mut values = Vec::new();
        for &(signal, weight) in &lead.terms {
            let term = &recorded[signals.partition_point(|&other| other < signal)];
            values.resize(term.len(), 0.0);
            values.iter_mut().zip(term).for_each(|(sum, value)| *sum += weight * value);
        }
        let held = stretch.samples(span, lead.sample_rate).start as f64 / lead.sample_rate;
        Samples { onset: stretch.span.onset + held - stretch.held_before, values }
    };
    Ok(leads.iter().map(combine).collect())
}
