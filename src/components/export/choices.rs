//! What has been chosen on the export sheet, and the request that it comes to.

use std::collections::{BTreeMap, BTreeSet};

use engine::{EdfOptions, Event, Export, Span, TableFormat, review::Answer};
use leptos::prelude::*;

use crate::{layout::words, review::Review};

/// Nobody reads more than this, so an export with more is not called anonymous.
const MOST_TEXTS: usize = 3000;

#[derive(Clone, Copy, PartialEq)]
pub enum What {
    Recording,
    Findings,
    Marks,
    Bands,
    Scores,
    Review,
    Picture,
}

#[derive(Clone, Copy)]
pub struct Choices {
    review: Review,
    pub what: RwSignal<What>,
    pub is_clip: RwSignal<bool>,
    pub from: RwSignal<String>,
    pub to: RwSignal<String>,
    pub as_shown: RwSignal<bool>,
    pub bdf: RwSignal<bool>,
    pub szcore: RwSignal<bool>,
    pub svg: RwSignal<bool>,
    pub window: RwSignal<String>,
    pub with_features: RwSignal<bool>,
    pub with_annotations: RwSignal<bool>,
    pub with_findings: RwSignal<bool>,
    pub anonymize: RwSignal<bool>,
    /// Texts, as they are shown for review, that are not to be written.
    pub omitted: RwSignal<BTreeSet<String>>,
}

impl Choices {
    /// The clip on offer is the selection, or else the page on screen.
    pub fn new(review: Review) -> Self {
        let page =
            review.selection.get_untracked().map_or(review.view.get_untracked().span(), |selection| selection.span);
        let clock = review.clock.get_untracked();
        Self {
            review,
            what: RwSignal::new(What::Recording),
            is_clip: RwSignal::new(false),
            from: RwSignal::new(clock.fine_label(page.onset)),
            to: RwSignal::new(clock.label(page.end().min(review.span_s()).ceil())),
            as_shown: RwSignal::new(false),
            bdf: RwSignal::new(review.opened.read_value().has_fine_samples),
            szcore: RwSignal::new(false),
            svg: RwSignal::new(false),
            window: RwSignal::new("2".into()),
            with_features: RwSignal::new(true),
            with_annotations: RwSignal::new(true),
            with_findings: RwSignal::new(false),
            anonymize: RwSignal::new(review.hides_patient.get_untracked()),
            omitted: RwSignal::default(),
        }
    }

    fn clip(self) -> Result<Option<Span>, String> {
        if !self.is_clip.get() || matches!(self.what.get(), What::Findings | What::Marks) {
            return Ok(None);
        }
        match [self.from, self.to].map(|typed| {
            self.review.clock.get().read(&typed.read(), self.review.view.get().onset, self.review.span_s() + 1.0)
        }) {
            [Some(from), _] if from >= self.review.span_s() => {
                Err(format!("The recording ends at {}.", self.review.clock.get().label(self.review.span_s())))
            }
            [Some(from), Some(to)] if from < to => Ok(Some(Span::between(from, to.min(self.review.span_s())))),
            [Some(_), Some(_)] => Err("The clip must end after it begins.".into()),
            _ => Err("Give the clip's times as seconds, as 1:30, or as 1:02:30.".into()),
        }
    }

    /// The reader's marks and the annotations that would be written, with the patient's name masked when anonymising.
    fn marks(self) -> Vec<Event> {
        if self.what.get() != What::Marks && !(self.what.get() == What::Recording && self.with_annotations.get()) {
            return Vec::new();
        }
        let (mut marks, clip) = (self.review.ledger.record.read().events(), self.clip().ok().flatten());
        marks.extend(
            self.review
                .analysis
                .read()
                .annotations()
                .iter()
                .filter(|_| self.with_annotations.get())
                .cloned()
                .map(Event::of_annotation),
        );
        marks.retain(|event| clip.is_none_or(|clip| event.annotation.touches(clip)));
        for Event { annotation, .. } in marks.iter_mut().filter(|_| self.anonymize.get()) {
            annotation.text = self.review.ledger.patient.read_value().mask(&annotation.text);
        }
        marks
    }

