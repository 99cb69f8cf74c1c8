//! The detector's discharges in their groups. No verdict changes these, so they are worked out once.

use std::{ops::Range, sync::Arc};

use methods::{
    prepare::eeg_leads,
    spike::{self, Average, Discharge, Kinds, Signature, Site},
};
use recording::Info;

use crate::Analysis;

/// Of a larger group, an even sample is averaged.
const MOST_AVERAGED: usize = 500;
/// Of more waves, an even sample founds the groups, and the others join them.
const MOST_FOUNDERS: usize = 3000;

#[derive(Debug, PartialEq)]
pub(super) struct Wave {
    pub discharge: Discharge,
    pub signature: Signature,
}

impl Wave {
    pub fn new(discharge: &Discharge) -> Arc<Self> {
        Arc::new(Self { discharge: discharge.clone(), signature: discharge.signature() })
    }

    pub fn average(waves: &[&Arc<Self>]) -> Average {
        let sample = waves.iter().step_by(waves.len().div_ceil(MOST_AVERAGED).max(1));
        Average::of(&sample.map(|wave| &wave.discharge).collect::<Vec<_>>())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sorting {
    /// By time, each with the group that it is in once it is listed.
    pub(super) waves: Vec<(Arc<Wave>, Option<u8>)>,
    pub(super) threshold: f64,
    pub(super) lead_names: Vec<String>,
    pub(super) kinds: Kinds,
    /// For each group.
    pub(super) titles: Vec<String>,
}

impl Sorting {
    /// The analysis has left out the `bad` electrodes. The groups are founded at the default threshold, so that they stay
    /// as it moves; a lower one only adds to them.
    pub fn new(analysis: &Analysis, info: &Info, bad: &[String], threshold: f64) -> Self {
        Self::default().renewed(analysis, info, bad, threshold)
    }

    /// The same, but quicker where this one has some of the waves already.
    pub fn renewed(&self, analysis: &Analysis, info: &Info, bad: &[String], threshold: f64) -> Self {
        let mut known = self.waves.iter().map(|(wave, _)| wave).peekable();
        let wave = |discharge: &Discharge| {
            while known.next_if(|own| own.discharge.time < discharge.time).is_some() {}
            (known.next_if(|own| own.discharge == *discharge).cloned().unwrap_or_else(|| Wave::new(discharge)), None)
        };
        let waves = analysis.discharges().map(wave).collect();
        let mut sorting = Self { waves, threshold, lead_names: analysis.plan().lead_names.clone(), ..Self::default() };
        let sites = spike::sites(&eeg_leads(info, bad).leads);
        sorting.found(spike::DEFAULT_THRESHOLD..f64::INFINITY, &sites);
        sorting.found(threshold..spike::DEFAULT_THRESHOLD, &sites);
        sorting
    }

    /// Groups the waves with these scores that are in none yet. Any other that is like a group then joins it.
    fn found(&mut self, scores: Range<f64>, sites: &[Site]) {
        let score = |index: usize| self.waves[index].0.discharge.score;
        let free: Vec<usize> =
            (0..self.waves.len()).filter(|&own| self.waves[own].1.is_none() && scores.contains(&score(own))).collect();
        if free.is_empty() {
            return;
        }
        let mut free: Vec<usize> = free.iter().copied().step_by(free.len().div_ceil(MOST_FOUNDERS)).collect();
        free.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        for members in spike::group(&free.iter().map(|&index| &self.waves[index].0.signature).collect::<Vec<_>>()) {
            members.iter().for_each(|&member| self.waves[free[member]].1 = Some(self.titles.len() as u8));
            let waves: Vec<_> = members.iter().map(|&member| &self.waves[free[member]].0).collect();
            self.kinds.add(waves.iter().map(|wave| &wave.signature));
            let place = Wave::average(&waves).place(sites);
            self.titles.push(
                match self.titles.iter().filter(|other| other.split(" (").next() == Some(&place)).count() {
                    0 => place,
                    others => format!("{place} ({})", others + 1),
                },
            );
        }
        for (wave, group) in self.waves.iter_mut().filter(|(_, group)| group.is_none()) {
            *group = self.kinds.of(&wave.signature).map(|group| group as u8);
        }
    }

    /// Among the waves.
    pub(super) fn nearest(&self, time: f64, reach_s: f64) -> Option<usize> {
        nearest(&self.waves, |(wave, _)| wave.discharge.time, time, reach_s)
    }
}

/// `all` are in order of time.
pub(super) fn nearest<T>(all: &[T], time_of: impl Fn(&T) -> f64, time: f64, reach_s: f64) -> Option<usize> {
    let (after, distance) =
        (all.partition_point(|other| time_of(other) < time), |index: &usize| (time_of(&all[*index]) - time).abs());
    (after.saturating_sub(1)..all.len().min(after + 1))
        .filter(|index| distance(index) <= reach_s)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
