//! Hands an analysis out to the workers, one job at a time.

use std::{collections::VecDeque, rc::Rc};

use engine::{Fault, Job, Reply, Request};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{Desk, Review};
use crate::browser::{self, Link};

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Running,
    Cancelled,
    Failed(String),
    Done,
}

#[derive(Clone, Copy)]
pub struct Pool {
    review: Review,
    handle: StoredValue<Vec<Blob>, LocalStorage>,
    idle: StoredValue<Vec<Rc<Link>>, LocalStorage>,
    queue: StoredValue<VecDeque<Job>>,
    pub status: RwSignal<Status>,
}

impl Pool {
    pub fn new(desk: Desk, review: Review, handle: Vec<Blob>) -> Self {
        let plan = &review.opened.read_value().plan;
        // The first page's annotations and findings are wanted first, then the other annotations, which are quick.
        let (mut annotations, mut blocks) = (plan.annotation_jobs(), plan.block_jobs());
        let first = [annotations.next(), blocks.next()].into_iter().flatten();
        Self {
            review,
            handle: StoredValue::new_local(handle),
            idle: StoredValue::new_local(desk.workers.read_value().analysts.clone()),
            queue: StoredValue::new(first.chain(annotations).chain(blocks).collect()),
            status: RwSignal::new(Status::Running),
        }
    }

    /// Starts, or goes on from where it stopped.
    pub fn run(self) {
        self.status.set(Status::Running);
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

    async fn work(self, link: Rc<Link>) {
        let mut unopened = self.handle.try_get_value();
        while let Some(job) = self.next_job() {
            if let Err(fault) = self.do_job(&link, job, unopened.take()).await {
                self.queue.try_update_value(|queue| queue.push_front(job));
                self.status.try_set(Status::Failed(fault.message));
            }
        }
        self.idle.try_update_value(|idle| idle.push(link));
    }

    async fn do_job(self, link: &Link, job: Job, unopened: Option<Vec<Blob>>) -> Result<(), Fault> {
        if let Some(handle) = unopened {
            link.ask_with(&Request::TakeUp, &handle).await?;
        }
        if let Reply::Done(result) = link.ask(&Request::Run(job)).await? {
            self.review.analysis.try_update(|analysis| analysis.add(result));
            self.finish_if_complete();
        }
        Ok(())
    }

    fn finish_if_complete(self) {
        if self.review.analysis.try_with_untracked(|analysis| analysis.is_complete()) == Some(true) {
            self.status.set(Status::Done);
            // After the findings have reached the page, so that a script which sees the mark sees them too.
            set_timeout(|| browser::mark("afterwave:analysis-done"), std::time::Duration::ZERO);
        }
    }
}
