//! How much of each lead is spoiled, and which electrodes seem to be the cause.

use super::{Cell, Class, Fault};

/// An electrode is suspect if one trouble takes this share of the time in every lead that it is in.
const SUSPECT_SHARE: f64 = 0.3;
const FEWEST_SECONDS: u32 = 5;

/// Counts of one lead's seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quality {
    pub seconds: u32,
    classes: [u32; Class::ALL.len()],
    faults: [u32; Fault::ALL.len()],
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// An electrode, or a lead that names none.
    pub contact: String,
    /// Such as "flat".
    pub trouble: &'static str,
    /// Of the time, in the least troubled of its leads.
    pub share: f64,
}

impl Quality {
    pub fn add(&mut self, cell: Cell) {
        self.seconds += 1;
        self.classes[cell.class() as usize] += 1;
        self.faults.iter_mut().zip(Fault::ALL).for_each(|(count, (fault, _))| *count += u32::from(cell.has(fault)));
    }

    pub fn share(&self, class: Class) -> f64 {
        f64::from(self.classes[class as usize]) / f64::from(self.seconds.max(1))
    }

    /// For each of [`Fault::ALL`].
    pub fn fault_shares(&self) -> [f64; 3] {
        self.faults.map(|count| f64::from(count) / f64::from(self.seconds.max(1)))
    }

    /// Each lead comes with its contacts. A trouble that most leads have is the room's or the amplifier's, and an
    /// electrode that is only in the leads of a likelier one is not named.
    pub fn suspects(leads: &[(Self, Vec<String>)]) -> Vec<Suspect> {
        let (mut suspects, mut explained) = (Vec::new(), vec![false; leads.len()]);
        for (index, trouble) in ["flat", "clipped", "full of mains", "popping or loose"].into_iter().enumerate() {
            let share = |lead: usize| {
                leads[lead].0.fault_shares().get(index).copied().unwrap_or(leads[lead].0.share(Class::Electrode))
            };
            let is_troubled = |&lead: &usize| share(lead) >= SUSPECT_SHARE && leads[lead].0.seconds >= FEWEST_SECONDS;
            if 2 * (0..leads.len()).filter(is_troubled).count() > leads.len().max(4) {
                continue;
            }
            for least_leads in [3, 2, 1] {
                for contact in leads.iter().flat_map(|(_, contacts)| contacts) {
                    let own: Vec<usize> = (0..leads.len()).filter(|&lead| leads[lead].1.contains(contact)).collect();
                    if own.len() >= least_leads
                        && own.iter().all(is_troubled)
                        && own.iter().any(|&lead| !explained[lead])
                    {
                        own.iter().for_each(|&lead| explained[lead] = true);
                        suspects.push(Suspect {
                            contact: contact.clone(),
                            trouble,
                            share: own.into_iter().map(share).fold(1.0, f64::min),
                        });
                    }
                }
            }
        }
        suspects
    }
}
