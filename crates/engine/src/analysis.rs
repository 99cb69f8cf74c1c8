use std::collections::HashSet;

use methods::{
    Finding, Kind, Skipped,
    artifact::{Labelled, Quality, Suspect},
    prepare,
    seizure::{self, Scores},
    spike::{Discharge, Searched},
    szcore,
};
use recording::{Annotation, AnnotationScan, Attachment, Info, Span, Timeline, export::Event};
use serde::{Deserialize, Serialize};

use crate::{Artifacts, Opened, Trends, artifacts::contacts_of};

const BLOCKS_IN_A_DAY: u32 = 144;

/// A small part of the work, which any session of the recording can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Job {
    Annotations(u32),
    Block(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum JobResult {
    Annotations(AnnotationScan),
    Block { trends: Vec<Trends>, scores: Vec<Scores> },
}

/// What there is to do for a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub annotation_parts: u32,
    pub blocks: u32,
    /// The leads that are analysed.
    pub lead_names: Vec<String>,
    /// "Left" and "Right", or one name for all the leads.
    pub sides: Vec<String>,
    /// Why the detector cannot run at all.
    pub obstacle: Option<String>,
}

impl Plan {
    /// The leads that touch a `bad` electrode are left out.
    pub fn new(info: &Info, annotation_parts: u32, bad: &[String]) -> Self {
        let eeg = prepare::eeg_leads(info, bad);
        let obstacle = match () {
            () if info.timeline.stretches().is_empty() => Some("the file holds no samples"),
            () if eeg.leads.is_empty() && !bad.is_empty() => Some("every lead has an electrode that is marked bad"),
            () if eeg.leads.is_empty() => Some("no signal in the file is scalp EEG"),
            () if !eeg.fast_enough => Some("the EEG is sampled at less than 100 Hz"),
            () => None,
        };
        Self {
            annotation_parts,
            blocks: if eeg.leads.is_empty() { 0 } else { prepare::blocks(&info.timeline).len() as u32 },
            lead_names: eeg.leads.iter().map(|lead| lead.name.clone()).collect(),
            sides: Trends::sides(&eeg.leads).into_iter().map(|(name, _)| name.into()).collect(),
            obstacle: obstacle.map(String::from),
        }
    }

    /// How many days of signal the blocks come to, rounded up to at least one.
    pub fn days(&self) -> u32 {
        self.blocks.div_ceil(BLOCKS_IN_A_DAY).max(1)
    }

    pub fn annotation_jobs(&self) -> impl Iterator<Item = Job> + use<> {
        (0..self.annotation_parts).map(Job::Annotations)
    }

    /// The jobs that have the annotations and the signal at that time. The first may be off where there are gaps.
    pub fn jobs_at(&self, timeline: &Timeline, time: f64) -> [Job; 2] {
        let held: f64 =
            timeline.stretches().iter().map(|own| (time - own.span.onset).clamp(0.0, own.span.duration)).sum();
        let of = |count: u32| ((held / timeline.duration_s() * f64::from(count)) as u32).min(count.saturating_sub(1));
        [Job::Annotations(of(self.annotation_parts)), Job::Block(of(self.blocks))]
    }

    pub fn block_jobs(&self) -> impl Iterator<Item = Job> + use<> {
        (0..self.blocks).map(Job::Block)
    }
}

/// A finding that no reader has judged, to be written to a file.
pub fn event_of(Finding { span, label, channels, score, .. }: Finding) -> Event {
    let mut annotation = Annotation::new(span.onset, Some(span.duration).filter(|&seconds| seconds > 0.0), label);
    annotation.channels = channels;
    Event { annotation, source: "detector".into(), score: Some(score) }
}

/// The results so far. They may be added in any order.
#[derive(Clone, Debug)]
pub struct Analysis {
    plan: Plan,
    timeline: Timeline,
    own: AnnotationScan,
    attachments: Vec<Attachment>,
    /// The recording's own and the attached together.
    annotations: Vec<Annotation>,
    marked_seizures: Vec<Span>,
    annotation_revision: u32,
    annotation_parts_done: u32,
    blocks_done: u32,
    trends: Vec<Trends>,
    scores: Vec<Scores>,
    quality: Vec<Quality>,
}

