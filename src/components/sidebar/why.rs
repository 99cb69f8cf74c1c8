//! What a finding looks like against the signal around it.

use engine::{
    probe::{Measured, Probe, Why},
    review::Candidate,
};
use leptos::prelude::*;
use plots::Scale;

use crate::{
    components::figure::{figure, scalp},
    draw::figures,
    review::{Review, measure},
};

pub fn card(review: Review, found: &Candidate) -> AnyView {
    let (span, lead) = (found.span, found.channels.first().cloned());
    let measured = measure(review.desk, move || Some(Probe::Why { bad: review.bad.get(), span, lead: lead.clone()? }));
    let content = move || match measured.get()? {
        Measured::Why(why) => Some(shown(review, why?)),
        _ => None,
    };
    view! { <div class="why small">{content}</div> }.into_any()
}

fn shown(review: Review, Why { sentences, during, background, map, .. }: Why) -> AnyView {
    let map = map.map(|map| match background {
        Some(_) => scalp(map, Scale::Signed, "dB", "Change of power at 2 to 20 Hz"),
        None => scalp(map, Scale::Rising, "µV²", "Power at 2 to 20 Hz"),
    });
    let spectra =
        figure(review.desk, "spectrum", "The lead's spectrum at the onset, and around it", move |surface, palette| {
            let usual = background.iter().map(|(when, spectrum)| (when.as_str(), palette.muted.as_str(), spectrum));
            figures::spectra(
                surface,
                palette,
                "",
                &[("onset", palette.accent.as_str(), &during)].into_iter().chain(usual).collect::<Vec<_>>(),
            )
        });
    view! { <div class="pair">{map}{spectra}</div><p>{sentences.join(" ")}</p> }.into_any()
}
