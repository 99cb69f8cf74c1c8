use engine::szcore::{Score, Scores};
use leptos::prelude::*;

use crate::review::Review;

/// Shown when the file has seizure annotations of its own.
#[component]
pub fn Agreement(review: Review) -> impl IntoView {
    let scores = Memo::new(move |_| review.analysis.read().agreement(&review.findings.read()));
    move || {
        scores.get().map(|scores| {
            view! {
                <section aria-label="Agreement with the file's marks">
                    <h2>"Against the file's seizure marks"</h2>
                    {confusion_matrix(&scores.sample)}
                    {rates(&scores)}
                </section>
            }
        })
    }
}

fn confusion_matrix(seconds: &Score) -> impl IntoView + use<> {
    view! {
        <table class="confusion">
            <caption>"Confusion matrix, in seconds"</caption>
            <thead>
                <tr><th /><th scope="col">"Flagged"</th><th scope="col">"Not flagged"</th></tr>
            </thead>
            <tbody>
                <tr>
                    <th scope="row">"Marked"</th>
                    <td class="agree">{seconds.true_positives}</td>
                    <td>{seconds.false_negatives}</td>
                </tr>
                <tr>
                    <th scope="row">"Not marked"</th>
                    <td>{seconds.false_positives}</td>
                    <td class="agree">{seconds.true_negatives}</td>
                </tr>
            </tbody>
        </table>
    }
}

fn rates(scores: &Scores) -> impl IntoView + use<> {
    let rate = |rate: Option<f64>| rate.map_or("–".into(), |rate| format!("{rate:.2}"));
    let [events, seconds] = [scores.event, scores.sample].map(|score| {
        [
            format!("{} of {}", score.true_positives, score.true_positives + score.false_negatives),
            score.false_positives.to_string(),
            rate(score.sensitivity),
            rate(score.precision),
            rate(score.f1),
            score.false_positives_per_day.map_or("–".into(), |count| format!("{count:.0}")),
        ]
    });
    let names = ["Found", "False", "Sensitivity", "Precision", "F1", "False a day"];
    let row =
        |((name, events), seconds)| view! { <tr><th scope="row">{name}</th><td>{events}</td><td>{seconds}</td></tr> };
    view! {
        <table class="szcore" title="An event is found if a finding comes within 30 s before it or 60 s after it">
            <caption>"SzCORE scores"</caption>
            <thead>
                <tr><th /><th scope="col">"Events"</th><th scope="col">"Seconds"</th></tr>
            </thead>
            <tbody>{names.into_iter().zip(events).zip(seconds).map(row).collect_view()}</tbody>
        </table>
    }
}
