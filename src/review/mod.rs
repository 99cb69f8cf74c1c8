//! The state of the page: the desk that recordings are opened on, and the review of the one that is open.

mod asker;
mod clerk;
mod desk;
mod intake;
mod judging;
mod ledger;
mod opening;
mod pace;
mod paging;
mod personal;
mod pool;
mod rehearsal;
mod saving;
mod search;
mod shelved;
mod spikes;
mod storage;
mod viewing;

pub use asker::{keep_asking, measure};
pub use clerk::Clerk;
pub use desk::{Desk, Document, Library, Sheet};
use engine::{
    Analysis, Annotation, DEFAULT_THRESHOLD, Display, Finding, Layout, Opened, Page, PatientWords, Span,
    review::{Candidate, Item, Mark},
};
pub use intake::Question;
pub use ledger::Ledger;
use leptos::prelude::*;
pub use opening::Opening;
pub use personal::{Personal, Searched};
use plots::Clock;
pub use pool::{Pool, Status};
pub use saving::Saved;
pub use search::{MOST_MATCHES, Search};
pub use spikes::{Onwards, SpikeState};
pub use storage::{Kept, Storage};

use crate::layout::{
    gain,
    ink::Size,
    settings::Place,
    view::{Timebase, View},
};

/// What a drag on the traces does.
#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Select,
    Ruler,
    Move,
}

/// The lower part of the side bar.
#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Annotations,
    Marks,
    Measure,
    Compare,
}

#[derive(Clone, PartialEq)]
pub struct Selection {
    pub span: Span,
    /// Empty for all.
    pub leads: Vec<String>,
}

/// Disposed of when another recording is opened, so whatever waits for a worker must use the `try_` methods.
#[derive(Clone, Copy)]
pub struct Review {
    pub desk: Desk,
    pub opened: StoredValue<Opened>,
    pub ledger: Ledger,

    pub onset: RwSignal<f64>,
    pub timebase: RwSignal<Timebase>,
    /// `None` until a page has been fitted, where the unit is in doubt.
    pub uv_per_mm: RwSignal<Option<f64>>,
    /// Without the bad electrodes, which belong to the ledger.
    pub chosen_display: RwSignal<Display>,
    pub spectrogram: RwSignal<Option<String>>,
    /// Of the area that the traces are drawn in.
    pub paper: RwSignal<Option<Size>>,
    pub px_per_mm: Memo<f64>,
    pub view: Memo<View>,
    pub bad: Memo<Vec<String>>,
    pub display: Memo<Display>,
    pub layout: Memo<Layout>,
    pub clock: Memo<Clock>,
    pub hides_patient: Memo<bool>,
    /// The last page that arrived, which may be a moment behind `view`.
    pub page: RwSignal<Option<Page>>,
    /// Asks for the sensitivity that fits the page on screen.
    pub fit: Trigger,
    pub is_playing: RwSignal<bool>,
    last_turn_ms: StoredValue<f64>,
    /// The part that the trends show; `None` for all.
    pub zoom: RwSignal<Option<Span>>,
    /// Of spectra and trends. It can hide a seizure there, so no recording opens with it.
    pub leaves_artifacts_out: RwSignal<bool>,

    pub analysis: RwSignal<Analysis>,
    /// Follows the analysis at a pace that leaves time for the traces.
    pub news: Trigger,
    pub spikes: SpikeState,
    pub personal: Personal,
    pub threshold: Memo<f64>,
    /// The general detector's.
    pub findings: Memo<Vec<Finding>>,
    pub candidates: Memo<Vec<Candidate>>,
    /// As they are to be shown.
    pub annotations: Memo<Vec<Annotation>>,
    /// By onset, each with its name in the ledger.
    pub marks: Memo<Vec<(String, Mark)>>,

    pub tool: RwSignal<Tool>,
    pub tab: RwSignal<Tab>,
    pub cursor: RwSignal<Option<f64>>,
    pub selection: RwSignal<Option<Selection>>,
    /// Each is a name in the ledger.
    pub chosen_finding: RwSignal<Option<String>>,
    pub chosen_mark: RwSignal<Option<String>>,
}

