//! The theme, the screen's calibration, and what is stored.

use leptos::{prelude::*, task::spawn_local};

use super::{
    dialog::Dialog,
    fields::{button, choices, select},
    sheets::link,
};
use crate::{
    browser::{save, shell},
    layout::settings::Theme,
    review::{Desk, Review, Sheet},
};

/// Of any bank or identity card (ISO/IEC 7810 ID-1).
const CARD_MM: f64 = 85.6;

#[component]
pub fn SettingsSheet(desk: Desk) -> impl IntoView {
    view! { <Dialog desk sheet=Sheet::Settings title="Settings" class="narrow">{content(desk)}</Dialog> }
}

fn content(desk: Desk) -> AnyView {
    let (storage, ratio) = (desk.storage, window().device_pixel_ratio());
    let themes = || {
        choices([Theme::System, Theme::Light, Theme::Dark], |theme| {
            ["As the system", "Light", "Dark"][*theme as usize].into()
        })
    };
    let card_px = move || (CARD_MM * desk.setting(|settings| settings.px_per_mm(ratio))).round();
    let calibrate = move |event| {
        let device_px_per_mm = event_target_value(&event).parse::<f64>().ok().map(|px| px * ratio / CARD_MM);
        storage.change_settings(|settings| settings.device_px_per_mm = device_px_per_mm);
    };
    let is_calibrated = move || desk.setting(|settings| settings.device_px_per_mm.is_some());
    let erase = move || {
        if window().confirm_with_message(
            "Erase every review, result, personal detector, montage and setting that Afterwave keeps in this browser?",
        ) == Ok(true)
        {
            spawn_local(async move {
                if let Err(why) = storage.erase().await {
                    desk.sheet.set(None);
                    desk.notice.set(Some(format!(
                        "Not everything was erased, since {why}. Clear this site's data in the browser's settings."
                    )));
                }
            });
        }
    };
    view! {
        <p class="line">"Theme " {select("Theme", themes, move || desk.setting(|settings| settings.theme), move |theme| storage.change_settings(|settings| settings.theme = theme))}</p>
        <h3>"True millimetres"</h3>
        <p>"Hold a bank card against the screen, and make this bar as wide as the card. µV/mm and mm/s are then true on this screen."</p>
        <div class="card-bar" style:width=move || format!("{}px", card_px())>"85.6 mm"</div>
        <div class="line">
            <input type="range" min="160" max="720" aria-label="Width of the card" prop:value=card_px on:input=calibrate />
            <span class="muted">{move || if is_calibrated() { "Calibrated" } else { "Not calibrated" }}</span>
            {move || is_calibrated().then(|| button("Reset", move || storage.change_settings(|settings| settings.device_px_per_mm = None)))}
        </div>
        <h3>"What is stored"</h3>
        <p>"This browser keeps your marks, verdicts, notes, personal detectors, montages and settings, and the results of analyses. It never keeps samples, file names or the patient's details. " {link(desk, "Privacy", Sheet::Privacy)}</p>
        <p class="fault">{move || storage.settings_trouble.get().map(|why| format!("Settings and montages last only until this page is closed, since {why}."))}</p>
        <div class="spread">
            {button("Erase everything", erase)}
            <span class="muted small">{format!("Version {}, build {}", env!("CARGO_PKG_VERSION"), shell::build())}</span>
        </div>
    }
    .into_any()
}

/// Shown for as long as the browser will not keep the review.
#[component]
pub fn StorageTrouble(review: Review) -> impl IntoView {
    let storage = review.desk.storage;
    let download = move |name: &str, json: String| {
        if save::download_text(name, &json).is_err() {
            review.desk.notice.set(Some("The browser could not save the file.".into()));
        }
    };
    let of_review = move |why: String| {
        view! {
            <div class="question" role="alert">
                <span>{format!("This review is not being stored, since {why}. Download it before you leave.")}</span>
                {button("Download the review", move || download("review.afterwave.json", review.ledger.to_json()))}
            </div>
        }
    };
    let of_settings = move |why: String| {
        view! {
            <div class="question" role="alert">
                <span>{format!("Settings and montages are not being stored, since {why}.")}</span>
                {button("Dismiss", move || storage.settings_trouble.set(None))}
            </div>
        }
    };
    move || match review.ledger.trouble.get() {
        Some(why) => Some(of_review(why).into_any()),
        None => storage.settings_trouble.get().map(|why| of_settings(why).into_any()),
    }
}
