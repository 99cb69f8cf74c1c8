use engine::review::Answer;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent};

use crate::{
    browser,
    review::{Review, Sheet, Tab, Tool},
};

/// An action, its keys, and the mouse or finger.
pub type Help = (&'static str, &'static str, &'static str);

/// What the help sheet lists, by heading.
pub const KEYS: [(&str, &[Help]); 4] = [
    (
        "Move",
        &[
            ("Next or previous page", "→ ←", "Wheel, or swipe"),
            ("One second on or back", "Shift+→ Shift+←", ""),
            ("Start or end", "Home End", "Click the trends to go anywhere"),
            ("Go to a time", "G", ""),
            ("Turn the pages automatically", "P", ""),
            ("Zoom the trends in or out", "Z Shift+Z", "Wheel on the trends"),
            ("Search the annotations", "/", ""),
        ],
    ),
    (
        "Show",
        &[
            ("Taller or smaller traces; fit them", "↑ ↓ F", "Shift and wheel"),
            ("Fewer or more seconds on the page", "+ -", "Ctrl and wheel"),
            ("Next or previous montage", "M Shift+M", ""),
            ("Hide leads, mark electrodes bad", "L", "Click a lead's name"),
            ("Hide or show artifacts; signal quality", "X Shift+X", ""),
            ("Polarity; time of day; hide the patient", "I C H", ""),
        ],
    ),
    (
        "Measure and mark",
        &[
            ("Select, ruler or move", "T", "Then drag on the traces"),
            ("Cursor back or on by 0.1 s; by 1 s", ", . < >", "Click the traces"),
            ("Select from or to the cursor", "[ ]", "Drag over some leads or all"),
            ("Mark the selection, or the cursor", "A", "Drag a mark's label to move it, its ends to resize it"),
            ("Previous or next mark; delete it", "Q W Delete", ""),
            ("Let go of all that, or leave a field", "Esc", ""),
        ],
    ),
    (
        "Review",
        &[
            ("Next or previous seizure, or spike of an open group", "J K", "Click it in the list"),
            ("Next or previous spike in time", "S Shift+S", "Click its label on the traces"),
            ("Yes, no or maybe (unsure)", "Y N U", ""),
            ("The same for the rest of the open group", "Shift+Y Shift+N Shift+U", ""),
            ("Find more like the chosen wave", "D", ""),
            ("Undo or redo", "Ctrl+Z Ctrl+Y", ""),
            ("Export; report", "E R", ""),
        ],
    ),
];

pub fn handle(review: Review, event: &KeyboardEvent) {
    let (key, desk, shift) = (event.key().to_lowercase(), review.desk, event.shift_key());
    let focused = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    let is = |selector: &str| focused.as_ref().is_some_and(|element| element.matches(selector).unwrap_or(false));
    // Many keyboards need AltGr for the brackets, which Windows reports as Ctrl and Alt.
    let is_chord = (event.ctrl_key() || event.meta_key() || event.alt_key()) && !matches!(key.as_str(), "[" | "]");
    if desk.sheet.get_untracked().is_some() || desk.address.is_in_lab.get_untracked() {
        return;
    } else if is("textarea, input:not([type]), [type=search]") {
        if key == "escape" || key == "enter" && is("#mark-label") {
            browser::blur();
        } else if key == "enter" && is("#position") {
            // Once it has been read. A time that is refused keeps the focus, and its message.
            let is_taken = || document().query_selector("#position:focus:valid").is_ok_and(|found| found.is_some());
            request_animation_frame(move || _ = is_taken().then(browser::blur));
        }
        return;
    } else if is_chord && matches!(key.as_str(), "z" | "y") && !event.alt_key() {
        review.step_history(key == "y" || shift);
        return event.prevent_default();
    } else if is_chord || control_needs(&key, is) {
        return;
    }
    let nudge = |seconds: f64| review.change_view(|view, timeline| view.moved(seconds, timeline));
    let move_cursor = |seconds: f64| review.put_cursor(review.here() + seconds);
    let is_for_group = shift && review.spikes.open.read_untracked().is_some();
    let answer = |answer| if is_for_group { review.answer_group(answer) } else { review.answer(answer) };
    match key.as_str() {
        "arrowright" if shift => nudge(1.0),
        "arrowleft" if shift => nudge(-1.0),
        "arrowright" | "pagedown" => review.turn(1.0),
        "arrowleft" | "pageup" => review.turn(-1.0),
        "home" => review.show(0.0),
        "end" => review.show(review.span_s()),
        "g" => browser::focus("#position"),
        "p" => review.is_playing.update(|is| *is ^= true),
        "z" => review.zoom_trends(if shift { 2.0 } else { 0.5 }, review.here()),
        "/" => {
            review.tab.set(Tab::Annotations);
            browser::focus("#search");
        }
        "arrowup" | "arrowdown" => review.step_gain(key == "arrowup"),
        "f" => review.fit.notify(),
        "+" | "=" | "-" => review.step_timebase(key == "-"),
        "m" => review.step_montage(!shift),
        "l" => desk.show(Sheet::Leads),
        "x" if shift => desk.show(Sheet::Quality),
        "x" => desk.toggle(|settings| &mut settings.hide_artifacts),
        "i" => desk.toggle(|settings| &mut settings.positive_up),
        "c" => desk.toggle(|settings| &mut settings.time_of_day),
        "h" => desk.toggle(|settings| &mut settings.hide_patient),
        "t" => review.tool.update(|tool| *tool = [Tool::Ruler, Tool::Move, Tool::Select][*tool as usize]),
        "," | "." => move_cursor(if key == "." { 0.1 } else { -0.1 }),
        "<" | ">" => move_cursor(if key == ">" { 1.0 } else { -1.0 }),
        "[" | "]" => review.select_to_cursor(key == "]"),
        "a" => review.add_mark(),
        "q" | "w" => review.step_mark(key == "w"),
        "delete" | "backspace" => review.delete_mark(),
        "escape" => {
            review.let_go();
            review.spikes.close();
        }
        "s" => review.step_spike(!shift),
        "d" => review.find_alike(untrack(|| review.spot_at_hand())),
        "j" | "k" => review.step_finding(key == "j"),
        // A key that is held down must not answer findings that nobody has seen.
        "y" | "n" | "u" if event.repeat() => {}
        "y" => answer(Answer::Yes),
        "n" => answer(Answer::No),
        "u" => answer(Answer::Maybe),
        "e" => desk.show(Sheet::Export),
        "r" => desk.show(Sheet::Report),
        "?" => desk.show(Sheet::Keys),
        _ => return,
    }
    event.prevent_default();
}

/// A focused list keeps the up and down arrows, and a focused slider all four.
fn control_needs(key: &str, is: impl Fn(&str) -> bool) -> bool {
    match key {
        "arrowup" | "arrowdown" => is("select, [type=range]"),
        "arrowleft" | "arrowright" | "home" | "end" => is("[type=range]"),
        _ => false,
    }
}
