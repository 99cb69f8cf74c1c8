//! The sheet on which a file is put together and saved.

mod choices;

use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    dialog::{Dialog, bullets},
    fields,
    intake::Busy,
    traces::Stage,
};
use crate::{
    browser::save,
    review::{Review, Saved, Sheet},
};
use choices::{Choices, What};

#[component]
pub fn ExportSheet(review: Review, stage: Stage, name: String) -> impl IntoView {
    view! { <Dialog desk=review.desk sheet=Sheet::Export title="Export" class="narrow export">{form(review, stage, name.clone())}</Dialog> }
}

fn radio<T: Copy + PartialEq + Send + Sync + 'static>(
    group: &'static str,
    chosen: RwSignal<T>,
    value: T,
    text: &str,
) -> AnyView {
    view! {
        <label>
            <input type="radio" name=group prop:checked=move || chosen.get() == value on:change=move |_| chosen.set(value) />
            {text.to_owned()}
        </label>
    }
    .into_any()
}

fn checkbox(checked: RwSignal<bool>, text: &'static str) -> AnyView {
    fields::checkbox(text, move || checked.get(), move |is_on| checked.set(is_on))
}

fn group(title: &'static str, is_shown: impl Fn() -> bool + Send + 'static, controls: Vec<AnyView>) -> AnyView {
    view! { <fieldset hidden=move || !is_shown()><legend>{title}</legend>{controls}</fieldset> }.into_any()
}

fn form(review: Review, stage: Stage, name: String) -> impl IntoView {
    let desk = review.desk;
    let (choices, outcome) = (Choices::new(review), RwSignal::new(None::<Saved>));
    let is = move |kinds: &'static [What]| move || kinds.contains(&choices.what.get());
    let kinds = [
        (What::Review, "Your review, to go on with elsewhere"),
        (What::Picture, "This page of traces, as a picture"),
        (What::Recording, "The recording, as EDF+ or BDF+"),
        (What::Findings, "The detectors' findings"),
        (What::Marks, "Your marks, and the annotations"),
        (What::Bands, "Band powers, as CSV"),
        (What::Scores, "The seizure score for each second, as CSV"),
    ];
    let typed = |value: RwSignal<String>, label: &'static str| {
        view! { <input size="8" aria-label=label bind:value=value on:input=move |_| choices.is_clip.set(true) /> }
    };
    let clip = view! {
        <div class="line">
            {radio("part", choices.is_clip, true, "From")}{typed(choices.from, "Clip start")}"to"{typed(choices.to, "Clip end")}
        </div>
    };
    let shown = format!("As on the page: {}, filtered", review.display.read().montage.name());
    let window = view! { <label>"A row for every " <input size="4" inputmode="decimal" bind:value=choices.window /> " s"</label> };
    let has_depth_choice = move || is(&[What::Recording])() && review.opened.read_value().has_fine_samples;
    let groups = [
        group("What", || true, kinds.map(|(what, text)| radio("what", choices.what, what, text)).into()),
        group(
            "Part",
            is(&[What::Recording, What::Bands, What::Scores]),
            vec![radio("part", choices.is_clip, false, "All of it"), clip.into_any()],
        ),
        group(
            "Signals",
            is(&[What::Recording]),
            vec![
                radio("signals", choices.as_shown, false, "As recorded"),
                radio("signals", choices.as_shown, true, &shown),
            ],
        ),
        group(
            "Samples",
            has_depth_choice,
            vec![
                radio("bits", choices.bdf, true, "24 bits (BDF+)"),
                radio("bits", choices.bdf, false, "16 bits (EDF+), unless 24 are kept as recorded"),
            ],
        ),
        group(
            "Form",
            is(&[What::Findings, What::Marks]),
            vec![
                radio("form", choices.szcore, false, "CSV"),
                radio("form", choices.szcore, true, "SzCORE TSV, which holds seizures only"),
            ],
        ),
        group(
            "Form",
            is(&[What::Picture]),
            vec![radio("picture", choices.svg, false, "PNG"), radio("picture", choices.svg, true, "SVG")],
        ),
        group("With", is(&[What::Marks]), vec![checkbox(choices.with_annotations, "The recording's annotations")]),
        group("Rows", is(&[What::Bands]), vec![window.into_any()]),
        group("With", is(&[What::Scores]), vec![checkbox(choices.with_features, "Each lead's features")]),
        group(
            "With",
            is(&[What::Recording]),
            vec![
                checkbox(choices.with_annotations, "The annotations and your marks"),
                checkbox(choices.with_findings, "Unanswered findings, as annotations"),
            ],
        ),
        group(
            "Privacy",
            move || !is(&[What::Review, What::Picture])(),
            vec![
                checkbox(choices.anonymize, "Anonymise: clear the patient, the recording field, the date and the name"),
                review_texts(choices),
            ],
        ),
    ];
    let request = Memo::new(move |_| choices.request());
    Effect::watch(move || request.with(|_| ()), move |_, _, _| outcome.set(None), false);
    let on_submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        match request.get_untracked() {
            Ok(Some(export)) => desk.export(export, choices.file_name(&name), outcome),
            Ok(None) => {
                let name = choices.file_name(&name);
                spawn_local(async move { drop(outcome.try_set(Some(save_here(review, stage, choices, name).await))) });
            }
            Err(_) => {}
        }
    };
    let result = move || match (request.read().as_ref().err().cloned().map(Err)).or(outcome.get())? {
        Ok((name, notes)) => {
            Some(view! { <p><strong>{format!("Saved {name}.")}</strong></p>{bullets(notes)} }.into_any())
        }
        Err(message) => Some(view! { <p class="fault">{message}</p> }.into_any()),
    };
    view! {
        <form on:submit=on_submit>
            {groups}
            <div class="line">
                <button class="primary" disabled=move || request.read().is_err() || desk.clerk.task.read().is_some()>"Save"</button>
                <Busy desk />
            </div>
            <div role="status">{result}</div>
        </form>
    }
}

