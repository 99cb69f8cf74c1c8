use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent};

use crate::review::{Desk, Review, Sheet};

/// What the help sheet lists.
pub const KEYS: [(&str, &str, &str); 8] = [
    ("Next or previous page", "→ ←", "Wheel, or drag the traces"),
    ("One second on or back", "Shift+→ Shift+←", ""),
    ("Start or end", "Home End", "Click the overview to go anywhere"),
    ("Taller or smaller traces", "↑ ↓", "Shift and wheel"),
    ("Fit the traces to their rows", "F", ""),
    ("Fewer or more seconds on the page", "+ -", "Ctrl and wheel"),
    ("Next or previous finding", "N P", "Click it in the list"),
    ("Switch montage", "M", ""),
];

pub fn handle(desk: Desk, review: Review, event: &KeyboardEvent) {
    let key = event.key().to_lowercase();
    if event.ctrl_key()
        || event.meta_key()
        || event.alt_key()
        || desk.sheet.get_untracked().is_some()
        || control_needs(&key, event)
    {
        return;
    }
    let nudge = |seconds: f64| review.change_view(|view, timeline| view.moved(seconds, timeline));
    match key.as_str() {
        "arrowright" if event.shift_key() => nudge(1.0),
        "arrowleft" if event.shift_key() => nudge(-1.0),
        "arrowright" | "pagedown" => review.turn(1.0),
        "arrowleft" | "pageup" => review.turn(-1.0),
        "home" => review.show(0.0),
        "end" => review.show(review.span_s()),
        "arrowup" => review.step_gain(true),
        "arrowdown" => review.step_gain(false),
        "f" => review.fit.notify(),
        "+" | "=" => review.step_timebase(false),
        "-" => review.step_timebase(true),
        "n" => review.step_finding(true),
        "p" => review.step_finding(false),
        "m" => review.next_montage(),
        "?" => desk.sheet.set(Some(Sheet::Keys)),
        _ => return,
    }
    event.prevent_default();
}

/// A focused list keeps the up and down arrows, and a focused slider all four.
fn control_needs(key: &str, event: &KeyboardEvent) -> bool {
    let focused = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    let is = |selector: &str| focused.as_ref().is_some_and(|element| element.matches(selector).unwrap_or(false));
    match key {
        "arrowup" | "arrowdown" => is("select, [type=range]"),
        "arrowleft" | "arrowright" | "home" | "end" => is("[type=range]"),
        _ => false,
    }
}
