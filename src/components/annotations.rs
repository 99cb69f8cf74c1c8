//! What the file says, and what the reader has to say about the file.

use engine::Annotation;
use leptos::prelude::*;
use plots::elapsed;

use crate::{layout::words, review::Review};

const LISTED: usize = 300;

/// A long list is shown a part at a time, around the page on screen.
#[component]
pub fn Annotations(review: Review) -> impl IntoView {
    let count = Memo::new(move |_| review.analysis.read().annotations().annotations.len());
    let first = Memo::new(move |_| {
        let onset = review.view.get().onset;
        let here = review.analysis.read().annotations().annotations.partition_point(|note| note.onset < onset);
        let half = LISTED / 2;
        if count.get() <= LISTED { 0 } else { here.saturating_sub(5) / half * half }
    });
    let listed = Memo::new(move |_| -> Vec<Annotation> {
        review.analysis.read().annotations().annotations.iter().skip(first.get()).take(LISTED).cloned().collect()
    });
    let entry = move |Annotation { onset, duration, text }| {
        view! {
            <li>
                <button on:click=move |_| review.show(onset)>
                    <span class="muted">{elapsed(onset)}</span>
                    <span>{text}</span>
                    <span class="muted">{duration.filter(|&seconds| seconds > 0.0).map(words::length)}</span>
                </button>
            </li>
        }
    };
    let extent = move || match (listed.read().len(), count.get()) {
        (shown, all) if shown == all => all.to_string(),
        (shown, all) => format!("{}–{} of {all}", first.get() + 1, first.get() + shown),
    };
    view! {
        <section aria-label="Annotations" hidden=move || count.get() == 0>
            <div class="spread">
                <h2>"Annotations"</h2>
                <span class="muted small" title="The list follows the page">{extent}</span>
            </div>
            <ul class="annotations">{move || listed.get().into_iter().map(entry).collect_view()}</ul>
        </section>
    }
}

#[component]
pub fn FileNotes(review: Review) -> impl IntoView {
    let notes = Memo::new(move |_| {
        let mut notes = review.opened.read_value().info.warnings.clone();
        notes.extend(review.analysis.read().annotations().warning());
        let missing = review.with_montage(|montage| montage.missing.join(", "));
        notes.extend((!missing.is_empty()).then(|| format!("The file lacks the electrodes for {missing}.")));
        notes
    });
    view! {
        <section aria-label="About this file" hidden=move || notes.read().is_empty()>
            <h2>"About this file"</h2>
            <ul class="notes small">{move || notes.get().into_iter().map(|note| view! { <li>{note}</li> }).collect_view()}</ul>
        </section>
    }
}
