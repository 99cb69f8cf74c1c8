//! The whole recording, or the part that is zoomed to, under the traces.

use engine::{Span, review::Answer};
use leptos::{
    ev,
    html::{Canvas, Div},
    prelude::*,
};
use plots::TimeAxis;

use super::{
    dialog::Dialog,
    fields::{checkbox, choices, select, sign_button},
    quality, sketches,
};
use crate::{
    browser::{Palette, Surface, watch_size},
    draw::figures::{self, MARGINS, TrendChoice},
    layout::{settings::Trend, sketch},
    review::{Onwards, Review, Sheet},
};

pub const ALL: [(Trend, &str); 4] = [
    (Trend::Spectrogram, "Spectrogram"),
    (Trend::Amplitude, "Amplitude-integrated EEG (aEEG)"),
    (Trend::Asymmetry, "Asymmetry between left and right"),
    (Trend::Score, "Seizure score"),
];

const STRIP_BARS: usize = 200;

/// It does not follow the analysis by itself.
pub fn draw(review: Review, surface: &Surface, palette: &Palette, axis: &TimeAxis, shown: &[Trend]) -> Option<()> {
    let own = review.marks.read().iter().map(|(_, mark)| mark.span).collect::<Vec<_>>();
    let lead = review.spectrogram.get();
    let choice = TrendChoice {
        axis,
        clock: review.clock.get(),
        shown,
        lead: lead.as_deref(),
        without_artifacts: review.leaves_artifacts_out.get(),
        threshold: review.threshold.get(),
        findings: review
            .candidates
            .read_untracked()
            .iter()
            .filter(|found| found.answer != Some(Answer::No))
            .map(|found| figures::range(found.span))
            .collect(),
        marks: review.analysis.read_untracked().marked_seizures().into_iter().chain(own).map(figures::range).collect(),
    };
    figures::trends(surface, palette, &review.analysis.read_untracked(), choice)
}

#[component]
pub fn Trends(review: Review, is_under_way: Memo<bool>) -> impl IntoView {
    let (desk, area, canvas, track) =
        (review.desk, NodeRef::<Div>::new(), NodeRef::<Canvas>::new(), NodeRef::<Div>::new());
    let (size, shown) = (watch_size(area), Memo::new(move |_| desk.setting(|settings| settings.trends.clone())));
    let axis = Memo::new_with_compare(
        move |_| figures::time_axis(&review.opened.read_value().info.timeline, review.zoom.get()),
        |_, _| true,
    );
    Effect::new(move |_| {
        is_under_way.get().then_some(())?;
        review.news.track();
        review.ledger.record.track();
        draw(review, &Surface::cleared(&canvas.get()?, size.get()?)?, &desk.palette.read(), &axis.read(), &shown.read())
    });
    // What is zoomed to follows the page.
    Effect::new(move |_| {
        let page = review.view.get().span();
        let zoom = review.zoom.get_untracked().filter(|zoom| page.onset < zoom.onset || page.onset > zoom.end());
        zoom.map(|zoom| review.set_zoom(Span { onset: page.onset - zoom.duration / 2.0, ..zoom }))
    });

    let time_at = move |x: i32| {
        let bounds = track.get_untracked()?.get_bounding_client_rect();
        Some(axis.read_untracked().seconds_from_share((f64::from(x) - bounds.left()) / bounds.width()))
    };
    let go_to_pointer = move |event: ev::PointerEvent| {
        let Some(track) = track.get_untracked().filter(|_| event.buttons() == 1) else { return };
        // Without the capture, a drag merely ends at the edge.
        let is_held = if event.type_() == "pointerdown" {
            track.set_pointer_capture(event.pointer_id()).is_ok()
        } else {
            track.has_pointer_capture(event.pointer_id())
        };
        if let Some(time) = time_at(event.client_x()).filter(|_| is_held) {
            let earliest = review.zoom.get_untracked().map_or(0.0, |zoom| zoom.onset.ceil());
            review.change_view(|view, timeline| {
                view.starting_at((time - view.seconds / 2.0).round().max(earliest), timeline)
            });
        }
    };
    let on_wheel = move |event: ev::WheelEvent| {
        event.prevent_default();
        match review.zoom.get_untracked().filter(|_| event.shift_key() || event.delta_x().abs() > event.delta_y().abs())
        {
            Some(zoom) => review.set_zoom(Span {
                onset: zoom.onset + zoom.duration * (event.delta_x() + event.delta_y()) / 1000.0,
                ..zoom
            }),
            None => time_at(event.client_x())
                .into_iter()
                .for_each(|time| review.zoom_trends(2_f64.powf((event.delta_y() / 200.0).clamp(-1.0, 1.0)), time)),
        }
    };
    let percent = move |seconds: f64| 100.0 * axis.read().share_from_seconds(seconds);
    let rows = move || {
        shown.read().len()
            + usize::from(shown.read().contains(&Trend::Spectrogram) && review.spectrogram.read().is_none())
    };
    view! {
        <section class="trends" aria-label="Trends" style:--rows=move || rows().to_string()>
            {spike_strip(review, axis)}
            <div class="figure" node_ref=area>
                <canvas node_ref=canvas role="img" aria-label="The whole recording: its trends" />
                <div class="track" node_ref=track style:left=format!("{}px", MARGINS.0) style:right=format!("{}px", MARGINS.1) on:pointerdown=go_to_pointer on:pointermove=go_to_pointer on:wheel=on_wheel>
                    <div class="here" style:left=move || format!("{:.3}%", percent(review.view.get().onset)) style:right=move || format!("{:.3}%", 100.0 - percent(review.view.get().span().end())) />
                </div>
            </div>
            <p class="without small" hidden=move || !review.leaves_artifacts_out.get()>"Artifacts left out"</p>
            <div class="trend-tools">
                {sign_button("+", "Zoom in", " (Z)", move || review.zoom_trends(0.5, review.here()))}
                {sign_button("−", "Zoom out", " (Shift+Z)", move || review.zoom_trends(2.0, review.here()))}
                {sign_button("…", "Choose trends", "", move || desk.show(Sheet::Trends))}
            </div>
            <Dialog desk sheet=Sheet::Trends title="Trends" class="narrow">{chooser(review)}</Dialog>
        </section>
    }
}

