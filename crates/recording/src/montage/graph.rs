//! Which electrodes the recorded signals connect.

use std::collections::VecDeque;

use super::{Lead, as_recorded};
use crate::{Electrode, Info};

#[derive(Clone, PartialEq)]
enum Node {
    Electrode(Electrode),
    Reference(String),
}

/// Each recorded signal is an edge from its electrode to its reference.
pub(super) struct Graph {
    edges: Vec<(Node, Node, Lead)>,
}

impl Graph {
    pub fn new(info: &Info) -> Self {
        let edge = |lead: Lead| {
            let signal = &info.signals[lead.like];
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
    pub fn derive(&self, first: Electrode, second: Electrode) -> Option<Lead> {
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

    /// The largest group of electrodes that signals of one rate and kind of unit connect, each against one node.
    /// Empty unless that is most of them: bipolar chains that never cross the midline would give one side alone.
    pub fn potentials(&self) -> Vec<(Electrode, Lead)> {
        let (mut used, mut largest) = (vec![false; self.edges.len()], Vec::new());
        while let Some((_, root, first)) = used.iter().position(|used| !used).map(|index| &self.edges[index]) {
            let mut reached = vec![(root, Lead { terms: Vec::new(), ..first.clone() })];
            for next in 0.. {
                let Some((node, path)) = reached.get(next).cloned() else { break };
                for ((from, to, edge), used) in self.edges.iter().zip(&mut used) {
                    let fits = edge.sample_rate == path.sample_rate && edge.in_microvolts == path.in_microvolts;
                    if *used || !fits || (from != node && to != node) {
                        continue;
                    }
                    *used = true;
                    let (other, sign) = if to == node { (from, 1.0) } else { (to, -1.0) };
                    if reached.iter().all(|(known, _)| *known != other) {
                        let terms = [&path.terms[..], &[(edge.like, sign * edge.terms[0].1)]].concat();
                        reached.push((other, Lead { terms, ..path.clone() }));
                    }
                }
            }
            let electrode =
                |(node, lead): (&Node, Lead)| if let Node::Electrode(e) = node { Some((*e, lead)) } else { None };
            let group: Vec<_> = reached.into_iter().filter_map(electrode).collect();
            if group.len() > largest.len() {
                largest = group;
            }
        }
        let mut all: Vec<String> =
            self.edges.iter().flat_map(|(.., lead)| &lead.electrodes).map(Electrode::to_string).collect();
        all.sort_unstable();
        all.dedup();
        if 2 * largest.len() > all.len() { largest } else { Vec::new() }
    }
}
