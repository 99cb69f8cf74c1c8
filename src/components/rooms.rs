use leptos::prelude::*;

use crate::review::Desk;

/// The app's name, and the way to each of its two rooms.
pub fn masthead(desk: Desk) -> AnyView {
    let current = move |is_lab: bool| move || (desk.address.is_in_lab.get() == is_lab).then_some("page");
    view! {
        <h1><span class="logo" />"Afterwave"</h1>
        <nav class="rooms" aria-label="Rooms">
            <a href="#review" aria-current=current(false)>"Review"</a>
            <a href=move || format!("#lab/{}", desk.address.lab.get()) aria-current=current(true)>"Lab"</a>
        </nav>
    }
    .into_any()
}
