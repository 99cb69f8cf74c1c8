//! One group: its row, and what is below that while it is open.

use engine::review::{Answer, Group, GroupName, Spikes};
use leptos::{html::Li, prelude::*};

use super::{card, gallery};
use crate::{
    browser,
    components::{sidebar::findings::answers, sketches},
    layout::words,
    review::Review,
};

const RATE_BARS: usize = 40;

/// How many have yes, no, maybe, and no answer.
pub fn tally(sorted: &Spikes, group: &Group) -> [usize; 4] {
    let mut counts = [0; 4];
    sorted.members(group).for_each(|spike| counts[spike.answer.map_or(3, |answer| answer as usize)] += 1);
    counts
}

/// Its count, and its rate in as much as has been analysed.
pub fn facts(review: Review, count: usize) -> String {
    let (count_in_words, seconds) = (words::count(count, "spike"), review.analysis.read_untracked().analysed_s(None));
    if seconds > 0.0 { format!("{count_in_words}, {}", words::rate(count, seconds)) } else { count_in_words }
}

pub fn entry(review: Review, name: GroupName) -> AnyView {
    let (sorted, item) = (review.spikes.sorted, NodeRef::<Li>::new());
    let is_open = Memo::new(move |_| review.spikes.open.get() == Some(name));
    let counts = Memo::new(move |_| sorted.with(|all| all.group(name).map_or([0; 4], |group| tally(all, group))));
    // Unlike waves have no mean that is worth showing.
    let is_alike = matches!(name, GroupName::Alike(_) | GroupName::Matches);
    let row = move || {
        let all = sorted.read();
        let group = all.group(name)?;
        let answered = counts.get().into_iter().zip(["yes", "no", "maybe"]).filter(|(count, _)| *count > 0);
        let kept = all.without_rejected(group);
        // A search is cut off, so it has no rate.
        let size = match kept.members.len() {
            _ if name == GroupName::Matches => Some(words::count(group.members.len(), "wave")),
            count => (count > 0).then(|| facts(review, count)),
        };
        let said: Vec<String> =
            size.into_iter().chain(answered.map(|(count, word)| format!("{count}\u{a0}{word}"))).collect();
        Some(view! {
            {is_alike.then(|| sketches::wave(review, &group.average.wave))}
            <span class="about">
                <strong>{group.title.clone()}</strong>
                <span class="small">{said.join(" · ")}</span>
                {sketches::bars(&sketches::over_time(review, &all, &kept, RATE_BARS))}
            </span>
        })
    };
    let field = move || sketches::field(review, move || Some(sorted.read().group(name)?.average.field.clone()));
    Effect::new(move |_| {
        let item = item.get().filter(|_| is_open.get())?;
        request_animation_frame(move || browser::reveal_from_top(&item));
        Some(())
    });
    let toggle = move |_| if is_open.get_untracked() { review.spikes.close() } else { review.open_group(name) };
    view! {
        <li node_ref=item class:current=is_open class:answered={move || counts.get()[3] == 0}>
            <button aria-expanded=move || is_open.get().to_string() on:click=toggle>{is_alike.then(field)}{row}</button>
            {move || is_open.get().then(|| untrack(|| details(review, name, counts)))}
        </li>
    }
    .into_any()
}

fn details(review: Review, name: GroupName, counts: Memo<[usize; 4]>) -> AnyView {
    let for_all = move || {
        let (counts, all) = (counts.get(), counts.get().iter().sum::<usize>());
        let question =
            if (1..all).contains(&counts[3]) { format!("The {} left?", counts[3]) } else { format!("All {all}?") };
        let given = [Answer::Yes, Answer::No, Answer::Maybe].into_iter().find(|&answer| counts[answer as usize] == all);
        let hints = ["Yes to all (Shift+Y)", "No to all (Shift+N)", "Maybe to all (Shift+U)"];
        (all > 1).then(|| answers(question, hints, given, Callback::new(move |answer| review.answer_group(answer))))
    };
    view! { {card::card(review)} {for_all} {gallery::of_group(review, name)} }.into_any()
}
