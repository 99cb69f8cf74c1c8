//! Small pictures of spikes: a wave, a field, and a rate over time.

use engine::{
    probe::{Measured, Probe},
    review::{Group, Spikes},
};
use leptos::prelude::*;
use plots::Scale;

use super::figure::scalp;
use crate::{
    draw::figures,
    layout::sketch,
    review::{Review, measure},
};

pub fn path(class: &'static str, path: String) -> AnyView {
    view! { <svg class=class viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true"><path d=path /></svg> }
        .into_any()
}

pub fn places(review: Review, samples: &[f32]) -> Vec<[f32; 2]> {
    sketch::places(samples, review.desk.setting(|settings| settings.positive_up))
}

pub fn wave(review: Review, samples: &[f32]) -> AnyView {
    path("wave", sketch::line(&places(review, samples)))
}

pub fn bars(counts: &[usize]) -> AnyView {
    path("bars", sketch::bars(counts))
}

/// The group's members in so many equal parts of the recording.
pub fn over_time(review: Review, sorted: &Spikes, group: &Group, parts: usize) -> Vec<usize> {
    let axis = figures::time_axis(&review.opened.read_value().info.timeline, None);
    sketch::counts(sorted.members(group).map(|spike| axis.share_from_seconds(spike.time)), parts)
}

/// Empty where there are too few electrodes.
pub fn field(review: Review, values: impl Fn() -> Option<Vec<f32>> + Send + Sync + 'static) -> AnyView {
    let measured = measure(review.desk, move || Some(Probe::Field { bad: review.bad.get(), values: values()? }));
    let map = move || match measured.get()? {
        Measured::Map(Some(map)) => {
            let unit = if map.in_microvolts { "µV" } else { "units" };
            Some(scalp(map, Scale::Signed, unit, "The field at the peak"))
        }
        _ => None,
    };
    view! { <div class="peak-field">{map}</div> }.into_any()
}
