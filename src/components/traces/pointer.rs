//! What the mouse, a pen or a finger does on the traces.

use engine::Span;
use leptos::{ev, html::Div, prelude::*};

use super::Stage;
use crate::{
    browser,
    draw::picture,
    layout::{rows, words},
    review::{Selection, Tab, Tool},
};

/// What one notch of a mouse wheel usually reports, in pixels.
const NOTCH: f64 = 100.0;
/// A press that moves fewer pixels than this is a click.
const SLOP: f64 = 4.0;
/// A finger that moves this far within this time turns the page.
const SWIPE_PX: f64 = 60.0;
const SWIPE_MS: f64 = 300.0;

/// On the paper, and in the recording.
#[derive(Clone, Copy, PartialEq)]
struct Point {
    x: f64,
    y: f64,
    time: f64,
}

#[derive(Clone, Copy)]
struct Drag {
    from: Point,
    onset: f64,
    began_ms: f64,
    has_moved: bool,
}

#[derive(Clone, Copy)]
pub struct Pointer {
    stage: Stage,
    area: NodeRef<Div>,
    drag: StoredValue<Option<Drag>>,
    ruler: RwSignal<Option<[Point; 2]>>,
    /// A touchpad sends many small steps, which add up here until they make a notch.
    wheel: StoredValue<f64>,
}

impl Pointer {
    pub fn new(stage: Stage, area: NodeRef<Div>) -> Self {
        let (ruler, review) = (RwSignal::new(None), stage.review);
        // The ruler lies on the paper, so it goes when what is under it changes.
        let under = Memo::new(move |_| {
            (review.view.get(), picture::gain(review), review.display.get(), review.tool.get(), stage.rows.get())
        });
        Effect::watch(move || under.with(|_| ()), move |_, _, _| ruler.set(None), false);
        Self { stage, area, drag: StoredValue::new(None), ruler, wheel: StoredValue::new(0.0) }
    }

    fn point(self, event: &ev::PointerEvent) -> Option<Point> {
        let (bounds, view) =
            (self.area.get_untracked()?.get_bounding_client_rect(), self.stage.review.view.get_untracked());
        let (x, y) = (
            (f64::from(event.client_x()) - bounds.left()).clamp(0.0, bounds.width()),
            f64::from(event.client_y()) - bounds.top(),
        );
        Some(Point { x, y, time: (view.onset + view.seconds * x / bounds.width()).min(self.stage.review.span_s()) })
    }

    pub fn press(self, event: &ev::PointerEvent) {
        let is_held = event.button() == 0
            && self.area.get_untracked().is_some_and(|area| area.set_pointer_capture(event.pointer_id()).is_ok());
        let (onset, began_ms) = (self.stage.review.view.get_untracked().onset, event.time_stamp());
        self.drag.set_value(self.point(event).filter(|_| is_held).map(|from| Drag {
            from,
            onset,
            began_ms,
            has_moved: false,
        }));
        browser::blur();
    }

    pub fn drag(self, event: &ev::PointerEvent) {
        let (Some((mut drag, to)), review) = (self.drag.get_value().zip(self.point(event)), self.stage.review) else {
            return;
        };
        drag.has_moved |= (to.x - drag.from.x).hypot(to.y - drag.from.y) >= SLOP;
        self.drag.set_value(Some(drag));
        match review.tool.get_untracked() {
            _ if !drag.has_moved => {}
            Tool::Ruler => self.ruler.set(Some([drag.from, to])),
            Tool::Select => review.selection.set(self.selection(drag.from, to)),
            Tool::Move => {
                let pages = (drag.from.x - to.x) / review.paper.get_untracked().map_or(1.0, |size| size.width);
                review.change_view(|view, timeline| view.starting_at(drag.onset + pages * view.seconds, timeline));
            }
        }
    }

    fn selection(self, from: Point, to: Point) -> Option<Selection> {
        let (rows, layout) = (self.stage.rows.get_untracked()?, self.stage.review.layout.read_untracked());
        let covered = &layout.leads[rows.leads.clone()][rows.between(from.y, to.y)];
        let is_all =
            covered.iter().filter(|lead| lead.is_eeg).count() == layout.leads.iter().filter(|lead| lead.is_eeg).count();
        let leads = covered.iter().filter(|_| !is_all).map(|lead| lead.name.clone()).collect();
        let [onset, end] = [from.time.min(to.time), from.time.max(to.time)].map(|time| (time * 1e3).round() / 1e3);
        (end > onset).then(|| Selection { span: Span::between(onset, end), leads })
    }

