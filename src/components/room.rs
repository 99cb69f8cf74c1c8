use leptos::{ev, prelude::*};

use super::{
    agreement::Agreement,
    annotations::{Annotations, FileNotes},
    details::Details,
    export::ExportSheet,
    findings::Findings,
    intake::UnitQuestion,
    keys,
    overview::Overview,
    toolbar::Toolbar,
    traces::Traces,
};
use crate::review::{Desk, Document, Pool, Review};

/// The reading room, for one recording.
#[component]
pub fn Room(desk: Desk, document: Document) -> impl IntoView {
    let doubt = document.opened.info.unit_doubt.clone();
    let review = Review::new(document.opened, desk.view);
    let pool = Pool::new(desk, review, document.handle);
    Effect::new(move |_| review.analysis.write().attach(desk.attachments.get()));
    // The first page has the processor to itself.
    let has_page = Memo::new(move |_| review.page.read().is_some());
    Effect::new(move |_| has_page.get().then(|| untrack(|| pool.run())));
    let listener = window_event_listener(ev::keydown, move |event| keys::handle(desk, review, &event));
    on_cleanup(move || listener.remove());
    view! {
        <main class="review">
            <Toolbar desk review name=document.name.clone() />
            {doubt.map(|doubt| view! { <UnitQuestion desk doubt /> })}
            <Traces desk review />
            {(review.span_s() > 0.0).then(|| view! { <Overview desk review /> })}
            <aside class="sidebar">
                <Findings desk review pool />
                <FileNotes desk review />
                <Agreement review />
                <Annotations desk review />
            </aside>
            <Details desk review />
            <ExportSheet desk review name=document.name />
        </main>
    }
}
