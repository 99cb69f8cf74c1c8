use leptos::prelude::*;

use super::app::FileButton;
use crate::review::Desk;

#[component]
pub fn Welcome(desk: Desk) -> impl IntoView {
    view! {
        <main class="welcome">
            <h1><img src="icon.svg" alt="" width="40" height="40" />"Afterwave"</h1>
            <p class="lead">"Read an EEG, and see where a detector finds possible seizures."</p>
            <div class="drop-zone">
                <p>"Drop an EDF, EDF+ or BDF file here"</p>
                <div>
                    <FileButton desk label="Choose a file" primary=true />
                    <button disabled=desk.making_example on:click=move |_| desk.open_example()>
                        {move || if desk.making_example.get() { "Simulating…" } else { "Try an example" }}
                    </button>
                </div>
            </div>
            <p>"Nothing is uploaded. The recording is read on this computer, whatever its size."</p>
            <p class="muted">
                "Afterwave is not a medical device. Its findings are candidates for a person to judge. "
                <button class="link" on:click=move |_| desk.show_card()>"About the detector"</button>
            </p>
        </main>
    }
}
