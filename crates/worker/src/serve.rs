use engine::{Reply, Request, Session};
use js_sys::Array;
use recording::Recording;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, MessageEvent};

use crate::blob::{self, BlobSource};

pub fn start() {
    console_error_panic_hook::set_once();
    let mut session = None;
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let message = Array::from(&event.data());
        let (reply, file) = match serde_wasm_bindgen::from_value(message.get(0)) {
            Ok(request) => answer(&mut session, &request, message.get(1).dyn_into().ok()),
            Err(error) => {
                (Reply::Failed(format!("The page and its worker disagree ({error}). Reload the page.")), None)
            }
        };
        post(&reply, file);
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    post(&Reply::Ready, None);
}

fn answer(session: &mut Option<Session>, request: &Request, file: Option<Blob>) -> (Reply, Option<Blob>) {
    match (request, file) {
        (Request::Open, Some(file)) => (open(session, file), None),
        (Request::MakeExample, _) => match blob::from_pieces(engine::example()) {
            Ok(file) => (Reply::Example, Some(file)),
            Err(_) => (Reply::Failed("The browser has no room for the example.".into()), None),
        },
        _ => (Session::answer(session.as_ref(), request), None),
    }
}

/// A file that cannot be read leaves the last recording open.
fn open(session: &mut Option<Session>, file: Blob) -> Reply {
    match Recording::open(BlobSource(file)) {
        Ok(recording) => Reply::Opened(Box::new(session.insert(Session::new(recording)).opened())),
        Err(error) => Reply::Failed(error.to_string()),
    }
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(reply: &Reply, file: Option<Blob>) {
    let reply = serde_wasm_bindgen::to_value(reply).expect("a reply is plain data");
    scope().post_message(&Array::of2(&reply, &file.into())).expect("plain data can be cloned");
}
