//! Going through the spikes, and answering them one by one or by the group.

use std::time::Duration;

use engine::{
    Analysis, Opened,
    review::{Answer, GroupName, Item, Sorting, Spike, Spikes},
    spike::{DEFAULT_THRESHOLD, Discharge, Match},
};
use leptos::prelude::*;

use super::{Ledger, Review, Search, Tab};
use crate::browser;

const THRESHOLD: &str = "spike threshold";
/// Of the page, at each side. A spike there has too little around it to be judged.
const EDGE: f64 = 0.12;

/// Where an answer leads.
#[derive(Clone, Copy, PartialEq)]
pub enum Onwards {
    InGroup,
    InTime,
    Nowhere,
}

#[derive(Clone, Copy)]
pub struct SpikeState {
    pub threshold: Memo<f64>,
    pub sorted: Memo<Spikes>,
    sorting: Memo<Sorting>,
    /// As the review's own. Grouping follows the first, and ranking the second.
    news: [Trigger; 2],
    pub open: RwSignal<Option<GroupName>>,
    /// The time of its peak.
    pub chosen: RwSignal<Option<f64>>,
    onwards: StoredValue<Onwards>,
    /// Waves that the reader has marked or judged, and that the detector has not kept.
    pub(super) measured: RwSignal<Vec<Discharge>>,
    pub(super) matches: RwSignal<Vec<Match>>,
    pub search: RwSignal<Search>,
    /// Goes up with each search, which ends the one before.
    pub(super) searches: StoredValue<u32>,
}

impl SpikeState {
    pub fn new(
        opened: StoredValue<Opened>,
        ledger: Ledger,
        analysis: RwSignal<Analysis>,
        bad: Memo<Vec<String>>,
    ) -> Self {
        let threshold =
            Memo::new(
                move |_| {
                    if let Some(Item::Threshold(score)) = ledger.get(THRESHOLD) { score } else { DEFAULT_THRESHOLD }
                },
            );
        let news = [Trigger::new(), Trigger::new()];
        let sort = move |last: Option<&Sorting>| {
            news[0].track();
            last.unwrap_or(&Sorting::default()).renewed(
                &analysis.read_untracked(),
                &opened.read_value().info,
                &bad.read_untracked(),
                threshold.get(),
            )
        };
        let (sorting, measured, matches) =
            (Memo::new_with_compare(sort, |_, _| true), RwSignal::new(Vec::new()), RwSignal::new(Vec::new()));
        let rank = move |_: Option<&Spikes>| {
            news[1].track();
            threshold.track();
            ledger.record.read().spikes(&sorting.read_untracked(), &measured.read(), &matches.read())
        };
        Self {
            threshold,
            sorting,
            news,
            sorted: Memo::new_with_compare(rank, |_, _| true),
            open: RwSignal::new(None),
            chosen: RwSignal::new(None),
            onwards: StoredValue::new(Onwards::InGroup),
            measured,
            matches,
            search: RwSignal::new(Search::Idle),
            searches: StoredValue::new(0),
        }
    }

    /// Grouping has a task of its own, since a week has tens of thousands of waves.
    pub(super) async fn take_news(self) {
        self.news[0].notify();
        self.sorting.try_with_untracked(|_| ());
        browser::pause(Duration::ZERO).await;
        self.news[1].notify();
    }

    pub fn at(self, time: f64) -> Option<Spike> {
        self.sorted.with(|sorted| Some(sorted.all[sorted.at(time)?].clone()))
    }

    /// In the order in which they are listed.
    fn members(self, name: GroupName) -> Vec<Spike> {
        let sorted = self.sorted.read_untracked();
        sorted.group(name).map_or(Vec::new(), |group| sorted.members(group).cloned().collect())
    }

    pub fn close(self) {
        self.open.set(None);
        self.chosen.set(None);
    }
}

impl Review {
    /// The one that a key answers: the chosen one, while it is on the page.
    pub fn spike_at_hand(self) -> Option<Spike> {
        let (time, page) = (self.spikes.chosen.get()?, self.view.get().span());
        self.spikes.at(time).filter(|_| (page.onset..=page.end()).contains(&time))
    }

    pub fn set_spike_threshold(self, threshold: f64) {
        self.spikes.close();
        self.ledger.set_for_good(THRESHOLD, (threshold != DEFAULT_THRESHOLD).then_some(Item::Threshold(threshold)));
    }

