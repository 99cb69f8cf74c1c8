//! The report: a page to print, or to save as PDF.

use engine::{
    Card, Event, PageRequest, Reply, Request, Span,
    review::{Answer, Hour},
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    dialog::{Dialog, bullets, table},
    fields::button,
    figure::figure,
    sidebar::{findings::skipped_lines, marks},
    toolbar, trends,
};
use crate::{
    browser::save::PictureUrl,
    draw::{figures, picture, traces::Gain},
    layout::{gain, rows::Rows, words},
    review::{Review, Sheet},
};

const PICTURES_SHOWN: usize = 50;
const MARKS_SHOWN: usize = 500;
const PICTURE_S: f64 = 10.0;
/// With the leads' names it fills the width of A4 or Letter, in CSS pixels.
const PICTURE_WIDTH: f64 = 600.0;
const ROW_HEIGHT: f64 = 19.0;
const MOST_HEIGHT: f64 = 860.0;

#[component]
pub fn Report(review: Review, name: String) -> impl IntoView {
    view! { <Dialog desk=review.desk sheet=Sheet::Report title="EEG report" class="report">{content(review, name.clone())}</Dialog> }
}

fn content(review: Review, name: String) -> AnyView {
    let (desk, clock, info) = (review.desk, review.clock.get(), &review.opened.read_value().info);
    let (events, candidates) = (review.ledger.record.read().events(), review.candidates.get());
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
    let hours = review.ledger.record.read().hours(&candidates, &info.timeline, clock.offset() % 3600.0);
    let answered = |answer| candidates.iter().filter(|found| found.answer == answer).count();
    let totals = format!(
        "Confirmed: {}, {} in all. Of the detector's findings, the reader answered yes to {}, maybe to {} and no to {}, and left {} unanswered.",
        words::count(hours.iter().map(|hour| hour.seizures).sum(), "seizure"),
        words::length(hours.iter().map(|hour| hour.seizure_s).sum()),
        answered(Some(Answer::Yes)),
        answered(Some(Answer::Maybe)),
        answered(Some(Answer::No)),
        answered(None),
    );
    let hour = |Hour { span, recorded_s, seizures, seizure_s, doubtful, not_judged, .. }: Hour| {
        let minutes = [recorded_s, seizure_s].map(|seconds| format!("{:.1}", seconds / 60.0 + 0.0));
        vec![
            clock.label(span.onset),
            minutes[0].clone(),
            seizures.to_string(),
            minutes[1].clone(),
            doubtful.to_string(),
            not_judged.to_string(),
        ]
    };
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
    let waiting = RwSignal::new(confirmed.len().min(PICTURES_SHOWN) + 1);
    let rest = |count: usize, shown: usize| {
        (count > shown).then(|| view! { <p>{format!("And {} more, which Export lists.", count - shown)}</p> })
    };
    view! {
        <div class="line screen-only">
            <button class="primary" autofocus disabled={move || waiting.get() > 0} on:click=move |_| drop(window().print())>"Print, or save as PDF"</button>
            {button("Hide or show the patient", move || desk.toggle(|settings| &mut settings.hide_patient))}
        </div>
        <table class="fields"><tbody>{move || facts(review, &name).into_iter().map(|(name, value)| view! { <tr><th scope="row">{name}</th><td>{value}</td></tr> }).collect_view()}</tbody></table>
        <h3>"The reader's notes"</h3>
        <div class="screen-only">{marks::notes(review)}</div>
        <p class="print-only notes">{move || Some(review.discreet(&review.notes())).filter(|notes| !notes.trim().is_empty()).unwrap_or("None.".into())}</p>
        <h3>"Trends"</h3>
        {trends}
        <h3>"Seizures for each hour"</h3>
        <p>{totals}</p>
        {table(head(&["From", "Minutes recorded", "Seizures", "Seizure minutes", "Doubtful", "Unanswered"]), hours.into_iter().map(hour))}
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

/// Ten seconds from just before the onset, in the montage and the filters that are in use.
fn traces_of(review: Review, Event { annotation, .. }: &Event, waiting: RwSignal<usize>) -> AnyView {
    let chains: Vec<u8> = review.layout.read().leads.iter().map(|lead| lead.chain).collect();
    let height = (ROW_HEIGHT * (chains.len() as f64 + 4.0)).clamp(160.0, MOST_HEIGHT);
    let (rows, page) = (Rows::new(&chains, 0, height), RwSignal::new(None));
    let span = Span { onset: (annotation.onset - 2.0).floor().max(0.0), duration: PICTURE_S };
    let request = PageRequest {
        display: review.display.get(),
        leads: rows.leads.clone(),
        span,
        columns: 3 * PICTURE_WIDTH as u32,
    };
    let reader = review.desk.reader();
    spawn_local(async move {
        match reader.ask(&Request::Page(request)).await {
            Ok(Reply::Page(arrived)) => drop(page.try_set(Some(*arrived))),
            _ => drop(waiting.try_update(|waiting| *waiting = waiting.saturating_sub(1))),
        }
    });
    let (url, is_counted) = (StoredValue::new_local(None), StoredValue::new(false));
    let source = move || {
        let page = page.get()?;
        let typical_uv = crate::draw::traces::typical_uv(&page, review.layout.read().leads.get(rows.leads.clone())?);
        let gain = Gain {
            uv_per_mm: gain::fitting(typical_uv, rows.height / gain::CSS_PX_PER_MM),
            px_per_mm: gain::CSS_PX_PER_MM,
            ..picture::gain(review)
        };
        url.set_value(PictureUrl::of_svg(&picture::page(review, &page, &rows, (PICTURE_WIDTH, height), gain)).ok());
        url.read_value().as_ref().map(|url| url.0.clone())
    };
    let on_load = move |_| {
        if !std::mem::replace(&mut *is_counted.write_value(), true) {
            waiting.update(|waiting| *waiting = waiting.saturating_sub(1));
        }
    };
    let length = annotation.duration.map(|seconds| format!(" for {}", words::length(seconds))).unwrap_or_default();
    let caption =
        format!("{} at {}{length}", review.discreet(&annotation.text), review.clock.get().label(annotation.onset));
    view! { <figure><figcaption>{caption.clone()}</figcaption><img alt=format!("Traces of the {caption}") src=source on:load=on_load /></figure> }.into_any()
}

fn limits(review: Review, waiting: RwSignal<usize>) -> AnyView {
    let (card, reader) = (RwSignal::new(None::<Card>), review.desk.reader());
    spawn_local(async move {
        if let Ok(Reply::Card(arrived)) = reader.ask(&Request::Card).await {
            card.try_set(Some(arrived));
        }
        waiting.try_update(|waiting| *waiting = waiting.saturating_sub(1));
    });
    let model =
        review.desk.document.read_untracked().as_ref().map(|document| document.model.clone()).unwrap_or_default();
    let versions = format!(
        "Afterwave {} is not a medical device. Its seizure detector was model {model}, which raised what scored {:.2} or more.",
        env!("CARGO_PKG_VERSION"),
        review.threshold.get()
    );
    let of_card = move || {
        let sections = card.get()?.sections;
        let paragraphs = |heading: &str| {
            sections
                .iter()
                .find(|section| section.heading == heading)
                .map(|section| section.paragraphs.clone())
                .unwrap_or_default()
        };
        Some(
            paragraphs("How well it does")
                .into_iter()
                .take(1)
                .chain(paragraphs("Limits"))
                .map(|text| view! { <p>{text}</p> })
                .collect_view(),
        )
    };
    let notes = move || {
        let analysis = review.analysis.read();
        let unfinished = (!analysis.is_complete()).then(|| {
            format!("The analysis has covered only {:.0} % of the recording.", (100.0 * analysis.progress()).floor())
        });
        bullets(
            unfinished
                .into_iter()
                .chain(skipped_lines(&analysis.skipped(), review.clock.get()))
                .chain(review.warnings().into_iter().take(20))
                .collect(),
        )
    };
    view! { <div class="small"><p>{versions}</p>{notes}{of_card}</div> }.into_any()
}
