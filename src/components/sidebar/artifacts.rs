//! The artifacts on the page, and those that a finding overlaps.

use engine::{Finding, Request, Span};
use leptos::prelude::*;

use crate::{
    components::{fields::checkbox, quality, sheets::link},
    draw::quality::TROUBLES,
    layout::words,
    review::{Review, Sheet},
};

const MOST_LISTED: usize = 60;

pub fn section(review: Review) -> AnyView {
    let desk = review.desk;
    let can_detect = Memo::new(move |_| review.analysis.read().plan().obstacle.is_none());
    let here = Memo::new(move |_| review.analysis.read().artifacts(Some(review.view.get().span())));
    let entry = move |Finding { span, label, channels, .. }: &Finding| {
        let (onset, length) = (review.clock.get().label(span.onset), words::length(span.duration));
        view! { <li data-finding="artifact" data-label=*label data-onset=span.onset data-duration=span.duration>{format!("{onset} {label}, {length}: {}", channels.join(", "))}</li> }
    };
    let is_shaded = move || !desk.setting(|settings| settings.hide_artifacts);
    view! {
        <section class="artifacts" aria-label="Artifacts" hidden=move || !can_detect.get()>
            <div class="spread">
                <h2>"Artifacts"</h2>
                <button class="link small" aria-label="About the artifact model" on:click=move |_| desk.show_card(Request::ArtifactCard)>"About"</button>
            </div>
            <div class="spread">
                {[checkbox("Shade them", is_shaded, move |_| desk.toggle(|settings| &mut settings.hide_artifacts)), link(desk, "Signal quality", Sheet::Quality)]}
            </div>
            <details class="small">
                <summary title="Lists those on this page">{TROUBLES[..4].iter().copied().map(quality::swatch).collect_view()}</summary>
                <p class="muted">"On this page, in the leads that are analysed:"</p>
                <ul>{move || here.read().iter().take(MOST_LISTED).map(entry).collect_view()}</ul>
                <p class="muted">{move || Some(here.read().len()).filter(|&count| count == 0 || count > MOST_LISTED).map(|count| format!("{} in all.", words::count(count, "artifact")))}</p>
                {quality::leave_out(review)}
            </details>
            <div class="small">{quality::suspects(review)}</div>
        </section>
    }
    .into_any()
}

/// Of a finding in these leads, or with none, in all. It is only said: real seizures are full of muscle.
pub fn overlap(review: Review, span: Span, leads: Vec<String>) -> AnyView {
    let words = move || {
        let analysis = review.analysis.read();
        let mut shares =
            analysis.artifacts_at(span).shares(if leads.is_empty() { &analysis.plan().lead_names } else { &leads });
        shares.retain(|(_, share)| *share >= 0.02);
        let extent =
            |share: f64| if span.duration > 0.0 { format!("\u{a0}{:.0}\u{a0}%", 100.0 * share) } else { String::new() };
        let said = shares.into_iter().map(|(class, share)| format!("{}{}", class.label(), extent(share)));
        let said = Some(said.collect::<Vec<_>>().join(", ")).filter(|said| !said.is_empty());
        format!("Artifacts in its leads: {}", said.unwrap_or("none seen".into()))
    };
    view! { <p class="overlap small muted" title="Shares of its leads' seconds. An artifact never hides a finding.">{words}</p> }.into_any()
}