    pub fn release(self, event: &ev::PointerEvent) {
        let (Some((drag, to)), review) = (self.drag.get_value().zip(self.point(event)), self.stage.review) else {
            return;
        };
        let is_swipe = event.pointer_type() == "touch"
            && event.time_stamp() - drag.began_ms < SWIPE_MS
            && (to.x - drag.from.x).abs() > SWIPE_PX;
        match review.tool.get_untracked() {
            _ if !drag.has_moved => {
                review.let_go();
                self.ruler.set(None);
                review.put_cursor(to.time);
            }
            Tool::Select => {
                review.cursor.set(None);
                review.tab.set(Tab::Measure);
            }
            Tool::Move if is_swipe => {
                review.change_view(|view, timeline| {
                    view.starting_at(drag.onset, timeline).turned((drag.from.x - to.x).signum(), timeline)
                });
            }
            _ => {}
        }
    }

    pub fn abandon(self) {
        self.drag.try_set_value(None);
    }

    pub fn wheel(self, event: &ev::WheelEvent) {
        event.prevent_default();
        let (delta, review) = (
            if event.delta_x().abs() > event.delta_y().abs() { event.delta_x() } else { event.delta_y() },
            self.stage.review,
        );
        let total = self.wheel.get_value() + if event.delta_mode() == 0 { delta / NOTCH } else { delta.signum() };
        self.wheel.set_value(total.fract());
        match total.trunc() {
            0.0 => {}
            notches if event.ctrl_key() || event.meta_key() => review.step_timebase(notches > 0.0),
            notches if event.shift_key() => review.step_gain(notches < 0.0),
            notches => review
                .change_view(|view, timeline| view.moved(notches * (view.seconds / 5.0).round().max(0.2), timeline)),
        }
    }

    /// The selection, the cursor and the ruler.
    pub fn overlay(self) -> AnyView {
        let (stage, review) = (self.stage, self.stage.review);
        let selection = move || {
            let (Selection { span, leads }, rows) = (review.selection.get()?, stage.rows.get()?);
            let own = rows::standing_for(&leads, &review.layout.read().leads[rows.leads.clone()]);
            let [first, last] =
                [own.first().unwrap_or(&0), own.last().unwrap_or(&rows.baselines.len().checked_sub(1)?)]
                    .map(|&row| rows.baselines[row]);
            let [left, right] = [span.onset, span.end()].map(|time| stage.percent(time).clamp(-1.0, 101.0));
            let (top, height) =
                (format!("{}px", first - rows.height / 2.0), format!("{}px", last - first + rows.height));
            Some(
                view! { <div class="selection" style:left=format!("{left}%") style:width=format!("{}%", right - left) style:top=top style:height=height /> },
            )
        };
        let cursor = move || {
            review.cursor.get().map(|time| view! { <div class="cursor" style:left=format!("{}%", stage.percent(time).clamp(-1.0, 101.0)) /> })
        };
        view! { {selection} {cursor} {move || self.ruler.get().and_then(|ends| untrack(|| self.ruler(ends)))} }
            .into_any()
    }

    fn ruler(self, [from, to]: [Point; 2]) -> Option<AnyView> {
        let (rows, review) = (self.stage.rows.get()?, self.stage.review);
        let (gain, size) = (picture::gain(review), review.paper.get()?);
        let lead = review.layout.read().leads.get(rows.leads.start + rows.between(from.y, from.y).start)?.clone();
        let uv = (to.y - from.y).abs() / gain.px_per_mm * gain.uv_per_mm;
        let height = lead
            .is_eeg
            .then(|| format!("{} {} · ", words::figure(uv), if lead.in_microvolts { "µV" } else { "units" }));
        let text = height.unwrap_or_default() + &words::interval((to.time - from.time).abs());
        let (left, top) = (
            (from.x.max(to.x) + 10.0).min(size.width - 200.0),
            (from.y.min(to.y) - 28.0).clamp(0.0, size.height - 30.0),
        );
        let path = format!("M{} {}H{}V{}Z", from.x, from.y, to.x, to.y);
        Some(
            view! {
                <svg class="ruler" aria-hidden="true"><path d=path /></svg>
                <output class="reading" style:left=format!("{left}px") style:top=format!("{top}px")>{text}</output>
            }
            .into_any(),
        )
    }
}
