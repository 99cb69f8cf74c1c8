use leptos::prelude::*;

use super::fields::button;
use crate::{browser::shell, review::Desk};

/// A newer version is offered, and is never taken unasked.
#[component]
pub fn UpdateOffer(desk: Desk) -> impl IntoView {
    let is_offered = RwSignal::new(false);
    shell::on_update(move || is_offered.set(true));
    let text = move || match *desk.document.read() {
        Some(_) => "A new version is ready. Updating closes the recording; your review returns when you open it again.",
        None => "A new version is ready.",
    };
    move || {
        is_offered.get().then(|| {
            view! {
                <div class="notice calm" role="status">
                    <span>{text}</span>
                    {button("Update now", shell::update)}
                    {button("Later", move || is_offered.set(false))}
                </div>
            }
        })
    }
}
