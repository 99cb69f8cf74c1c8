use engine::{
    Analysis, DEFAULT_THRESHOLD, Request, Skipped,
    review::{Answer, Candidate},
};
use leptos::{html::Li, prelude::*};
use plots::Clock;

use super::{artifacts, sensitivity, why};
use crate::{
    components::{
        fields::{button, toggle},
        personal,
    },
    layout::words,
    review::{Pool, Review, Status},
};

const SKIPPED_SHOWN: usize = 5;
pub const ANSWER_HINTS: [&str; 3] = ["Yes (Y)", "No (N)", "Maybe (U)"];

#[component]
pub fn Findings(review: Review, pool: Pool) -> impl IntoView {
    let can_detect = Memo::new(move |_| review.analysis.read().plan().obstacle.is_none());
    let looked =
        move || !review.analysis.read().scores().iter().flat_map(|scores| &scores.values).all(|value| value.is_nan());
    let summary = move || {
        let candidates = review.candidates.read();
        let (all, open) = (
            words::count(
                candidates.len(),
                if candidates.iter().any(Candidate::is_personal) { "finding" } else { "possible seizure" },
            ),
            candidates.iter().filter(|found| found.answer.is_none()).count(),
        );
        match (candidates.len(), pool.status.get()) {
            (0, Status::Done) if looked() => "None at this sensitivity. That does not rule a seizure out.".into(),
            (0, _) => String::new(),
            (count, Status::Done) if open == count => all,
            (_, Status::Done) if open == 0 => format!("{all}, all answered"),
            (_, Status::Done) => format!("{all}, {open} to answer"),
            _ => format!("{all} so far"),
        }
    };
    let (skipped, at_hand) =
        (Memo::new(move |_| all_skipped(&review.analysis.read())), Memo::new(move |_| review.finding_at_hand()));
    let notes = move || {
        skipped_lines(&skipped.read(), review.clock.get())
            .into_iter()
            .map(|line| view! { <li>{line}</li> })
            .collect_view()
    };
    let slider = move || {
        let set = Callback::new(move |threshold| review.set_threshold(threshold));
        sensitivity::slider(("threshold", "Seizure sensitivity"), (review.threshold, DEFAULT_THRESHOLD), set)
    };
    view! {
        <section aria-label="Findings">
            <div class="spread">
                <h2>"Seizures"</h2>
                <button class="link small" aria-label="About the detector" on:click=move |_| review.desk.show_card(Request::Card)>"About"</button>
            </div>
            <Progress review pool />
            <p role="status">{summary}</p>
            {move || can_detect.get().then(|| personal::line(review))}
            <ul class="findings">
                <For each=move || review.candidates.get() key=|found| (found.name.clone(), found.answer.map(|answer| answer as u8), found.is_raised, found.score.to_bits()) let:found>
                    {entry(review, found, at_hand)}
                </For>
            </ul>
            <ul class="small">{notes}</ul>
            {move || can_detect.get().then(slider)}
        </section>
    }
}

/// `hints` are for yes, no and maybe.
pub fn answers(question: String, hints: [&'static str; 3], given: Option<Answer>, give: Callback<Answer>) -> AnyView {
    let choice = |(own, hint)| toggle(answer_in_words(own), hint, move || given == Some(own), move || give.run(own));
    let choices = [Answer::Yes, Answer::No, Answer::Maybe].into_iter().zip(hints).map(choice).collect_view();
    view! { <div class="answers" role="group" aria-label=question.clone()><span>{question.clone()}</span>{choices}</div> }.into_any()
}

pub fn answer_in_words(answer: Answer) -> &'static str {
    match answer {
        Answer::Yes => "Yes",
        Answer::No => "No",
        Answer::Maybe => "Maybe",
    }
}

fn entry(review: Review, found: Candidate, at_hand: Memo<Option<Candidate>>) -> AnyView {
    let (Candidate { span, score, answer, is_raised, channels, .. }, found, item) =
        (found.clone(), StoredValue::new(found), NodeRef::<Li>::new());
    let is_personal = found.read_value().is_personal();
    let is_at_hand =
        Memo::new(move |_| at_hand.read().as_ref().is_some_and(|other| other.name == found.read_value().name));
    Effect::new(move |_| item.get().filter(|_| is_at_hand.get()).map(|item| crate::browser::reveal(&item)));
    let details = move || {
        view! {
            {answers("Seizure?".into(), ANSWER_HINTS, answer, Callback::new(move |answer| review.answer(answer)))}
            {(answer == Some(Answer::Yes)).then(|| view! { <div class="answers">{button("Correct its start or end", move || review.adjust(&found.get_value()))}</div> })}
            {artifacts::overlap(review, span, found.read_value().channels.clone())}
            {(!found.read_value().channels.is_empty()).then(|| why::card(review, &found.read_value()))}
        }
    };
    view! {
        <li node_ref=item data-finding="seizure" data-detector=if is_personal { "personal" } else { "general" } data-onset=span.onset data-duration=span.duration data-score=score data-answer=answer.map(answer_in_words) class:current=is_at_hand>
            <button aria-current=move || is_at_hand.get().to_string() on:click=move |_| review.go_to_finding(&found.get_value())>
                <span class="spread">
                    <strong>{move || format!("{} for {}", review.clock.get().label(span.onset), words::length(span.duration))}</strong>
                    <span>{answer.map(|answer| view! { <span class="verdict">{answer_in_words(answer)}</span> })}{format!(" score {}", words::score(score))}</span>
                </span>
                <span class="channels muted small">{channels.into_iter().map(|name| view! { <span>{name}</span>" " }).collect_view()}</span>
                {is_personal.then(|| view! { <span class="own small">"By the personal detector"</span> })}
                {(!is_raised).then(|| view! { <span class="muted small">"Answered earlier; not raised now"</span> })}
            </button>
            {move || is_at_hand.get().then(|| untrack(details))}
        </li>
    }
    .into_any()
}

/// By each of the detectors.
pub fn all_skipped(analysis: &Analysis) -> Vec<Skipped> {
    [analysis.skipped(), analysis.spikes_skipped(), analysis.artifacts_skipped()].concat()
}

pub fn skipped_lines(skipped: &[Skipped], clock: Clock) -> Vec<String> {
    let skipped = Skipped::merged(skipped, 3);
    let line = |(opening, Skipped { span, reason, .. }): &(String, &Skipped)| match span {
        Some(span) => {
            format!("{opening} from {} for {}: {reason}.", clock.label(span.onset), words::length(span.duration))
        }
        None => format!("{opening}: {reason}."),
    };
    let rest = skipped.get(SKIPPED_SHOWN..).filter(|rest| !rest.is_empty()).map(|rest| {
        let seconds = rest.iter().filter_map(|(_, part)| part.span).map(|span| span.duration).sum();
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
            <span>{move || format!("{}{}", if running() { "" } else { "Stopped at " }, words::progress(share()))}</span>
            <button on:click=move |_| if running() { pool.cancel() } else { pool.resume() }>
                {move || if running() { "Cancel" } else { "Resume" }}
            </button>
        </div>
        {fault}
    }
}
