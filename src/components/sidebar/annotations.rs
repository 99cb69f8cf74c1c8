//! What the file says, and what the reader has to say about the file.

use std::time::Duration;

use engine::{Annotation, Attachment};
use leptos::prelude::*;

use crate::{
    components::intake::FileButton,
    layout::words,
    review::{Review, Sheet},
};

const LISTED: usize = 100;
const WARNINGS_SHOWN: usize = 3;

/// A long list is shown a part at a time, around the page on screen.
pub fn panel(review: Review) -> AnyView {
    let (desk, search) = (review.desk, RwSignal::new(String::new()));
    let matching = Memo::new(move |_| -> Vec<usize> {
        let (wanted, all) = (search.read().trim().to_lowercase(), review.annotations.read());
        (0..all.len()).filter(|&index| wanted.is_empty() || all[index].text.to_lowercase().contains(&wanted)).collect()
    });
    let before_page = move || {
        let (onset, all) = (review.view.get().onset, review.annotations.read());
        matching.read().partition_point(|&index| all[index].onset < onset)
    };
    let shown = Memo::new(move |_| super::window(before_page(), matching.read().len(), LISTED));
    let listed = Memo::new(move |_| -> Vec<Annotation> {
        matching.read()[shown.get()].iter().map(|&index| review.annotations.read()[index].clone()).collect()
    });
    let next = Memo::new(move |_| before_page().min(shown.get().end.saturating_sub(1)));
    let turns = StoredValue::new(0_u32);
    Effect::watch(
        move || next.get(),
        move |&next, _, _| {
            let selector =
                format!(".annotations li:nth-child({})", next.saturating_sub(shown.get_untracked().start) + 1);
            let (turn, wait) = (turns.get_value() + 1, Duration::from_millis(if review.is_paging() { 80 } else { 0 }));
            turns.set_value(turn);
            // Scrolling takes a good part of a frame, so it waits while pages fly by.
            let reveal = move || document().query_selector(&selector).ok().flatten().inspect(crate::browser::reveal);
            set_timeout(move || _ = (turns.try_get_value() == Some(turn)).then(reveal), wait);
        },
        false,
    );
    let entry = move |Annotation { onset, duration, text, channels, .. }| {
        view! {
            <li>
                <button title=channels.join(", ") on:click=move |_| review.show(onset)>
                    <span class="muted">{review.clock.get().label(onset)}</span>
                    <span>{text}</span>
                    <span class="muted">{duration.filter(|&seconds| seconds > 0.0).map(words::length)}</span>
                </button>
            </li>
        }
    };
    // Enter goes to the next match that the page has not yet come to, and round to the first.
    let on_submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let (matching, all) = (matching.read_untracked(), review.annotations.read_untracked());
        review.change_view(|view, timeline| {
            let mut views = matching.iter().map(|&index| view.showing(all[index].onset, timeline));
            views.clone().find(|next| next.onset > view.onset).or(views.next()).unwrap_or(view)
        });
    };
    let is_whole = Memo::new(move |_| review.analysis.read().has_all_annotations());
    let count =
        move || super::extent(&shown.get(), matching.read().len()) + if is_whole.get() { "" } else { " so far" };
    let attached = move |(index, attachment): (usize, &Attachment)| {
        let name = super::compare::name_of(review, index, attachment);
        view! {
            <li class="spread small">
                <span title=attachment.format.clone()>{format!("{} from {name}", attachment.annotations.len())}</span>
                <button class="link" aria-label=format!("Remove {name}") on:click=move |_| drop(desk.attachments.write().remove(index))>"Remove"</button>
            </li>
        }
    };
    view! {
        <section aria-label="Annotations">
            <form class="spread" on:submit=on_submit>
                <input id="search" type="search" placeholder="Search" aria-label="Search the annotations" autocomplete="off" bind:value=search />
                <span class="muted small nowrap" title="The list follows the page">{count}</span>
            </form>
            <ul>{move || desk.attachments.read().iter().enumerate().map(attached).collect_view()}</ul>
            <ul class="entries annotations">{move || listed.get().into_iter().map(entry).collect_view()}</ul>
            <p class="small"><FileButton desk label="Add an annotation file" /></p>
        </section>
    }
    .into_any()
}

/// The first few warnings. The doubt about the unit has a place of its own.
#[component]
pub fn FileNotes(review: Review) -> impl IntoView {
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
                <button class="link small" on:click=move |_| review.desk.show(Sheet::Details)>{link}</button>
            </div>
            <ul class="notes small">{shown}</ul>
        </section>
    }
}
