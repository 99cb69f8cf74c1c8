//! Applying a trained model to new recordings.

use engine::lab::{
    Block,
    message::{Reply, Request},
};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{
    Lab,
    blocks::{Wanted, field},
    room::two_columns,
};
use crate::{browser::files::Given, components::fields::button, layout::words};

#[derive(Clone, Copy)]
pub struct Chosen {
    /// With its name; `None` for the model that comes with Afterwave.
    pub file: RwSignal<Option<(String, Blob)>, LocalStorage>,
    pub recordings: RwSignal<Vec<Given>, LocalStorage>,
    lead: RwSignal<String>,
}

impl Chosen {
    pub fn new() -> Self {
        Self { file: RwSignal::new_local(None), recordings: RwSignal::new_local(Vec::new()), lead: RwSignal::default() }
    }

    fn parcels(self) -> Vec<Blob> {
        self.file.get().map(|(_, file)| file).into_iter().collect()
    }
}

impl Lab {
    pub fn models(self) -> AnyView {
        let (model, card, verdicts) = (self.model, RwSignal::new(Vec::new()), RwSignal::new(Vec::new()));
        let show = |place: RwSignal<Vec<Block>>, reply: Reply| {
            if let Reply::Blocks(blocks) = reply {
                place.try_set(blocks);
            }
        };
        Effect::new(move |_| {
            let parcels = model.parcels();
            spawn_local(
                async move { _ = self.ask(Request::Card, &[], &parcels).await.map(|(reply, _)| show(card, reply)) },
            );
        });
        Effect::new(move |_| {
            let (parcels, given, request) =
                (model.parcels(), model.recordings.get(), Request::Apply { lead: model.lead.get() });
            verdicts.set(Vec::new());
            if !given.is_empty() {
                self.team.start(async move {
                    self.team
                        .alone("Applying the model", request, &given, &parcels)
                        .await
                        .map(|(reply, _)| show(verdicts, reply))
                });
            }
        });
        let lead = view! { <input placeholder="Such as F8-T8" prop:value=model.lead on:change=move |event| model.lead.set(event_target_value(&event)) /> };
        let controls = view! {
            <fieldset>
                <legend>"Model"</legend>
                <p>{move || model.file.get().map_or("Afterwave's own, of Bonn's three classes".into(), |(name, _)| name)}</p>
                <div class="line">
                    {self.file_button("Open a model", Wanted::Saved)}
                    {move || model.file.read().is_some().then(|| button("Use Afterwave's", move || model.file.set(None)))}
                </div>
            </fieldset>
            <fieldset>
                <legend>"Recordings"</legend>
                <p>{move || Some(model.recordings.read().len()).filter(|&count| count > 0).map_or("Drop them on this page.".into(), |count| words::count(count, "file"))}</p>
                {[self.file_button("Choose recordings", Wanted::Files), field("Lead", lead.into_any())]}
                <p class="muted small">"With no lead named, it takes the model's, or else the first that the seizure detector reads. A file that gives no sample rate is taken to have the model's."</p>
            </fieldset>
        };
        let content =
            view! { <h2>"Apply a model"</h2>{[self.blocks(move || verdicts.get()), self.blocks(move || card.get())]} };
        two_columns(controls.into_any(), content.into_any())
    }
}
