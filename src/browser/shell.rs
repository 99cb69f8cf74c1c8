//! What www/shell.js does for the page: workers, updates, and files from the desktop.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, Worker};

use super::files::Given;

#[wasm_bindgen(js_namespace = afterwaveShell)]
extern "C" {
    #[wasm_bindgen(js_name = startWorker)]
    fn worker_promise() -> Promise;
    #[wasm_bindgen(js_name = watchForUpdate)]
    fn watch_for_update(offer: JsValue);
    #[wasm_bindgen(js_name = watchForLaunch)]
    fn watch_for_launch(receive: JsValue);
    /// Reloads the page as the newer version.
    pub fn update();
    /// Tells this build from any other.
    pub fn build() -> String;
}

pub async fn start_worker() -> Option<Worker> {
    JsFuture::from(worker_promise()).await.ok().map(JsCast::unchecked_into)
}

/// This also has the app kept for use offline.
pub fn on_update(offer: impl Fn() + 'static) {
    watch_for_update(Closure::<dyn Fn()>::new(offer).into_js_value());
}

pub fn on_launch(receive: impl Fn(Launch) + 'static) {
    watch_for_launch(Closure::<dyn Fn(Promise)>::new(move |files| receive(Launch(files))).into_js_value());
}

pub struct Launch(Promise);

impl Launch {
    pub async fn files(self) -> Result<Vec<Given>, String> {
        let files =
            JsFuture::from(self.0).await.map_err(|_| "The browser could not read the file. Try dropping it here.")?;
        let given = |file: File| Given { path: file.name().into(), file: file.into() };
        Ok(Array::from(&files).into_iter().map(File::from).map(given).collect())
    }
}
