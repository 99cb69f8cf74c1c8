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
    personal, quality,
    report::Report,
    settings::StorageTrouble,
    sidebar::Sidebar,
    toolbar::Toolbar,
    traces::{Stage, Traces},
    trends::Trends,
};
use crate::{
    lab::Lab,
    review::{Desk, Document, Pool, Review},
};

/// Paging is stored no more often than this.
const PLACE_PAUSE: Duration = Duration::from_millis(250);

const LONGEST_WAIT: Duration = Duration::from_millis(700);
/// From a frame's start until it is seen.
const TO_THE_SCREEN: Duration = Duration::from_millis(32);

/// The reading room, for one recording.
#[component]
pub fn Room(desk: Desk, document: Document) -> impl IntoView {
    let review = Review::new(desk, document.opened.clone(), document.kept.clone());
    let (pool, stage) = (Pool::new(desk, review, &document), Stage::new(review));
    desk.review.set_value(Some(review));
    review.keep_pace();
    review.keep_measuring();
    Effect::new(move |_| {
        let mut attachments = desk.attachments.get();
        attachments.retain(|file| !desk.only_compared.read().contains(&file.name));
        review.analysis.write().attach(attachments);
    });
    // The first page has the processor to itself. If it does not come, the rest must still be within reach.
    let (has_page, is_late) = (Memo::new(move |_| review.page.read().is_some()), RwSignal::new(false));
    let go_on_after = move |wait| set_timeout(move || _ = is_late.try_set(true), wait);
    go_on_after(LONGEST_WAIT);
    Effect::new(move |_| has_page.get().then(|| request_animation_frame(move || go_on_after(TO_THE_SCREEN))));
    let is_under_way = Memo::new(move |_| is_late.get());
    Effect::new(move |_| is_under_way.get().then(|| review.bad.get()).map(|bad| untrack(|| pool.begin(bad))));
    let name = document.name.clone();
    let rest = move || {
        review.keep_personal();
        view! {
            <Sidebar review pool />
            <Details desk review />
            <ExportSheet review stage name=name.clone() />
            <LeadsSheet review />
            <MontageEditor review />
            {[quality::sheet(review), personal::sheet(review)]}
            <Report review name=name.clone() />
        }
    };
    remember_place(review, document.kept.record.recording);
    let listener = window_event_listener(ev::keydown, move |event| {
        // A key may need a field of the sidebar, or what is typed next would be taken for commands.
        is_late.set(true);
        keys::handle(review, &event);
    });
    on_cleanup(move || listener.remove());
    view! {
        <main class="review">
            <header class="toolbar"><Toolbar review name=document.name.clone() /><Controls review /></header>
            <div class="questions">
                {document.opened.info.unit_doubt.map(|doubt| view! { <UnitQuestion desk doubt /> })}
                <StorageTrouble review />
                {use_context::<Lab>().and_then(|lab| lab.offer_replay(&document.name, &document.opening.given))}
            </div>
            <Traces stage />
            {(review.span_s() > 0.0).then(|| view! { <Trends review is_under_way /> })}
            {move || is_under_way.get().then(|| untrack(&rest))}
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
