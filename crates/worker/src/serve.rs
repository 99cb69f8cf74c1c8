use std::{cell::Cell, sync::Arc};

use engine::{Reply, Server};
use js_sys::{Array, Date};
use recording::Source;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::blob::{self, BlobSource, BlobSpool};

const PROGRESS_MS: f64 = 100.0;

pub fn start() {
    console_error_panic_hook::set_once();
    let mut server = Server::new(|| Box::new(BlobSpool::default()), report);
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let message = Array::from(&event.data());
        let files = Array::from(&message.get(1)).into_iter().map(|file| Arc::new(BlobSource(file.into())) as Source);
        match serde_wasm_bindgen::from_value(message.get(0)) {
            Ok(request) => {
                let (reply, files) = server.answer(request, files.collect());
                post(&reply, &files);
            }
            Err(error) => fail(&format!("The page and its worker disagree ({error}). Reload the page.")),
        }
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}

fn report(share: f64) {
    thread_local!(static LAST_MS: Cell<f64> = const { Cell::new(0.0) });
    if Date::now() - LAST_MS.get() > PROGRESS_MS {
        LAST_MS.set(Date::now());
        post(&Reply::Progress(share), &[]);
    }
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn fail(message: &str) {
    post(&Reply::Failed(message.into()), &[]);
}

fn post(reply: &Reply, files: &[Source]) {
    match (serde_wasm_bindgen::to_value(reply), files.iter().map(blob::of).collect::<Option<Array>>()) {
        (Ok(reply), Some(files)) => {
            scope().post_message(&Array::of2(&reply, &files)).expect("plain data can be cloned")
        }
        (Err(error), _) => fail(&format!("The reply could not be sent ({error}).")),
        (_, None) => fail("The browser has no room for this. Free some disk space, or use the command line."),
    }
}
