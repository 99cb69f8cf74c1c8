//! Small controls that many parts use. They return `AnyView`, which keeps the page's code small.

use leptos::{ev, prelude::*};
use web_sys::HtmlInputElement;

use crate::review::Review;

pub fn button(text: &'static str, act: impl Fn() + 'static) -> AnyView {
    view! { <button type="button" on:click=move |_| act()>{text}</button> }.into_any()
}

/// `name` is what it is called, and `hint` may add its key.
pub fn sign_button(sign: &'static str, name: &'static str, hint: &'static str, act: impl Fn() + 'static) -> AnyView {
    view! { <button type="button" class="sign" aria-label=name title=format!("{name}{hint}") on:click=move |_| act()>{sign}</button> }.into_any()
}

pub fn toggle(
    text: &'static str,
    title: &'static str,
    is_on: impl Fn() -> bool + Send + 'static,
    act: impl Fn() + 'static,
) -> AnyView {
    view! { <button type="button" title=title aria-pressed=move || is_on().to_string() on:click=move |_| act()>{text}</button> }.into_any()
}

pub fn checkbox(
    text: impl Into<String>,
    is_on: impl Fn() -> bool + Send + 'static,
    set: impl Fn(bool) + 'static,
) -> AnyView {
    view! { <label class="check"><input type="checkbox" prop:checked=is_on on:change=move |event| set(event_target_checked(&event)) />{text.into()}</label> }.into_any()
}

pub struct Choice<T> {
    pub value: T,
    pub text: String,
    pub is_enabled: bool,
}

pub fn choices<T>(values: impl IntoIterator<Item = T>, text: impl Fn(&T) -> String) -> Vec<Choice<T>> {
    values.into_iter().map(|value| Choice { text: text(&value), value, is_enabled: true }).collect()
}

pub fn select<T: Clone + PartialEq + Send + Sync + 'static>(
    label: &'static str,
    all: impl Fn() -> Vec<Choice<T>> + Send + Sync + 'static,
    value: impl Fn() -> T + Send + Sync + 'static,
    choose: impl Fn(T) + 'static,
) -> AnyView {
    let all = Memo::new_with_compare(move |_| all(), |_, _| true);
    let options =
        Signal::derive(move || all.read().iter().map(|choice| (choice.text.clone(), choice.is_enabled)).collect());
    let chosen = Signal::derive(move || all.read().iter().position(|choice| choice.value == value()));
    let choose = move |index: usize| {
        let value = all.read_untracked().get(index).map(|choice| choice.value.clone());
        value.into_iter().for_each(&choose);
    };
    plain_select(label, options, chosen, Box::new(choose))
}

fn plain_select(
    label: &'static str,
    options: Signal<Vec<(String, bool)>>,
    chosen: Signal<Option<usize>>,
    choose: Box<dyn Fn(usize)>,
) -> AnyView {
    let option = move |(index, (text, is_enabled)): (usize, (String, bool))| {
        view! { <option value=index disabled=!is_enabled prop:selected=move || chosen.get() == Some(index)>{text}</option> }
    };
    let on_change = move |event| event_target_value(&event).parse().into_iter().for_each(&choose);
    // It has none of its own within a `label`.
    let label = Some(label).filter(|label| !label.is_empty());
    view! { <select aria-label=label title=label on:change=on_change>{move || options.get().into_iter().enumerate().map(option).collect_view()}</select> }.into_any()
}

/// Text that takes effect on Enter or on leaving it. `set` says whether it could be used; if not, the field says so.
pub fn typed(
    id: &'static str,
    label: &'static str,
    text: impl Fn() -> String + Clone + Send + 'static,
    set: impl Fn(&str) -> bool + 'static,
) -> AnyView {
    let (current, restore) = (text.clone(), text.clone());
    let on_change = move |event: ev::Event| {
        let input: HtmlInputElement = event_target(&event);
        let is_used = set(&input.value());
        input.set_custom_validity(if is_used { "" } else { "That is no time in this recording." });
        if is_used {
            input.set_value(&untrack(&current));
        } else {
            input.report_validity();
        }
    };
    let on_blur = move |event: ev::FocusEvent| {
        let input: HtmlInputElement = event_target(&event);
        if !input.check_validity() {
            input.set_custom_validity("");
            input.set_value(&untrack(&restore));
        }
    };
    view! { <input id=id aria-label=label title=label autocomplete="off" spellcheck="false" prop:value=text on:change=on_change on:blur=on_blur /> }.into_any()
}

/// A time in the recording, on the clock that is in use.
pub fn time_field(
    review: Review,
    id: &'static str,
    label: &'static str,
    time: impl Fn() -> f64 + Copy + Send + 'static,
    set: impl Fn(f64) + 'static,
) -> AnyView {
    let read = move |text: &str| {
        review.clock.get_untracked().read(text, untrack(time), review.span_s()).filter(|&time| time <= review.span_s())
    };
    typed(id, label, move || review.clock.get().fine_label(time()), move |text| read(text).map(&set).is_some())
}
