//! Spikes side by side, each as a small wave.

use engine::review::{GroupName, Spike};
use leptos::prelude::*;

use crate::{
    components::{
        sidebar::{extent, findings::answer_in_words},
        sketches,
    },
    layout::words,
    review::{Onwards, Review},
};

const SHOWN: usize = 16;

/// With `by_likeness`, each is captioned with that and not with its rank.
pub fn waves(review: Review, label: &'static str, spikes: Memo<Vec<Spike>>, by_likeness: bool) -> AnyView {
    let entry = move |spike: &Spike| {
        let Spike { time, score, rank, answer, likeness, .. } = *spike;
        let merit = match likeness.filter(|_| by_likeness) {
            Some(likeness) => format!("{:.0}%", 100.0 * likeness),
            None => words::score(rank),
        };
        view! {
            <li data-finding=spike.group.map(|_| "spike") data-onset=time data-score=score data-rank=rank data-answer=answer.map(answer_in_words)>
                <button aria-current=move || (review.spikes.chosen.get() == Some(time)).to_string() on:click=move |_| review.go_to_spike(time, Onwards::InGroup)>
                    {sketches::wave(review, &spike.discharge().wave())}
                    <span>{review.clock.get().label(time)}</span>" "
                    <span>{answer.map_or(merit, |answer| answer_in_words(answer).into())}</span>
                </button>
            </li>
        }
    };
    view! { <ul class="gallery" aria-label=label>{move || spikes.read().iter().map(entry).collect_view()}</ul> }
        .into_any()
}

/// The part of the group that the chosen spike is in.
pub fn of_group(review: Review, name: GroupName) -> AnyView {
    let sorted = review.spikes.sorted;
    let members =
        move || sorted.with(|all| all.group(name).map_or(Vec::new(), |group| all.members(group).cloned().collect()));
    let part = Memo::new(move |_| {
        let (members, chosen) = (members(), review.spikes.chosen.get());
        let first = members.iter().position(|spike| Some(spike.time) == chosen).unwrap_or(0) / SHOWN * SHOWN;
        (first..members.len().min(first + SHOWN), members.len())
    });
    let shown = Memo::new(move |_| members().into_iter().skip(part.get().0.start).take(SHOWN).collect());
    let turn = move |text: &'static str, forwards: bool| {
        let first = move || {
            let (shown, count) = part.get();
            if forwards { Some(shown.end).filter(|&end| end < count) } else { shown.start.checked_sub(SHOWN) }
        };
        let go = move |_| {
            let time = untrack(|| Some(members().get(first()?)?.time));
            time.inspect(|&time| review.go_to_spike(time, Onwards::InGroup));
        };
        view! { <button class="link" disabled=move || first().is_none() on:click=go>{text}</button> }
    };
    view! {
        {waves(review, "The group's spikes", shown, name == GroupName::Matches)}
        <div class="spread small turns" hidden={move || part.get().1 <= SHOWN}>
            {turn("Before", false)}{move || part.with(|(shown, count)| extent(shown, *count))}{turn("After", true)}
        </div>
    }
    .into_any()
}
