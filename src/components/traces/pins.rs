//! The labels of the spikes on the page, by which they are chosen.

use engine::review::{Answer, Spike};
use leptos::{ev, prelude::*};

use super::Stage;
use crate::{layout::words, review::Onwards};

/// A label that would be nearer than this to the one before is left out, unless it is the chosen one's.
const APART_PX: f64 = 34.0;

pub fn spikes(stage: Stage) -> AnyView {
    let review = stage.review;
    let on_page = Memo::new(move |_| {
        let (view, chosen, mut last) = (review.view.get(), review.spikes.chosen.get(), f64::MIN);
        let apart_s = APART_PX / review.paper.get().map_or(1000.0, |size| size.width) * view.seconds;
        let pin = |&Spike { time, rank, answer, likeness, group, .. }: &Spike| {
            let is_chosen = chosen == Some(time);
            let has_room = time - last >= apart_s && chosen.is_none_or(|chosen| (time - chosen).abs() >= apart_s);
            last = if has_room { time } else { last };
            let text = match (answer, likeness.filter(|_| group.is_none())) {
                (Some(Answer::Yes), _) => "Yes".into(),
                (Some(Answer::No), _) => "No".into(),
                (Some(Answer::Maybe), _) => "Maybe".into(),
                (None, Some(likeness)) => format!("{:.0}%", 100.0 * likeness),
                (None, None) => words::score(rank),
            };
            (has_room || is_chosen).then(|| (time, stage.percent(time), text, is_chosen))
        };
        review.spikes.sorted.read().within(view.span()).iter().filter_map(pin).collect::<Vec<_>>()
    });
    let pin = move |(time, percent, text, is_chosen): (f64, f64, String, bool)| {
        let choose = move |event: ev::PointerEvent| {
            event.stop_propagation();
            review.let_go();
            review.go_to_spike(time, Onwards::Nowhere);
        };
        view! { <div class="pin" class:chosen=is_chosen style:left=format!("{percent}%")><span title="A possible spike. Click to judge it." on:pointerdown=choose>{text}</span></div> }
    };
    view! { {move || on_page.get().into_iter().map(pin).collect_view()} }.into_any()
}
