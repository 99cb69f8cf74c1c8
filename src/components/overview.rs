use leptos::{
    ev,
    html::{Canvas, Div},
    prelude::*,
};

use crate::{
    browser::{Surface, watch_size},
    draw::overview::{MARGINS, draw, time_axis},
    review::{Desk, Review},
};

#[component]
pub fn Overview(desk: Desk, review: Review) -> impl IntoView {
    let (area, canvas, track) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new(), NodeRef::<Div>::new());
    let (size, axis) = (watch_size(area), StoredValue::new(time_axis(&review.opened.read_value())));
    Effect::new(move |_| {
        let surface = Surface::cleared(&canvas.get()?, size.get()?)?;
        let (opened, findings) = (review.opened.read_value(), review.findings.read());
        draw(&surface, &desk.palette.read(), &opened, &review.analysis.read(), &findings, review.threshold.get())
    });
    let go_to_pointer = move |event: ev::PointerEvent| {
        let Some(track) = track.get_untracked().filter(|_| event.buttons() == 1) else { return };
        if event.type_() == "pointerdown" {
            // Without the capture, a drag merely ends at the overview's edge.
            let _ = track.set_pointer_capture(event.pointer_id());
        } else if !track.has_pointer_capture(event.pointer_id()) {
            return;
        }
        let bounds = track.get_bounding_client_rect();
        let time = axis.read_value().seconds_from_share((f64::from(event.client_x()) - bounds.left()) / bounds.width());
        review.change_view(|view, timeline| view.starting_at((time - view.seconds / 2.0).round(), timeline));
    };
    let percent = move |seconds: f64| 100.0 * axis.read_value().share_from_seconds(seconds);
    view! {
        <div class="overview" node_ref=area>
            <canvas node_ref=canvas role="img" aria-label="The whole recording: spectrogram and seizure score" />
            <div
                class="track"
                node_ref=track
                style:left=format!("{}px", MARGINS.0)
                style:right=format!("{}px", MARGINS.1)
                on:pointerdown=go_to_pointer
                on:pointermove=go_to_pointer
            >
                <div
                    class="here"
                    style:left=move || format!("{:.3}%", percent(review.view.get().onset))
                    style:right=move || format!("{:.3}%", 100.0 - percent(review.view.get().span().end()))
                />
            </div>
        </div>
    }
}
