//! The controls of the traces.

use std::time::Duration;

use engine::{
    Filters,
    probe::{Measured, Probe},
};
use leptos::prelude::*;
use plots::Clock;

use super::fields::{Choice, button, choices, select, sign_button, time_field, toggle};
use crate::{
    browser,
    layout::{gain, view::Timebase, words},
    review::{Review, Sheet, Tool, measure},
};

const LOW_HZ: [f64; 10] = [0.1, 0.16, 0.3, 0.5, 0.53, 1.0, 1.6, 3.0, 5.0, 10.0];
const HIGH_HZ: [f64; 8] = [15.0, 30.0, 35.0, 40.0, 50.0, 70.0, 100.0, 150.0];
const NOTCH_HZ: [f64; 2] = [50.0, 60.0];
/// Zero is the recording's own pace.
const PAGES_PER_S: [f64; 6] = [0.0, 0.5, 1.0, 2.0, 3.0, 5.0];

#[component]
pub fn Controls(review: Review) -> impl IntoView {
    let desk = review.desk;
    let montages = move || {
        let choice = |(value, is_enabled): (engine::MontageChoice, bool)| Choice {
            text: value.name().into(),
            value,
            is_enabled,
        };
        review.montages().into_iter().map(choice).collect()
    };
    let timebases = move || {
        let all = choices(Timebase::all(), |timebase| timebase.label()).into_iter();
        all.map(|choice| Choice { is_enabled: choice.value.fits(review.width_mm()), ..choice }).collect()
    };
    let tool =
        move |text, title, tool| toggle(text, title, move || review.tool.get() == tool, move || review.tool.set(tool));
    view! {
        <div class="bar">
            <div class="group">{paging(review)}</div>
            <div class="group">
                {select("Montage", montages, move || review.chosen_display.read().montage.clone(), move |montage| review.choose_montage(montage))}
                {button("Leads", move || desk.show(Sheet::Leads))}
            </div>
            <div class="group">
                {select(
                    "Sensitivity",
                    || choices(gain::UV_PER_MM, |uv| format!("{uv} µV/mm")),
                    move || review.uv_per_mm.get().unwrap_or(gain::USUAL_UV_PER_MM),
                    move |uv| review.uv_per_mm.set(Some(uv)),
                )}
                <button title="Fit the traces to their rows (F)" on:click=move |_| review.fit.notify()>"Fit"</button>
                <button class="sign" title="Polarity (I)" on:click=move |_| desk.toggle(|settings| &mut settings.positive_up)>
                    {move || if desk.setting(|settings| settings.positive_up) { "+ up" } else { "− up" }}
                </button>
                {select("Timebase", timebases, move || review.timebase.get(), move |timebase| review.timebase.set(timebase))}
            </div>
            <div class="group">
                {filter(review, "Low filter", "Low", &LOW_HZ, |filters| &mut filters.low)}
                {filter(review, "High filter", "High", &HIGH_HZ, |filters| &mut filters.high)}
                {filter(review, "Notch filter", "Notch", &NOTCH_HZ, |filters| &mut filters.notch)}
            </div>
            <div class="group tools" role="group" aria-label="What a drag does">
                {tool("Select", "Drag to select, click to put the cursor (T)", Tool::Select)}
                {tool("Ruler", "Drag to measure µV, ms and Hz (T)", Tool::Ruler)}
                {tool("Move", "Drag to move through the recording (T)", Tool::Move)}
            </div>
        </div>
    }
}

fn paging(review: Review) -> AnyView {
    let (desk, pace) = (review.desk, Memo::new(move |_| review.desk.setting(|settings| settings.pages_per_s)));
    Effect::new(move |_| {
        let timer = review.is_playing.get().then(|| {
            let page_s = if pace.get() > 0.0 {
                pace.get().recip()
            } else {
                untrack(|| review.view.get().seconds.floor().max(1.0))
            };
            review.timebase.track();
            set_interval_with_handle(move || turn_by_itself(review), Duration::from_secs_f64(page_s.clamp(0.05, 200.0)))
                .ok()
        });
        on_cleanup(move || timer.flatten().iter().for_each(IntervalHandle::clear));
    });
    let go_to = move |time: f64| {
        review.change_view(|view, timeline| view.starting_at(time, timeline));
        browser::blur();
    };
    let pace_in_words = |&pace: &f64| if pace > 0.0 { format!("{pace} page/s") } else { "Real time".into() };
    let has_start = review.opened.read_value().info.real_start().is_some();
    view! {
        {sign_button("‹", "Previous page", " (←)", move || review.turn(-1.0))}
        {time_field(review, "position", "Page start", move || review.view.get().onset, go_to)}
        {sign_button("›", "Next page", " (→)", move || review.turn(1.0))}
        {has_start.then(|| toggle("Clock", "Time of day, or time from the start (C)", move || review.clock.get() != Clock::Elapsed, move || desk.toggle(|settings| &mut settings.time_of_day)))}
        {toggle("Play", "Turn the pages automatically (P)", move || review.is_playing.get(), move || review.is_playing.update(|is| *is ^= true))}
        {select("Paging speed", move || choices(PAGES_PER_S, pace_in_words), move || pace.get(), move |pace| desk.storage.change_settings(|settings| settings.pages_per_s = pace))}
    }
    .into_any()
}

/// Never before the last page has been shown, so that none is passed over.
fn turn_by_itself(review: Review) {
    let page = review.view.get_untracked().span();
    let is_shown = review.page.read_untracked().as_ref().is_some_and(|shown| shown.request.span == page);
    if page.end() >= review.span_s() || review.desk.sheet.get_untracked().is_some() {
        review.is_playing.set(false);
    } else if is_shown && !document().hidden() {
        review.turn(1.0);
    }
}

/// The one that is chosen says so where the sample rate keeps it off.
fn filter(
    review: Review,
    label: &'static str,
    short: &'static str,
    steps: &'static [f64],
    part: fn(&mut Filters) -> &mut Option<f64>,
) -> AnyView {
    let chosen = move || *part(&mut review.display.read().filters.clone());
    let all = move || {
        let applied: Vec<_> = review
            .layout
            .read()
            .leads
            .iter()
            .filter(|lead| lead.is_eeg)
            .map(|lead| *part(&mut lead.filters.clone()))
            .collect();
        let text = |hz: &Option<f64>| match words::filter(*hz, &applied) {
            said if *hz == chosen() && hz.is_some() && said == "off" => format!("{short} off"),
            said if *hz == chosen() => format!("{short} {said}"),
            _ => format!("{short} {}", words::hertz(*hz)),
        };
        choices([None].into_iter().chain(steps.iter().copied().map(Some)), text)
    };
    select(label, all, chosen, move |hz| *part(&mut review.chosen_display.write().filters) = hz)
}

/// Offers the notch where the signal carries mains.
#[component]
pub fn MainsHint(review: Review) -> impl IntoView {
    let has_page = Memo::new(move |_| review.page.read().is_some());
    let (measured, is_dismissed) =
        (measure(review.desk, move || has_page.get().then_some(Probe::Mains)), RwSignal::new(false));
    move || match measured.get().filter(|_| !is_dismissed.get())? {
        Measured::Mains(Some(hz)) if review.display.read().filters.notch != Some(hz) => Some(view! {
            <div class="hint" role="status">
                {format!("Mains at {hz} Hz")}
                {button("Use the notch", move || review.chosen_display.write().filters.notch = Some(hz))}
                {sign_button("×", "Leave the notch as it is", "", move || is_dismissed.set(true))}
            </div>
        }),
        _ => None,
    }
}