impl Review {
    pub fn new(desk: Desk, opened: Opened, kept: Kept) -> Self {
        let (info, settings) = (&opened.info, desk.storage.settings());
        let place = kept.place.clone().unwrap_or_else(|| Place {
            onset: 0.0,
            timebase: Timebase::USUAL,
            uv_per_mm: info.unit_doubt.is_none().then_some(gain::USUAL_UV_PER_MM),
            display: Display::first_for(info),
            spectrogram: None,
        });
        let start = info.start_of_day_s();
        let (ledger, analysis) =
            (Ledger::new(desk.storage, kept, PatientWords::of(info)), RwSignal::new(Analysis::new(&opened)));
        let (opened, paper) = (StoredValue::new(opened), RwSignal::new(None::<Size>));
        let (onset, timebase, chosen_display) =
            (RwSignal::new(place.onset), RwSignal::new(place.timebase), RwSignal::new(place.display));
        let px_per_mm = Memo::new(move |_| settings.read().px_per_mm(paper.get().map_or(1.0, |size| size.ratio)));
        let view = Memo::new(move |_| {
            let seconds = timebase.get().page_seconds(paper.get().map_or(1000.0, |size| size.width) / px_per_mm.get());
            View { onset: 0.0, seconds }.starting_at(onset.get(), &opened.read_value().info.timeline)
        });
        let bad = Memo::new(move |_| ledger.record.read().bad_electrodes());
        let display = Memo::new(move |_| {
            let mut display = chosen_display.get();
            display.bad = bad.get();
            display
        });
        let threshold = Memo::new(move |_| {
            if let Some(Item::Threshold(score)) = ledger.get(judging::THRESHOLD) { score } else { DEFAULT_THRESHOLD }
        });
        let findings = Memo::new(move |_| analysis.read().findings(threshold.get()));
        let personal = Personal::new();
        let personal_findings = Memo::new(move |_| personal.findings(threshold.get()));
        let hides_patient = Memo::new(move |_| settings.read().hide_patient);
        let revision = Memo::new(move |_| analysis.read().annotation_revision());
        let annotations = Memo::new(move |_| {
            // Read, since a memo that is only tracked never runs.
            revision.with(|_| ());
            let mut annotations = analysis.read_untracked().annotations().to_vec();
            if hides_patient.get() {
                ledger.patient.read_value().mask_all(&mut annotations);
            }
            annotations
        });
        let news = Trigger::new();
        let has_fine_pointer =
            window().match_media("(pointer: coarse)").ok().flatten().is_none_or(|query| !query.matches());
        Self {
            desk,
            opened,
            ledger,
            onset,
            timebase,
            uv_per_mm: RwSignal::new(place.uv_per_mm),
            chosen_display,
            spectrogram: RwSignal::new(place.spectrogram),
            paper,
            px_per_mm,
            view,
            bad,
            display,
            layout: Memo::new(move |_| display.read().layout(&opened.read_value().info)),
            clock: Memo::new(move |_| {
                start.filter(|_| settings.read().time_of_day).map_or(Clock::Elapsed, Clock::OfDay)
            }),
            hides_patient,
            page: RwSignal::new(None),
            fit: Trigger::new(),
            is_playing: RwSignal::new(false),
            last_turn_ms: StoredValue::new(0.0),
            zoom: RwSignal::new(None),
            leaves_artifacts_out: RwSignal::new(false),
            analysis,
            news,
            spikes: SpikeState::new(opened, ledger, analysis, bad),
            personal,
            threshold,
            findings,
            candidates: Memo::new(move |_| {
                ledger.record.read().candidates(&[findings.get(), personal_findings.get()].concat())
            }),
            annotations,
            marks: Memo::new(move |_| {
                ledger.record.read().marks().into_iter().map(|(name, mark)| (name.into(), mark.clone())).collect()
            }),
            tool: RwSignal::new(if has_fine_pointer { Tool::Select } else { Tool::Move }),
            tab: RwSignal::new(Tab::Annotations),
            cursor: RwSignal::new(None),
            selection: RwSignal::new(None),
            chosen_finding: RwSignal::new(None),
            chosen_mark: RwSignal::new(None),
        }
    }

    pub fn place(self) -> Place {
        Place {
            onset: self.onset.get(),
            timebase: self.timebase.get(),
            uv_per_mm: self.uv_per_mm.get(),
            display: self.chosen_display.get(),
            spectrogram: self.spectrogram.get(),
        }
    }

    /// Text as it may be shown.
    pub fn discreet(self, text: &str) -> String {
        if self.hides_patient.get() { self.ledger.patient.read_value().mask(text) } else { text.into() }
    }

    /// Of the recording, of its annotations, and of the montage.
    pub fn warnings(self) -> Vec<String> {
        let mut warnings = self.opened.read_value().info.warnings.clone();
        warnings.extend(self.analysis.read().warnings());
        let missing = self.layout.read().missing.join(", ");
        warnings.extend((!missing.is_empty()).then(|| format!("The file lacks the electrodes for {missing}.")));
        warnings.iter().map(|warning| self.discreet(warning)).collect()
    }

    pub fn span_s(self) -> f64 {
        self.opened.read_value().info.timeline.span_s()
    }
}
