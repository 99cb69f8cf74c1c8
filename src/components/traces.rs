use engine::{LeadInfo, Page, PageRequest, Side};
use leptos::{
    ev,
    html::{Canvas, Div},
    prelude::*,
};

use crate::{
    browser::{self, Size, Surface, watch_size},
    draw::{self, paper::Paper},
    layout::{gain, rows::Rows},
    review::{Desk, Pager, Review},
};

/// What one notch of a mouse wheel usually reports, in pixels.
const NOTCH: f64 = 100.0;

#[component]
pub fn Traces(desk: Desk, review: Review) -> impl IntoView {
    let (area, under, over) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new(), NodeRef::<Canvas>::new());
    let (size, first_lead, pager) = (watch_size(area), RwSignal::new(0), Pager::new(desk, review));
    let rows = Memo::new(move |_| {
        let chains: Vec<u8> = review.with_montage(|montage| montage.leads.iter().map(|lead| lead.chain).collect());
        Some(Rows::new(&chains, first_lead.get(), size.get()?.height))
    });
    Effect::new(move |_| {
        let (leads, columns) = (rows.get()?.leads, size.get()?.device().0);
        pager.want(PageRequest { montage: review.montage.get(), leads, span: review.view.get().span(), columns });
        Some(())
    });

    let stage = Stage { review, size, rows };
    Effect::new(move |_| {
        let canvas = under.get()?;
        stage.with_page(|page, leads, rows, size| {
            let (surface, palette) = (Surface::cleared(&canvas, size)?, desk.palette.read());
            let mut paper = Paper::new(&surface, &palette, page.request.span);
            paper.grid();
            paper.gaps(&review.opened.read_value().info.timeline);
            paper.findings(
                &review.findings.read(),
                &leads.iter().map(|lead| lead.name.as_str()).collect::<Vec<_>>(),
                rows,
            );
            paper.files(&review.opened.read_value().info.files);
            paper.annotations(review.analysis.read().annotations());
            Some(())
        })
    });
    // The traces have a canvas of their own, so that findings arriving do not make them be drawn again.
    Effect::new(move |_| {
        let (canvas, uv_per_mm) = (over.get()?, review.uv_per_mm.get()?);
        stage.with_page(|page, leads, rows, size| {
            draw::traces::draw(&Surface::cleared(&canvas, size)?, &desk.palette.read(), page, leads, rows, uv_per_mm);
            browser::mark("afterwave:page-drawn");
            Some(())
        })
    });
    Effect::new(move |_| review.uv_per_mm.get().is_none().then(|| stage.choose_gain(gain::at_first)));
    Effect::watch(move || review.fit.track(), move |_, _, _| stage.choose_gain(gain::fitting), false);

    let (grabbed, wheel) = (StoredValue::new(None), StoredValue::new(0.0));
    let on_grab = move |event: ev::PointerEvent| {
        if event.button() == 0
            && area.get_untracked().is_some_and(|area| area.set_pointer_capture(event.pointer_id()).is_ok())
        {
            grabbed.set_value(Some((event.client_x(), review.view.get_untracked().onset)));
        }
    };
    let on_drag = move |event: ev::PointerEvent| {
        if let Some(((x, onset), size)) = grabbed.get_value().zip(size.get_untracked()) {
            let pages = f64::from(x - event.client_x()) / size.width;
            review.change_view(|view, timeline| view.starting_at(onset + pages * view.seconds, timeline));
        }
    };
    let is_empty = review.span_s() == 0.0;
    view! {
        <section class="traces" aria-label="Traces">
            <div class="leads">{move || rows.get().map(|rows| lead_names(review, &rows, first_lead))}</div>
            <div
                class="paper"
                node_ref=area
                on:pointerdown=on_grab
                on:pointermove=on_drag
                on:lostpointercapture=move |_| grabbed.set_value(None)
                on:wheel=move |event| on_wheel(review, wheel, &event)
            >
                <canvas node_ref=under hidden=is_empty />
                <canvas node_ref=over hidden=is_empty role="img" aria-label="EEG traces, negative up" />
                {is_empty.then(|| view! { <p class="empty">"This file holds no signal to show."</p> })}
            </div>
        </section>
    }
}

#[derive(Clone, Copy)]
struct Stage {
    review: Review,
    size: Memo<Option<Size>>,
    rows: Memo<Option<Rows>>,
}

impl Stage {
    /// Does nothing while the page that has arrived is of other leads than those laid out.
    fn with_page(self, act: impl FnOnce(&Page, &[LeadInfo], &Rows, Size) -> Option<()>) -> Option<()> {
        let (page, rows, size) = (self.review.page.read(), self.rows.get()?, self.size.get()?);
        let page = page
            .as_ref()
            .filter(|page| page.request.leads == rows.leads && page.request.montage == self.review.montage.get())?;
        self.review.with_montage(|montage| act(page, &montage.leads[rows.leads.clone()], &rows, size))
    }

    fn choose_gain(self, choose: fn(f64, f64) -> f64) -> Option<()> {
        self.with_page(|page, leads, rows, _| {
            self.review.uv_per_mm.set(Some(choose(draw::traces::typical_uv(page, leads), rows.height)));
            Some(())
        })
    }
}

/// A touchpad sends many small steps, which add up in `spare` until they make a notch.
fn on_wheel(review: Review, spare: StoredValue<f64>, event: &ev::WheelEvent) {
    event.prevent_default();
    let delta = if event.delta_x().abs() > event.delta_y().abs() { event.delta_x() } else { event.delta_y() };
    let total = spare.get_value() + if event.delta_mode() == 0 { delta / NOTCH } else { delta.signum() };
    spare.set_value(total.fract());
    match total.trunc() {
        0.0 => {}
        notches if event.ctrl_key() || event.meta_key() => review.step_timebase(notches > 0.0),
        notches if event.shift_key() => review.step_gain(notches < 0.0),
        notches => review.turn(0.2 * notches),
    }
}

fn lead_names(review: Review, rows: &Rows, first_lead: RwSignal<usize>) -> impl IntoView + use<> {
    let (leads, shown) = (review.with_montage(|montage| montage.leads.clone()), rows.leads.clone());
    let name = |(lead, baseline): (&LeadInfo, &f64)| {
        let title = if lead.is_eeg { lead.name.clone() } else { format!("{} (scaled to fit its row)", lead.name) };
        let (left, right, top) = (lead.side == Side::Left, lead.side == Side::Right, format!("{baseline:.1}px"));
        view! { <div class="lead-name" class:left=left class:right=right style:top=top title=title>{lead.name.clone()}</div> }
    };
    let more = |class: &'static str, arrow: &str, hidden: usize, first: usize| {
        let text = format!("{arrow} {hidden} more");
        (hidden > 0).then(|| view! { <button class=class on:click=move |_| first_lead.set(first)>{text}</button> })
    };
    (
        more("more-leads above", "▲", shown.start, shown.start.saturating_sub(shown.len())),
        leads.iter().skip(shown.start).zip(&rows.baselines).map(name).collect_view(),
        more("more-leads below", "▼", leads.len().saturating_sub(shown.end), shown.end),
    )
}
