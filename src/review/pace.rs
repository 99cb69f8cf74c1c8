//! Tells the page of the analysis's results, but not so often that the traces suffer.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};

use super::Review;
use crate::browser;

/// For each day of the recording, since telling costs more the more there is.
const PAUSE: Duration = Duration::from_millis(1500);
/// While pages are being turned.
const MOST_PAUSES_ADDED: usize = 6;

impl Review {
    /// The spikes and the trends each have a task of their own.
    pub(super) async fn tell_news(self) {
        browser::pause(Duration::ZERO).await;
        self.spikes.take_news().await;
        browser::pause(Duration::ZERO).await;
        self.news.notify();
    }

    /// The pool tells of the last results itself.
    pub fn keep_pace(self) {
        let is_waiting = StoredValue::new(false);
        Effect::new(move |_| {
            let analysis = self.analysis.read();
            if analysis.is_complete() {
                // An annotation file may have been added.
                set_timeout(move || self.news.notify(), Duration::ZERO);
            } else if !is_waiting.get_value() {
                let (is_first, days) = (analysis.trends().len() <= 1, analysis.plan().days());
                is_waiting.set_value(true);
                spawn_local(async move {
                    browser::pause(if is_first { PAUSE / 10 } else { PAUSE * days }).await;
                    for _ in (0..MOST_PAUSES_ADDED).take_while(|_| self.is_paging()) {
                        browser::pause(PAUSE).await;
                    }
                    if is_waiting.try_set_value(false).is_none() {
                        self.tell_news().await;
                    }
                });
            }
        });
    }
}