impl Analysis {
    pub fn new(opened: &Opened) -> Self {
        Self {
            plan: opened.plan.clone(),
            timeline: opened.info.timeline.clone(),
            own: AnnotationScan::default(),
            attachments: Vec::new(),
            annotations: Vec::new(),
            marked_seizures: Vec::new(),
            annotation_revision: 0,
            annotation_parts_done: 0,
            blocks_done: 0,
            trends: Vec::new(),
            scores: Vec::new(),
            quality: Vec::new(),
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Forgets the blocks and keeps the annotations.
    pub fn begin_again(&mut self, plan: Plan) {
        (self.plan, self.blocks_done, self.trends, self.scores) = (plan, 0, Vec::new(), Vec::new());
        self.quality.clear();
    }

    pub fn add(&mut self, result: JobResult) {
        match result {
            JobResult::Annotations(scan) => self.add_scans(vec![scan]),
            JobResult::Block { trends, scores } => {
                for labelled in trends.iter().map(Trends::artifacts) {
                    self.quality.resize(self.quality.len().max(labelled.leads()), Quality::default());
                    for (lead, quality) in self.quality.iter_mut().enumerate() {
                        labelled.lead(lead).for_each(|cell| quality.add(cell));
                    }
                }
                self.trends.extend(trends);
                for own in scores {
                    self.scores.insert(self.scores.partition_point(|other| other.span.onset <= own.span.onset), own);
                }
                self.blocks_done += 1;
            }
        }
    }

    /// As adding each, with the whole list put together only once.
    pub fn add_scans(&mut self, scans: Vec<AnnotationScan>) {
        self.annotation_parts_done += scans.len() as u32;
        let mut all = AnnotationScan::default();
        scans.into_iter().for_each(|scan| all.merge(scan));
        let is_news = !all.annotations.is_empty();
        self.own.merge(all);
        if is_news {
            self.gather();
        }
    }

    /// Replaces the annotation files that count beside the recording's own annotations.
    pub fn attach(&mut self, attachments: Vec<Attachment>) {
        self.attachments = attachments;
        self.gather();
    }

    /// What two files both say is listed once.
    fn gather(&mut self) {
        fn key(note: &Annotation) -> (u64, Option<u64>, &str, &[String]) {
            (note.onset.to_bits(), note.duration.map(f64::to_bits), &note.text, &note.channels)
        }
        self.annotation_revision += 1;
        self.annotations.clone_from(&self.own.annotations);
        for attachment in &self.attachments {
            let known: HashSet<_> = self.annotations.iter().map(key).collect();
            let new: Vec<_> =
                attachment.annotations.iter().filter(|note| !known.contains(&key(note))).cloned().collect();
            self.annotations.extend(new);
        }
        self.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        self.marked_seizures = Annotation::seizures(&self.annotations);
    }

    /// The share of the blocks that are done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.plan.blocks == 0 { 1.0 } else { f64::from(self.blocks_done) / f64::from(self.plan.blocks) }
    }

    /// The seconds of signal within a span that have been analysed so far; with `None`, in all.
    pub fn analysed_s(&self, within: Option<Span>) -> f64 {
        let within = within.unwrap_or(self.whole());
        let shared = |span: Span| span.end().min(within.end()) - span.onset.max(within.onset);
        self.trends.iter().fold(0.0, |sum, piece| sum + shared(piece.span).max(0.0))
    }

    pub fn is_complete(&self) -> bool {
        self.blocks_done == self.plan.blocks && self.has_all_annotations()
    }

    pub fn has_all_annotations(&self) -> bool {
        self.annotation_parts_done == self.plan.annotation_parts
    }

    /// Sorted by onset.
    pub fn annotations(&self) -> &[Annotation] {
        &self.annotations
    }

    /// Goes up whenever the annotations change.
    pub fn annotation_revision(&self) -> u32 {
        self.annotation_revision
    }

    /// Those in the recording itself.
    pub fn own_annotations(&self) -> &[Annotation] {
        &self.own.annotations
    }

    /// What was wrong with the annotations.
    pub fn warnings(&self) -> Vec<String> {
        let named = |file: &Attachment| -> Vec<_> {
            file.warnings.iter().map(|warning| format!("{}: {warning}", file.name)).collect()
        };
        self.own.warnings().chain(self.attachments.iter().flat_map(named)).collect()
    }

    /// The seizures, to be written to a file where no reader has judged them.
    pub fn found_events(&self, threshold: f64) -> Vec<Event> {
        self.findings(threshold).into_iter().map(event_of).collect()
    }

    /// The same, of the spikes.
    pub fn found_spike_events(&self, threshold: f64) -> Vec<Event> {
        self.spikes(threshold).into_iter().map(event_of).collect()
    }

    /// The same, of the artifacts.
    pub fn found_artifact_events(&self) -> Vec<Event> {
        self.artifacts(None).into_iter().map(event_of).collect()
    }

    /// In the order in which they were added.
    pub fn trends(&self) -> &[Trends] {
        &self.trends
    }

    /// In order of time.
    pub fn scores(&self) -> &[Scores] {
        &self.scores
    }

    /// The seizures.
    pub fn findings(&self, threshold: f64) -> Vec<Finding> {
        seizure::findings(&self.scores, &self.plan.lead_names, threshold)
    }

    /// In order of time, all that could be raised at any threshold.
    pub fn discharges(&self) -> impl Iterator<Item = &Discharge> {
        self.pieces(self.whole()).into_iter().flat_map(|piece| &piece.spikes.discharges)
    }

    fn whole(&self) -> Span {
        Span::between(0.0, self.timeline.span_s())
    }

    /// In order of time.
    fn pieces(&self, within: Span) -> Vec<&Trends> {
        let touches = |piece: &&Trends| piece.span.onset <= within.end() && within.onset < piece.span.end();
        let mut pieces: Vec<&Trends> = self.trends.iter().filter(touches).collect();
        pieces.sort_by(|a, b| a.span.onset.total_cmp(&b.span.onset));
        pieces
    }

    /// In order of time, and cut to the seconds that touch the span; with `None`, all.
    pub fn artifacts(&self, within: Option<Span>) -> Vec<Finding> {
        let within = within.unwrap_or(self.whole());
        let of_piece = |piece: &Trends| piece.artifacts.findings(piece.span.onset, within, &self.plan.lead_names);
        self.pieces(within).into_iter().flat_map(of_piece).collect()
    }

    pub fn artifacts_at(&self, span: Span) -> Artifacts {
        Artifacts::new(&self.plan.lead_names, &self.pieces(span), span)
    }

    pub fn artifacts_skipped(&self) -> Vec<Skipped> {
        match &self.plan.obstacle {
            Some(reason) => vec![Skipped::new(Kind::Artifact, reason, None)],
            None => Labelled::skipped(self.trends.iter().map(Trends::artifacts), &self.timeline),
        }
    }

    /// For each lead that is analysed. Empty until the artifact model has seen some signal.
    pub fn quality(&self) -> &[Quality] {
        &self.quality
    }

    /// Electrodes that seem to be bad.
    pub fn suspects(&self) -> Vec<Suspect> {
        let contacts = self.plan.lead_names.iter().map(|name| contacts_of(name));
        Quality::suspects(&self.quality.iter().copied().zip(contacts).collect::<Vec<_>>())
    }

    pub fn spikes(&self, threshold: f64) -> Vec<Finding> {
        self.discharges()
            .filter(|found| found.score >= threshold)
            .map(|found| found.finding(&self.plan.lead_names))
            .collect()
    }

    pub fn spikes_skipped(&self) -> Vec<Skipped> {
        match &self.plan.obstacle {
            Some(reason) => vec![Skipped::new(Kind::Spike, reason, None)],
            None => Searched::skipped(self.trends.iter().map(|piece| &piece.spikes), &self.timeline),
        }
    }

    /// By the seizure detector.
    pub fn skipped(&self) -> Vec<Skipped> {
        match &self.plan.obstacle {
            Some(reason) => vec![Skipped::new(Kind::Seizure, reason, None)],
            None => seizure::skipped(&self.scores, &self.timeline),
        }
    }

    /// The seizures that the annotations mark.
    pub fn marked_seizures(&self) -> Vec<Span> {
        self.marked_seizures.clone()
    }

    /// How `findings` compare with the marked seizures, once all is analysed and if there are any.
    pub fn agreement(&self, findings: &[Finding]) -> Option<szcore::Scores> {
        let marked = self.marked_seizures();
        let detected: Vec<Span> = findings.iter().map(|finding| finding.span).collect();
        let comparable = self.is_complete() && self.plan.obstacle.is_none() && !marked.is_empty();
        comparable.then(|| szcore::score(&marked, &detected, &self.timeline))
    }
}
