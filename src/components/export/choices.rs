//! What has been chosen on the export sheet, and the request that it comes to.

use std::collections::{BTreeMap, BTreeSet};

use engine::{Annotation, EdfOptions, Event, Export, Span, TableFormat, mask_patient};
use leptos::prelude::*;
use plots::elapsed;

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
    pub window: RwSignal<String>,
    pub with_features: RwSignal<bool>,
    pub with_annotations: RwSignal<bool>,
    pub with_findings: RwSignal<bool>,
    pub anonymize: RwSignal<bool>,
    /// Texts, as they are shown for review, that are not to be written.
    pub omitted: RwSignal<BTreeSet<String>>,
}

impl Choices {
    /// The clip on offer is the page on screen.
    pub fn new(review: Review) -> Self {
        let page = review.view.get_untracked().span();
        Self {
            review,
            what: RwSignal::new(What::Recording),
            is_clip: RwSignal::new(false),
            from: RwSignal::new(elapsed(page.onset)),
            to: RwSignal::new(elapsed(page.end().min(review.span_s()).ceil())),
            as_shown: RwSignal::new(false),
            bdf: RwSignal::new(review.opened.read_value().has_fine_samples),
            szcore: RwSignal::new(false),
            window: RwSignal::new("2".into()),
            with_features: RwSignal::new(true),
            with_annotations: RwSignal::new(true),
            with_findings: RwSignal::new(false),
            anonymize: RwSignal::new(false),
            omitted: RwSignal::default(),
        }
    }

    fn clip(self) -> Result<Option<Span>, String> {
        if !self.is_clip.get() || matches!(self.what.get(), What::Findings | What::Marks) {
            return Ok(None);
        }
        match [self.from, self.to].map(|typed| words::parse_time(&typed.read())) {
            [Some(from), _] if from >= self.review.span_s() => {
                Err(format!("The recording ends at {}.", elapsed(self.review.span_s())))
            }
            [Some(from), Some(to)] if from < to => Ok(Some(Span::between(from, to.min(self.review.span_s())))),
            [Some(_), Some(_)] => Err("The clip must end after it begins.".into()),
            _ => Err("Give the clip's times as seconds, as 1:30, or as 1:02:30.".into()),
        }
    }

    /// The marks that would be written, with the patient's name masked when anonymising.
    fn marks(self) -> Vec<Annotation> {
        let is_wanted =
            self.what.get() == What::Marks || self.what.get() == What::Recording && self.with_annotations.get();
        let (analysis, clip) = (self.review.analysis.read(), self.clip().ok().flatten());
        let is_kept = |note: &&Annotation| is_wanted && clip.is_none_or(|clip| note.touches(clip));
        let mut marks: Vec<Annotation> = analysis.annotations().iter().filter(is_kept).cloned().collect();
        if self.anonymize.get() {
            mask_patient(&self.review.opened.read_value().info, &mut marks);
        }
        marks
    }

    fn distinct_texts(self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        if self.anonymize.get() {
            self.marks().into_iter().for_each(|note| *counts.entry(note.text).or_default() += 1);
        }
        counts
    }

    /// Each with the number of times that it comes.
    pub fn texts_to_review(self) -> Vec<(String, usize)> {
        Some(self.distinct_texts()).filter(|texts| texts.len() <= MOST_TEXTS).into_iter().flatten().collect()
    }

    /// The error says what stands in the way.
    pub fn request(self) -> Result<Export, String> {
        let (what, clip, anonymize, analysis) =
            (self.what.get(), self.clip()?, self.anonymize.get(), self.review.analysis.read());
        let needs_findings = what == What::Findings || what == What::Recording && self.with_findings.get();
        if let Some(obstacle) = self.review.opened.read_value().plan.obstacle.as_ref().filter(|_| needs_findings) {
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
        marks.retain(|note| !anonymize || !self.omitted.read().contains(&note.text));
        let findings = if needs_findings { analysis.found_events(self.review.threshold.get()) } else { Vec::new() };
        let format = if self.szcore.get() { TableFormat::Szcore } else { TableFormat::Csv };
        Ok(match what {
            What::Recording => {
                let mut options = EdfOptions::default();
                marks.extend(findings.into_iter().map(Event::into_candidate));
                (options.clip, options.anonymize, options.bdf, options.annotations) =
                    (clip, anonymize, Some(self.bdf.get()), marks);
                Export::Recording { montage: self.as_shown.get().then(|| self.review.montage.get()), options }
            }
            What::Findings => Export::Events { events: findings, format, anonymize },
            What::Marks => {
                Export::Events { events: marks.into_iter().map(Event::of_annotation).collect(), format, anonymize }
            }
            What::Bands => {
                let window_s =
                    words::parse_number(&self.window.read()).ok_or("Give the length of a row in seconds.")?;
                Export::BandPowers { montage: self.review.montage.get(), window_s, clip }
            }
            What::Scores => Export::Scores { with_features: self.with_features.get(), clip },
        })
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
        };
        format!("{}_{kind}", if self.anonymize.get_untracked() { "anonymous" } else { stem })
    }
}
