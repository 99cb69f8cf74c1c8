//! A lesson, whose settings are the address.

use engine::{
    Reply, Request,
    lab::{
        Offer,
        lessons::{Control, Shown},
        message,
    },
};
use leptos::prelude::*;

use super::{Lab, blocks::field, room::two_columns};
use crate::{
    browser,
    components::fields::{choices, select},
    review::keep_asking,
};

impl Lab {
    pub fn lesson(self, name: String) -> AnyView {
        let (desk, shown) = (self.desk, RwSignal::new(None::<Shown>));
        let request = move || {
            desk.address.is_in_lab.get().then_some(())?;
            let selection = desk.review.get_value().and_then(|review| {
                let selection = review.selection.try_get_untracked()??;
                Some((review.display.get_untracked(), selection.leads.into_iter().next(), selection.span))
            });
            Some(Request::Lesson { name: name.clone(), settings: desk.address.settings(), selection })
        };
        keep_asking(desk, request, move |reply| {
            if let Reply::Lab(message::Reply::Lesson(lesson)) = reply {
                shown.set(Some(lesson));
                request_animation_frame(|| browser::mark("afterwave:lesson-drawn"));
            }
        });
        let controls = Memo::new(move |_| shown.read().as_ref().map_or(Vec::new(), |shown| shown.controls.clone()));
        let names = move || controls.get().into_iter().map(|control| (control.offer.name, control.is_slider));
        let one = move |(name, is_slider): (String, bool)| {
            // It outlives by a moment the lesson's asking for it.
            let own = Memo::new(move |last: Option<&Control>| {
                controls
                    .get()
                    .into_iter()
                    .find(|control| control.offer.name == name)
                    .or(last.cloned())
                    .expect("it was made for a control")
            });
            if is_slider { self.slider(own) } else { self.choice(own) }
        };
        let sliders = view! {
            <For each=names key=|control| control.clone() children=one />
            <p class="muted small">"The address holds these settings, so it can be handed out as a link."</p>
            <p class="muted small" hidden=move || controls.read().iter().all(|control| control.offer.name != "signal")>"For real EEG, select some traces in Review, and choose them as the signal."</p>
        };
        let content = view! {
            <h2>{move || shown.read().as_ref().map(|shown| shown.title.clone())}</h2>
            {self.blocks(move || shown.read().as_ref().map_or(Vec::new(), |shown| shown.blocks.clone()))}
        };
        two_columns(sliders.into_any(), content.into_any())
    }

    /// The address leads, so that a slider is not pulled back by an answer that comes late.
    fn chosen(self, control: Memo<Control>) -> (usize, Offer) {
        let Control { offer, options, chosen, .. } = &*control.read();
        let asked = self.desk.address.setting(&offer.name);
        let index = options.iter().position(|option| Some(&option.name) == asked.as_ref()).unwrap_or(*chosen);
        (index, options[index].clone())
    }

    fn choice(self, control: Memo<Control>) -> AnyView {
        let (offer, options) =
            (control.get_untracked().offer, move || choices(control.get().options, |option| option.title.clone()));
        field(
            offer.title,
            select(
                "",
                options,
                move || self.chosen(control).1,
                move |option| self.desk.address.set(&offer.name, &option.name),
            ),
        )
    }

    fn slider(self, control: Memo<Control>) -> AnyView {
        let Offer { name, title } = control.get_untracked().offer;
        let on_input = move |event| {
            let option = event_target_value(&event)
                .parse()
                .ok()
                .and_then(|index: usize| control.read_untracked().options.get(index).cloned());
            option.inspect(|option| self.desk.address.set(&name, &option.name));
        };
        let (said, last) = (move || self.chosen(control).1.title, move || control.read().options.len() - 1);
        view! {
            <div class="field">
                <span class="spread">{title.clone()}<strong>{said}</strong></span>
                <input type="range" min="0" max=last prop:value=move || self.chosen(control).0 aria-label=title aria-valuetext=said on:input=on_input />
            </div>
        }
        .into_any()
    }
}
