//! What the detectors are, and what they left out.

use engine::{Card, Reply, Request};
use leptos::{prelude::*, task::spawn_local};

use crate::{
    components::{
        dialog::bullets,
        personal,
        sidebar::findings::{all_skipped, skipped_lines},
    },
    review::Review,
};

/// Its headline figures and its limits, after `opening`.
fn of_card(review: Review, request: Request, opening: String, waiting: RwSignal<usize>) -> AnyView {
    let (card, reader) = (RwSignal::new(None::<Card>), review.desk.reader());
    waiting.update_untracked(|waiting| *waiting += 1);
    spawn_local(async move {
        if let Ok(Reply::Card(arrived)) = reader.ask(&request).await {
            card.try_set(Some(arrived));
        }
        waiting.try_update(|waiting| *waiting = waiting.saturating_sub(1));
    });
    let paragraphs = move || {
        let sections = card.get()?.sections;
        let under = |heading: &str| {
            sections
                .iter()
                .find(|section| section.heading == heading)
                .map_or(Vec::new(), |section| section.paragraphs.clone())
        };
        let chosen = under("How well it does").into_iter().take(1).chain(under("Limits"));
        Some(chosen.map(|text| view! { <p>{text}</p> }).collect_view())
    };
    view! { <p><strong>{opening}</strong></p>{paragraphs} }.into_any()
}

pub fn limits(review: Review, waiting: RwSignal<usize>) -> AnyView {
    let model =
        review.desk.document.read_untracked().as_ref().map(|document| document.model.clone()).unwrap_or_default();
    let detectors = [
        ("seizure", model, review.threshold.get(), Request::Card),
        ("spike", review.opened.read_value().spike_model.clone(), review.spikes.threshold.get(), Request::SpikeCard),
    ];
    let detectors = detectors.map(|(kind, model, threshold, request)| {
        let opening =
            format!("Its {kind} detector was model {model}, which raised what scored {threshold:.2} or more.");
        of_card(review, request, opening, waiting)
    });
    let opening = format!("Its artifact model was {}.", review.opened.read_value().artifact_model);
    let artifacts = of_card(review, Request::ArtifactCard, opening, waiting);
    let personal = review.personal.detector.get().map(|own| {
        let text = format!(
            "Findings marked “personal” are by a detector of this patient's own, {}. {} {}",
            own.about.version,
            personal::learned_from(&own.about),
            own.about.estimate
        );
        view! { <p><strong>{text}</strong></p> }
    });
    let notes = move || {
        let analysis = review.analysis.read();
        let skipped = skipped_lines(&all_skipped(&analysis), review.clock.get());
        bullets(skipped.into_iter().chain(review.warnings().into_iter().take(20)).collect())
    };
    let version = format!("Afterwave {} is not a medical device.", env!("CARGO_PKG_VERSION"));
    view! { <div class="small"><p>{version}</p>{notes}{detectors}{personal}{artifacts}</div> }.into_any()
}
