use leptos::{ev, prelude::*};
use web_sys::{File, FileList, HtmlInputElement};

use super::{room::Room, sheets::Sheets, welcome::Welcome};
use crate::review::Desk;

#[component]
pub fn App() -> impl IntoView {
    let desk = Desk::new();
    let dragging = RwSignal::new(false);
    let on_drag = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0)));
    };
    let on_drop = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(false);
        desk.open_any(files(event.data_transfer().and_then(|data| data.files())));
    };
    // On the window, since a file that is dropped anywhere else would replace the page.
    window_event_listener(ev::dragover, on_drag);
    window_event_listener(ev::dragleave, move |_| dragging.set(false));
    window_event_listener(ev::drop, on_drop);

    let notice = move |message: String| {
        view! {
            <div class="notice" role="alert">
                <span>{message}</span>
                <button on:click=move |_| desk.notice.set(None)>"Dismiss"</button>
            </div>
        }
    };
    view! {
        <div class="app" class:dragging=dragging>
            {move || desk.notice.get().map(notice)}
            {move || match desk.document.get() {
                Some(document) => view! { <Room desk document /> }.into_any(),
                None => view! { <Welcome desk /> }.into_any(),
            }}
            <Sheets desk />
        </div>
    }
}

fn files(list: Option<FileList>) -> Vec<File> {
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|index| list.get(index)).collect())
}

/// It accepts any name, since the content decides the format.
#[component]
pub fn FileButton(desk: Desk, label: &'static str, #[prop(optional)] primary: bool) -> impl IntoView {
    let on_change = move |event: ev::Event| {
        let input: HtmlInputElement = event_target(&event);
        desk.open_any(files(input.files()));
        // Otherwise choosing the same file again would do nothing.
        input.set_value("");
    };
    view! {
        <label class="file-button" class:primary=primary>
            {label}
            <input type="file" title="" on:change=on_change />
        </label>
    }
}
