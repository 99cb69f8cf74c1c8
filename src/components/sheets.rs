//! The model's card, the list of keys and the manual, laid over the page.

use engine::Section;
use leptos::prelude::*;

use super::{
    dialog::{Dialog, table},
    keys::{Help, KEYS},
};
use crate::review::{Desk, Sheet};

#[component]
pub fn Sheets(desk: Desk) -> impl IntoView {
    let title = Signal::derive(move || desk.card.get().map(|card| card.title).unwrap_or_default());
    view! {
        <Dialog desk sheet=Sheet::Card title>
            {desk.card.get().map(|card| card.sections.into_iter().map(card_section).collect_view())}
        </Dialog>
        <Dialog desk sheet=Sheet::Keys title="Keys and mouse" class="keys">
            <p class="line apart">{link(desk, "The guide to reading", Sheet::Guide)}{link(desk, "Privacy", Sheet::Privacy)}</p>
            {keys()}
        </Dialog>
        <Dialog desk sheet=Sheet::Guide title="Reading a recording">
            <div class="manual" tabindex="0" inner_html=include_str!(concat!(env!("OUT_DIR"), "/reading.html")) />
        </Dialog>
        <Dialog desk sheet=Sheet::LabGuide title="The Lab">
            <div class="manual" tabindex="0" inner_html=include_str!(concat!(env!("OUT_DIR"), "/lab.html")) />
        </Dialog>
        <Dialog desk sheet=Sheet::Privacy title="Privacy">
            <div class="manual" tabindex="0" inner_html=include_str!(concat!(env!("OUT_DIR"), "/privacy.html")) />
        </Dialog>
    }
}

pub fn link(desk: Desk, text: &'static str, sheet: Sheet) -> AnyView {
    view! { <button class="link" on:click=move |_| desk.show(sheet)>{text}</button> }.into_any()
}

pub fn card_section(section: Section) -> impl IntoView {
    let mut rows = section.table.into_iter();
    view! {
        <h3>{section.heading}</h3>
        {section.paragraphs.into_iter().map(|paragraph| view! { <p>{paragraph}</p> }).collect_view()}
        {rows.next().map(|head| table(head, rows))}
    }
}

fn keys() -> impl IntoView {
    let row = |&(action, keys, mouse): &Help| {
        let keys = keys.split(' ').map(|key| view! { <kbd>{key}</kbd>" " }).collect_view();
        view! { <tr><td>{action}</td><td>{keys}</td><td class="muted">{mouse}</td></tr> }
    };
    KEYS.map(|(heading, rows)| view! { <h3>{heading}</h3><table><tbody>{rows.iter().map(row).collect_view()}</tbody></table> })
}
