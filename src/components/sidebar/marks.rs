//! The reader's own marks, and notes.

use engine::{Span, review::Mark};
use leptos::prelude::*;

use crate::{
    components::fields::{button, checkbox, time_field},
    layout::words,
    review::Review,
};

const LISTED: usize = 100;
const LABELS: [&str; 8] = ["seizure", "spike", "sharp wave", "spike-and-wave", "slowing", "artifact", "sleep", "event"];

pub fn panel(review: Review) -> AnyView {
    let shown = Memo::new(move |_| {
        let (onset, marks) = (review.view.get().onset, review.marks.read());
        super::window(marks.partition_point(|(_, mark)| mark.span.onset < onset), marks.len(), LISTED)
    });
    let entry = move |(name, mark): &(String, Mark)| {
        let (own, chosen) = (name.clone(), name.clone());
        view! {
            <li data-onset=mark.span.onset data-duration=mark.span.duration>
                <button title=mark.channels.join(", ") aria-current=move || (review.chosen_mark.read().as_ref() == Some(&own)).to_string() on:click=move |_| review.choose_mark(chosen.clone())>
                    <span class="muted">{review.clock.get().label(mark.span.onset)}</span>
                    <span>{review.discreet(&mark.text())}</span>
                    <span class="muted">{(mark.span.duration > 0.0).then(|| words::length(mark.span.duration))}</span>
                </button>
            </li>
        }
    };
    let step = move |text: &'static str, title: &'static str, redo: bool| {
        view! { <button title=title disabled=move || !review.ledger.can_step(redo) on:click=move |_| review.step_history(redo)>{text}</button> }
    };
    let chosen = Memo::new(move |_| review.mark(review.chosen_mark.read().as_ref()?));
    let has_chosen = Memo::new(move |_| chosen.read().is_some());
    let state = move || match review.ledger.trouble.read().is_some() {
        true => "Not stored",
        false if review.ledger.is_saved() => "Saved",
        false => "Saving",
    };
    view! {
        <section aria-label="Marks">
            <div class="line">
                <button title="Marks the selection, or else the cursor (A)" on:click=move |_| review.add_mark()>"Add"</button>
                {[step("Undo", "Undo (Ctrl+Z)", false), step("Redo", "Redo (Ctrl+Y)", true)]}
                <span class="muted small">{state}</span>
            </div>
            {move || has_chosen.get().then(|| untrack(|| editor(review, chosen)))}
            <ul class="entries marks">{move || review.marks.read()[shown.get()].iter().map(entry).collect_view()}</ul>
            <p class="muted small">
                {move || match review.marks.read().len() {
                    0 => "Drag over the traces and press A, to mark what you see.".into(),
                    count if count > LISTED => super::extent(&shown.get(), count),
                    _ => String::new(),
                }}
            </p>
            {notes(review)}
        </section>
    }
    .into_any()
}

/// While the patient is hidden they cannot be edited, since the X would be written back.
pub fn notes(review: Review) -> AnyView {
    let shown = Memo::new(move |_| review.discreet(&review.notes()));
    let is_masked = move || shown.get() != review.notes();
    view! {
        <textarea rows="3" aria-label="Your notes" placeholder="Your notes, for the report" readonly=is_masked prop:value=shown on:input=move |event| review.set_notes(event_target_value(&event)) />
        <p class="muted small" hidden=move || !is_masked()>"These notes name the patient. Show the patient to change them."</p>
    }
    .into_any()
}

fn editor(review: Review, chosen: Memo<Option<Mark>>) -> AnyView {
    let span = move || chosen.read().as_ref().map_or(Span { onset: 0.0, duration: 0.0 }, |mark| mark.span);
    let channels = move || chosen.read().as_ref().map(|mark| mark.channels.clone()).unwrap_or_default();
    let on_label = move |event| {
        let label = event_target_value(&event);
        review.change_mark(|mark| {
            mark.label = Some(label.trim()).filter(|label| !label.is_empty()).unwrap_or("event").into()
        });
    };
    let set_onset = move |onset: f64| {
        // Up to its end this resizes it, and beyond that it moves.
        review.change_mark(|mark| {
            mark.span = if onset < mark.span.end() && mark.span.duration > 0.0 {
                Span::between(onset, mark.span.end())
            } else {
                Span { onset, ..mark.span }
            }
        });
    };
    let lead = move |name: String| {
        let (own, toggled) = (name.clone(), name.clone());
        let set = move |is_on: bool| {
            review.change_mark(|mark| {
                mark.channels.retain(|other| *other != toggled);
                mark.channels.extend(is_on.then(|| toggled.clone()));
            });
        };
        checkbox(name, move || channels().contains(&own), set)
    };
    let names = Memo::new(move |_| {
        let mut names: Vec<String> = review.layout.read().leads.iter().map(|lead| lead.name.clone()).collect();
        names.extend(
            channels().into_iter().filter(|name| !review.layout.read().leads.iter().any(|lead| lead.name == *name)),
        );
        names
    });
    let leads = move || Some(channels().join(", ")).filter(|names| !names.is_empty()).unwrap_or("All leads".into());
    view! {
        <div class="editor" role="group" aria-label="The chosen mark">
            <div class="line">
                <input id="mark-label" list="labels" aria-label="Label" autocomplete="off" maxlength="200" prop:value=move || chosen.get().map(|mark| review.discreet(&mark.label)) on:change=on_label />
                <datalist id="labels">{LABELS.map(|label| view! { <option value=label /> })}</datalist>
                {checkbox("Doubtful", move || chosen.get().is_some_and(|mark| mark.doubtful), move |is_on| review.change_mark(|mark| mark.doubtful = is_on))}
            </div>
            <div class="line">
                {time_field(review, "mark-start", "Mark's start", move || span().onset, set_onset)}
                "to"
                {time_field(review, "mark-end", "Mark's end", move || span().end(), move |end| review.change_mark(|mark| mark.span.duration = end - mark.span.onset))}
                {button("Delete", move || review.delete_mark())}
            </div>
            <div class="line">{super::spikes::search_button(review)}</div>
            <details>
                <summary>{leads}</summary>
                {button("All leads", move || review.change_mark(|mark| mark.channels.clear()))}
                <div class="grid">{move || names.get().into_iter().map(lead).collect_view()}</div>
            </details>
        </div>
    }
    .into_any()
}
