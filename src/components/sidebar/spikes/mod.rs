//! The spikes, in their groups.

mod card;
mod gallery;
mod group;

use engine::{
    Request,
    review::{GroupName, Spike},
    spike::DEFAULT_THRESHOLD,
};
use leptos::prelude::*;

use super::sensitivity;
use crate::{
    components::fields::button,
    layout::words,
    review::{MOST_MATCHES, Pool, Review, Search, Status},
};
pub use group::{facts, tally};

/// Until more are asked for.
const GROUPS_SHOWN: usize = 3;
const LIKELIEST: usize = 4;

pub fn section(review: Review, pool: Pool) -> AnyView {
    let can_detect = Memo::new(move |_| review.analysis.read().plan().obstacle.is_none());
    view! { {move || can_detect.get().then(|| untrack(|| content(review, pool)))} }.into_any()
}

/// For wherever the reader can point at a wave.
pub fn search_button(review: Review) -> AnyView {
    let can_search = Memo::new(move |_| review.analysis.read().plan().obstacle.is_none());
    view! {
        <button title="Searches the recording for the sharpest wave here (D)" hidden=move || !can_search.get() on:click=move |_| review.find_alike(untrack(|| review.spot_at_hand()))>
            "Find more like this"
        </button>
    }
    .into_any()
}

fn summary(review: Review, status: Status) -> String {
    let sorted = review.spikes.sorted.read();
    let (count, open) = (sorted.findings().count(), sorted.findings().filter(|spike| spike.answer.is_none()).count());
    let all = words::count(count, "possible spike");
    let has_looked = || !review.analysis.read().spikes_skipped().iter().any(|part| part.span.is_none());
    match (count, status) {
        (0, Status::Done) if has_looked() => "No spike at this sensitivity. That does not rule one out.".into(),
        (0, _) => String::new(),
        (_, Status::Done) if open == count => all,
        (_, Status::Done) if open == 0 => format!("{all}, all answered"),
        (_, Status::Done) => format!("{all}, {open} to answer"),
        _ => format!("{all} so far"),
    }
}

fn search(review: Review) -> AnyView {
    let state = review.spikes.search;
    let is_running = Memo::new(move |_| matches!(*state.read(), Search::Running(_)));
    let words = move || match state.get() {
        Search::Idle => String::new(),
        Search::Running(share) => format!("Searching, {:.0} %", 100.0 * share),
        Search::Ended(MOST_MATCHES, true) => format!("The {MOST_MATCHES} waves that are most like it."),
        Search::Ended(1, true) => "No other wave is like it.".into(),
        Search::Ended(count, true) => format!("Found {}, counting the one you chose.", words::count(count, "wave")),
        Search::Ended(count, false) => format!("Stopped early, with {}.", words::count(count, "wave")),
        Search::Failed(why) => why,
    };
    let control = move || match is_running.get() {
        true => button("Stop", move || review.end_search(false, true)),
        false => button("Clear", move || review.drop_search()),
    };
    view! { <div class="spread small search" hidden=move || *state.read() == Search::Idle><span aria-live="polite">{words}</span>{control}</div> }.into_any()
}

fn content(review: Review, pool: Pool) -> AnyView {
    let (sorted, open, shows_all) = (review.spikes.sorted, review.spikes.open, RwSignal::new(false));
    // The list holds still while a group is open, and is ranked anew when it closes.
    let order = Memo::new(move |last: Option<&Vec<GroupName>>| {
        let ranked: Vec<GroupName> = sorted.read().groups.iter().map(|group| group.name).collect();
        let mut order = last.filter(|_| open.read().is_some()).cloned().unwrap_or_default();
        order.retain(|name| ranked.contains(name));
        order.extend(ranked.into_iter().filter(|name| !order.contains(name)).collect::<Vec<_>>());
        order
    });
    let names = Memo::new(move |_| {
        let is_shown =
            |(place, name): &(usize, GroupName)| *place < GROUPS_SHOWN || shows_all.get() || open.get() == Some(*name);
        order.get().into_iter().enumerate().filter(is_shown).map(|(_, name)| name).collect::<Vec<_>>()
    });
    let hidden = move || order.read().len() - names.read().len();
    let likeliest = Memo::new(move |_| {
        let (all, mut best) = (sorted.read(), Vec::<Spike>::new());
        for spike in all.findings().filter(|spike| spike.answer.is_none() && open.read().is_none()) {
            let place = best.partition_point(|other| other.rank >= spike.rank);
            if place < LIKELIEST {
                best.insert(place, spike.clone());
                best.truncate(LIKELIEST);
            }
        }
        best
    });
    let against = move || {
        let [found, marked] = sorted.read().against(&review.annotations.read());
        (marked > 0 && pool.status.get() == Status::Done)
            .then(|| format!("It finds {found} of the {marked} that the file marks."))
    };
    let set = Callback::new(move |threshold| review.set_spike_threshold(threshold));
    view! {
        <section class="spikes" aria-label="Spikes">
            <div class="spread">
                <h2>"Spikes and sharp waves"</h2>
                <button class="link small" aria-label="About the spike detector" on:click=move |_| review.desk.show_card(Request::SpikeCard)>"About"</button>
            </div>
            <p aria-live="polite">{move || summary(review, pool.status.get())}</p>
            <p class="muted small">{against}</p>
            {search(review)}
            {gallery::waves(review, "The likeliest spikes", likeliest, false)}
            <ul class="groups"><For each=move || names.get() key=|name| *name let:name>{group::entry(review, name)}</For></ul>
            <button class="link small" hidden=move || hidden() == 0 on:click=move |_| shows_all.set(true)>{move || words::count(hidden(), "more group")}</button>
            {sensitivity::slider(("spike-threshold", "Spike sensitivity"), (review.spikes.threshold, DEFAULT_THRESHOLD), set)}
        </section>
    }
    .into_any()
}
