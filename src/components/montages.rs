//! The montage editor.

use engine::{AVERAGE, Display, LAPLACIAN, LeadSpec, Montage, MontageChoice, Standard};
use leptos::{ev, prelude::*};

use super::{
    dialog::Dialog,
    fields::{button, checkbox, sign_button},
};
use crate::review::{Review, Sheet};

/// A lead, and whether it begins a chain.
type Row = (LeadSpec, bool);

#[component]
pub fn MontageEditor(review: Review) -> impl IntoView {
    view! { <Dialog desk=review.desk sheet=Sheet::Montages title="Montage editor" class="narrow montages">{content(review)}</Dialog> }
}

fn rows_of(montage: Montage) -> Vec<Row> {
    montage
        .chains
        .into_iter()
        .flat_map(|chain| chain.into_iter().enumerate().map(|(place, lead)| (lead, place == 0)))
        .collect()
}

fn montage_of(name: &str, rows: &[Row]) -> Montage {
    let chains =
        rows.chunk_by(|_, next| !next.1).map(|chain| chain.iter().map(|row| row.0.clone()).collect::<Vec<_>>());
    let filled = chains.map(|chain| chain.into_iter().filter(|lead| !lead.input.is_empty()).collect::<Vec<_>>());
    Montage { name: name.trim().into(), chains: filled.filter(|chain| !chain.is_empty()).collect() }
}

/// It begins from the montage in use.
fn content(review: Review) -> AnyView {
    let (desk, info) = (review.desk, &review.opened.read_value().info);
    let (first, saved_as) = match review.chosen_display.read().montage.clone() {
        MontageChoice::Standard(standard) => (standard.define(info), None),
        MontageChoice::Own(montage) => (montage.clone(), Some(montage.name)),
    };
    let (name, rows) = (RwSignal::new(saved_as.clone().unwrap_or_default()), RwSignal::new(rows_of(first)));
    let mut names: Vec<String> = Display::new(MontageChoice::Standard(Standard::Recorded))
        .layout(info)
        .leads
        .into_iter()
        .flat_map(|lead| lead.contacts)
        .collect();
    names.sort();
    names.dedup();

    let montage = Memo::new(move |_| montage_of(&name.read(), &rows.read()));
    let layout =
        Memo::new(move |_| Display::new(MontageChoice::Own(montage.get())).layout(&review.opened.read_value().info));
    let own_name = StoredValue::new(saved_as.clone());
    let obstacle = move || match montage.read() {
        montage if montage.name.is_empty() => Some("Give it a name."),
        montage if Standard::ALL.iter().any(|(.., name)| *name == montage.name) => {
            Some("That is the name of a standard montage.")
        }
        montage
            if Some(&montage.name) != own_name.read_value().as_ref()
                && desk.setting(|s| s.montages.iter().any(|other| other.name == montage.name)) =>
        {
            Some("Another of your montages has that name.")
        }
        _ if layout.read().leads.is_empty() => Some("This recording allows none of its leads."),
        _ => None,
    };
    let on_submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let montage = montage.get_untracked();
        desk.storage.change_settings(|settings| {
            settings.montages.retain(|other| other.name != montage.name);
            settings.montages.push(montage.clone());
        });
        review.choose_montage(MontageChoice::Own(montage));
        desk.sheet.set(None);
    };
    let delete = move || {
        if window().confirm_with_message("Delete this montage?") == Ok(true) {
            desk.storage.change_settings(|settings| {
                settings.montages.retain(|other| Some(&other.name) != own_name.read_value().as_ref())
            });
            review.choose_montage(Display::first_for(&review.opened.read_value().info).montage);
            desk.sheet.set(None);
        }
    };
    let add = move || {
        // A chain usually goes on from where it ended.
        let last = rows
            .read_untracked()
            .last()
            .and_then(|row| row.0.reference.clone())
            .filter(|name| ![AVERAGE, LAPLACIAN].contains(&name.as_str()));
        rows.write().push((LeadSpec { input: last.unwrap_or_default(), reference: None }, false));
        crate::browser::focus(".montages li:last-child input");
    };
    let missing = move || {
        Some(layout.read().missing.join(", "))
            .filter(|names| !names.is_empty())
            .map(|names| format!("This recording lacks {names}."))
    };
    view! {
        <form on:submit=on_submit>
            <p><label>"Name " <input maxlength="40" autofocus bind:value=name /></label></p>
            <p class="muted">"Each lead is its first input less its second. The second may be Avg for the average, Lap for the Laplacian, or empty for a signal as recorded."</p>
            <datalist id="inputs">{names.into_iter().chain([AVERAGE, LAPLACIAN].map(String::from)).map(|name| view! { <option value=name /> }).collect_view()}</datalist>
            <ol><For each=move || 0..rows.read().len() key=|index| *index let:index>{row(rows, index)}</For></ol>
            <div class="line">
                {button("Add a lead", add)}
                {button("Clear", move || rows.set(Vec::new()))}
                <button class="primary" disabled=move || obstacle().is_some()>"Save and use"</button>
                {saved_as.map(|_| button("Delete", delete))}
            </div>
            <p class="muted" role="status">{obstacle}" "{missing}</p>
        </form>
    }
    .into_any()
}

fn row(rows: RwSignal<Vec<Row>>, index: usize) -> AnyView {
    let read = move || rows.read().get(index).cloned();
    let write = move |change: &dyn Fn(&mut Row)| rows.write().get_mut(index).into_iter().for_each(change);
    let swap = move |other: usize| {
        rows.update(|rows| {
            if other < rows.len() {
                (rows[index].0, rows[other].0) = (rows[other].0.clone(), rows[index].0.clone());
            }
        });
    };
    let typed = |event: &ev::Event| event_target_value(event).trim().to_owned();
    let reference = move |event: ev::Event| {
        let name = [AVERAGE, LAPLACIAN]
            .into_iter()
            .find(|name| name.eq_ignore_ascii_case(&typed(&event)))
            .map_or(typed(&event), String::from);
        write(&|row| row.0.reference = Some(name.clone()).filter(|name| !name.is_empty()));
    };
    view! {
        <li class:first=move || read().is_some_and(|row| row.1)>
            <input list="inputs" size="9" aria-label=format!("Lead {}, first input", index + 1) prop:value=move || read().map(|row| row.0.input) on:change=move |event| write(&|row| row.0.input = typed(&event)) />
            "−"
            <input list="inputs" size="9" aria-label=format!("Lead {}, second input", index + 1) prop:value=move || read().and_then(|row| row.0.reference).unwrap_or_default() on:change=reference />
            {checkbox("New chain", move || read().is_some_and(|row| row.1), move |is_on| write(&|row| row.1 = is_on))}
            {sign_button("↑", "Move up", "", move || swap(index.wrapping_sub(1)))}
            {sign_button("↓", "Move down", "", move || swap(index + 1))}
            {sign_button("×", "Remove this lead", "", move || drop(rows.write().remove(index)))}
        </li>
    }
    .into_any()
}
