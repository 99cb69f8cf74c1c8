//! The detector's discharges in their groups. No verdict changes these, so they are worked out once.

use std::sync::Arc;

use methods::{
    prepare::eeg_leads,
    spike::{self, Average, Discharge, Signature, Site},
};
use recording::Info;

use crate::Analysis;

/// Of a larger group, an even sample is averaged.
const MOST_AVERAGED: usize = 500;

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
    /// By time, each with its group.
    pub(super) waves: Vec<(Arc<Wave>, Option<u8>)>,
    pub(super) threshold: f64,
    pub(super) lead_names: Vec<String>,
    pub(super) sites: Vec<Site>,
}

impl Sorting {
    /// The analysis has left out the `bad` electrodes. Only what reaches the threshold is grouped.
    pub fn new(analysis: &Analysis, info: &Info, bad: &[String], threshold: f64) -> Self {
        let mut waves: Vec<_> = analysis.discharges().map(|discharge| (Wave::new(discharge), None)).collect();
        let mut raised: Vec<usize> =
            (0..waves.len()).filter(|&index| waves[index].0.discharge.score >= threshold).collect();
        raised.sort_by(|&a, &b| waves[b].0.discharge.score.total_cmp(&waves[a].0.discharge.score));
        let groups = spike::group(&raised.iter().map(|&index| &waves[index].0.signature).collect::<Vec<_>>());
        for (group, members) in (0..).zip(groups) {
            members.into_iter().for_each(|member| waves[raised[member]].1 = Some(group));
        }
        Self {
            waves,
            threshold,
            lead_names: analysis.plan().lead_names.clone(),
            sites: spike::sites(&eeg_leads(info, bad).leads),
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
