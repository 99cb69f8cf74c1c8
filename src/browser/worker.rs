use std::{cell::RefCell, collections::VecDeque, rc::Rc};

use engine::{Reply, Request};
use futures_channel::oneshot;
use js_sys::{Array, JSON};
use leptos::prelude::document;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, MessageEvent, Url, Worker};

const STOPPED: &str = "A background worker has stopped, or could not start. Reload the page to go on.";

/// A reply, and the file that travelled with it.
type Answer = (Reply, Option<Blob>);

/// A worker, which answers requests in the order they were made.
pub struct Link(RefCell<State>);

struct State {
    /// `None` once it has failed.
    worker: Option<Worker>,
    /// Messages wait here until the worker says that it is ready; `None` from then on.
    unsent: Option<Vec<Array>>,
    waiting: VecDeque<oneshot::Sender<Answer>>,
}

impl Link {
    pub fn start() -> Rc<Self> {
        let worker = spawn().ok();
        let state = State { worker: worker.clone(), unsent: Some(Vec::new()), waiting: VecDeque::new() };
        let link = Rc::new(Self(RefCell::new(state)));
        if let Some(worker) = worker {
            let (receiver, watcher) = (link.clone(), link.clone());
            let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receiver.0.borrow_mut().receive(&event));
            let on_error = Closure::<dyn Fn()>::new(move || watcher.0.borrow_mut().fail());
            worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
            worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        }
        link
    }

    /// The error is a sentence for the user.
    pub async fn ask_with(&self, request: &Request, file: Option<&Blob>) -> Result<Answer, String> {
        let (sender, receiver) = oneshot::channel();
        let request = serde_wasm_bindgen::to_value(request).map_err(|error| error.to_string())?;
        self.0.borrow_mut().send(Array::of2(&request, &file.cloned().into()), sender);
        match receiver.await {
            Ok((Reply::Failed(message), _)) => Err(message),
            answer => answer.map_err(|_| STOPPED.into()),
        }
    }

    pub async fn ask(&self, request: &Request) -> Result<Reply, String> {
        Ok(self.ask_with(request, None).await?.0)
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
            Ok(reply) => {
                // The asker may have lost interest.
                let _ = self.waiting.pop_front().map(|sender| sender.send((reply, message.get(1).dyn_into().ok())));
            }
            Err(_) => self.fail(),
        }
    }

    /// Dropping the senders tells everyone who is waiting.
    fn fail(&mut self) {
        self.waiting.clear();
        if let Some(worker) = self.worker.take() {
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
