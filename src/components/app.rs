use leptos::{ev, prelude::*};

use super::{
    intake::{Busy, Questions},
    library::LibrarySheet,
    room::Room,
    settings::SettingsSheet,
    sheets::Sheets,
    update::UpdateOffer,
    welcome::Welcome,
};
use crate::{
    browser::{files, shell},
    lab::Lab,
    review::Desk,
};

#[component]
pub fn App() -> impl IntoView {
    let desk = Desk::new();
    let lab = Lab::new(desk);
    provide_context(lab);
    // Once built it stays, as Review does, so that going between them loses nothing.
    let has_lab = Memo::new(move |had: Option<&bool>| desk.address.is_in_lab.get() || had == Some(&true));
    let dragging = RwSignal::new(false);
    let has_files =
        |event: &ev::DragEvent| event.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0));
    let on_drag = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(has_files(&event).is_some());
    };
    let on_drop = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(false);
        if let Some(data) = has_files(&event) {
            let given = files::dropped(&data);
            if desk.address.is_in_lab.get_untracked() { lab.receive(given) } else { desk.receive(given) }
        }
    };
    // On the window, since a file that is dropped anywhere else would replace the page.
    window_event_listener(ev::dragover, on_drag);
    window_event_listener(ev::dragleave, move |_| dragging.set(false));
    window_event_listener(ev::drop, on_drop);

    shell::on_launch(move |launch| desk.receive(launch.files()));

    let notice = move |message: String| {
        view! {
            <div class="notice" role="alert">
                <span>{move || desk.discreet_message(&message)}</span>
                <button on:click=move |_| desk.notice.set(None)>"Dismiss"</button>
            </div>
        }
    };
    view! {
        <div class="app" class:dragging=dragging>
            <UpdateOffer desk />
            {move || desk.notice.get().map(notice)}
            <div class="room" hidden=desk.address.is_in_lab>
                {move || match desk.document.get() {
                    Some(document) => view! { <Room desk document /> }.into_any(),
                    None => view! { <Welcome desk /> }.into_any(),
                }}
            </div>
            <div class="room" hidden=move || !desk.address.is_in_lab.get()>{move || has_lab.get().then(|| untrack(|| lab.room()))}</div>
            <div class="floating"><Busy desk /></div>
            <Sheets desk />
            <SettingsSheet desk />
            <LibrarySheet desk />
            <Questions desk />
        </div>
    }
}
