//! Hands an analysis out to the workers, one job at a time, and keeps its results for the next visit.

use std::{collections::VecDeque, rc::Rc, time::Duration};

use engine::{AnnotationScan, Fault, Job, JobResult, Plan, Reply, Request};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{Desk, Document, Review};
use crate::browser::{self, Link};

/// Of results as they are stored. Those of another version are worked out again.
const RESULTS_VERSION: u32 = 4;
/// For each block of the recording. Showing results costs more the more there are, so a longer one shows them less often.
const PAUSE: Duration = Duration::from_millis(4);

/// From so many, the analysts will be busy for long enough to want the clerk's memory.
const MANY_JOBS: usize = 24;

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
    /// They join the analysis when it is next shown.
    scans: StoredValue<Vec<AnnotationScan>>,
    is_due: StoredValue<bool>,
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
            scans: StoredValue::default(),
            is_due: StoredValue::new(false),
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
            let mut kept = self.desk.storage.blocks_done(&round.key).await;
            let is_current = || self.round.try_with_value(|now| *now == round) == Some(true);
            if !is_current() {
                return;
            }
            self.queue.write_value().extend((0..plan.blocks).filter(|block| !kept.contains(block)).map(Job::Block));
            if self.queue.read_value().len() > MANY_JOBS {
                self.desk.clerk.rest();
            }
            self.wake();
            let urgency = self.urgency();
            kept.sort_by_key(|&block| urgency(&Job::Block(block)));
            // One at a time, so that none holds up the page.
            for block in kept.into_iter().filter(|&block| block < plan.blocks) {
                match self.desk.storage.result(&round.key, block).await {
                    _ if !is_current() => return,
                    Some(result) => self.add(Job::Block(block), result),
                    None => {
                        self.queue.write_value().push_back(Job::Block(block));
                        self.wake();
                    }
                }
            }
        });
    }

    /// Lowest for what is on screen. Then come the other annotations, which are quick, and the blocks from there onwards.
    fn urgency(self) -> impl Fn(&Job) -> u32 {
        let (page, analysis) = (self.review.view.get_untracked().span(), self.review.analysis.read_untracked());
        let jobs_at = |time| analysis.plan().jobs_at(&self.review.opened.read_value().info.timeline, time);
        let (first, last, blocks) = (jobs_at(page.onset), jobs_at(page.end()), analysis.plan().blocks);
        move |job| match (*job, first[1]) {
            _ if first.contains(job) || last.contains(job) => 0,
            (Job::Block(block), Job::Block(here)) => 2 + (block + blocks - here) % blocks.max(1),
            _ => 1,
        }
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
        self.is_due.set_value(true);
        self.show();
    }

    fn next_job(self) -> Option<Job> {
        let status = self.status.try_get_untracked()?;
        let wanted = |job: &Job| {
            status == Status::Running || (status == Status::Cancelled && matches!(job, Job::Annotations(_)))
        };
        let (mut queue, urgency) = (self.queue.write_value(), self.urgency());
        let (place, _) = queue.iter().enumerate().filter(|(_, job)| wanted(job)).min_by_key(|(_, job)| urgency(job))?;
        queue.remove(place)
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
                self.add(job, result);
            }
            other => {
                self.queue.write_value().push_front(job);
                self.status.set(Status::Failed(other.err().map(|fault| fault.message).unwrap_or_default()));
            }
        }
    }

    fn add(self, job: Job, result: JobResult) {
        match result {
            JobResult::Annotations(scan) => self.scans.write_value().push(scan),
            block => self.review.analysis.write_untracked().add(block),
        }
        let (blocks, progress) = self.review.analysis.with_untracked(|own| (own.plan().blocks, own.progress()));
        let is_last = (self.has_stopped() && matches!(job, Job::Block(_)))
            || (progress == 1.0 && self.queue.read_value().is_empty());
        let is_urgent = is_last || self.urgency()(&job) == 0;
        if !self.is_due.get_value() || is_urgent {
            self.is_due.set_value(true);
            set_timeout(move || self.show(), if is_urgent { Duration::ZERO } else { PAUSE * blocks });
        }
    }

    fn show(self) {
        if self.is_due.try_update_value(std::mem::take) == Some(true) {
            self.review.analysis.write().add_scans(std::mem::take(&mut self.scans.write_value()));
            if self.has_stopped() {
                spawn_local(self.review.tell_news());
            }
            self.finish_if_complete();
        }
    }

    fn has_stopped(self) -> bool {
        self.status.get_untracked() != Status::Running
    }

    /// Each part of the page that follows it has a task of its own.
    fn finish_if_complete(self) {
        let is_complete = move || self.review.analysis.try_with_untracked(|own| own.is_complete()) == Some(true);
        if is_complete() {
            spawn_local(async move {
                self.review.tell_news().await;
                if is_complete() {
                    self.status.set(Status::Done);
                    // After the findings have reached the page, so that a script which sees the mark sees them too.
                    set_timeout(|| browser::mark("afterwave:analysis-done"), Duration::ZERO);
                }
            });
        }
    }
}