    /// It opens the spike's group, unless it is among the matches that are open.
    pub fn go_to_spike(self, time: f64, onwards: Onwards) {
        let Some(Spike { time, group, likeness, .. }) = untrack(|| self.spikes.at(time)) else { return };
        let stays = self.spikes.open.get_untracked() == Some(GroupName::Matches) && likeness.is_some();
        self.spikes.open.set(group.filter(|_| !stays).or(Some(GroupName::Matches)));
        self.spikes.chosen.set(Some(time));
        self.spikes.onwards.set_value(onwards);
        self.is_playing.set(false);
        self.chosen_finding.set(None);
        // Those two take the room that the group needs.
        if matches!(self.tab.get_untracked(), Tab::Measure | Tab::Marks) {
            self.tab.set(Tab::Annotations);
        }
        self.change_view(|view, timeline| {
            if onwards == Onwards::Nowhere || (EDGE..1.0 - EDGE).contains(&((time - view.onset) / view.seconds)) {
                view
            } else {
                let step = if view.seconds < 5.0 { 0.2 } else { 1.0 };
                view.starting_at(((time - view.seconds / 2.0) / step).round() * step, timeline)
            }
        });
    }

    pub fn open_group(self, name: GroupName) {
        self.spikes.open.set(Some(name));
        self.spikes.members(name).first().inspect(|first| self.go_to_spike(first.time, Onwards::InGroup));
    }

    /// In order of time.
    pub fn step_spike(self, forwards: bool) {
        let from = untrack(|| self.spike_at_hand()).map_or(self.view.get_untracked().onset - 1e-9, |spike| spike.time);
        let next = self.spikes.sorted.with_untracked(|sorted| {
            let mut times = sorted.findings().map(|spike| spike.time);
            if forwards { times.find(|&time| time > from) } else { times.take_while(|&time| time < from).last() }
        });
        next.inspect(|&time| self.go_to_spike(time, Onwards::InTime));
    }

    /// Through the open group, as it is listed, and on into the next.
    pub fn step_in_group(self, forwards: bool) {
        let (open, chosen) = (self.spikes.open.get_untracked(), self.spikes.chosen.get_untracked());
        let next = self.spikes.sorted.with_untracked(|sorted| {
            let mut listed: Vec<(GroupName, f64)> = sorted
                .groups
                .iter()
                .flat_map(|group| sorted.members(group).map(|spike| (group.name, spike.time)))
                .collect();
            if !forwards {
                listed.reverse();
            }
            let place = listed.iter().position(|&(name, time)| (Some(name), Some(time)) == (open, chosen));
            listed.get(place.map_or(0, |place| place + 1)).copied().filter(|_| forwards || place.is_some())
        });
        if let Some((name, time)) = next {
            self.spikes.open.set(Some(name));
            self.go_to_spike(time, Onwards::InGroup);
        }
    }

    /// To the likeliest that has no answer: in the open group, or else in any.
    fn go_on(self) {
        let open = self.spikes.open.get_untracked();
        let next = self.spikes.sorted.with_untracked(|sorted| {
            let mut groups = open.and_then(|name| sorted.group(name)).into_iter().chain(&sorted.groups);
            groups.find(|group| sorted.all[group.members[0]].answer.is_none()).map(|group| group.name)
        });
        next.inspect(|&name| self.open_group(name));
    }

    fn give(self, spikes: &[Spike], answer: Option<Answer>) {
        let change = self.spikes.sorted.with_untracked(|sorted| {
            spikes
                .iter()
                .map(|spike| (spike.name(), answer.map(|answer| sorted.candidate(spike).verdict(answer))))
                .collect()
        });
        self.ledger.set_all(change);
    }

    /// Giving the same answer again takes it back.
    pub fn answer_spike(self, spike: Spike, answer: Answer) {
        self.give(std::slice::from_ref(&spike), Some(answer).filter(|_| spike.answer != Some(answer)));
        match self.spikes.onwards.get_value() {
            Onwards::InGroup if spike.answer.is_none() => self.go_on(),
            Onwards::InTime if spike.answer.is_none() => {
                let next = self.spikes.sorted.with_untracked(|sorted| {
                    sorted
                        .findings()
                        .find(|other| other.answer.is_none() && other.time > spike.time)
                        .map(|own| own.time)
                });
                next.inspect(|&time| self.go_to_spike(time, Onwards::InTime));
            }
            _ => {}
        }
    }

    /// Those of the open group that have no answer yet. If all have one, it is changed, or taken back if it is the same.
    pub fn answer_group(self, answer: Answer) {
        let Some(mut members) = self.spikes.open.get_untracked().map(|name| self.spikes.members(name)) else { return };
        if members.iter().any(|spike| spike.answer.is_none()) {
            members.retain(|spike| spike.answer.is_none());
            self.give(&members, Some(answer));
            self.go_on();
        } else {
            self.give(&members, Some(answer).filter(|_| members.iter().any(|spike| spike.answer != Some(answer))));
        }
    }

    /// After an undo, to the spike whose verdict has this name.
    pub(super) fn return_to_spike(self, name: &str) {
        Spike::time_in_name(name).inspect(|&time| self.go_to_spike(time, Onwards::InGroup));
    }
}
