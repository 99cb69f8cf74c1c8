//! The leads' places down the page, in CSS pixels.

use std::ops::Range;

use engine::{Label, LeadInfo};

/// Room above the traces for the labels of findings and annotations, and below them for the time axis.
pub const TOP: f64 = 24.0;
pub const BOTTOM: f64 = 20.0;
const SMALLEST_ROW: f64 = 15.0;
const CHAIN_GAP_ROWS: f64 = 0.4;

#[derive(Clone, Debug, PartialEq)]
pub struct Rows {
    /// The leads that fit.
    pub leads: Range<usize>,
    pub baselines: Vec<f64>,
    pub height: f64,
}

impl Rows {
    /// `chains` has the chain of each lead of the montage; as many as fit are laid out, from about `first`.
    pub fn new(chains: &[u8], first: usize, page_height: f64) -> Self {
        let room = (page_height - TOP - BOTTOM).max(SMALLEST_ROW);
        let count = chains.len().min((room / SMALLEST_ROW) as usize);
        let first = first.min(chains.len() - count);
        let (mut places, mut next) = (Vec::new(), 0.0);
        for lead in first..first + count {
            next += if lead > first && chains[lead] != chains[lead - 1] { CHAIN_GAP_ROWS } else { 0.0 };
            places.push(next + 0.5);
            next += 1.0;
        }
        let height = room / f64::max(next, 1.0);
        Self {
            leads: first..first + count,
            baselines: places.iter().map(|place| TOP + place * height).collect(),
            height,
        }
    }

    /// The rows that two heights reach across, counted from the first that is shown.
    pub fn between(&self, one: f64, other: f64) -> Range<usize> {
        let nearest = |y: f64| {
            self.baselines
                .partition_point(|baseline| baseline + self.height / 2.0 < y)
                .min(self.baselines.len().saturating_sub(1))
        };
        nearest(one.min(other))..(nearest(one.max(other)) + 1).min(self.baselines.len())
    }
}

/// The leads that stand for named ones in this montage: those of the same names, or else those that share an electrode.
pub fn standing_for(names: &[String], leads: &[LeadInfo]) -> Vec<usize> {
    let electrodes: Vec<Vec<String>> =
        names.iter().map(|name| Label::of(name).electrodes.iter().map(ToString::to_string).collect()).collect();
    let which =
        |test: &dyn Fn(&LeadInfo) -> bool| (0..leads.len()).filter(|&index| test(&leads[index])).collect::<Vec<_>>();
    let same = which(&|lead| names.contains(&lead.name) || electrodes.contains(&lead.contacts));
    if same.is_empty() {
        which(&|lead| electrodes.iter().flatten().any(|name| lead.contacts.first() == Some(name)))
    } else {
        same
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_are_spaced_apart() {
        let rows = Rows::new(&[0, 0, 1], 0, TOP + 340.0 + BOTTOM);
        assert_eq!(rows.baselines.iter().map(|y| (y - TOP).round()).collect::<Vec<_>>(), [50.0, 150.0, 290.0]);
    }

    #[test]
    fn leads_that_do_not_fit_are_shown_a_screenful_at_a_time() {
        assert_eq!(Rows::new(&[0; 256], 250, TOP + 600.0 + BOTTOM).leads, 216..256);
        assert_eq!(Rows::new(&[], 3, 0.0).leads, 0..0);
    }
}
