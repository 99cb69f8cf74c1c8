//! One long task at a time, with progress and cancel.

use std::rc::Rc;

use engine::{Fault, Reply, Request};
use futures_channel::oneshot;
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use crate::browser::{self, Link};

#[derive(Clone, Copy)]
pub struct Clerk {
    link: StoredValue<Rc<Link>, LocalStorage>,
    /// Dropping it ends the task.
    running: StoredValue<Option<oneshot::Sender<()>>>,
    /// What is being done, in words.
    pub task: RwSignal<Option<String>>,
    /// From 0 to 1, once the task has said.
    pub progress: RwSignal<Option<f64>>,
}

impl Clerk {
    pub fn new(link: Rc<Link>) -> Self {
        let progress = RwSignal::new(None);
        link.on_progress(move |share| progress.set(Some(share)));
        Self {
            link: StoredValue::new_local(link),
            running: StoredValue::new(None),
            task: RwSignal::new(None),
            progress,
        }
    }

    /// Any earlier task is cancelled.
    pub fn start(self, work: impl Future<Output = ()> + 'static) {
        self.cancel();
        let (running, cancelled) = oneshot::channel();
        self.running.set_value(Some(running));
        spawn_local(async move {
            if browser::unless(cancelled, work).await.is_some() {
                self.task.set(None);
            }
        });
    }

    pub fn cancel(self) {
        self.running.set_value(None);
        self.task.set(None);
        if !self.link.read_value().is_free() {
            self.link.read_value().restart();
        }
    }

    /// Gives its worker's memory back, if it has nothing to do. The next task starts another.
    pub fn rest(self) {
        if self.task.read_untracked().is_none() && self.link.read_value().is_free() {
            self.link.read_value().stop();
        }
    }

    pub fn say(self, task: String) {
        self.task.set(Some(task));
        self.progress.set(None);
    }

    pub async fn ask(self, request: &Request, files: &[Blob]) -> Result<(Reply, Vec<Blob>), Fault> {
        self.link.get_value().ask_with(request, files).await
    }
}
