//! Two canvases: one on show, and one on which the next page is drawn ahead. Turning the page only changes them round.

use engine::Page;
use leptos::{html::Canvas, prelude::*};

use super::Stage;
use crate::{
    browser::{self, Leaf},
    draw::{
        self,
        picture::{self, Underlay},
    },
};

pub fn leaves(stage: Stage, ahead: RwSignal<Option<Page>>) -> impl IntoView {
    let review = stage.review;
    let (pages, front) = ([(); 2].map(|()| RwSignal::new(None::<Page>)), RwSignal::new(0));
    Effect::new(move |_| {
        let (page, back) = (review.page.get(), 1 - front.get_untracked());
        if page.is_some() && *pages[back].read_untracked() == page {
            front.set(back);
        } else {
            pages[1 - back].set(page);
        }
    });
    Effect::new(move |_| {
        let (page, back) = (ahead.get(), 1 - front.get_untracked());
        if *pages[back].read_untracked() != page {
            pages[back].set(page);
        }
    });

    let gain = Memo::new(move |_| review.uv_per_mm.get().map(|_| picture::gain(review)));
    let drawn = [(); 2].map(|()| RwSignal::new(None));
    let shown = Memo::new(move |_| drawn[front.get()].get());
    Effect::new(move |_| shown.read().is_some().then(|| browser::mark("afterwave:page-drawn")));

    [0, 1].map(|leaf| {
        let (canvas, page, palette) = (NodeRef::<Canvas>::new(), pages[leaf], review.desk.palette);
        // So that findings and annotations arriving elsewhere do not make it be drawn again.
        let underlay = Memo::new(move |_| Some(Underlay::new(review, page.read().as_ref()?.request.span)));
        Effect::new(move |_| {
            let (canvas, gain, underlay) = (canvas.get()?, gain.get()?, underlay.get()?);
            stage.with_page(page, |page, leads, rows, size| {
                let palette = palette.read();
                Leaf::draw(&canvas, size, &palette.paper, |ink| {
                    underlay.draw(ink, &palette, review, (leads, rows), false);
                    draw::traces::draw(ink, &palette, page, leads, rows, gain);
                })?;
                drawn[leaf].set(Some((page.request.clone(), gain, size)));
                Some(())
            })
        });
        let is_spare = move || front.get() != leaf || drawn[leaf].read().is_none();
        view! { <canvas node_ref=canvas class:spare=is_spare role="img" aria-label="EEG traces" aria-hidden=move || is_spare().then_some("true") /> }
    })
}
