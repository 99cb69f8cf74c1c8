use leptos::prelude::*;

use super::{intake::FileButton, sheets::link};
use crate::review::{Desk, Sheet};

#[component]
pub fn Welcome(desk: Desk) -> impl IntoView {
    view! {
        <main class="welcome">
            <h1><span class="logo" />"Afterwave"</h1>
            <p class="lead">"Read an EEG, and see where a detector finds possible seizures."</p>
            <div class="drop-zone">
                <p>"Drop a recording, its annotations, or a whole folder here"</p>
                <div>
                    <FileButton desk label="Choose files" primary=true />
                    <FileButton desk label="Choose a folder" folder=true />
                    <button on:click=move |_| desk.open_example()>"Try an example"</button>
                    <button hidden=move || desk.library.read().is_none() on:click=move |_| desk.show(Sheet::Library)>"Recordings"</button>
                </div>
                <small class="muted">"EDF, BDF, GDF, BrainVision, text or CSV, gzipped or not"</small>
            </div>
            <p>"Nothing is uploaded. The recording is read on this computer, whatever its size."</p>
            <p class="muted">
                "Afterwave is not a medical device. Its findings are candidates for a person to judge."
            </p>
            <p class="line apart links">
                <a href="#lab/">"The Lab"</a>
                {link(desk, "Guide", Sheet::Guide)}
                <button class="link" on:click=move |_| desk.show_card(engine::Request::Card)>"About the detector"</button>
                {link(desk, "Privacy", Sheet::Privacy)}
                {link(desk, "Settings", Sheet::Settings)}
            </p>
        </main>
    }
}
