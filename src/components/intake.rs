//! The controls for giving files, and the questions that files raise.

use engine::{Attachment, Times, UNITS, UnitDoubt};
use leptos::{ev, html::Input, prelude::*};
use web_sys::HtmlInputElement;

use super::dialog::Dialog;
use crate::{
    browser::files,
    layout::words,
    review::{Desk, Question, Sheet, Tab},
};

const COMMON_RATES: [&str; 8] = ["128", "173.61", "200", "250", "256", "500", "512", "1000"];

/// It accepts any name, since the content decides the format.
#[component]
pub fn FileButton(
    desk: Desk,
    label: &'static str,
    #[prop(optional)] primary: bool,
    #[prop(optional)] folder: bool,
    #[prop(optional)] to_compare: bool,
) -> impl IntoView {
    let on_change = move |event: ev::Event| {
        let input: HtmlInputElement = event_target(&event);
        desk.receive(std::future::ready(Ok(files::chosen(input.files()))));
        desk.is_comparing.set_value(to_compare);
        // Otherwise choosing the same file again would do nothing.
        input.set_value("");
    };
    let input = NodeRef::<Input>::new();
    input.on_load(move |input| input.set_webkitdirectory(folder));
    view! {
        <label class="file-button" class:primary=primary>
            {label}
            <input type="file" title="" multiple node_ref=input on:change=on_change />
        </label>
    }
}

/// The style sheet keeps it out of sight for a task that ends at once.
#[component]
pub fn Busy(desk: Desk) -> impl IntoView {
    let is_busy = Memo::new(move |_| desk.clerk.task.read().is_some());
    move || {
        is_busy.get().then(|| {
            view! {
                <div class="busy" role="status">
                    <span>{move || desk.clerk.task.get()}</span>
                    <progress aria-label="Progress" value=move || desk.clerk.progress.get() />
                    <button type="button" on:click=move |_| desk.clerk.cancel()>"Cancel"</button>
                </div>
            }
        })
    }
}

/// Asks for a sample rate in Hz.
#[component]
pub fn RateForm(
    initial: Option<f64>,
    action: &'static str,
    #[prop(into)] chosen: Callback<f64>,
    #[prop(optional)] focus: bool,
) -> impl IntoView {
    let typed = RwSignal::new(initial.map(words::number).unwrap_or_default());
    let rate = move || words::parse_number(&typed.read()).filter(|&rate| rate > 0.0);
    let on_submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        rate().into_iter().for_each(|rate| chosen.run(rate));
    };
    view! {
        <form class="line" on:submit=on_submit>
            <label>"Sample rate " <input inputmode="decimal" size="8" list="rates" autofocus=focus bind:value=typed /> " Hz"</label>
            <datalist id="rates">{COMMON_RATES.map(|rate| view! { <option value=rate /> })}</datalist>
            <button class:primary=focus disabled=move || rate().is_none()>{action}</button>
        </form>
    }
}

#[component]
pub fn Questions(desk: Desk) -> impl IntoView {
    let title = Signal::derive(move || {
        String::from(match *desk.question.read() {
            Some(Question::Rate { .. }) => "What is the sample rate?",
            Some(Question::Review { .. }) => "Whose review is this?",
            _ => "What do these times count from?",
        })
    });
    let answer_review = move |is_own: bool| {
        if let (Some(Question::Review { name, record, .. }), Some(review)) =
            (desk.question.get_untracked(), desk.review.get_value())
        {
            if is_own {
                review.ledger.take_in(record);
            } else {
                let mut attachment = Attachment::default();
                (attachment.name, attachment.format, attachment.annotations) =
                    (name, "review".into(), record.annotations());
                desk.add_attachment(attachment, true);
            }
            review.tab.set(if is_own { Tab::Marks } else { Tab::Compare });
            desk.sheet.set(None);
        }
    };
    let answer_rate = move |rate: f64| {
        if let Some(Question::Rate { mut opening, .. }) = desk.question.get_untracked() {
            opening.overrides.rate = Some(rate);
            desk.last_rate.set_value(Some(rate));
            desk.open(opening);
        }
    };
    let answer_times = move |times: Times| {
        if let Some(Question::Times { given, paths, .. }) = desk.question.get_untracked() {
            desk.answer_times(given, paths, times);
        }
    };
    let content = move || {
        match desk.question.get()? {
        Question::Rate { about, .. } => Some(
            view! {
                <p>{desk.discreet_message(&about)}</p>
                <RateForm initial=desk.last_rate.get_value() action="Open" chosen=Callback::new(answer_rate) focus=true />
                <p class="muted">"The Bonn segments are at 173.61 Hz."</p>
            }
            .into_any(),
        ),
        Question::Review { name, record, is_foreign } => Some(
            view! {
                <p>{format!("“{}” has {}.", desk.discreet(&name), words::count(record.annotations().len(), "mark"))}</p>
                {is_foreign.then(|| view! { <p class="fault">"It was made for another recording, or for a clip or an anonymised copy of this one. Its times may not fit."</p> })}
                <div class="line">
                    <button on:click=move |_| answer_review(true)>"Mine: go on with it"</button>
                    <button on:click=move |_| answer_review(false)>"Another reader's: compare"</button>
                </div>
            }
            .into_any(),
        ),
        Question::Times { about, .. } => Some(
            view! {
                <p>{desk.discreet_message(&about)}</p>
                <div class="line">
                    <button on:click=move |_| answer_times(Times::Clock)>"They are times of day"</button>
                    <button on:click=move |_| answer_times(Times::Elapsed)>"They count from the recording's start"</button>
                </div>
            }
            .into_any(),
        ),
    }
    };
    view! { <Dialog desk sheet=Sheet::Question title class="narrow">{content}</Dialog> }
}

/// The traces can be read meanwhile, so this is a strip and not a dialog.
#[component]
pub fn UnitQuestion(desk: Desk, doubt: UnitDoubt) -> impl IntoView {
    let UnitDoubt { claimed, plausible, reason, .. } = doubt;
    let button = move |unit: String, text: String, primary: bool| {
        view! { <button class:primary=primary on:click=move |_| desk.correct_unit(unit.clone())>{text}</button> }
    };
    let (question, choices) = match claimed {
        Some(claimed) => {
            let (correct, keep) = (format!("Correct to {plausible}"), format!("Keep {claimed}"));
            (String::new(), vec![button(plausible, correct, true), button(claimed, keep, false)])
        }
        None => {
            let choices = UNITS.map(|(unit, _)| button(unit.into(), unit.into(), unit == plausible));
            (format!(" Which is it? The numbers would suit {plausible}."), choices.into())
        }
    };
    let is_dismissed = RwSignal::new(false);
    view! {
        <section class="question" aria-label="The unit of the EEG" hidden=is_dismissed>
            <span>{reason}{question}</span>
            {choices}
            <button on:click=move |_| is_dismissed.set(true)>"Not now"</button>
        </section>
    }
}
