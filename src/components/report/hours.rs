//! Seizures, hour by hour.

use engine::review::{Answer, Candidate, Hour};
use leptos::prelude::*;

use crate::{components::dialog::table, layout::words, review::Review};

const HEAD: [&str; 7] =
    ["From", "Minutes recorded", "Minutes analysed", "Seizures", "Seizure minutes", "Maybe", "Unanswered"];

pub fn hours(review: Review, candidates: &[Candidate]) -> AnyView {
    let (clock, analysis) = (review.clock.get(), review.analysis.read_untracked());
    let hours = review.ledger.record.read().hours(
        candidates,
        &review.opened.read_value().info.timeline,
        clock.offset() % 3600.0,
    );
    let minutes = |seconds: f64| format!("{:.1}", seconds / 60.0 + 0.0);
    let row = |hour: &Hour| {
        let analysed_s = if analysis.plan().obstacle.is_some() { 0.0 } else { analysis.analysed_s(Some(hour.span)) };
        // Where nothing was looked for, 0 would say that nothing is there.
        let count = |count: usize| if count == 0 && analysed_s == 0.0 { "–".into() } else { count.to_string() };
        vec![
            clock.label(hour.span.onset),
            minutes(hour.recorded_s),
            minutes(analysed_s),
            count(hour.seizures),
            if hour.seizure_s == 0.0 && analysed_s == 0.0 { "–".into() } else { minutes(hour.seizure_s) },
            count(hour.doubtful),
            count(hour.not_judged),
        ]
    };
    view! {
        <h3>"Seizures for each hour"</h3>
        <p>{totals(&hours, candidates)}</p>
        {table(HEAD.map(String::from).into(), hours.iter().map(row))}
    }
    .into_any()
}

fn totals(hours: &[Hour], candidates: &[Candidate]) -> String {
    let confirmed = match hours.iter().map(|hour| hour.seizures).sum() {
        0 => "No seizure was confirmed.".into(),
        count => format!(
            "Confirmed: {}, {} in all.",
            words::count(count, "seizure"),
            words::length(hours.iter().map(|hour| hour.seizure_s).sum())
        ),
    };
    let answered = |answer| candidates.iter().filter(|found| found.answer == answer && !found.is_personal()).count();
    match [Some(Answer::Yes), Some(Answer::Maybe), Some(Answer::No), None].map(answered) {
        [0, 0, 0, 0] => format!("{confirmed} The seizure detector raised none. That does not rule one out."),
        [yes, maybe, no, open] => format!(
            "{confirmed} Of the seizure detector's findings, the reader answered yes to {yes}, maybe to {maybe} and no to {no}, and left {open} unanswered."
        ),
    }
}
