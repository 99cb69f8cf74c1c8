//! The recordings of a folder, by person.

use std::ops::Range;

use engine::catalog::{Listed, Person};
use leptos::prelude::*;

use super::dialog::{Dialog, bullets};
use crate::{
    layout::words,
    review::{Desk, Opening, Sheet},
};

/// A search finds the rest.
const PEOPLE_SHOWN: usize = 200;
const FILES_SHOWN: usize = 300;
/// With no more recordings than this, everybody's are unfolded.
const FEW: usize = 40;

#[component]
pub fn LibrarySheet(desk: Desk) -> impl IntoView {
    let search = RwSignal::new(String::new());
    Effect::watch(move || desk.library.track(), move |_, _, _| search.set(String::new()), false);
    view! {
        <Dialog desk sheet=Sheet::Library title="Recordings" class="library">
            <div class="line">
                <input type="search" placeholder="Find a person or a file" aria-label="Find a person or a file" bind:value=search />
                <span class="muted">{move || summary(desk)}</span>
            </div>
            {move || people(desk, &search.read().trim().to_lowercase())}
            {move || left_out(desk)}
        </Dialog>
    }
}

fn summary(desk: Desk) -> Option<String> {
    let library = desk.library.get()?;
    let (recordings, people) = (library.catalog.recordings().count(), library.catalog.people.len());
    Some(format!(
        "{} of {people} {}",
        words::count(recordings, "recording"),
        if people == 1 { "person" } else { "people" }
    ))
}

/// `name`, or while the patient is hidden, a stand-in with a number.
fn discreet(desk: Desk, name: String, stand_in: &str, index: usize) -> String {
    if desk.setting(|settings| settings.hide_patient) { format!("{stand_in} {}", index + 1) } else { name }
}

fn name_of(person: &Person) -> String {
    if person.name.is_empty() { "Person unknown".into() } else { person.name.clone() }
}

/// The indices of a person's recordings that a search leaves.
fn matching(person: &Person, search: &str) -> Vec<usize> {
    let is_wanted = person.name.to_lowercase().contains(search);
    let matches =
        |index: &usize| is_wanted || person.recordings[*index].path.to_string_lossy().to_lowercase().contains(search);
    (0..person.recordings.len()).filter(matches).collect()
}

fn people(desk: Desk, search: &str) -> Option<impl IntoView + use<>> {
    let library = desk.library.get()?;
    let found = library.catalog.people.iter().enumerate().map(|(index, person)| (index, matching(person, search)));
    let found: Vec<_> = found.filter(|(_, shown)| !shown.is_empty()).collect();
    let are_few = found.len() == 1 || found.iter().map(|(_, shown)| shown.len()).sum::<usize>() <= FEW;
    let rest = match found.len() {
        0 => Some("Nothing has that in its name.".into()),
        count => (count > PEOPLE_SHOWN).then(|| format!("Search to find the other {}.", count - PEOPLE_SHOWN)),
    };
    let open_path = desk.document.read_untracked().as_ref().map(|document| document.opened.info.files[0].path.clone());
    let fold = |(index, shown): (usize, Vec<usize>)| {
        let person = &library.catalog.people[index];
        let is_open =
            RwSignal::new(are_few || person.recordings.iter().any(|listed| Some(&listed.path) == open_path.as_ref()));
        let seconds: Option<f64> = person.recordings.iter().map(|listed| Some(listed.size?.0)).sum();
        let facts = [
            Some(words::count(person.recordings.len(), "recording")),
            seconds.map(words::length),
            Some(person.set.clone()).filter(|_| !desk.setting(|settings| settings.hide_patient)),
        ];
        let facts = facts.into_iter().flatten().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" · ");
        let on_toggle = move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
        view! {
            <details open=is_open.get_untracked() on:toggle=on_toggle>
                <summary><strong>{discreet(desk, name_of(person), "Person", index)}</strong>" "<span class="muted">{facts}</span></summary>
                {move || is_open.get().then(|| recordings(desk, index, &shown))}
            </details>
        }
    };
    Some((
        found.into_iter().take(PEOPLE_SHOWN).map(fold).collect_view(),
        rest.map(|rest: String| view! { <p class="muted">{rest}</p> }),
    ))
}

