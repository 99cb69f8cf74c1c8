//! The browser's facilities, wrapped for the rest of the page.

mod canvas;
pub mod files;
pub mod save;
mod worker;

use std::rc::Rc;

pub use canvas::{Palette, Size, Surface, watch_size};
use leptos::prelude::window;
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
        let cores = window().navigator().hardware_concurrency() as usize;
        let (clerk, reader) = (Link::start(), Link::start());
        Self { clerk, reader, analysts: (0..cores.clamp(2, MOST_ANALYSTS)).map(|_| Link::start()).collect() }
    }
}

/// Sets a User Timing mark, which scripts wait for.
pub fn mark(name: &str) {
    if let Some(performance) = window().performance() {
        // Only a reserved name is refused.
        let _ = performance.mark(name);
    }
}
