//! The Lab's own workers, which do one long task at a time, with progress and cancel.

use std::{cell::Cell, rc::Rc};

use engine::lab::message::{Reply, Request};
use futures_channel::oneshot;
use futures_util::future::try_join_all;
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use crate::{
    browser::{
        self, Link,
        files::{self, Given},
    },
    components::fields::button,
    review::Desk,
};

pub const UNEXPECTED: &str = "A worker gave the wrong kind of answer.";

pub async fn ask(
    link: &Rc<Link>,
    request: Request,
    given: &[Given],
    parcels: &[Blob],
) -> Result<(Reply, Vec<Blob>), String> {
    let (given, files) = files::split(given);
    match link.ask_with(&engine::Request::Lab { request, given }, &[&files[..], parcels].concat()).await {
        Ok((engine::Reply::Lab(reply), files)) => Ok((reply, files)),
        other => Err(other.err().map_or(UNEXPECTED.into(), |fault| fault.message)),
    }
}

#[derive(Clone, Copy)]
pub struct Team {
    desk: Desk,
    links: StoredValue<Vec<Rc<Link>>, LocalStorage>,
    /// Dropping it ends the task.
    running: StoredValue<Option<oneshot::Sender<()>>>,
    /// What is being done, and how far it has come if that is known.
    pub stage: RwSignal<Option<(&'static str, Option<f64>)>>,
}

impl Team {
    pub fn new(desk: Desk) -> Self {
        Self {
            desk,
            links: StoredValue::new_local(browser::team()),
            running: StoredValue::new(None),
            stage: RwSignal::new(None),
        }
    }

    /// Any earlier task is cancelled. A failure is shown.
    pub fn start(self, work: impl Future<Output = Result<(), String>> + 'static) {
        self.cancel();
        self.desk.notice.set(None);
        let (running, cancelled) = oneshot::channel();
        self.running.set_value(Some(running));
        spawn_local(async move {
            if let Some(outcome) = browser::unless(cancelled, work).await {
                self.cancel();
                outcome.unwrap_or_else(|why| self.desk.notice.set(Some(why)));
            }
        });
    }

    fn cancel(self) {
        self.running.set_value(None);
        self.stage.set(None);
        self.links.read_value().iter().for_each(|link| link.stop());
    }

    pub async fn alone(
        self,
        stage: &'static str,
        request: Request,
        given: &[Given],
        parcels: &[Blob],
    ) -> Result<(Reply, Vec<Blob>), String> {
        self.step((stage, None), request, given, parcels).await
    }

    pub async fn step(
        self,
        stage: (&'static str, Option<f64>),
        request: Request,
        given: &[Given],
        parcels: &[Blob],
    ) -> Result<(Reply, Vec<Blob>), String> {
        self.stage.set(Some(stage));
        ask(&self.links.get_value()[0], request, given, parcels).await
    }

    /// The parcel that each step gives, in order.
    pub async fn together(
        self,
        stage: &'static str,
        steps: Vec<(Request, Vec<Given>)>,
        parcels: &[Blob],
    ) -> Result<Vec<Blob>, String> {
        let (steps, next, done) = (&steps, &Cell::new(0), &Cell::new(0.0));
        self.stage.set(Some((stage, Some(0.0))));
        let work = |link: Rc<Link>| async move {
            let mut made = Vec::new();
            while let Some((request, given)) = steps.get(next.get()) {
                let index = next.replace(next.get() + 1);
                made.push((index, ask(&link, request.clone(), given, parcels).await?.1));
                done.set(done.get() + 1.0);
                self.stage.set(Some((stage, Some(done.get() / steps.len() as f64))));
            }
            Ok::<_, String>(made)
        };
        let mut ordered = vec![Vec::new(); steps.len()];
        for (index, files) in try_join_all(self.links.get_value().into_iter().map(work)).await?.concat() {
            ordered[index] = files;
        }
        Ok(ordered.concat())
    }

    pub fn progress(self) -> AnyView {
        view! {
            <div class="busy" role="status" hidden=move || self.stage.read().is_none()>
                <span>{move || self.stage.get().map(|(stage, _)| stage)}</span>
                <progress aria-label="Progress" value=move || self.stage.get().and_then(|(_, share)| share) />
                {button("Cancel", move || self.cancel())}
            </div>
        }
        .into_any()
    }
}
