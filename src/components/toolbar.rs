//! The recording's name, and what can be done with it as a whole.

use engine::Info;
use leptos::prelude::*;

use super::{
    fields::{button, sign_button, toggle},
    intake::FileButton,
};
use crate::{
    layout::words,
    review::{Review, Sheet},
};

#[component]
pub fn Toolbar(review: Review, name: String) -> impl IntoView {
    let desk = review.desk;
    let name = Signal::derive(move || if review.hides_patient.get() { "Recording".into() } else { name.clone() });
    let summary = move || summary(&review.opened.read_value().info, !review.hides_patient.get());
    let opens = move |text, sheet| button(text, move || desk.show(sheet));
    view! {
        <div class="bar">
            {super::rooms::masthead(desk)}
            <div class="group">
                <FileButton desk label="Open" />
                {move || desk.library.read().is_some().then(|| opens("Recordings", Sheet::Library))}
            </div>
            {review.opened.read_value().info.simulated.then(|| view! { <span class="badge" title="Generated signal, from no real person">"Simulated"</span> })}
            <div class="file" title=move || format!("{}\n{}", name.get(), summary())><strong>{name}</strong>" "<span class="muted">{summary}</span></div>
            <div class="group">
                {toggle("Hide patient", "Hides the name, the file's name and the date (H)", move || review.hides_patient.get(), move || desk.toggle(|settings| &mut settings.hide_patient))}
                {[opens("Details", Sheet::Details), opens("Export", Sheet::Export), opens("Report", Sheet::Report), opens("Settings", Sheet::Settings)]}
                {sign_button("?", "Keys and mouse", " (?)", move || desk.show(Sheet::Keys))}
            </div>
        </div>
    }
}

pub fn summary(info: &Info, with_date: bool) -> String {
    let gaps = info.timeline.gaps().count();
    let parts = [
        Some(words::length(info.timeline.duration_s())),
        (gaps > 0).then(|| words::count(gaps, "gap")),
        (info.files.len() > 1).then(|| words::count(info.files.len(), "file")),
        info.real_start()
            .map(|start| start.format(info.real_date().filter(|_| with_date).map_or("%T", |_| "%F %T")).to_string()),
        Some(info.format.clone()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
