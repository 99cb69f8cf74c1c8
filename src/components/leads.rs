//! Hiding leads, and marking electrodes bad.

use engine::{Display, LeadInfo, MontageChoice, Standard};
use leptos::prelude::*;

use super::{
    dialog::Dialog,
    fields::{button, checkbox},
};
use crate::review::{Review, Sheet};

#[component]
pub fn LeadsSheet(review: Review) -> impl IntoView {
    view! { <Dialog desk=review.desk sheet=Sheet::Leads title="Leads and electrodes" class="narrow">{content(review)}</Dialog> }
}

fn content(review: Review) -> AnyView {
    let leads_of = |montage| Display::new(montage).layout(&review.opened.read_value().info).leads;
    let shown = move |LeadInfo { name, .. }| {
        let (own, toggled) = (name.clone(), name.clone());
        let set = move |is_shown: bool| {
            let hidden = &mut review.chosen_display.write().hidden;
            hidden.retain(|other| *other != toggled);
            hidden.extend((!is_shown).then(|| toggled.clone()));
        };
        checkbox(name, move || !review.chosen_display.read().hidden.contains(&own), set)
    };
    let mut contacts: Vec<String> = Vec::new();
    for contact in leads_of(MontageChoice::Standard(Standard::Recorded))
        .into_iter()
        .filter(|lead| lead.is_eeg)
        .flat_map(|lead| lead.contacts)
    {
        contacts.extend((!contacts.contains(&contact)).then_some(contact));
    }
    let bad = move |contact: String| {
        let (own, toggled) = (contact.clone(), contact.clone());
        checkbox(contact, move || review.bad.read().contains(&own), move |is_bad| review.set_bad(&toggled, is_bad))
    };
    view! {
        <h3 id="shown">"Leads that are shown"</h3>
        <div class="grid" role="group" aria-labelledby="shown">
            {leads_of(review.chosen_display.read().montage.clone()).into_iter().map(shown).collect_view()}
        </div>
        <div class="line">
            {button("Show all", move || review.chosen_display.write().hidden.clear())}
            {button("Edit montages", move || review.desk.show(Sheet::Montages))}
        </div>
        <h3 id="bad">"Bad electrodes"</h3>
        <p class="muted">"A bad electrode leaves the average, the Laplacian, the maps, the trends and the detector, which then runs again."</p>
        <div class="grid" role="group" aria-labelledby="bad">{contacts.into_iter().map(bad).collect_view()}</div>
    }
    .into_any()
}
