//! The labels of the reader's marks, by which they are moved and resized.

use engine::{Span, review::Mark};
use leptos::{ev, prelude::*};
use web_sys::Element;

use super::Stage;
use crate::draw::picture::marks_within;

/// Labels that would lie on each other go on this many lines.
const LINES: usize = 3;
const LABEL_PX: f64 = 70.0;

/// Whether a grip moves a mark's onset, and its end.
type Grip = (bool, bool);

pub fn marks(stage: Stage) -> AnyView {
    let review = stage.review;
    let on_page = Memo::new(move |_| {
        let (view, mut ends) = (review.view.get(), [f64::MIN; LINES]);
        let label_s = LABEL_PX / review.paper.get().map_or(1000.0, |size| size.width) * view.seconds;
        let place = |(name, mark): (String, Mark)| {
            let line = ends.iter().position(|&end| end <= mark.span.onset).unwrap_or(0);
            ends[line] = mark.span.end().max(mark.span.onset.max(view.onset) + label_s);
            (name, mark, line)
        };
        marks_within(review, view.span()).into_iter().map(place).collect::<Vec<_>>()
    });
    view! { {move || on_page.get().into_iter().map(|(name, mark, line)| handle(stage, name, mark, line)).collect_view()} }.into_any()
}

fn handle(stage: Stage, name: String, mark: Mark, line: usize) -> AnyView {
    let (review, name, first) = (stage.review, StoredValue::new(name), mark.span);
    // The ledger hears of a drag only at its end, so that one undo takes it back.
    let (span, held) = (RwSignal::new(first), StoredValue::new(None::<(Grip, i32)>));
    let press = move |grip: Grip, event: ev::PointerEvent| {
        event.stop_propagation();
        if event.button() == 0 && event_target::<Element>(&event).set_pointer_capture(event.pointer_id()).is_ok() {
            held.set_value(Some((grip, event.client_x())));
            review.choose_mark(name.get_value());
        }
    };
    let drag = move |event: ev::PointerEvent| {
        if let Some((((onset, end), x), size)) = held.get_value().zip(review.paper.get_untracked()) {
            let shift = f64::from(event.client_x() - x) / size.width * review.view.get_untracked().seconds;
            let moved =
                [(first.onset, onset), (first.end(), end)].map(|(time, moves)| if moves { time + shift } else { time });
            let [a, b] = moved.map(|time| time.clamp(0.0, review.span_s()));
            span.set(Span::between(a.min(b), a.max(b)));
        }
    };
    let release = move |_| {
        if held.try_update_value(Option::take).flatten().is_some() && span.get_untracked() != first {
            review.change_mark(|mark| mark.span = span.get_untracked());
        }
    };
    let is_doubtful = mark.doubtful;
    let is_off_page = move |time: f64| !(0.0..=100.0).contains(&stage.percent(time));
    let edge = move |time: fn(Span) -> f64| stage.percent(time(span.get())).clamp(-0.5, 100.5);
    view! {
        <div
            class="handle"
            class:doubtful=is_doubtful
            class:chosen=move || review.chosen_mark.read().as_ref() == Some(&name.read_value())
            style:left=move || format!("{}%", edge(|span| span.onset))
            style:width=move || format!("{}%", edge(|span| span.end()) - edge(|span| span.onset))
            style:--line=line.to_string()
            on:pointermove=drag
            on:lostpointercapture=release
        >
            <span class="grip first" hidden=move || first.duration == 0.0 || is_off_page(first.onset) on:pointerdown=move |event| press((true, false), event) />
            <span class="text" on:pointerdown=move |event| press((true, true), event)><span>{move || review.discreet(&mark.text())}</span></span>
            <span class="grip last" hidden=move || is_off_page(first.end()) on:pointerdown=move |event| press((false, true), event) />
        </div>
    }
    .into_any()
}
