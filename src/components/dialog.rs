use leptos::{html, prelude::*};

use crate::review::{Desk, Sheet};

/// Laid over the page while it is the desk's sheet. Its content is made anew each time.
#[component]
pub fn Dialog(
    desk: Desk,
    sheet: Sheet,
    #[prop(into)] title: Signal<String>,
    #[prop(optional)] class: &'static str,
    children: ChildrenFn,
) -> impl IntoView {
    let is_shown = Memo::new(move |_| desk.sheet.get() == Some(sheet));
    let close = move || desk.sheet.update(|shown| *shown = shown.filter(|shown| *shown != sheet));
    move || {
        is_shown.get().then(|| {
            let dialog = NodeRef::<html::Dialog>::new();
            Effect::new(move |_| dialog.get().map(|dialog| dialog.show_modal()));
            // Closing it, and not merely removing it, gives the focus back to where it was.
            let on_close = move |_| dialog.get_untracked().iter().for_each(|dialog| dialog.close());
            view! {
                <dialog node_ref=dialog class=class aria-label=title on:close=move |_| close()>
                    <header>
                        <h2>{title}</h2>
                        <button on:click=on_close>"Close"</button>
                    </header>
                    {untrack(|| children())}
                </dialog>
            }
        })
    }
}

pub fn table(head: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> AnyView {
    let row = |cells: Vec<String>| view! { <tr>{cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> };
    view! {
        <table>
            <thead>
                <tr>{head.into_iter().map(|name| view! { <th scope="col">{name}</th> }).collect_view()}</tr>
            </thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

pub fn bullets(lines: Vec<String>) -> AnyView {
    view! { <ul class="bullets">{lines.into_iter().map(|line| view! { <li>{line}</li> }).collect_view()}</ul> }
        .into_any()
}
