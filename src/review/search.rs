//! Waves that the detector has not kept: those that the reader has marked, and those that are like a chosen one.

use std::{cell::RefCell, rc::Rc};

use engine::{
    Fault, Reply, Request,
    probe::{Measured, Probe},
    review::GroupName,
    spike::{Match, Spot},
};
use futures_util::future::try_join_all;
use js_sys::Date;
use leptos::{prelude::*, task::spawn_local};

use super::Review;
use crate::browser::Link;

/// Pages wait behind them.
const MEASURED_AT_ONCE: usize = 8;
pub const MOST_MATCHES: usize = 200;
const PAUSE_MS: f64 = 1000.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Search {
    Idle,
    /// From 0 to 1.
    Running(f64),
    /// With the number of matches, and whether the whole recording was searched.
    Ended(usize, bool),
    Failed(String),
}

/// What the workers of one search share.
#[derive(Default)]
struct Tally {
    begun: u32,
    done: u32,
    matches: Vec<Match>,
    shown_ms: f64,
}

impl Review {
    /// Has the marked and judged waves measured, so that they teach too.
    pub fn keep_measuring(self) {
        let (tried, is_busy) = (StoredValue::new(Vec::<Spot>::new()), RwSignal::new(false));
        let forget = move || {
            tried.set_value(Vec::new());
            self.spikes.measured.set(Vec::new());
            self.spikes.close();
            self.drop_search();
        };
        Effect::watch(move || self.bad.get(), move |_, _, _| forget(), false);
        Effect::new(move |_| {
            let sorted = self.spikes.sorted.read();
            if is_busy.get() || !self.analysis.read_untracked().is_complete() {
                return;
            }
            let untried = sorted.unmeasured.iter().filter(|spot| !tried.read_value().contains(spot));
            let (spots, bad): (Vec<Spot>, _) =
                (untried.take(MEASURED_AT_ONCE).cloned().collect(), self.bad.get_untracked());
            if spots.is_empty() {
                return;
            }
            tried.write_value().extend(spots.clone());
            is_busy.set(true);
            spawn_local(async move {
                let reply = self.desk.reader().ask(&Request::Probe(Probe::Waves { bad: bad.clone(), spots })).await;
                if let Ok(Reply::Measured(measured)) = reply
                    && let Measured::Waves(waves) = *measured
                    && self.bad.try_get_untracked() == Some(bad)
                {
                    self.spikes.measured.write().extend(waves.into_iter().flatten());
                }
                is_busy.try_set(false);
            });
        });
    }

    /// What the reader is pointing at: the selection, the chosen mark, the cursor or the chosen spike.
    pub fn spot_at_hand(self) -> Option<Spot> {
        let page = self.view.get().span();
        let selected = self.selection.get().map(|chosen| Spot { span: chosen.span, channels: chosen.leads });
        let marked = self.chosen_mark.get().and_then(|name| self.mark(&name)).map(|mark| mark.spot());
        let pointed = self.cursor.get().map(|time| Spot::around(time, 0.1));
        let chosen = self.spike_at_hand().map(|spike| Spot::around(spike.time, 0.01));
        [selected, marked, pointed, chosen].into_iter().flatten().find(|spot| spot.span.overlaps(&page))
    }

    pub fn find_alike(self, spot: Option<Spot>) {
        self.drop_search();
        let obstacle = self.analysis.read_untracked().plan().obstacle.clone();
        let Some(spot) = spot.filter(|_| obstacle.is_none()) else {
            let why = obstacle.map_or("Click a wave, or select it, to find more like it.".into(), |obstacle| {
                format!("There can be no search, since {obstacle}.")
            });
            return self.spikes.search.set(Search::Failed(why));
        };
        self.spikes.search.set(Search::Running(0.0));
        let (number, analysts) = (self.spikes.searches.get_value(), self.desk.workers.read_value().analysts.clone());
        let view = self.view.get_untracked();
        spawn_local(async move {
            let tally = RefCell::new(Tally { shown_ms: Date::now(), ..Tally::default() });
            let outcome = try_join_all(analysts.iter().map(|link| self.search_on(link, &spot, number, &tally))).await;
            if self.spikes.searches.try_get_value() == Some(number) {
                self.spikes.matches.set(tally.take().matches);
                match outcome {
                    Ok(_) => self.end_search(true, self.view.get_untracked() == view),
                    Err(fault) => self.spikes.search.set(Search::Failed(fault.message)),
                }
            }
        });
    }

    async fn search_on(self, link: &Rc<Link>, spot: &Spot, number: u32, tally: &RefCell<Tally>) -> Result<(), Fault> {
        let is_wanted = || self.spikes.searches.try_get_value() == Some(number);
        let Some(handle) =
            self.desk.document.read_untracked().as_ref().filter(|_| is_wanted()).map(|own| own.handle.clone())
        else {
            return Ok(());
        };
        let blocks = self.analysis.read_untracked().plan().blocks;
        link.tell(&Request::TakeUp { bad: self.bad.get_untracked() }, &handle);
        while tally.borrow().begun < blocks {
            let block = tally.borrow().begun;
            tally.borrow_mut().begun += 1;
            let Reply::Alike(Some(matches)) = link.ask(&Request::FindAlike { spot: spot.clone(), block }).await? else {
                return Err("There is too little signal here to search for.".into());
            };
            if !is_wanted() {
                break;
            }
            let mut tally = tally.borrow_mut();
            tally.done += 1;
            tally.matches.extend(matches);
            Match::keep_best(&mut tally.matches, MOST_MATCHES);
            self.spikes.search.set(Search::Running(f64::from(tally.done) / f64::from(blocks)));
            if Date::now() - tally.shown_ms > PAUSE_MS {
                tally.shown_ms = Date::now();
                self.spikes.matches.set(tally.matches.clone());
            }
        }
        Ok(())
    }

    /// What has been found so far stays. A reader who has gone on reading is not waiting, and keeps the page.
    pub fn end_search(self, is_whole: bool, is_waiting: bool) {
        *self.spikes.searches.write_value() += 1;
        self.spikes.search.set(Search::Ended(self.spikes.matches.read_untracked().len(), is_whole));
        if !self.spikes.matches.read_untracked().is_empty() && is_waiting {
            self.let_go();
            self.open_group(GroupName::Matches);
        }
    }

    /// Matches that have been answered stay in the review.
    pub fn drop_search(self) {
        *self.spikes.searches.write_value() += 1;
        if self.spikes.open.get_untracked() == Some(GroupName::Matches) {
            self.spikes.close();
        }
        self.spikes.matches.set(Vec::new());
        self.spikes.search.set(Search::Idle);
    }
}
