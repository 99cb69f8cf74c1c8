use engine::{Finding, Skipped};
use leptos::prelude::*;
use plots::elapsed;
use web_sys::HtmlInputElement;

use crate::{
    layout::words,
    review::{Desk, Pool, Review, Status},
};

const SKIPPED_SHOWN: usize = 5;

#[component]
pub fn Findings(desk: Desk, review: Review, pool: Pool) -> impl IntoView {
    let can_detect = review.opened.read_value().plan.obstacle.is_none();
    let looked =
        move || !review.analysis.read().scores().iter().flat_map(|scores| &scores.values).all(|value| value.is_nan());
    let summary = move || match (review.findings.read().len(), pool.status.get()) {
        (0, Status::Done) if looked() => "None at this sensitivity. That does not rule a seizure out.".into(),
        (0, _) => String::new(),
        (count, Status::Done) => words::count(count, "possible seizure"),
        (count, _) => format!("{} so far", words::count(count, "possible seizure")),
    };
    let skipped = Memo::new(move |_| review.analysis.read().skipped());
    view! {
        <section aria-label="Findings">
            <div class="spread">
                <h2>"Findings"</h2>
                <button class="link small" on:click=move |_| desk.show_card()>"About the detector"</button>
            </div>
            <Progress review pool />
            <p role="status">{summary}</p>
            <ul class="findings">{move || review.findings.read().iter().map(|finding| entry(review, finding)).collect_view()}</ul>
            <ul class="small">{move || skipped_lines(&skipped.read()).into_iter().map(|line| view! { <li>{line}</li> }).collect_view()}</ul>
            {can_detect.then(|| view! { <Threshold review /> })}
        </section>
    }
}

fn entry(review: Review, finding: &Finding) -> impl IntoView + use<> {
    let span = finding.span;
    view! {
        <li data-finding="seizure" data-onset=span.onset data-duration=span.duration data-score=finding.score>
            <button
                aria-current=move || review.view.get().span().overlaps(&span).to_string()
                on:click=move |_| review.show(span.onset)
            >
                <span class="spread">
                    <strong>{format!("{} for {}", elapsed(span.onset), words::length(span.duration))}</strong>
                    <span>{format!("score {}", words::score(finding.score))}</span>
                </span>
                <span class="channels muted small">{finding.channels.iter().map(|name| view! { <span>{name.clone()}</span>" " }).collect_view()}</span>
            </button>
        </li>
    }
}

fn skipped_lines(skipped: &[Skipped]) -> Vec<String> {
    let line = |Skipped { span, reason, .. }: &Skipped| match span {
        Some(span) => {
            format!("Not analysed from {} for {}: {reason}.", elapsed(span.onset), words::length(span.duration))
        }
        None => format!("Not analysed: {reason}."),
    };
    let rest = skipped.get(SKIPPED_SHOWN..).filter(|rest| !rest.is_empty()).map(|rest| {
        let seconds = rest.iter().filter_map(|part| part.span).map(|span| span.duration).sum();
        format!("And {} ({} in all).", words::count(rest.len(), "more part"), words::length(seconds))
    });
    skipped.iter().take(SKIPPED_SHOWN).map(line).chain(rest).collect()
}

#[component]
fn Progress(review: Review, pool: Pool) -> impl IntoView {
    let share = move || review.analysis.read().progress();
    let running = move || pool.status.get() == Status::Running;
    let fault = move || match pool.status.get() {
        Status::Failed(fault) => Some(view! { <p role="alert">{format!("The analysis stopped. {fault}")}</p> }),
        _ => None,
    };
    view! {
        <div class="status spread" hidden=move || pool.status.get() == Status::Done>
            <progress aria-label="Analysis" prop:value=share />
            <span>{move || format!("{}{:.0} %", if running() { "" } else { "Stopped at " }, 100.0 * share())}</span>
            <button on:click=move |_| if running() { pool.cancel() } else { pool.run() }>
                {move || if running() { "Cancel" } else { "Resume" }}
            </button>
        </div>
        {fault}
    }
}

/// The slider counts tenths of log-odds, since most of what matters lies close to a score of 1.
#[component]
fn Threshold(review: Review) -> impl IntoView {
    let position = move || review.threshold.with(|threshold| (10.0 * (1.0 / threshold - 1.0).ln()).round());
    let on_input = move |event| {
        let tenths: f64 = event_target_value(&event).parse().unwrap_or(0.0);
        review.threshold.set(1.0 / (1.0 + (tenths / 10.0).exp()));
    };
    let at_default = move || review.threshold.get() == engine::DEFAULT_THRESHOLD;
    view! {
        <div class="threshold">
            <div class="spread">
                <label for="threshold">"Detector sensitivity"</label>
                <button class="link small" hidden=at_default on:click=move |_| review.threshold.set(engine::DEFAULT_THRESHOLD)>
                    "Reset"
                </button>
            </div>
            <input
                id="threshold"
                type="range"
                min="-45"
                max="29"
                prop:value=position
                on:input=on_input
                // After the mouse has used it, the arrow keys go back to turning pages.
                on:pointerup=move |event| drop(event_target::<HtmlInputElement>(&event).blur())
            />
            <div class="spread muted small">
                <span>"fewer"</span>
                <span>{move || format!("score {:.2} or more", review.threshold.get())}</span>
                <span>"more"</span>
            </div>
        </div>
    }
}