/// How many spikes there are at each time. A click goes to the likeliest there.
fn spike_strip(review: Review, axis: Memo<TimeAxis>) -> AnyView {
    let shown = move || {
        let (axis, sorted) = (axis.read(), review.spikes.sorted.read());
        let within = sorted.within(Span::between(axis.seconds_from_share(0.0), axis.seconds_from_share(1.0)));
        let kept = within.iter().filter(|spike| spike.group.is_some() && spike.answer != Some(Answer::No));
        kept.map(|spike| (axis.share_from_seconds(spike.time), spike.time, spike.rank)).collect::<Vec<_>>()
    };
    let counts = Memo::new(move |_| sketch::counts(shown().into_iter().map(|(share, ..)| share), STRIP_BARS));
    let strip = NodeRef::<Div>::new();
    let on_click = move |event: ev::MouseEvent| {
        let Some(bounds) = strip.get_untracked().map(|strip| strip.get_bounding_client_rect()) else { return };
        let clicked = (f64::from(event.client_x()) - bounds.left()) / bounds.width();
        let near = untrack(shown).into_iter().filter(|(share, ..)| (share - clicked).abs() * STRIP_BARS as f64 <= 1.5);
        near.max_by(|a, b| a.2.total_cmp(&b.2)).inspect(|&(_, time, _)| review.go_to_spike(time, Onwards::InTime));
    };
    let most = move || counts.read().iter().max().filter(|&&most| most > 0).map(|most| format!("0–{most}"));
    view! {
        <div class="spike-strip" style:grid-template-columns=format!("{}px 1fr {}px", MARGINS.0, MARGINS.1)>
            <span>"Spikes"</span>
            <div node_ref=strip title="Spikes that were not rejected. Click to go to one." on:click=on_click>{move || sketches::bars(&counts.read())}</div>
            <span>{most}</span>
        </div>
    }
    .into_any()
}

fn chooser(review: Review) -> AnyView {
    let storage = review.desk.storage;
    let trend = move |(trend, name): (Trend, &str)| {
        let set = move |is_on: bool| {
            storage.change_settings(|settings| {
                settings.trends.retain(|other| *other != trend);
                settings.trends.extend(is_on.then_some(trend));
            });
        };
        checkbox(name, move || storage.settings().read().trends.contains(&trend), set)
    };
    let names = Memo::new(move |_| review.analysis.read().plan().lead_names.clone());
    let leads = move || {
        choices([None].into_iter().chain(names.get().into_iter().map(Some)), |lead| {
            lead.clone().unwrap_or("Each side".into())
        })
    };
    view! {
        {ALL.map(trend)}
        {quality::leave_out(review)}
        <p class="line">"Spectrogram of " {select("Spectrogram of", leads, move || review.spectrogram.get(), move |lead| review.spectrogram.set(lead))}</p>
    }
    .into_any()
}
