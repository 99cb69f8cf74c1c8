//! The reader's marks against another reader's.

use engine::{
    Attachment, Span,
    review::{Agreement, Comparison},
};
use leptos::prelude::*;

use crate::{
    components::{
        fields::{choices, select},
        intake::FileButton,
    },
    review::Review,
};

const LABELS_SHOWN: usize = 30;

pub fn name_of(review: Review, index: usize, attachment: &Attachment) -> String {
    if review.hides_patient.get() { format!("file {}", index + 1) } else { attachment.name.clone() }
}

pub fn panel(review: Review) -> AnyView {
    // An index into the attachments, or `None` for the recording's own annotations.
    let (desk, other) = (review.desk, RwSignal::new(None));
    Effect::new(move |_| other.set(desk.attachments.read().len().checked_sub(1)));
    let others = move || {
        let attached = desk.attachments.read();
        let name = |index: &Option<usize>| {
            index.map_or("The recording's annotations".into(), |index| name_of(review, index, &attached[index]))
        };
        choices([None].into_iter().chain((0..attached.len()).map(Some)), name)
    };
    let agreement = Memo::new(move |_| {
        review.annotations.with(|_| ());
        let (attached, analysis) = (desk.attachments.read(), review.analysis.read_untracked());
        let theirs = other
            .get()
            .and_then(|index| attached.get(index))
            .map_or(analysis.own_annotations(), |file| &file.annotations);
        Agreement::between(
            &review.ledger.record.read().annotations(),
            theirs,
            &review.opened.read_value().info.timeline,
        )
    });
    // Each click goes to the next, and round to the first.
    let stepper = move |spans: Vec<Span>, what: String| {
        let count = spans.len();
        let step = move |_| {
            review.change_view(|view, timeline| {
                let mut views = spans.iter().map(|span| view.showing(span.onset, timeline));
                views.clone().find(|next| next.onset > view.onset).or(views.next()).unwrap_or(view)
            });
        };
        view! { <td><button class="link" disabled={count == 0} title=what on:click=step>{count}</button></td> }
    };
    let row = move |Comparison { label, both, only_mine, only_theirs, .. }| {
        let label = review.discreet(&label);
        let steppers = [(only_mine, "you"), (only_theirs, "they")]
            .map(|(spans, who)| stepper(spans, format!("Go to the next {label} that only {who} marked")));
        view! { <tr><th scope="row">{label}</th><td>{both}</td>{steppers}</tr> }
    };
    let table = move || {
        let Agreement { by_label, seizure_kappa, .. } = agreement.get();
        (!by_label.is_empty()).then(|| view! {
            <table class="comparison">
                <thead><tr>{["Label", "Both", "Only you", "Only they"].map(|name| view! { <th scope="col">{name}</th> })}</tr></thead>
                <tbody>{by_label.into_iter().take(LABELS_SHOWN).map(row).collect_view()}</tbody>
            </table>
            <p>{seizure_kappa.map(|kappa| format!("Cohen's kappa for seizure seconds: {kappa:.2}"))}</p>
        })
    };
    view! {
        <section aria-label="Compare">
            {select("Compare with", others, move || other.get(), move |chosen| other.set(chosen))}
            {table}
            <p class="muted small">"Yours are your marks, and the findings that you answered yes or maybe. Marks of one label agree if they overlap."</p>
            <p class="small"><FileButton desk label="Load another reader's marks" to_compare=true /></p>
        </section>
    }
    .into_any()
}
