//! The model's card and the list of keys, laid over the page.

use engine::Section;
use leptos::{html::Dialog, prelude::*};

use super::keys::KEYS;
use crate::review::{Desk, Sheet};

#[component]
pub fn Sheets(desk: Desk) -> impl IntoView {
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(move |_| match (desk.sheet.get(), dialog.get()) {
        (Some(_), Some(dialog)) => drop(dialog.show_modal()),
        (None, Some(dialog)) => dialog.close(),
        _ => {}
    });
    let title = move || match desk.sheet.get()? {
        Sheet::Card => desk.card.read().as_ref().map(|card| card.title.clone()),
        Sheet::Keys => Some("Keys and mouse".into()),
    };
    let content = move || match desk.sheet.get()? {
        Sheet::Card => Some(desk.card.get()?.sections.into_iter().map(card_section).collect_view().into_any()),
        Sheet::Keys => Some(keys().into_any()),
    };
    view! {
        <dialog node_ref=dialog aria-labelledby="sheet-title" on:close=move |_| desk.sheet.set(None)>
            <header>
                <h2 id="sheet-title">{title}</h2>
                <button on:click=move |_| desk.sheet.set(None)>"Close"</button>
            </header>
            {content}
        </dialog>
    }
}

fn card_section(section: Section) -> impl IntoView {
    let mut rows = section.table.into_iter();
    let table = rows.next().map(|head| {
        let row = |cells: Vec<String>| view! { <tr>{cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> };
        view! {
            <table>
                <thead>
                    <tr>{head.into_iter().map(|name| view! { <th scope="col">{name}</th> }).collect_view()}</tr>
                </thead>
                <tbody>{rows.map(row).collect_view()}</tbody>
            </table>
        }
    });
    view! {
        <h3>{section.heading}</h3>
        {section.paragraphs.into_iter().map(|paragraph| view! { <p>{paragraph}</p> }).collect_view()}
        {table}
    }
}

fn keys() -> impl IntoView {
    let row = |(action, keys, mouse): (&'static str, &'static str, &'static str)| {
        let keys = keys.split(' ').map(|key| view! { <kbd>{key}</kbd>" " }).collect_view();
        view! { <tr><td>{action}</td><td>{keys}</td><td class="muted">{mouse}</td></tr> }
    };
    view! { <table><tbody>{KEYS.map(row)}</tbody></table> }
}
