//! The report: a page to print, or to save as PDF.

mod hours;
mod limits;
mod spikes;
mod traces;

use engine::{Event, spike};
use leptos::prelude::*;

use super::{
    dialog::{Dialog, table},
    fields::button,
    figure::figure,
    quality,
    sidebar::marks,
    toolbar, trends,
};
use crate::{
    draw::figures,
    layout::words,
    review::{Review, Sheet},
};
use limits::limits;
use traces::traces_of;

const PICTURES_SHOWN: usize = 50;
const MARKS_SHOWN: usize = 500;

#[component]
pub fn Report(review: Review, name: String) -> impl IntoView {
    view! { <Dialog desk=review.desk sheet=Sheet::Report title="EEG report" class="report">{content(review, name.clone())}</Dialog> }
}

fn content(review: Review, name: String) -> AnyView {
    let (desk, clock, info) = (review.desk, review.clock.get(), &review.opened.read_value().info);
    let (mut events, candidates) = (review.ledger.record.read().events(), review.candidates.get());
    // They have a table of their own.
    events.retain(|event| event.score.is_none() || !event.annotation.text.starts_with(spike::LABEL));
    let mut confirmed: Vec<&Event> = events
        .iter()
        .filter(|event| {
            (event.score.is_some() || event.annotation.names_a_seizure()) && !event.annotation.text.ends_with('?')
        })
        .collect();
    // A mark that begins within a seizure is of the same one.
    confirmed
        .dedup_by(|next, last| next.annotation.onset < last.annotation.onset + last.annotation.duration.unwrap_or(0.0));
    let mut listed = events.clone();
    for mut open in candidates.iter().filter(|found| found.answer.is_none()).map(|found| found.event()) {
        open.annotation.text = format!("possible {}, unanswered", open.annotation.text);
        listed.push(open);
    }
    listed.sort_by(|a, b| a.annotation.onset.total_cmp(&b.annotation.onset));
    let mark = |Event { annotation, source, .. }: &Event| {
        let leads = Some(annotation.channels.join(", ")).filter(|leads| !leads.is_empty()).unwrap_or("All".into());
        vec![
            clock.fine_label(annotation.onset),
            annotation.duration.map(words::length).unwrap_or_default(),
            review.discreet(&annotation.text),
            leads,
            source.clone(),
        ]
    };
    let head = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
    let axis = figures::time_axis(&info.timeline, None);
    let trends = figure(desk, "all-trends", "Trends of the whole recording", move |surface, palette| {
        review.analysis.track();
        trends::draw(review, surface, palette, &axis, &trends::ALL.map(|(trend, _)| trend))
    });
    let unfinished = move || {
        let analysis = review.analysis.read();
        let text = format!(
            "The analysis has covered only {} of the recording. Findings, counts and rates are of that part alone.",
            words::progress(analysis.progress())
        );
        (!analysis.is_complete()).then(|| view! { <p class="warning">{text}</p> })
    };
    // Pictures and cards that have yet to arrive.
    let waiting = RwSignal::new(0);
    let rest = |count: usize, shown: usize| {
        (count > shown).then(|| view! { <p>{format!("And {} more, which Export lists.", count - shown)}</p> })
    };
    view! {
        <div class="line screen-only">
            <button class="primary" autofocus disabled={move || waiting.get() > 0} on:click=move |_| drop(window().print())>"Print, or save as PDF"</button>
            {button("Hide or show the patient", move || desk.toggle(|settings| &mut settings.hide_patient))}
        </div>
        {unfinished}
        <table class="fields"><tbody>{move || facts(review, &name).into_iter().map(|(name, value)| view! { <tr><th scope="row">{name}</th><td>{value}</td></tr> }).collect_view()}</tbody></table>
        <h3>"The reader's notes"</h3>
        <div class="screen-only">{marks::notes(review)}</div>
        <p class="print-only notes">{move || Some(review.discreet(&review.notes())).filter(|notes| !notes.trim().is_empty()).unwrap_or("None.".into())}</p>
        <h3>{move || if review.leaves_artifacts_out.get() { "Trends, with artifacts left out" } else { "Trends" }}</h3>
        {trends}
        {hours::hours(review, &candidates)}
        {spikes::spikes(review, waiting)}
        {review.analysis.read_untracked().plan().obstacle.is_none().then(|| view! { <h3>"Artifacts and signal quality"</h3>{[quality::map(review), quality::suspects(review)]} })}
        {(!listed.is_empty()).then(|| view! {
            <h3>"Marks, and findings that were not rejected"</h3>
            {table(head(&["Time", "Length", "Label", "Leads", "By"]), listed.iter().take(MARKS_SHOWN).map(mark))}
            {rest(listed.len(), MARKS_SHOWN)}
        })}
        {(!confirmed.is_empty()).then(|| view! { <h3>"Confirmed seizures"</h3> })}
        {confirmed.iter().take(PICTURES_SHOWN).map(|event| traces_of(review, event, waiting)).collect_view()}
        {rest(confirmed.len(), PICTURES_SHOWN)}
        <h3>"Methods and limits"</h3>
        {limits(review, waiting)}
    }
    .into_any()
}

fn facts(review: Review, name: &str) -> Vec<(&'static str, String)> {
    let (info, is_shown) = (&review.opened.read_value().info, !review.hides_patient.get());
    let private = |text: &str| if is_shown { text.into() } else { "Hidden".into() };
    let patient =
        info.patient.split_whitespace().filter(|word| *word != "X").collect::<Vec<_>>().join(" ").replace('_', " ");
    let rate = info.signals.iter().map(|signal| signal.sample_rate).fold(0.0, f64::max);
    let facts = [
        ("Simulated", if info.simulated { "This is generated signal, from no real person." } else { "" }.into()),
        ("Patient", private(&patient)),
        ("File", private(name)),
        (
            "Recording",
            format!(
                "{} · {} at up to {} Hz",
                toolbar::summary(info, is_shown),
                words::count(info.signals.len(), "signal"),
                words::number(rate)
            ),
        ),
        ("Bad electrodes", review.bad.read().join(", ")),
        ("Report made", js_sys::Date::new_0().to_locale_string("sv-SE", &Default::default()).into()),
    ];
    facts.into_iter().filter(|(_, value): &(_, String)| !value.is_empty()).collect()
}