fn open(desk: Desk, person: usize, run: Range<usize>) {
    if let Some(library) = desk.library.get_untracked() {
        let (person, listed) = (&library.catalog.people[person], &library.catalog.people[person].recordings[run]);
        let name = match listed {
            [only] => words::file_name(&only.path),
            _ if person.name.is_empty() => "Study".into(),
            _ => format!("{} study", person.name),
        };
        desk.open(Opening::new(name, listed, &library.given));
    }
}

fn recordings(desk: Desk, index: usize, shown: &[usize]) -> Option<impl IntoView + use<>> {
    let library = desk.library.get_untracked()?;
    let (person, hides_patient) = (&library.catalog.people[index], desk.setting(|settings| settings.hide_patient));
    let study = |run: &Range<usize>| {
        let [first, last] = [run.start, run.end - 1]
            .map(|index| discreet(desk, words::file_name(&person.recordings[index].path), "Recording", index));
        let (text, run) = (format!("Read {} files as one study", run.len()), run.clone());
        view! {
            <div class="line">
                <button on:click=move |_| open(desk, index, run.clone())>{text}</button>
                <span class="muted">{format!("{first} to {last}")}</span>
            </div>
        }
    };
    let row = |&place: &usize| {
        let Listed { path, format, start, size, annotation_files, .. } = &person.recordings[place];
        let cells = [
            start
                .map(|start| start.format(if hides_patient { "%H:%M" } else { "%Y-%m-%d %H:%M" }).to_string())
                .unwrap_or_default(),
            size.map(|(seconds, _)| words::length(seconds)).unwrap_or_default(),
            size.map_or(format.clone(), |(_, signals)| format!("{format}, {}", words::count(signals, "signal"))),
            annotation_files
                .iter()
                .zip(0..)
                .map(|(path, index)| discreet(desk, words::file_name(path), "File", index))
                .collect::<Vec<_>>()
                .join(", "),
        ];
        let on_click = move |_| open(desk, index, place..place + 1);
        view! {
            <tr>
                <td><button class="link" title=discreet(desk, path.display().to_string(), "Recording", place) on:click=on_click>{discreet(desk, words::file_name(path), "Recording", place)}</button></td>
                {cells.map(|cell| view! { <td>{cell}</td> })}
            </tr>
        }
    };
    let rest = (shown.len() > FILES_SHOWN).then(|| format!("Search to find the other {}.", shown.len() - FILES_SHOWN));
    Some(view! {
        {person.studies.iter().take(FILES_SHOWN).map(study).collect_view()}
        <table>
            <thead>
                <tr>{["Recording", "Start", "Length", "Format", "Annotation files"].map(|name| view! { <th scope="col">{name}</th> })}</tr>
            </thead>
            <tbody>{shown.iter().take(FILES_SHOWN).map(row).collect_view()}</tbody>
        </table>
        {rest.map(|rest| view! { <p class="muted">{rest}</p> })}
    })
}

fn left_out(desk: Desk) -> Option<impl IntoView + use<>> {
    let library = desk.library.get()?;
    let unpaired =
        library.catalog.unpaired.iter().map(|path| (path, "These annotations go with none of the recordings."));
    let all = unpaired.chain(library.catalog.others.iter().map(|(path, why)| (path, why.as_str())));
    let count = Some(all.clone().count()).filter(|&count| count > 0)?;
    Some(view! {
        <details>
            <summary class="muted">{format!("{} left out", words::count(count, "file"))}</summary>
            {bullets(all.take(FILES_SHOWN).map(|(path, why)| format!("{}: {why}", desk.discreet(&path.display().to_string()))).collect())}
        </details>
    })
}
