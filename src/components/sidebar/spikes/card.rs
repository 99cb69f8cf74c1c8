//! The chosen spike: its measured points, the criteria that it meets, and the answer to it.

use engine::{
    probe::{Measured, Probe},
    spike::{Criterion, Examined, Spot},
};
use leptos::prelude::*;

use crate::{
    components::{
        sidebar::{
            artifacts,
            findings::{ANSWER_HINTS, answers},
        },
        sketches,
    },
    layout::{sketch, words},
    review::{Onwards, Review, measure},
};

const POINTS: [&str; 5] = ["Start", "Peak", "End", "Peak of the slow wave", "End of the slow wave"];
/// In samples.
const SCALE_BAR: usize = 100;

pub fn card(review: Review) -> AnyView {
    let chosen = Memo::new(move |_| review.spikes.at(review.spikes.chosen.get()?));
    let measured =
        measure(review.desk, move || Some(Probe::Discharge { bad: review.bad.get(), time: chosen.get()?.time }));
    let findings = move || match measured.get()? {
        Measured::Discharge(examined) => Some(shown(review, examined?)),
        _ => None,
    };
    let heading = move || {
        let spike = chosen.get()?;
        let (time, [score, rank]) = (spike.time, [spike.score, spike.rank].map(words::score));
        let scores = if score == rank { format!("score {score}") } else { format!("score {score}, now {rank}") };
        let (given, found) = (spike.answer, review.spikes.sorted.read_untracked().candidate(&spike));
        let give = Callback::new(move |answer| review.answer_spike(spike.clone(), answer));
        Some(view! {
            <div class="spread">
                <button class="link" title="Show it on the page" on:click=move |_| review.go_to_spike(time, Onwards::InGroup)>{review.clock.get().fine_label(time)}</button>
                <span title="The detector's score, and what your answers have made of it">{scores}</span>
            </div>
            {answers("Spike?".into(), ANSWER_HINTS, given, give)}
            {artifacts::overlap(review, found.span, found.channels)}
        })
    };
    let search = move |_| review.find_alike(chosen.get_untracked().map(|spike| Spot::around(spike.time, 0.01)));
    view! {
        <div class="discharge" role="group" aria-label="The chosen spike" hidden=move || chosen.read().is_none()>
            {heading}
            <div class="examined small">{findings}</div>
            <div class="answers"><button title="Searches the recording for this wave (D)" on:click=search>"Find more like this"</button></div>
        </div>
    }
    .into_any()
}

fn shown(review: Review, Examined { lead, samples, points, height, criteria, .. }: Examined) -> AnyView {
    let places = sketches::places(review, &samples);
    let point = |(&sample, name): (&usize, &'static str)| {
        let [x, y] = places[sample];
        view! { <span class="point" title=name style:left=format!("{x}%") style:top=format!("{y}%") /> }
    };
    let met = criteria.iter().filter(|criterion| criterion.is_met == Some(true)).count();
    let criterion = |Criterion { name, is_met, measured, rule, .. }: Criterion| {
        let (sign, word) =
            is_met.map_or(("?", "not judged"), |is_met| if is_met { ("✓", "met") } else { ("–", "not met") });
        view! { <li title=rule data-met=word><span role="img" aria-label=word>{sign}</span><span>{name}</span><span>{measured}</span></li> }
    };
    view! {
        <div class="drawn" role="img" aria-label=format!("The wave in {lead}, with its measured points")>
            {sketches::path("wave", sketch::line(&places))}
            {points.iter().zip(POINTS).map(point).collect_view()}
        </div>
        <div class="spread muted">
            <span>{format!("{lead}, {height}")}</span>
            <span class="scale" style:width=format!("{}%", 100 * SCALE_BAR / samples.len().max(SCALE_BAR))>"200 ms"</span>
        </div>
        <p><strong>{format!("Meets {met} of the 6 IFCN criteria")}</strong></p>
        <ul class="criteria">{criteria.into_iter().map(criterion).collect_view()}</ul>
    }
    .into_any()
}
