use engine::{PageRequest, Reply, Request};
use leptos::{prelude::*, task::spawn_local};

use super::{Desk, Review};

/// Keeps one page request in flight. Of those made meanwhile, only the last is sent.
#[derive(Clone, Copy)]
pub struct Pager {
    desk: Desk,
    review: Review,
    next: StoredValue<Option<PageRequest>>,
    busy: StoredValue<bool>,
}

impl Pager {
    pub fn new(desk: Desk, review: Review) -> Self {
        Self { desk, review, next: StoredValue::new(None), busy: StoredValue::new(false) }
    }

    pub fn want(self, request: PageRequest) {
        self.next.set_value(Some(request));
        if !self.busy.get_value() {
            self.busy.set_value(true);
            spawn_local(self.fetch());
        }
    }

    async fn fetch(self) {
        while let Some(request) = self.next.try_update_value(Option::take).flatten() {
            match self.desk.reader().ask(&Request::Page(request)).await {
                Ok(Reply::Page(page)) => drop(self.review.page.try_set(Some(page))),
                other => self.desk.notice.set(other.err().map(|fault| fault.message)),
            }
        }
        self.busy.try_set_value(false);
    }
}
