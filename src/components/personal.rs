//! "Learn this patient": its line in the side bar, and its sheet.

use engine::{
    Request,
    personal::{self, About, Marks},
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    dialog::{Dialog, bullets},
    fields::button,
    intake::FileButton,
    sheets::link,
};
use crate::{
    browser::save,
    layout::words,
    review::{Review, Searched, Sheet},
};

/// What is being done, and what went wrong.
fn status(review: Review) -> AnyView {
    let (tutor, desk) = (review.desk.tutor, review.desk);
    let troubles =
        move || bullets(review.personal.troubles.read().iter().map(|text| desk.discreet_message(text)).collect());
    view! {
        <div class="status spread" hidden=move || tutor.task.read().is_none()>
            <span>{move || tutor.task.get()}</span>
            <progress aria-label="The personal detector's progress" value=move || tutor.progress.get() />
            {button("Stop", move || tutor.cancel())}
        </div>
        <div class="fault" role="status">{troubles}</div>
    }
    .into_any()
}

fn found_here(review: Review) -> String {
    let count = review.personal.scores.read().as_ref().map(|_| review.personal.findings(review.threshold.get()).len());
    count.map_or("has not searched this recording".into(), |count| {
        format!("raises {} here", words::count(count, "finding"))
    })
}

pub fn line(review: Review) -> AnyView {
    let (desk, has_one) = (review.desk, Memo::new(move |_| review.personal.detector.read().is_some()));
    let learn = move || {
        desk.show(Sheet::Personal);
        // With a folder, or a detector that may be this patient's already, there is a choice to make first.
        if untrack(|| {
            review.personal.kept.read().is_empty()
                && desk.other_recordings().is_empty()
                && !Marks::of(&review.taught()).seizures.is_empty()
        }) {
            review.learn_patient(false);
        }
    };
    let content = move || match has_one.get() {
        true => {
            view! { <p>{link(desk, "The personal detector", Sheet::Personal)}" "{move || found_here(review)}"."</p> }
                .into_any()
        }
        false => view! { <div class="line">{button("Learn this patient", learn)}</div> }.into_any(),
    };
    view! { <div class="personal small">{content}{move || (desk.sheet.get() != Some(Sheet::Personal)).then(|| status(review))}</div> }.into_any()
}

pub fn sheet(review: Review) -> AnyView {
    view! { <Dialog desk=review.desk sheet=Sheet::Personal title="A detector for this patient" class="narrow personal">{content(review)}</Dialog> }.into_any()
}

pub fn learned_from(About { seizures, rejected, recordings, .. }: &About) -> String {
    let counts = [(*seizures, "seizure"), (*rejected, "rejected finding"), (recordings.len(), "recording")]
        .map(|(count, noun)| words::count(count, noun));
    format!("It learned from {} and {} in {}.", counts[0], counts[1], counts[2])
}

fn content(review: Review) -> AnyView {
    let (desk, others) = (review.desk, review.desk.other_recordings().len());
    review.list_detectors();
    let marked = move || {
        let Marks { seizures, rejected, .. } = Marks::of(&review.taught());
        let hint = if seizures.is_empty() && review.personal.detector.read().is_none() {
            " Confirm a finding, or select a seizure and mark it."
        } else {
            ""
        };
        format!(
            "This recording has {} and {}.{hint}",
            words::count(seizures.len(), "marked or confirmed seizure"),
            words::count(rejected.len(), "rejected finding")
        )
    };
    let in_use = move || {
        let detector = review.personal.detector.get()?;
        let (file, of_card) = (detector.file.clone(), detector.file);
        let download = move || {
            if save::download_blob("patient.afterwave-detector.json", &file).is_err() {
                review.personal.troubles.write().push("The browser could not save the file.".into());
            }
        };
        let buttons = [
            button("Save as a file", download),
            button(if others > 0 { "Search every recording" } else { "Search again" }, move || review.search_again()),
            button("About it", move || {
                desk.show_card_of(Request::Personal(personal::Request::Card), vec![of_card.clone()])
            }),
            button("Stop using it", move || review.drop_detector()),
        ];
        Some(view! {
            <h3>"In use"</h3>
            <p>{learned_from(&detector.about)}" "<strong>{detector.about.estimate}</strong>" It "{move || found_here(review)}"."</p>
            <div class="line">{buttons}</div>
            {searched(review, detector.key)}
        })
    };
    view! {
        <p>"It learns what this patient's marked seizures look like, and searches for more. Whatever is not marked is taken to be no seizure, except findings that you have not answered. Reject its false findings and learn again, and they become examples."</p>
        <p>{marked}</p>
        <p hidden=move || review.personal.detector.read().is_some() || review.personal.kept.read().is_empty()>"Learning makes a new detector. If one of those below is this patient's, choose “Use here” first."</p>
        <p hidden=move || review.personal.detector.read().is_none()>"Learning adds to the detector in use. For another patient, stop using it first."</p>
        <div class="line">
            {button("Learn from this recording", move || review.learn_patient(false))}
            {(others > 0).then(|| button("Learn from all that have marks", move || review.learn_patient(true)))}
        </div>
        <p class="muted small" hidden=others == 0>{format!("The folder has {} of this person, which it then searches too.", words::count(others, "more recording"))}</p>
        {status(review)}
        {in_use}
        <h3>"Kept in this browser"</h3>
        {move || review.personal.kept.get().into_iter().map(|own| kept(review, own)).collect_view()}
        <p class="line"><FileButton desk label="Open a detector's file" /><span class="muted small">"A detector belongs to one patient. Type over a name to tell them apart."</span></p>
    }
    .into_any()
}

fn searched(review: Review, key: String) -> AnyView {
    let desk = review.desk;
    let row = move |Searched { opening, outcome, .. }| {
        let name = desk.discreet(&opening.name);
        view! { <li><button class="link" on:click=move |_| desk.open(opening.clone())>{name}</button>": "{outcome}</li> }
    };
    view! { <ul class="bullets">{move || desk.searched.get().into_iter().filter(|own| own.key == key).map(row).collect_view()}</ul> }.into_any()
}

fn kept(review: Review, (key, name): (String, String)) -> AnyView {
    let (storage, key) = (review.desk.storage, StoredValue::new(key));
    let is_used = move || review.personal.detector.read().as_ref().is_some_and(|own| own.key == *key.read_value());
    let rename = move |event| {
        let (key, name) = (key.get_value(), event_target_value(&event));
        spawn_local(async move { _ = storage.name_model(&key, &name).await });
    };
    let delete = move || {
        if window().confirm_with_message("Delete this detector from the browser?") == Ok(true) {
            let key = key.get_value();
            untrack(is_used).then(|| review.drop_detector());
            spawn_local(async move {
                let _ = storage.delete_model(&key).await;
                review.list_detectors();
            });
        }
    };
    let is_hidden = review.hides_patient.get();
    view! {
        <div class="line kept">
            <input aria-label="The detector's name" disabled=is_hidden value=if is_hidden { "Name hidden".into() } else { name } on:change=rename />
            <button disabled=is_used on:click=move |_| review.use_detector(key.get_value())>{move || if is_used() { "In use" } else { "Use here" }}</button>
            {button("Delete", delete)}
        </div>
    }
    .into_any()
}
