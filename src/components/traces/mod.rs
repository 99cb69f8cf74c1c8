//! The page of traces.

mod handles;
mod leaves;
mod pins;
mod pointer;

use engine::{LeadInfo, Page, Side};
use leptos::{html::Div, prelude::*};

use super::controls::MainsHint;
use crate::{
    browser::watch_size,
    draw::{self, picture},
    layout::{gain, ink::Size, rows::Rows},
    review::{Review, Sheet, Tool},
};
use pointer::Pointer;

#[derive(Clone, Copy)]
pub struct Stage {
    review: Review,
    rows: Memo<Option<Rows>>,
    first_lead: RwSignal<usize>,
}

impl Stage {
    pub fn new(review: Review) -> Self {
        let first_lead = RwSignal::new(0);
        let rows = Memo::new(move |_| {
            let chains: Vec<u8> = review.layout.read().leads.iter().map(|lead| lead.chain).collect();
            Some(Rows::new(&chains, first_lead.get(), review.paper.get()?.height))
        });
        Self { review, rows, first_lead }
    }

    /// Does nothing while the page that has arrived is of other leads than those laid out.
    fn with_page<T>(
        self,
        page: RwSignal<Option<Page>>,
        act: impl FnOnce(&Page, &[LeadInfo], &Rows, Size) -> Option<T>,
    ) -> Option<T> {
        let (page, rows, size) = (page.read(), self.rows.get()?, self.review.paper.get()?);
        let page = page
            .as_ref()
            .filter(|page| page.request.leads == rows.leads && page.request.display == *self.review.display.read())?;
        act(page, &self.review.layout.read().leads[rows.leads.clone()], &rows, size)
    }

    fn fit_gain(self) -> Option<()> {
        self.with_page(self.review.page, |page, leads, rows, _| {
            let row_mm = rows.height / self.review.px_per_mm.get();
            self.review.uv_per_mm.set(Some(gain::fitting(draw::traces::typical_uv(page, leads), row_mm)));
            Some(())
        })
    }

    /// The page on screen, as SVG.
    pub fn picture(self) -> Option<String> {
        self.with_page(self.review.page, |page, _, rows, size| {
            Some(picture::page(self.review, page, rows, (size.width, size.height), picture::gain(self.review)))
        })
    }

    /// A time as a share of the page's width, in per cent.
    fn percent(self, time: f64) -> f64 {
        let view = self.review.view.get();
        100.0 * (time - view.onset) / view.seconds
    }
}

#[component]
pub fn Traces(stage: Stage) -> impl IntoView {
    let (Stage { review, rows, .. }, area) = (stage, NodeRef::<Div>::new());
    let size = watch_size(area);
    Effect::new(move |_| size.get().map(|size| review.paper.set(Some(size))));
    let ahead = review.keep_paging(move || Some(rows.get()?.leads));
    Effect::new(move |_| review.uv_per_mm.get().is_none().then(|| stage.fit_gain()));
    Effect::watch(move || review.fit.track(), move |_, _, _| stage.fit_gain(), false);

    let has_page = Memo::new(move |_| review.page.read().is_some());
    let (pointer, is_empty) = (Pointer::new(stage, area), review.span_s() == 0.0);
    view! {
        <section class="traces" aria-label="Traces">
            <div class="leads">{move || rows.get().map(|rows| lead_names(stage, &rows))}</div>
            <div
                class="paper"
                class:movable=move || review.tool.get() == Tool::Move
                node_ref=area
                on:pointerdown=move |event| pointer.press(&event)
                on:pointermove=move |event| pointer.drag(&event)
                on:pointerup=move |event| pointer.release(&event)
                on:lostpointercapture=move |_| pointer.abandon()
                on:wheel=move |event| pointer.wheel(&event)
            >
                <div class="leaves" hidden=is_empty>{leaves::leaves(stage, ahead)}</div>
                {is_empty.then(|| view! { <p class="empty">"This file holds no signal to show."</p> })}
                {pointer.overlay()}
                {pins::spikes(stage)}
                {handles::marks(stage)}
            </div>
            {move || has_page.get().then(|| view! { <MainsHint review /> })}
        </section>
    }
}

fn lead_names(stage: Stage, rows: &Rows) -> impl IntoView + use<> {
    let (leads, shown) = (stage.review.layout.read().leads.clone(), rows.leads.clone());
    let name = |(lead, baseline): (&LeadInfo, &f64)| {
        let note = if lead.is_bad {
            " (has a bad electrode)"
        } else if lead.is_eeg {
            ""
        } else {
            " (scaled to fit its row)"
        };
        let (left, right, top) = (lead.side == Side::Left, lead.side == Side::Right, format!("{baseline:.1}px"));
        // The keyboard has the Leads button, and is spared a stop at each name.
        view! {
            <div class="lead-name" class:left=left class:right=right class:bad=lead.is_bad style:top=top title=format!("{}{note}", lead.name) on:click=move |_| stage.review.desk.show(Sheet::Leads)>
                {lead.name.clone()}
            </div>
        }
    };
    let more = |class: &'static str, arrow: &str, hidden: usize, first: usize| {
        let text = format!("{arrow} {hidden} more");
        (hidden > 0)
            .then(|| view! { <button class=class on:click=move |_| stage.first_lead.set(first)>{text}</button> })
    };
    (
        more("more-leads above", "▲", shown.start, shown.start.saturating_sub(shown.len())),
        leads.iter().skip(shown.start).zip(&rows.baselines).map(name).collect_view(),
        more("more-leads below", "▼", leads.len().saturating_sub(shown.end), shown.end),
    )
}
