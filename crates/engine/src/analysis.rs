use methods::{
    Finding, Kind, Skipped,
    seizure::{self, Scores},
    szcore,
};
use recording::{Annotation, AnnotationScan, Span, Timeline};
use serde::{Deserialize, Serialize};

use crate::{Opened, Spectrogram};

/// A small part of the work, which any session of the recording can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Job {
    Annotations(u32),
    Block(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum JobResult {
    Annotations(AnnotationScan),
    Block { spectrograms: Vec<Spectrogram>, scores: Vec<Scores> },
}

/// What there is to do for a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub annotation_parts: u32,
    pub blocks: u32,
    /// The leads that are analysed.
    pub lead_names: Vec<String>,
    /// The name of each panel of the spectrogram.
    pub sides: Vec<String>,
    /// Why the detector cannot run at all.
    pub obstacle: Option<String>,
}

impl Plan {
    pub fn annotation_jobs(&self) -> impl Iterator<Item = Job> + use<> {
        (0..self.annotation_parts).map(Job::Annotations)
    }

    pub fn block_jobs(&self) -> impl Iterator<Item = Job> + use<> {
        (0..self.blocks).map(Job::Block)
    }
}

/// The results so far. They may be added in any order.
#[derive(Clone, Debug)]
pub struct Analysis {
    plan: Plan,
    timeline: Timeline,
    annotations: AnnotationScan,
    annotation_parts_done: u32,
    blocks_done: u32,
    spectrograms: Vec<Spectrogram>,
    scores: Vec<Scores>,
}

impl Analysis {
    pub fn new(opened: &Opened) -> Self {
        Self {
            plan: opened.plan.clone(),
            timeline: opened.info.timeline.clone(),
            annotations: AnnotationScan::default(),
            annotation_parts_done: 0,
            blocks_done: 0,
            spectrograms: Vec::new(),
            scores: Vec::new(),
        }
    }

    pub fn add(&mut self, result: JobResult) {
        match result {
            JobResult::Annotations(scan) => {
                self.annotations.merge(scan);
                self.annotation_parts_done += 1;
            }
            JobResult::Block { spectrograms, scores } => {
                self.spectrograms.extend(spectrograms);
                self.scores.extend(scores);
                self.scores.sort_by(|a, b| a.span.onset.total_cmp(&b.span.onset));
                self.blocks_done += 1;
            }
        }
    }

    /// The share of the blocks that are done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.plan.blocks == 0 { 1.0 } else { f64::from(self.blocks_done) / f64::from(self.plan.blocks) }
    }

    pub fn is_complete(&self) -> bool {
        self.blocks_done == self.plan.blocks && self.annotation_parts_done == self.plan.annotation_parts
    }

    pub fn annotations(&self) -> &AnnotationScan {
        &self.annotations
    }

    /// In the order in which they were added.
    pub fn spectrograms(&self) -> &[Spectrogram] {
        &self.spectrograms
    }

    /// In order of time.
    pub fn scores(&self) -> &[Scores] {
        &self.scores
    }

    pub fn findings(&self, threshold: f64) -> Vec<Finding> {
        seizure::findings(&self.scores, &self.plan.lead_names, threshold)
    }

    pub fn skipped(&self) -> Vec<Skipped> {
        match &self.plan.obstacle {
            Some(reason) => vec![Skipped::new(Kind::Seizure, reason, None)],
            None => seizure::skipped(&self.scores, &self.timeline),
        }
    }

    /// The seizures that the file's own annotations mark.
    pub fn marked_seizures(&self) -> Vec<Span> {
        Annotation::seizures(&self.annotations.annotations)
    }

    /// How `findings` compare with the marked seizures, once all is analysed and if there are any.
    pub fn agreement(&self, findings: &[Finding]) -> Option<szcore::Scores> {
        let marked = self.marked_seizures();
        let detected: Vec<Span> = findings.iter().map(|finding| finding.span).collect();
        let comparable = self.is_complete() && self.plan.obstacle.is_none() && !marked.is_empty();
        comparable.then(|| szcore::score(&marked, &detected, &self.timeline))
    }
}
