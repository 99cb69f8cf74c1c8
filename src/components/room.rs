use leptos::{ev, prelude::*};

use super::{
    agreement::Agreement,
    annotations::{Annotations, FileNotes},
    findings::Findings,
    keys,
    overview::Overview,
    toolbar::Toolbar,
    traces::Traces,
};
use crate::review::{Desk, Document, Pool, Review};

/// The reading room, for one recording.
#[component]
pub fn Room(desk: Desk, document: Document) -> impl IntoView {
    let review = Review::new(document.opened);
    let pool = Pool::new(desk, review, document.file);
    // The first page has the processor to itself.
    let has_page = Memo::new(move |_| review.page.read().is_some());
    Effect::new(move |_| has_page.get().then(|| untrack(|| pool.run())));
    let listener = window_event_listener(ev::keydown, move |event| keys::handle(desk, review, &event));
    on_cleanup(move || listener.remove());
    view! {
        <main class="review">
            <Toolbar desk review name=document.name />
            <Traces desk review />
            {(review.span_s() > 0.0).then(|| view! { <Overview desk review /> })}
            <aside class="sidebar">
                <Findings desk review pool />
                <FileNotes review />
                <Agreement review />
                <Annotations review />
            </aside>
        </main>
    }
}
