//! The groups of spikes, with their rates.

use engine::review::{Answer, Group, GroupName, Spikes};
use leptos::prelude::*;

use super::traces::traces_of;
use crate::{
    components::{
        sidebar::spikes::{facts, tally},
        sketches,
    },
    layout::words,
    review::Review,
};

const RATE_BARS: usize = 60;

/// The groups in which each spike is counted once. What was rejected counts towards no rate and no average.
pub fn spikes(review: Review, waiting: RwSignal<usize>) -> AnyView {
    let sorted = review.spikes.sorted.read();
    let groups: Vec<&Group> = sorted.groups.iter().filter(|group| group.name != GroupName::Matches).collect();
    let total = |place: usize| groups.iter().map(|group| tally(&sorted, group)[place]).sum::<usize>();
    let totals = match review.analysis.read_untracked().plan().obstacle {
        Some(_) => "The recording was not searched for spikes.".into(),
        None if groups.is_empty() => "The detector raised none. That does not rule a discharge out.".into(),
        None => format!(
            "Confirmed: {}. The reader answered maybe to {} and no to {}, and left {} unanswered. Rates, waves and maps are of those that were not rejected.",
            words::count(total(0), "discharge"),
            total(2),
            total(1),
            total(3),
        ),
    };
    let clearest = |group: &&Group| {
        let confirmed = sorted.members(group).filter(|spike| spike.answer == Some(Answer::Yes));
        let mut event = sorted.candidate(confirmed.max_by(|a, b| a.score.total_cmp(&b.score))?).event();
        event.annotation.text = format!("confirmed discharge ({})", group.title);
        Some(traces_of(review, &event, waiting))
    };
    let head =
        ["Group", "Field and mean wave", "Count, and rate over the recording", "Yes", "No", "Maybe", "Unanswered"];
    view! {
        <h3>"Spikes and sharp waves"</h3>
        <p>{totals}</p>
        <p hidden=groups.is_empty() || review.bad.read().is_empty()>"Places and maps are worked out without the bad electrodes, and are wrong for a focus near one."</p>
        <table class="groups" hidden=groups.is_empty()>
            <thead><tr>{head.map(|name| view! { <th scope="col">{name}</th> })}</tr></thead>
            <tbody>{groups.iter().map(|group| row(review, &sorted, group)).collect_view()}</tbody>
        </table>
        {groups.iter().filter_map(clearest).collect_view()}
    }
    .into_any()
}

fn row(review: Review, sorted: &Spikes, group: &Group) -> AnyView {
    let kept = sorted.without_rejected(group);
    let (count, field) = (kept.members.len(), kept.average.field.clone());
    let pictures = (count > 0 && matches!(group.name, GroupName::Alike(_))).then(|| {
        view! { <div class="line">{sketches::field(review, move || Some(field.clone()))}{sketches::wave(review, &kept.average.wave)}</div> }
    });
    let rate = (count > 0).then(|| {
        let ends = [0.0, review.span_s()].map(|time| view! { <span>{review.clock.get().label(time)}</span> });
        view! {
            {facts(review, count)}
            {sketches::bars(&sketches::over_time(review, sorted, &kept, RATE_BARS))}
            <div class="spread small muted">{ends}</div>
        }
    });
    view! {
        <tr>
            <th scope="row">{kept.title}</th>
            <td>{pictures}</td>
            <td>{rate}</td>
            {tally(sorted, group).map(|count| view! { <td>{count}</td> })}
        </tr>
    }
    .into_any()
}
