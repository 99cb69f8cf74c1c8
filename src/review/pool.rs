//! Hands an analysis out to the workers, one job at a time, and keeps its results for the next visit.

use std::{collections::VecDeque, rc::Rc, time::Duration};

use engine::{Fault, Job, Plan, Reply, Request};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{Desk, Document, Review};
use crate::browser::{self, Link};

/// Of results as they are stored. Those of another version are worked out again.
const RESULTS_VERSION: u32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Running,
    Cancelled,
    Failed(String),
    Done,
}

/// One analysis of the recording. Marking an electrode bad begins another.
#[derive(Clone, Default, PartialEq)]
struct Round {
    number: u32,
    bad: Vec<String>,
    /// Names everything that the results depend on.
    key: String,
}

#[derive(Clone, Copy)]
pub struct Pool {
    desk: Desk,
    review: Review,
    handle: StoredValue<Vec<Blob>, LocalStorage>,
    key: StoredValue<String>,
    round: StoredValue<Round>,
    idle: StoredValue<Vec<Rc<Link>>, LocalStorage>,
    queue: StoredValue<VecDeque<Job>>,
    pub status: RwSignal<Status>,
}

impl Pool {
    pub fn new(desk: Desk, review: Review, document: &Document) -> Self {
        let (Document { kept, model, opening, .. }, plan) = (document, &document.opened.plan);
        let key = format!(
            "{} {RESULTS_VERSION} {model} {} {} {:?} {:?}",
            kept.record.recording,
            document.opened.spike_model,
            document.opened.artifact_model,
            opening.overrides.unit,
            opening.overrides.rate
        );
        Self {
            desk,
            review,
            handle: StoredValue::new_local(document.handle.clone()),
            key: StoredValue::new(key),
            round: StoredValue::default(),
            idle: StoredValue::new_local(desk.workers.read_value().analysts.clone()),
            queue: StoredValue::new(plan.annotation_jobs().collect()),
            status: RwSignal::new(Status::Running),
        }
    }

    /// Without the `bad` electrodes. Blocks that were done on an earlier visit are not done again.
    pub fn begin(self, bad: Vec<String>) {
        let plan = self.review.opened.with_value(|opened| Plan::new(&opened.info, opened.plan.annotation_parts, &bad));
        let round = Round {
            number: self.round.read_value().number + 1,
            key: format!("{} {bad:?} ", self.key.read_value()),
            bad,
        };
        self.round.set_value(round.clone());
        self.queue.write_value().retain(|job| matches!(job, Job::Annotations(_)));
        self.review.analysis.write().begin_again(plan.clone());
        self.status.set(Status::Running);
        spawn_local(async move {
            let kept = self.desk.storage.results(&round.key).await;
            if self.round.try_get_value() == Some(round) {
                let mut blocks =
                    plan.block_jobs().filter(|job| !kept.iter().any(|(block, _)| *job == Job::Block(*block)));
                self.queue.update_value(|queue| {
                    // The first page's annotations and findings are wanted first, then the other annotations, which are quick.
                    blocks.next().into_iter().for_each(|first| queue.insert(queue.len().min(1), first));
                    queue.extend(blocks);
                });
                self.review.analysis.update(|analysis| kept.into_iter().for_each(|(_, result)| analysis.add(result)));
                self.wake();
            }
        });
    }

    pub fn resume(self) {
        self.status.set(Status::Running);
        self.wake();
    }

    fn wake(self) {
        self.idle.try_update_value(std::mem::take).into_iter().flatten().for_each(|link| spawn_local(self.work(link)));
        self.finish_if_complete();
    }

    /// Jobs under way take a moment and are kept. Annotations are part of the file, so they are still read.
    pub fn cancel(self) {
        self.status.set(Status::Cancelled);
    }

    fn next_job(self) -> Option<Job> {
        let status = self.status.try_get_untracked()?;
        let wanted = |job: &Job| {
            status == Status::Running || (status == Status::Cancelled && matches!(job, Job::Annotations(_)))
        };
        self.queue.try_update_value(|queue| queue.remove(queue.iter().position(wanted)?))?
    }

    /// Where the analysts would take every core, one waits while the reader is turning pages.
    async fn give_way(self, link: &Rc<Link>) {
        while self.desk.workers.read_value().takes_last_core(link) && self.review.is_paging() {
            browser::pause(Duration::from_millis(100)).await;
        }
    }

    async fn work(self, link: Rc<Link>) {
        let mut taken_up = None;
        loop {
            self.give_way(&link).await;
            let Some(job) = self.next_job() else { break };
            let round = self.round.get_value();
            if taken_up.replace(round.number) != Some(round.number) {
                link.tell(&Request::TakeUp { bad: round.bad.clone() }, &self.handle.read_value());
            }
            let reply = link.ask(&Request::Run(job)).await;
            if self.round.try_with_value(|now| matches!(job, Job::Annotations(_)) || *now == round) == Some(true) {
                self.take(job, reply, &round);
            }
        }
        self.idle.try_update_value(|idle| idle.push(link));
    }

    fn take(self, job: Job, reply: Result<Reply, Fault>, round: &Round) {
        match reply {
            Ok(Reply::Done(result)) => {
                if let Job::Block(block) = job {
                    self.desk.storage.save_result(&round.key, block, &result);
                }
                self.review.analysis.write().add(result);
                self.finish_if_complete();
            }
            other => {
                self.queue.write_value().push_front(job);
                self.status.set(Status::Failed(other.err().map(|fault| fault.message).unwrap_or_default()));
            }
        }
    }

    fn finish_if_complete(self) {
        if self.review.analysis.read_untracked().is_complete() {
            self.status.set(Status::Done);
            // After the findings have reached the page, so that a script which sees the mark sees them too.
            set_timeout(|| browser::mark("afterwave:analysis-done"), Duration::ZERO);
        }
    }
}
