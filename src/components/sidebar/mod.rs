//! Beside the traces: the findings above, and one of four panels below.

mod agreement;
mod annotations;
mod artifacts;
mod compare;
pub mod findings;
pub mod marks;
mod measure;
mod sensitivity;
pub mod spikes;
pub mod why;

use leptos::prelude::*;

use crate::review::{Pool, Review, Tab};

#[component]
pub fn Sidebar(review: Review, pool: Pool) -> impl IntoView {
    let tab = move |(tab, name): (Tab, &'static str)| {
        let count = move || match tab {
            Tab::Marks => Some(review.marks.read().len()).filter(|&count| count > 0).map(|count| format!(" {count}")),
            _ => None,
        };
        view! { <button aria-pressed=move || (review.tab.get() == tab).to_string() on:click=move |_| review.tab.set(tab)>{name}{count}</button> }
    };
    let shown = Memo::new(move |_| review.tab.get());
    let panel = move || match shown.get() {
        Tab::Annotations => annotations::panel(review),
        Tab::Marks => marks::panel(review),
        Tab::Measure => measure::panel(review),
        Tab::Compare => compare::panel(review),
    };
    view! {
        <aside class="sidebar" class:working=move || matches!(shown.get(), Tab::Measure | Tab::Marks) class:sorting=move || review.spikes.open.read().is_some() aria-label="Review">
            <div class="pane upper">
                <findings::Findings review pool />
                {spikes::section(review, pool)}
                {artifacts::section(review)}
                <agreement::Agreement review />
                <annotations::FileNotes review />
            </div>
            <nav class="tabs" aria-label="Panels">
                {[(Tab::Annotations, "Annotations"), (Tab::Marks, "Marks"), (Tab::Measure, "Measure"), (Tab::Compare, "Compare")].map(tab)}
            </nav>
            <div class="pane lower" tabindex="0" role="region" aria-label="Panel">{panel}</div>
        </aside>
    }
}

/// The part of a long list that lies around the page: `listed` entries, given how many come before the page.
fn window(before_page: usize, count: usize, listed: usize) -> std::ops::Range<usize> {
    let first = if count <= listed { 0 } else { before_page.saturating_sub(5) / (listed / 2) * (listed / 2) };
    first..count.min(first + listed)
}

fn extent(shown: &std::ops::Range<usize>, count: usize) -> String {
    if shown.len() == count { count.to_string() } else { format!("{}–{} of {count}", shown.start + 1, shown.end) }
}
