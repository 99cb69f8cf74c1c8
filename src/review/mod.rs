//! The state of the page: the desk that recordings are opened on, and the review of the one that is open.

mod clerk;
mod desk;
mod intake;
mod pager;
mod pool;
mod saving;

use engine::{Analysis, DEFAULT_THRESHOLD, Finding, Montage, Opened, Page, Timeline};
use leptos::prelude::*;

pub use clerk::Clerk;
pub use desk::{Desk, Document, Library, Sheet};
pub use intake::{Opening, Question};
pub use pager::Pager;
pub use pool::{Pool, Status};
pub use saving::Saved;

use crate::layout::{
    gain,
    view::{self, PAGE_SECONDS, View},
};

/// Disposed of when another recording is opened, so whatever waits for a worker must use the `try_` methods.
#[derive(Clone, Copy)]
pub struct Review {
    pub opened: StoredValue<Opened>,
    pub view: RwSignal<View>,
    pub montage: RwSignal<usize>,
    /// `None` until it has been chosen, by the reader or to fit the page on screen.
    pub uv_per_mm: RwSignal<Option<f64>>,
    /// The last page that arrived, which may be a moment behind `view`.
    pub page: RwSignal<Option<Page>>,
    pub analysis: RwSignal<Analysis>,
    pub threshold: RwSignal<f64>,
    pub findings: Memo<Vec<Finding>>,
    /// Asks for the sensitivity that fits the page on screen.
    pub fit: Trigger,
}

impl Review {
    pub fn new(opened: Opened, view: RwSignal<View>) -> Self {
        let (analysis, threshold) = (RwSignal::new(Analysis::new(&opened)), RwSignal::new(DEFAULT_THRESHOLD));
        Self {
            opened: StoredValue::new(opened),
            view,
            montage: RwSignal::new(0),
            uv_per_mm: RwSignal::new(None),
            page: RwSignal::new(None),
            analysis,
            threshold,
            findings: Memo::new(move |_| analysis.read().findings(threshold.get())),
            fit: Trigger::new(),
        }
    }

    pub fn with_montage<T>(self, read: impl FnOnce(&Montage) -> T) -> T {
        read(&self.opened.read_value().montages[self.montage.get()])
    }

    /// Of the recording, of its annotations, and of the montage.
    pub fn warnings(self) -> Vec<String> {
        let mut warnings = self.opened.read_value().info.warnings.clone();
        warnings.extend(self.analysis.read().warnings());
        let missing = self.with_montage(|montage| montage.missing.join(", "));
        warnings.extend((!missing.is_empty()).then(|| format!("The file lacks the electrodes for {missing}.")));
        warnings
    }

    pub fn span_s(self) -> f64 {
        self.opened.read_value().info.timeline.span_s()
    }

    pub fn change_view(self, change: impl FnOnce(View, &Timeline) -> View) {
        let changed = change(self.view.get_untracked(), &self.opened.read_value().info.timeline);
        if changed != self.view.get_untracked() {
            self.view.set(changed);
        }
    }

    pub fn turn(self, pages: f64) {
        self.change_view(|view, timeline| view.moved(pages * view.seconds, timeline));
    }

    pub fn show(self, time: f64) {
        self.change_view(|view, timeline| view.showing(time, timeline));
    }

    pub fn step_timebase(self, longer: bool) {
        self.change_view(|view, timeline| view.with_seconds(view::step(&PAGE_SECONDS, view.seconds, longer), timeline));
    }

    pub fn step_gain(self, taller: bool) {
        self.uv_per_mm
            .update(|uv| *uv = Some(view::step(&gain::UV_PER_MM, uv.unwrap_or(gain::USUAL_UV_PER_MM), !taller)));
    }

    pub fn next_montage(self) {
        self.montage.update(|montage| *montage = (*montage + 1) % self.opened.read_value().montages.len());
    }

    /// Goes to the nearest finding in that direction whose page is not this one.
    pub fn step_finding(self, forwards: bool) {
        let findings = self.findings.read_untracked();
        self.change_view(|view, timeline| {
            let mut views = findings.iter().map(|finding| view.showing(finding.span.onset, timeline));
            let next =
                if forwards { views.find(|v| v.onset > view.onset) } else { views.rfind(|v| v.onset < view.onset) };
            next.unwrap_or(view)
        });
    }
}
