use engine::Info;
use leptos::prelude::*;
use plots::elapsed;

use super::intake::FileButton;
use crate::{
    layout::{gain, view::PAGE_SECONDS, words},
    review::{Desk, Review, Sheet},
};

#[component]
pub fn Toolbar(desk: Desk, review: Review, name: String) -> impl IntoView {
    let opened = review.opened.read_value();
    let numbered =
        |choices: &[f64], unit: &str| choices.iter().map(|&value| (value, format!("{value} {unit}"))).collect();
    let montages =
        (0_u32..).zip(&opened.montages).map(|(index, montage)| (index.into(), montage.name.clone())).collect();
    let filters = move || {
        let eeg = |montage: &engine::Montage| -> Vec<_> {
            montage.leads.iter().filter(|lead| lead.is_eeg).map(|lead| lead.filtered).collect()
        };
        let [low, high] = words::filters(&review.with_montage(eeg));
        format!("Low filter {low} · High filter {high}")
    };
    let summary = summary(&opened.info);
    view! {
        <header class="toolbar">
            <h1><img src="icon.svg" alt="" width="22" height="22" />"Afterwave"</h1>
            <div class="group">
                <FileButton desk label="Open" />
                <button hidden=move || desk.library.read().is_none() on:click=move |_| desk.show(Sheet::Library)>"Recordings"</button>
                <button on:click=move |_| desk.show(Sheet::Details)>"Details"</button>
                <button on:click=move |_| desk.show(Sheet::Export)>"Export"</button>
            </div>
            {opened.info.simulated.then(|| view! { <span class="badge" title="Generated signal, from no real person">"Simulated"</span> })}
            <div class="file" title=format!("{name}\n{summary}")>
                <div>{name.clone()}</div>
                <div class="muted">{summary.clone()}</div>
            </div>
            <div class="group">
                <button aria-label="Previous page" title="Previous page (←)" on:click=move |_| review.turn(-1.0)>"‹"</button>
                <output class="position" aria-label="Page start">{move || elapsed(review.view.get().onset)}</output>
                <button aria-label="Next page" title="Next page (→)" on:click=move |_| review.turn(1.0)>"›"</button>
            </div>
            <div class="group">
                <Choice
                    label="Montage"
                    choices=montages
                    value=Signal::derive(move || review.montage.get() as f64)
                    choose=Callback::new(move |index| review.montage.set(index as usize))
                />
                <Choice
                    label="Sensitivity"
                    choices=numbered(&gain::UV_PER_MM, "µV/mm")
                    value=Signal::derive(move || review.uv_per_mm.get().unwrap_or(gain::USUAL_UV_PER_MM))
                    choose=Callback::new(move |uv| review.uv_per_mm.set(Some(uv)))
                />
                <button title="Fit the traces to their rows (F)" on:click=move |_| review.fit.notify()>"Fit"</button>
                <Choice
                    label="Timebase"
                    choices=numbered(&PAGE_SECONDS, "s/page")
                    value=Signal::derive(move || review.view.get().seconds)
                    choose=Callback::new(move |s| review.change_view(|view, timeline| view.with_seconds(s, timeline)))
                />
            </div>
            <span class="filters muted" title="A filter at or above half the sample rate is off">{filters}</span>
            <button aria-label="Keys and mouse" title="Keys and mouse (?)" on:click=move |_| desk.show(Sheet::Keys)>
                "?"
            </button>
        </header>
    }
}

fn summary(info: &Info) -> String {
    let gaps = info.timeline.gaps().count();
    let parts = [
        Some(words::length(info.timeline.duration_s())),
        (gaps > 0).then(|| words::count(gaps, "gap")),
        (info.files.len() > 1).then(|| words::count(info.files.len(), "file")),
        info.real_start().map(|start| start.format(info.real_date().map_or("%T", |_| "%F %T")).to_string()),
        Some(info.format.clone()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

#[component]
fn Choice(
    label: &'static str,
    choices: Vec<(f64, String)>,
    value: Signal<f64>,
    choose: Callback<f64>,
) -> impl IntoView {
    let option = move |(choice, text): (f64, String)| {
        view! { <option value=choice.to_string() prop:selected=move || value.get() == choice>{text}</option> }
    };
    let on_change = move |event| event_target_value(&event).parse().into_iter().for_each(|choice| choose.run(choice));
    view! {
        <select aria-label=label title=label on:change=on_change>
            {choices.into_iter().map(option).collect_view()}
        </select>
    }
}
