//! Moving through the recording, and changing how it is shown.

use engine::{MontageChoice, Span, Standard, Timeline};
use leptos::prelude::*;

use super::{Review, Selection, Tab};
use crate::layout::{
    gain,
    view::{self, View},
};

/// The trends cannot be zoomed to fewer seconds than this.
const CLOSEST_S: f64 = 30.0;

impl Review {
    pub fn change_view(self, change: impl FnOnce(View, &Timeline) -> View) {
        let changed = change(self.view.get_untracked(), &self.opened.read_value().info.timeline);
        if changed.onset != self.onset.get_untracked() {
            self.onset.set(changed.onset);
        }
    }

    pub fn turn(self, pages: f64) {
        self.change_view(|view, timeline| view.turned(pages, timeline));
    }

    pub fn show(self, time: f64) {
        self.change_view(|view, timeline| view.showing(time, timeline));
    }

    pub fn width_mm(self) -> f64 {
        self.paper.get().map_or(0.0, |size| size.width) / self.px_per_mm.get()
    }

    pub fn step_timebase(self, longer: bool) {
        self.timebase.set(self.timebase.get_untracked().step(longer, untrack(|| self.width_mm())));
    }

    pub fn step_gain(self, taller: bool) {
        self.uv_per_mm
            .update(|uv| *uv = Some(view::step(&gain::UV_PER_MM, uv.unwrap_or(gain::USUAL_UV_PER_MM), !taller)));
    }

    /// Each with whether the recording allows it. One that is in use stays on offer after it has been deleted.
    pub fn montages(self) -> Vec<(MontageChoice, bool)> {
        let own = self.desk.storage.settings().read().montages.clone();
        let mut all: Vec<_> = Standard::ALL
            .map(|(standard, ..)| MontageChoice::Standard(standard))
            .into_iter()
            .chain(own.into_iter().map(MontageChoice::Own))
            .collect();
        let current = self.chosen_display.read().montage.clone();
        all.extend((!all.contains(&current)).then_some(current));
        all.into_iter().map(|montage| (montage.clone(), montage.suits(&self.opened.read_value().info))).collect()
    }

    pub fn choose_montage(self, montage: MontageChoice) {
        self.chosen_display.write().montage = montage;
    }

    pub fn step_montage(self, forwards: bool) {
        let (mut all, current) = (untrack(|| self.montages()), self.chosen_display.read_untracked().montage.clone());
        if !forwards {
            all.reverse();
        }
        let after = all.iter().position(|(montage, _)| *montage == current).map_or(0, |place| place + 1);
        all.rotate_left(after);
        all.into_iter().filter(|(_, suits)| *suits).take(1).for_each(|(montage, _)| self.choose_montage(montage));
    }

    /// By `factor` times as many seconds, keeping `about` where it is.
    pub fn zoom_trends(self, factor: f64, about: f64) {
        let shown = self.zoom.get_untracked().unwrap_or(Span::between(0.0, self.span_s()));
        let duration = (shown.duration * factor).max(CLOSEST_S);
        self.set_zoom(Span { onset: about - (about - shown.onset) * duration / shown.duration, duration });
    }

    /// A part that holds no signal is not taken.
    pub fn set_zoom(self, span: Span) {
        let span = Span { onset: span.onset.min(self.span_s() - span.duration).max(0.0), ..span };
        if !self.opened.read_value().info.timeline.within(span).is_empty() {
            self.zoom.set((span.duration < self.span_s()).then_some(span));
        }
    }

    /// The cursor if it is on the page, and otherwise the page's middle.
    pub fn here(self) -> f64 {
        let page = self.view.get_untracked().span();
        let on_page = self.cursor.get_untracked().filter(|time| (page.onset..page.end()).contains(time));
        on_page.unwrap_or(page.onset.midpoint(page.end().min(self.span_s())).floor())
    }

    pub fn put_cursor(self, time: f64) {
        let time = ((time * 1e3).round() / 1e3).min(self.span_s() - 1e-3).max(0.0);
        self.cursor.set(Some(time));
        self.change_view(|view, timeline| view.keeping(time, timeline));
        self.tab.set(Tab::Measure);
    }

    /// Puts the selection's start or its end at the cursor. One that is begun so runs a second.
    pub fn select_to_cursor(self, is_end: bool) {
        let (here, old) = (self.here(), self.selection.get_untracked());
        let span = match old.as_ref().map(|old| old.span) {
            Some(span) if is_end && span.onset < here => Span::between(span.onset, here),
            Some(span) if !is_end && here < span.end() && span.overlaps(&self.view.get_untracked().span()) => {
                Span::between(here, span.end())
            }
            _ if is_end => Span::between((here - 1.0).max(0.0), here),
            _ => Span::between(here, (here + 1.0).min(self.span_s())),
        };
        self.selection.set(Some(Selection { span, leads: old.map(|old| old.leads).unwrap_or_default() }));
        self.put_cursor(here);
    }

    pub fn let_go(self) {
        self.selection.set(None);
        self.cursor.set(None);
        self.chosen_mark.set(None);
        self.is_playing.set(false);
    }
}
