//! Tells the page of the analysis's results, but not so often that the traces suffer.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};

use super::Review;
use crate::browser;

const PAUSE: Duration = Duration::from_millis(1500);
/// While pages are being turned.
const MOST_PAUSES_ADDED: usize = 6;

impl Review {
    pub fn keep_pace(self) {
        let is_waiting = StoredValue::new(false);
        Effect::new(move |_| {
            if self.analysis.read().is_complete() {
                self.news.notify();
            } else if !is_waiting.get_value() {
                let is_first = self.analysis.read().trends().len() <= 1;
                is_waiting.set_value(true);
                spawn_local(async move {
                    browser::pause(if is_first { PAUSE / 10 } else { PAUSE }).await;
                    for _ in (0..MOST_PAUSES_ADDED).take_while(|_| self.is_paging()) {
                        browser::pause(PAUSE).await;
                    }
                    if is_waiting.try_set_value(false).is_none() {
                        self.news.notify();
                    }
                });
            }
        });
    }
}
