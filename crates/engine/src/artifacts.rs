//! The artifacts of a part of the recording, as they fall on the leads of any montage.

use methods::artifact::{Cell, Class};
use recording::{Label, Span};
use serde::{Deserialize, Serialize};

use crate::Trends;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Artifacts {
    /// The analysed leads, each with its contacts.
    leads: Vec<(String, Vec<String>)>,
    /// In order, each with its onset and a cell for each lead.
    seconds: Vec<(f64, Vec<Cell>)>,
}

/// As [`crate::LeadInfo::contacts`], of an analysed lead.
pub(crate) fn contacts_of(name: &str) -> Vec<String> {
    let electrodes = Label::of(name).electrodes;
    if electrodes.is_empty() { vec![name.into()] } else { electrodes.iter().map(ToString::to_string).collect() }
}

impl Artifacts {
    /// `pieces` are in order.
    pub(crate) fn new(lead_names: &[String], pieces: &[&Trends], span: Span) -> Self {
        let mut seconds = Vec::new();
        for Trends { span: own, artifacts, .. } in pieces {
            let cells = |second: usize| (0..lead_names.len()).map(|lead| artifacts.at(lead, second)).collect();
            seconds
                .extend(artifacts.touching(own.onset, span).map(|second| (own.onset + second as f64, cells(second))));
        }
        Self { leads: lead_names.iter().map(|name| (name.clone(), contacts_of(name))).collect(), seconds }
    }

    /// A lead that was not analysed has what most of the analysed leads of one of its electrodes have.
    fn stretches<T: Copy + PartialEq>(
        &self,
        name: &str,
        contacts: &[String],
        read: fn(Cell) -> Option<T>,
    ) -> Vec<(Span, T)> {
        let all = || 0..self.leads.len();
        let witnesses: Vec<Vec<usize>> =
            match all().find(|&lead| self.leads[lead].0 == name || self.leads[lead].1 == contacts) {
                Some(same) => vec![vec![same]],
                None => contacts
                    .iter()
                    .map(|contact| all().filter(|&lead| self.leads[lead].1.contains(contact)).collect())
                    .collect(),
            };
        let mut stretches: Vec<(Span, T)> = Vec::new();
        for (onset, cells) in &self.seconds {
            let agreed = |leads: &Vec<usize>| {
                let said = || leads.iter().filter_map(|&lead| read(*cells.get(lead)?));
                said().find(|own| 2 * said().filter(|other| other == own).count() > leads.len())
            };
            match (witnesses.iter().find_map(agreed), stretches.last_mut()) {
                (Some(own), Some((last, same))) if own == *same && *onset < last.end() + 1e-6 => last.duration += 1.0,
                (own, _) => stretches.extend(own.map(|own| (Span { onset: *onset, duration: 1.0 }, own))),
            }
        }
        stretches
    }

    /// In order of time.
    pub fn on_lead(&self, name: &str, contacts: &[String]) -> Vec<(Span, Class)> {
        self.stretches(name, contacts, |cell| Some(cell.class()).filter(|&class| class != Class::Clean))
    }

    /// What a spectrum leaves out.
    pub(crate) fn spoiled(&self, name: &str, contacts: &[String]) -> Vec<Span> {
        self.stretches(name, contacts, |cell| cell.is_spoiled().then_some(()))
            .into_iter()
            .map(|(span, ())| span)
            .collect()
    }

    /// Each artifact that these analysed leads have, with its share of their seconds. The commonest is first.
    pub fn shares(&self, names: &[String]) -> Vec<(Class, f64)> {
        let leads: Vec<usize> = (0..self.leads.len()).filter(|&lead| names.contains(&self.leads[lead].0)).collect();
        let cells = || self.seconds.iter().flat_map(|(_, cells)| leads.iter().filter_map(|&lead| cells.get(lead)));
        let share = |class| cells().filter(|cell| cell.class() == class).count() as f64 / cells().count() as f64;
        let mut shares: Vec<_> =
            Class::ALL[1..].iter().map(|&class| (class, share(class))).filter(|own| own.1 > 0.0).collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }
}
