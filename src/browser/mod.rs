//! The browser's facilities, wrapped for the rest of the page.

mod address;
mod canvas;
pub mod database;
pub mod files;
mod leaf;
mod palette;
pub mod save;
pub mod shell;
mod worker;

use std::{future::poll_fn, pin::pin, rc::Rc, task::Poll};

pub use address::Address;
pub use canvas::{Surface, watch_size};
pub use leaf::Leaf;
use leptos::prelude::{document, window};
pub use palette::{Palette, rgb};
use wasm_bindgen::JsCast;
pub use worker::Link;

/// Each worker holds a block of signal, so more of them would cost memory that a hospital computer may lack.
const MOST_ANALYSTS: usize = 4;

/// One worker serves pages and nothing else, so that paging never waits behind analysis.
pub struct Workers {
    pub reader: Rc<Link>,
    /// Lists, opens and exports. That can take long, and is cancelled by restarting it.
    pub clerk: Rc<Link>,
    pub analysts: Vec<Rc<Link>>,
}

impl Workers {
    pub fn start() -> Self {
        Self { clerk: Link::start(), reader: Link::start(), analysts: team() }
    }

    pub fn takes_last_core(&self, link: &Rc<Link>) -> bool {
        self.analysts.len() >= cores().max(2) && self.analysts.last().is_some_and(|last| Rc::ptr_eq(last, link))
    }
}

fn cores() -> usize {
    window().navigator().hardware_concurrency() as usize
}

/// Workers to share a long task among.
pub fn team() -> Vec<Rc<Link>> {
    (0..cores().clamp(1, MOST_ANALYSTS)).map(|_| Link::idle()).collect()
}

pub async fn pause(time: std::time::Duration) {
    let (wake, woken) = futures_channel::oneshot::channel::<()>();
    leptos::prelude::set_timeout(move || drop(wake), time);
    let _ = woken.await;
}

/// Sets a User Timing mark, which scripts wait for.
pub fn mark(name: &str) {
    if let Some(performance) = window().performance() {
        // Only a reserved name is refused.
        let _ = performance.mark(name);
    }
}

/// The outcome of `work`, unless `stop` comes first.
pub async fn unless<T>(stop: impl Future, work: impl Future<Output = T>) -> Option<T> {
    let (mut stop, mut work) = (pin!(stop), pin!(work));
    poll_fn(|context| {
        if stop.as_mut().poll(context).is_ready() { Poll::Ready(None) } else { work.as_mut().poll(context).map(Some) }
    })
    .await
}

/// Once the page has caught up with its state.
pub fn focus(selector: &'static str) {
    leptos::prelude::request_animation_frame(move || {
        if let Some(element) = document().query_selector(selector).ok().flatten() {
            drop(element.unchecked_ref::<web_sys::HtmlElement>().focus());
            element.dyn_ref::<web_sys::HtmlInputElement>().inspect(|input| input.select());
        }
    });
}

/// Gives the keys back to the traces.
pub fn blur() {
    document().active_element().inspect(|element| drop(element.unchecked_ref::<web_sys::HtmlElement>().blur()));
}

/// Scrolls a list no further than it takes to show this element of it.
pub fn reveal(element: &web_sys::Element) {
    scroll_to(element, web_sys::ScrollLogicalPosition::Nearest);
}

pub fn reveal_from_top(element: &web_sys::Element) {
    scroll_to(element, web_sys::ScrollLogicalPosition::Start);
}

fn scroll_to(element: &web_sys::Element, position: web_sys::ScrollLogicalPosition) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(position);
    // Where the side bar lies below the traces, that would scroll them out of sight.
    if window().inner_width().ok().and_then(|width| width.as_f64()).is_some_and(|width| width > 820.0) {
        element.scroll_into_view_with_scroll_into_view_options(&options);
    }
}
