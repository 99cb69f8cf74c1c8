//! What the file says, and what the reader has to say about the file.

use engine::{Annotation, Attachment};
use leptos::prelude::*;
use plots::elapsed;

use super::intake::FileButton;
use crate::{
    layout::words,
    review::{Desk, Review, Sheet},
};

const LISTED: usize = 300;
const WARNINGS_SHOWN: usize = 3;

/// A long list is shown a part at a time, around the page on screen.
#[component]
pub fn Annotations(desk: Desk, review: Review) -> impl IntoView {
    let count = Memo::new(move |_| review.analysis.read().annotations().len());
    let first = Memo::new(move |_| {
        let onset = review.view.get().onset;
        let here = review.analysis.read().annotations().partition_point(|note| note.onset < onset);
        let half = LISTED / 2;
        if count.get() <= LISTED { 0 } else { here.saturating_sub(5) / half * half }
    });
    let listed = Memo::new(move |_| -> Vec<Annotation> {
        review.analysis.read().annotations().iter().skip(first.get()).take(LISTED).cloned().collect()
    });
    let entry = move |Annotation { onset, duration, text, channels, .. }| {
        view! {
            <li>
                <button title=channels.join(", ") on:click=move |_| review.show(onset)>
                    <span class="muted">{elapsed(onset)}</span>
                    <span>{text}</span>
                    <span class="muted">{duration.filter(|&seconds| seconds > 0.0).map(words::length)}</span>
                </button>
            </li>
        }
    };
    let extent = move || match (listed.read().len(), count.get()) {
        _ if !review.analysis.read().has_all_annotations() => format!("{} so far", count.get()),
        (shown, all) if shown == all => all.to_string(),
        (shown, all) => format!("{}–{} of {all}", first.get() + 1, first.get() + shown),
    };
    let attached = move |(index, Attachment { name, format, annotations, .. }): (usize, &Attachment)| {
        view! {
            <li class="spread small">
                <span title=format.clone()>{format!("{} from {name}", annotations.len())}</span>
                <button class="link" aria-label=format!("Remove {name}") on:click=move |_| drop(desk.attachments.write().remove(index))>"Remove"</button>
            </li>
        }
    };
    view! {
        <section aria-label="Annotations">
            <div class="spread">
                <h2>"Annotations"</h2>
                <span class="muted small" title="The list follows the page">{extent}</span>
            </div>
            <ul class="annotations">{move || listed.get().into_iter().map(entry).collect_view()}</ul>
            <ul>{move || desk.attachments.read().iter().enumerate().map(attached).collect_view()}</ul>
            <p class="small"><FileButton desk label="Add an annotation file" /></p>
        </section>
    }
}

/// The first few warnings. The doubt about the unit has a place of its own.
#[component]
pub fn FileNotes(desk: Desk, review: Review) -> impl IntoView {
    let notes = Memo::new(move |_| {
        let doubt = review.opened.read_value().info.unit_doubt.clone().map(|doubt| doubt.reason);
        review.warnings().into_iter().filter(|note| Some(note) != doubt.as_ref()).collect::<Vec<_>>()
    });
    let link =
        move || if notes.read().len() > WARNINGS_SHOWN { format!("All {}", notes.read().len()) } else { "More".into() };
    let shown =
        move || notes.get().into_iter().take(WARNINGS_SHOWN).map(|note| view! { <li>{note}</li> }).collect_view();
    view! {
        <section aria-label="About this file" hidden=move || notes.read().is_empty()>
            <div class="spread">
                <h2>"About this file"</h2>
                <button class="link small" on:click=move |_| desk.show(Sheet::Details)>{link}</button>
            </div>
            <ul class="notes small">{shown}</ul>
        </section>
    }
}
