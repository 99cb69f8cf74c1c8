//! The header, the signals and every warning.

use engine::{FileInfo, Info, SignalKind, UNITS};
use leptos::prelude::*;
use plots::elapsed;

use super::{
    dialog::{Dialog, bullets, table},
    intake::RateForm,
};
use crate::{
    layout::words,
    review::{Desk, Review, Sheet},
};

const GAPS_SHOWN: usize = 200;

#[component]
pub fn Details(desk: Desk, review: Review) -> impl IntoView {
    view! { <Dialog desk sheet=Sheet::Details title="Details of the recording" class="details">{content(desk, review)}</Dialog> }
}

fn content(desk: Desk, review: Review) -> impl IntoView {
    let info = &review.opened.read_value().info;
    let warnings = move || match review.warnings() {
        none if none.is_empty() => {
            view! { <p class="muted">"None. The file was read as it is written."</p> }.into_any()
        }
        warnings => bullets(warnings),
    };
    let field = |(name, value): (String, String)| view! { <tr><th scope="row">{name}</th><td>{value}</td></tr> };
    let file = |FileInfo { path, span, start, .. }: &FileInfo| {
        vec![
            words::file_name(path),
            elapsed(span.onset),
            words::length(span.duration),
            start.map(|start| start.to_string()).unwrap_or_default(),
        ]
    };
    let gaps: Vec<_> = info
        .timeline
        .gaps()
        .take(GAPS_SHOWN)
        .map(|gap| vec![elapsed(gap.onset), words::length(gap.duration)])
        .collect();
    let titled = |title: String, head: &[&str], rows: Vec<Vec<String>>| {
        let head = head.iter().map(|&name| name.into()).collect();
        (!rows.is_empty()).then(|| view! { <h3>{title}</h3>{table(head, rows)} })
    };
    let signal_head = ["", "Label", "Read as", "Rate (Hz)", "Unit", "Range", "Transducer", "Filters"];
    let gap_title = if gaps.len() == GAPS_SHOWN { format!("The first {GAPS_SHOWN} gaps") } else { "Gaps".into() };
    view! {
        <h3>"Warnings"</h3>
        {warnings}
        <h3>"Header"</h3>
        <table class="fields"><tbody>{header(info, review.hides_patient.get()).into_iter().map(field).collect_view()}</tbody></table>
        <h3>"If the header is wrong"</h3>
        {corrections(desk, info)}
        {titled("Signals".into(), &signal_head, info.signals.iter().zip(1..).map(signal).collect())}
        {titled("Files".into(), &["File", "From", "Length", "Start"], info.files.iter().filter(|_| info.files.len() > 1 && !review.hides_patient.get()).map(file).collect())}
        {titled(gap_title, &["From", "Length"], gaps)}
    }
}

fn header(info: &Info, hides_patient: bool) -> Vec<(String, String)> {
    let private = |text: &String| if hides_patient { "Hidden".into() } else { text.clone() };
    let start = match (info.real_start(), info.real_date()) {
        (Some(start), _) if hides_patient => start.time().to_string(),
        (Some(start), Some(_)) => start.to_string(),
        (Some(start), None) => format!("{}, date removed", start.time()),
        _ => "Unknown".into(),
    };
    let (held, whole) = (words::length(info.timeline.duration_s()), words::length(info.timeline.span_s()));
    let length = if held == whole { held } else { format!("{held} of signal in {whole}") };
    let fields = [
        ("Format", info.format.clone()),
        ("Patient", private(&info.patient)),
        ("Recording", private(&info.description)),
        ("Start", start),
        ("Length", length),
    ];
    let fields = fields
        .into_iter()
        .map(|(name, value)| (name.into(), value))
        .chain(info.header.iter().filter(|_| !hides_patient).cloned());
    fields.filter(|(_, value)| !value.is_empty()).collect()
}

fn unit_in_use(signal: &engine::Signal) -> Option<&'static str> {
    UNITS.iter().find(|(_, uv)| Some(*uv) == signal.uv_per_unit).map(|(name, _)| *name)
}

fn signal((signal, number): (&engine::Signal, usize)) -> Vec<String> {
    let meaning = signal.meaning();
    let kind = match meaning.kind {
        SignalKind::Eeg => "EEG",
        SignalKind::Ecg => "ECG",
        SignalKind::Eog => "EOG",
        SignalKind::Emg => "EMG",
        SignalKind::Trigger => "Trigger",
        SignalKind::Unknown => "Unknown",
        SignalKind::Spacer => "Spacer",
        _ => "Not EEG",
    };
    let electrodes = meaning.electrodes.iter().map(ToString::to_string).collect::<Vec<_>>().join("-");
    let unit = match unit_in_use(signal).filter(|_| signal.is_unit_corrected()) {
        Some(unit) if signal.unit.is_empty() => format!("{unit}, as you said"),
        Some(unit) => format!("{unit}, not {}", signal.unit),
        None => signal.unit.clone(),
    };
    let range =
        signal.range.map(|[low, high]| format!("{} to {}", low as f32, high as f32)).filter(|range| range.len() < 40);
    let range = if signal.calibrated { range.unwrap_or_default() } else { "uncalibrated".into() };
    let (read_as, rate) = (format!("{kind} {electrodes}"), words::number(signal.sample_rate));
    vec![
        number.to_string(),
        signal.label.clone(),
        read_as,
        rate,
        unit,
        range,
        signal.transducer.clone(),
        signal.prefilter.clone(),
    ]
}

fn corrections(desk: Desk, info: &Info) -> impl IntoView + use<> {
    let first_of = |kind| info.signals.iter().find(|signal| signal.meaning().kind == kind);
    let in_use = first_of(SignalKind::Eeg).or(first_of(SignalKind::Unknown)).and_then(unit_in_use);
    let option =
        move |(unit, _): (&'static str, f64)| view! { <option selected={in_use == Some(unit)}>{unit}</option> };
    let fastest = info.signals.iter().map(|signal| signal.sample_rate).reduce(f64::max);
    view! {
        <div class="line apart">
            <label>
                "Unit of the EEG "
                <select on:change=move |event| desk.correct_unit(event_target_value(&event))>
                    {in_use.is_none().then(|| view! { <option disabled selected>"Unknown"</option> })}
                    {UNITS.map(option)}
                </select>
            </label>
            <RateForm initial=fastest action="Open again" chosen=Callback::new(move |rate| desk.correct_rate(rate)) />
        </div>
    }
}
