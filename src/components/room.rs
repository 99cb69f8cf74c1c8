use std::time::Duration;

use leptos::{ev, prelude::*};

use super::{
    controls::Controls,
    details::Details,
    export::ExportSheet,
    intake::UnitQuestion,
    keys,
    leads::LeadsSheet,
    montages::MontageEditor,
    report::Report,
    settings::StorageTrouble,
    sidebar::Sidebar,
    toolbar::Toolbar,
    traces::{Stage, Traces},
    trends::Trends,
};
use crate::review::{Desk, Document, Pool, Review};

/// Paging is stored no more often than this.
const PLACE_PAUSE: Duration = Duration::from_millis(250);

/// The reading room, for one recording.
#[component]
pub fn Room(desk: Desk, document: Document) -> impl IntoView {
    let review = Review::new(desk, document.opened.clone(), document.kept.clone());
    let (pool, stage) = (Pool::new(desk, review, &document), Stage::new(review));
    desk.review.set_value(Some(review));
    Effect::new(move |_| review.analysis.write().attach(desk.attachments.get()));
    // The first page has the processor to itself.
    let has_page = Memo::new(move |_| review.page.read().is_some());
    Effect::new(move |_| has_page.get().then(|| review.bad.get()).map(|bad| untrack(|| pool.begin(bad))));
    remember_place(review, document.kept.record.recording);
    let listener = window_event_listener(ev::keydown, move |event| keys::handle(review, &event));
    on_cleanup(move || listener.remove());
    view! {
        <main class="review">
            <header class="toolbar"><Toolbar review name=document.name.clone() /><Controls review /></header>
            <div class="questions">
                {document.opened.info.unit_doubt.map(|doubt| view! { <UnitQuestion desk doubt /> })}
                <StorageTrouble review />
            </div>
            <Traces stage />
            {(review.span_s() > 0.0).then(|| view! { <Trends review /> })}
            <Sidebar review pool />
            <Details desk review />
            <ExportSheet review stage name=document.name.clone() />
            <LeadsSheet review />
            <MontageEditor review />
            <Report review name=document.name />
        </main>
    }
}

/// A change is stored at once, and those that follow quickly are stored together.
fn remember_place(review: Review, fingerprint: String) {
    let (storage, latest) = (review.desk.storage, std::rc::Rc::new(std::cell::RefCell::new(None)));
    let remember = move |place: &crate::layout::settings::Place| {
        if latest.replace(Some(place.clone())).is_none() {
            storage.save_place(fingerprint.clone(), place);
            let (latest, fingerprint) = (latest.clone(), fingerprint.clone());
            set_timeout(
                move || latest.take().iter().for_each(|place| storage.save_place(fingerprint.clone(), place)),
                PLACE_PAUSE,
            );
        }
    };
    Effect::watch(move || review.place(), move |place, _, _| remember(place), false);
}
