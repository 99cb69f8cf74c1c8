//! The quality of the signal: a map of lead by time, and the electrodes that seem to be bad.

use engine::artifact::{Class, Quality, Suspect};
use leptos::{ev, html::Canvas, prelude::*};

use super::{
    dialog::Dialog,
    fields::{button, checkbox},
};
use crate::{
    browser::Surface,
    draw::{
        figures,
        quality::{self, TROUBLES},
    },
    layout::ink::Size,
    review::{Review, Sheet},
};

const COLUMNS: usize = 600;

pub fn sheet(review: Review) -> AnyView {
    let opening = move || match &review.analysis.read().plan().obstacle {
        Some(obstacle) => format!("The signal was not judged, since {obstacle}."),
        None => "Each lead that is analysed, over the whole recording. Click the map to go there.".into(),
    };
    let content = move || {
        view! {
            <p class="muted">{opening}</p>
            {[map(review), suspects(review)]}
            <p hidden=move || review.bad.read().is_empty()>
                {move || format!("Marked bad, and so not on the map: {}. ", review.bad.read().join(", "))}
                {super::sheets::link(review.desk, "Change that", Sheet::Leads)}
            </p>
            {leave_out(review)}
        }
    };
    view! { <Dialog desk=review.desk sheet=Sheet::Quality title="Signal quality">{content()}</Dialog> }.into_any()
}

pub fn leave_out(review: Review) -> AnyView {
    let is_on = review.leaves_artifacts_out;
    checkbox("Leave artifacts out of spectra and trends", move || is_on.get(), move |own| is_on.set(own))
}

pub fn swatch((name, colour): (&'static str, &'static str)) -> AnyView {
    view! { <span class="swatch" style:--colour=colour>{name}</span> }.into_any()
}

/// Its commonest troubles.
fn in_words(quality: &Quality) -> String {
    let shares = Class::ALL[1..].iter().map(|&class| quality.share(class)).chain(quality.fault_shares());
    let mut shares: Vec<_> = TROUBLES.iter().zip(shares).filter(|(_, share)| *share > 0.0).collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let said = shares.iter().take(2).filter(|(_, share)| *share > 0.005);
    let said: Vec<_> = said.map(|((name, _), share)| format!("{name} {:.0} %", 100.0 * share)).collect();
    match shares.first() {
        None => "clean".into(),
        Some(_) if said.is_empty() => "nearly clean".into(),
        Some(_) => said.join(", "),
    }
}

pub fn map(review: Review) -> AnyView {
    let (canvas, axis) =
        (NodeRef::<Canvas>::new(), figures::time_axis(&review.opened.read_value().info.timeline, None));
    let times = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| review.clock.get().label(axis.seconds_from_share(share)));
    let axis = StoredValue::new(axis);
    Effect::new(move |_| {
        review.news.track();
        let rgba = quality::map(&review.analysis.read_untracked(), &axis.read_value(), COLUMNS);
        let size = Size { width: COLUMNS as f64, height: (rgba.len() / 4 / COLUMNS) as f64, ratio: 1.0 };
        Surface::cleared(&canvas.get()?, size)?.picture(&rgba, COLUMNS as i32, 0, 0)
    });
    let on_click = move |event: ev::MouseEvent| {
        let width = canvas.get_untracked().map_or(1, |canvas| canvas.client_width());
        review.show(axis.read_value().seconds_from_share(f64::from(event.offset_x()) / f64::from(width)));
        review.desk.sheet.set(None);
    };
    let rows = move || {
        let analysis = review.analysis.read();
        let row = |(lead, name): (usize, &String)| {
            view! { <li><span>{name.clone()}</span><span>{analysis.quality().get(lead).map(in_words)}</span></li> }
        };
        analysis.plan().lead_names.iter().enumerate().map(row).collect_view()
    };
    view! {
        <div class="quality small">
            <div class="rows"><ul>{rows}</ul><canvas node_ref=canvas role="img" aria-label="Artifacts and faults, by lead and time" on:click=on_click /></div>
            <div class="spread muted">{times.map(|time| view! { <span>{time}</span> })}</div>
            <p class="line">{TROUBLES.map(swatch)}{swatch(("gap, or not analysed", "#8884"))}</p>
        </div>
    }
    .into_any()
}

pub fn suspects(review: Review) -> AnyView {
    let all = Memo::new(move |_| review.analysis.read().suspects());
    let one = move |Suspect { contact, trouble, share, .. }| {
        let remedy = if trouble.contains("mains") { " Try the notch first." } else { "" };
        let text = format!("{contact} is {trouble} for {:.0} % of the time.{remedy}", 100.0 * share);
        view! { <li class="spread"><span>{text}</span>{button("Mark it bad", move || review.set_bad(&contact, true))}</li> }
    };
    view! { <ul class="suspects">{move || all.get().into_iter().map(one).collect_view()}</ul> }.into_any()
}
