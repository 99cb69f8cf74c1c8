//! A picture of the traces at an event.

use engine::{Event, PageRequest, Reply, Request, Span};
use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::save::PictureUrl,
    draw::{picture, traces::Gain},
    layout::{gain, rows::Rows, words},
    review::Review,
};

const PICTURE_S: f64 = 10.0;
/// With the leads' names it fills the width of A4 or Letter, in CSS pixels.
const PICTURE_WIDTH: f64 = 600.0;
const ROW_HEIGHT: f64 = 19.0;
const MOST_HEIGHT: f64 = 860.0;

/// Ten seconds from just before the onset, in the montage and the filters that are in use.
pub fn traces_of(review: Review, Event { annotation, .. }: &Event, waiting: RwSignal<usize>) -> AnyView {
    waiting.update_untracked(|waiting| *waiting += 1);
    let chains: Vec<u8> = review.layout.read().leads.iter().map(|lead| lead.chain).collect();
    let height = (ROW_HEIGHT * (chains.len() as f64 + 4.0)).clamp(160.0, MOST_HEIGHT);
    let (rows, page) = (Rows::new(&chains, 0, height), RwSignal::new(None));
    let span = Span { onset: (annotation.onset - 2.0).floor().max(0.0), duration: PICTURE_S };
    let request = PageRequest {
        display: review.display.get(),
        leads: rows.leads.clone(),
        span,
        columns: 3 * PICTURE_WIDTH as u32,
    };
    let reader = review.desk.reader();
    spawn_local(async move {
        match reader.ask(&Request::Page(request)).await {
            Ok(Reply::Page(arrived)) => drop(page.try_set(Some(*arrived))),
            _ => drop(waiting.try_update(|waiting| *waiting = waiting.saturating_sub(1))),
        }
    });
    let (url, is_counted) = (StoredValue::new_local(None), StoredValue::new(false));
    let source = move || {
        let page = page.get()?;
        let typical_uv = crate::draw::traces::typical_uv(&page, review.layout.read().leads.get(rows.leads.clone())?);
        let gain = Gain {
            uv_per_mm: gain::fitting(typical_uv, rows.height / gain::CSS_PX_PER_MM),
            px_per_mm: gain::CSS_PX_PER_MM,
            ..picture::gain(review)
        };
        url.set_value(PictureUrl::of_svg(&picture::page(review, &page, &rows, (PICTURE_WIDTH, height), gain)).ok());
        url.read_value().as_ref().map(|url| url.0.clone())
    };
    let on_load = move |_| {
        if !std::mem::replace(&mut *is_counted.write_value(), true) {
            waiting.update(|waiting| *waiting = waiting.saturating_sub(1));
        }
    };
    let length = annotation.duration.map(|seconds| format!(" for {}", words::length(seconds))).unwrap_or_default();
    let caption =
        format!("{} at {}{length}", review.discreet(&annotation.text), review.clock.get().label(annotation.onset));
    view! { <figure><figcaption>{caption.clone()}</figcaption><img alt=format!("Traces of the {caption}") src=source on:load=on_load /></figure> }.into_any()
}
