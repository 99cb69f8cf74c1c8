//! Keeps the page of traces up to date, and has the next one ready.

use std::{ops::Range, time::Duration};

use engine::{Page, PageRequest, Reply, Request};
use js_sys::Date;
use leptos::prelude::*;

use super::{Review, keep_asking};

/// Another page turn is expected for this long after one.
const PAGING_MS: f64 = 700.0;

impl Review {
    pub fn is_paging(self) -> bool {
        self.last_turn_ms.try_get_value().is_some_and(|last| Date::now() - last < PAGING_MS)
    }

    /// Returns the page that is held ready.
    pub fn keep_paging(
        self,
        leads: impl Fn() -> Option<Range<usize>> + Send + Sync + 'static,
    ) -> RwSignal<Option<Page>> {
        let wanted = Memo::new(move |_| {
            let (leads, columns) = (leads()?, self.paper.get()?.device().0);
            Some(PageRequest { display: self.display.get(), leads, span: self.view.get().span(), columns })
        });
        let heading = Memo::new(move |last: Option<&(f64, f64)>| {
            let onset = self.view.get().onset;
            (onset, if last.is_some_and(|(before, _)| onset < *before) { -1.0 } else { 1.0 })
        });
        let following = Memo::new(move |_| {
            let span = self.view.get().turned(heading.get().1, &self.opened.read_value().info.timeline).span();
            wanted.get().filter(|wanted| wanted.span != span).map(|wanted| PageRequest { span, ..wanted })
        });
        Effect::watch(move || self.onset.get(), move |_, _, _| self.last_turn_ms.set_value(Date::now()), false);
        // The next page waits until this one is on screen, so that they do not vie for a core.
        let painted = RwSignal::new(None);
        Effect::new(move |_| {
            let request = self.page.read().as_ref().map(|page| page.request.clone());
            request_animation_frame(move || set_timeout(move || _ = painted.try_set(request), Duration::ZERO));
        });
        let ahead = RwSignal::new(None::<Page>);
        let holds = |place: RwSignal<Option<Page>>, request: Memo<Option<PageRequest>>| {
            place.read().as_ref().map(|page| &page.request) == request.read().as_ref()
        };
        Effect::new(move |_| {
            if holds(ahead, wanted) && !untrack(|| holds(self.page, wanted)) {
                self.page.set(ahead.get_untracked());
            }
        });
        let missing = Memo::new(move |_| {
            let has_page = holds(self.page, wanted) || holds(ahead, wanted);
            if has_page {
                following.get().filter(|_| *painted.read() == *wanted.read() && !holds(ahead, following))
            } else {
                wanted.get()
            }
        });
        keep_asking(
            self.desk,
            move || missing.get().map(Request::Page),
            move |reply| match reply {
                Reply::Page(page) if Some(&page.request) == following.read_untracked().as_ref() => {
                    ahead.set(Some(*page))
                }
                // One that is out of date still shows that the traces are moving.
                Reply::Page(page) if !untrack(|| holds(self.page, wanted)) => self.page.set(Some(*page)),
                _ => {}
            },
        );
        ahead
    }
}