/// What needs no worker.
async fn save_here(review: Review, stage: Stage, choices: Choices, name: String) -> Saved {
    let picture = || untrack(|| stage.picture()).ok_or("The page has not been drawn yet.");
    let named = |ending: &str| format!("{name}.{ending}");
    let (name, saved) = match choices.what.get_untracked() {
        What::Review => {
            (named("afterwave.json"), save::download_text(&named("afterwave.json"), &review.ledger.to_json()))
        }
        _ if choices.svg.get_untracked() => (named("svg"), save::download_text(&named("svg"), &picture()?)),
        _ => (named("png"), save::download_as_png(&named("png"), &picture()?).await),
    };
    saved.map(|()| (name, Vec::new())).map_err(|_| "The browser could not save the file.".into())
}

fn review_texts(choices: Choices) -> AnyView {
    let texts = Memo::new(move |_| choices.texts_to_review());
    let entry = move |(text, count): (String, usize)| {
        let (own, toggled) = (text.clone(), text.clone());
        let on_change = move |event| {
            let mut omitted = choices.omitted.write();
            if event_target_checked(&event) {
                omitted.remove(&toggled)
            } else {
                omitted.insert(toggled.clone())
            };
        };
        view! {
            <label>
                <input type="checkbox" prop:checked=move || !choices.omitted.read().contains(&own) on:change=on_change />
                <span>{text}</span>
                <span class="muted">{(count > 1).then(|| format!("× {count}"))}</span>
            </label>
        }
    };
    view! {
        <div hidden=move || texts.read().is_empty()>
            <p>"These texts will be in the file. Untick any that could identify someone."</p>
            <div class="texts" role="group" aria-label="Annotation texts">{move || texts.get().into_iter().map(entry).collect_view()}</div>
        </div>
    }
    .into_any()
}
