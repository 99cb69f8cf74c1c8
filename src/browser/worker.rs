use std::{cell::RefCell, collections::VecDeque, rc::Rc};

use engine::{Fault, Reply, Request};
use futures_channel::oneshot;
use js_sys::{Array, JSON};
use leptos::prelude::document;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, MessageEvent, Url, Worker};

const STOPPED: &str = "A background worker has stopped, or could not start. Reload the page to go on.";

/// A reply, and the files that travelled with it.
type Answer = (Reply, Vec<Blob>);

/// A worker, which answers requests in the order they were made.
pub struct Link(RefCell<State>);

#[derive(Default)]
struct State {
    /// `None` once it has failed.
    worker: Option<Worker>,
    /// Messages wait here until the worker says that it is ready; `None` from then on.
    unsent: Option<Vec<Array>>,
    waiting: VecDeque<oneshot::Sender<Answer>>,
    on_progress: Option<Box<dyn Fn(f64)>>,
}

impl Link {
    pub fn start() -> Rc<Self> {
        let link = Rc::new(Self(RefCell::default()));
        link.restart();
        link
    }

    /// Whatever it was doing is abandoned, and those who wait are told that it has stopped.
    pub fn restart(self: &Rc<Self>) {
        let mut state = self.0.borrow_mut();
        state.fail();
        (state.worker, state.unsent) = (spawn().ok(), Some(Vec::new()));
        if let Some(worker) = &state.worker {
            let (receiver, watcher) = (self.clone(), self.clone());
            let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receiver.0.borrow_mut().receive(&event));
            let on_error = Closure::<dyn Fn()>::new(move || watcher.0.borrow_mut().fail());
            worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
            worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        }
    }

    /// Whether it works, and has nothing to do.
    pub fn is_free(&self) -> bool {
        self.0.borrow().waiting.is_empty() && self.0.borrow().worker.is_some()
    }

    pub fn on_progress(&self, listener: impl Fn(f64) + 'static) {
        self.0.borrow_mut().on_progress = Some(Box::new(listener));
    }

    /// For a request whose failure the next one will show.
    pub fn tell(&self, request: &Request, files: &[Blob]) {
        drop(self.send(request, files));
    }

    fn send(&self, request: &Request, files: &[Blob]) -> oneshot::Receiver<Answer> {
        let (sender, receiver) = oneshot::channel();
        if let Ok(request) = serde_wasm_bindgen::to_value(request) {
            self.0.borrow_mut().send(Array::of2(&request, &Array::from_iter(files)), sender);
        }
        receiver
    }

    pub async fn ask_with(&self, request: &Request, files: &[Blob]) -> Result<Answer, Fault> {
        match self.send(request, files).await {
            Ok((Reply::Failed(fault), _)) => Err(fault),
            answer => answer.map_err(|_| STOPPED.into()),
        }
    }

    pub async fn ask(&self, request: &Request) -> Result<Reply, Fault> {
        Ok(self.ask_with(request, &[]).await?.0)
    }
}

impl State {
    fn send(&mut self, message: Array, sender: oneshot::Sender<Answer>) {
        self.waiting.push_back(sender);
        match &mut self.unsent {
            Some(unsent) if self.worker.is_some() => unsent.push(message),
            _ => self.post(&message),
        }
    }

    fn post(&mut self, message: &Array) {
        if self.worker.as_ref().is_none_or(|worker| worker.post_message(message).is_err()) {
            self.fail();
        }
    }

    fn receive(&mut self, event: &MessageEvent) {
        let message = Array::from(&event.data());
        match serde_wasm_bindgen::from_value(message.get(0)) {
            Ok(Reply::Ready) => self.unsent.take().into_iter().flatten().for_each(|message| self.post(&message)),
            Ok(Reply::Progress(share)) => self.on_progress.iter().for_each(|listener| listener(share)),
            Ok(reply) => {
                let files = Array::from(&message.get(1)).into_iter().map(Blob::from).collect();
                // The asker may have lost interest.
                let _ = self.waiting.pop_front().map(|sender| sender.send((reply, files)));
            }
            Err(_) => self.fail(),
        }
    }

    /// Dropping the senders tells everyone who is waiting.
    fn fail(&mut self) {
        self.waiting.clear();
        if let Some(worker) = self.worker.take() {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
    }
}

/// Only a worker started from a `blob:` URL inherits the page's content security policy.
fn spawn() -> Result<Worker, JsValue> {
    let base = document().base_uri()?.unwrap_or_default();
    let quoted_url = |file: &str| JSON::stringify(&Url::new_with_base(file, &base)?.href().into());
    let (script, module) = (quoted_url("worker.js")?, quoted_url("worker_bg.wasm")?);
    // A rejected promise does not reach `onerror`; an error thrown from a timer does.
    let loader = format!(
        "importScripts({script}); wasm_bindgen({{ module_or_path: {module} }}).catch(e => setTimeout(() => {{ throw e; }}));"
    );
    let options = BlobPropertyBag::new();
    options.set_type("text/javascript");
    let blob = Blob::new_with_str_sequence_and_options(&Array::of1(&loader.into()), &options)?;
    Worker::new(&Url::create_object_url_with_blob(&blob)?)
}