    /// SzCORE has no spikes, and no way to say that a seizure was rejected. In a recording, those with an answer are marks already.
    fn findings(self) -> Vec<Event> {
        let is_kept = |answer: Option<Answer>| match self.what.get() {
            What::Findings => !self.szcore.get() || answer != Some(Answer::No),
            _ => answer.is_none(),
        };
        let (seizures, sorted) = (self.review.candidates.read(), self.review.spikes.sorted.read());
        let has_spikes = self.what.get() != What::Findings || !self.szcore.get();
        let all =
            seizures.iter().map(|found| (found.answer, found.event())).chain(sorted.events().filter(|_| has_spikes));
        let mut kept: Vec<Event> = all.filter(|(answer, _)| is_kept(*answer)).map(|(_, event)| event).collect();
        kept.sort_by(|a, b| a.annotation.onset.total_cmp(&b.annotation.onset));
        kept
    }

    fn distinct_texts(self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        if self.anonymize.get() {
            self.marks().into_iter().for_each(|event| *counts.entry(event.annotation.text).or_default() += 1);
        }
        counts
    }

    /// Each with the number of times that it comes.
    pub fn texts_to_review(self) -> Vec<(String, usize)> {
        Some(self.distinct_texts()).filter(|texts| texts.len() <= MOST_TEXTS).into_iter().flatten().collect()
    }

    /// `None` for what the page saves by itself. The error says what stands in the way.
    pub fn request(self) -> Result<Option<Export>, String> {
        if matches!(self.what.get(), What::Review | What::Picture) {
            return Ok(None);
        }
        let (what, clip, anonymize, analysis) =
            (self.what.get(), self.clip()?, self.anonymize.get(), self.review.analysis.read());
        let needs_findings = what == What::Findings || what == What::Recording && self.with_findings.get();
        if let Some(obstacle) = analysis.plan().obstacle.as_ref().filter(|_| needs_findings) {
            return Err(format!("There are no findings, since {obstacle}."));
        } else if needs_findings && !analysis.is_complete() {
            return Err("The findings can be saved once the analysis has ended.".into());
        } else if !analysis.has_all_annotations() {
            return Err("The file's annotations are still being read.".into());
        } else if self.distinct_texts().len() > MOST_TEXTS {
            return Err(format!(
                "There are more than {MOST_TEXTS} different texts to review. Save a clip, or leave the annotations out."
            ));
        }
        let mut marks = self.marks();
        marks.retain(|event| !anonymize || !self.omitted.read().contains(&event.annotation.text));
        let findings = if needs_findings { self.findings() } else { Vec::new() };
        let format = if self.szcore.get() { TableFormat::Szcore } else { TableFormat::Csv };
        Ok(Some(match what {
            What::Recording => {
                let mut options = EdfOptions::default();
                let marks = marks
                    .into_iter()
                    .map(|event| event.annotation)
                    .chain(findings.into_iter().map(Event::into_candidate))
                    .collect();
                (options.clip, options.anonymize, options.bdf, options.annotations) =
                    (clip, anonymize, Some(self.bdf.get()), marks);
                Export::Recording { display: self.as_shown.get().then(|| self.review.display.get()), options }
            }
            What::Findings => Export::Events { events: findings, format, anonymize },
            What::Marks => Export::Events { events: marks, format, anonymize },
            What::Bands => {
                let window_s =
                    words::parse_number(&self.window.read()).ok_or("Give the length of a row in seconds.")?;
                Export::BandPowers { display: self.review.display.get(), window_s, clip }
            }
            _ => Export::Scores { with_features: self.with_features.get(), clip },
        }))
    }

    /// Without an ending. A recording's name may well be the patient's.
    pub fn file_name(self, recording: &str) -> String {
        let recording = recording.trim_end_matches(".gz");
        let stem =
            recording.rsplit_once('.').filter(|(_, ending)| ending.len() <= 4).map_or(recording, |(stem, _)| stem);
        let kind = match self.what.get_untracked() {
            What::Recording if self.is_clip.get_untracked() => "clip",
            What::Recording => "export",
            What::Findings => "findings",
            What::Marks => "marks",
            What::Bands => "bands",
            What::Scores => "scores",
            What::Review => "review",
            What::Picture => "page",
        };
        format!("{}_{kind}", if self.anonymize.get_untracked() { "anonymous" } else { stem })
    }
}
