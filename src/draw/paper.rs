//! What lies under the traces: the time grid, gaps, artifacts, findings, marks and annotations.

use engine::{
    Annotation, Artifacts, FileInfo, LeadInfo, Span, Timeline,
    review::{Answer, Candidate, Mark},
};
use plots::{Clock, time_step};

use crate::{
    browser::Palette,
    layout::{
        ink::Ink,
        rows::{self, BOTTOM, Rows, TOP},
        words,
    },
};

const LABEL_HEIGHT: f64 = 16.0;
const LABEL_LINES: usize = 4;
const LONGEST_LABEL: usize = 48;
const SPIKE_REACH_S: f64 = 0.08;

pub struct Paper<'a> {
    ink: &'a dyn Ink,
    palette: &'a Palette,
    span: Span,
    /// For each line of labels, the stretches of it that are taken.
    taken: [Vec<(f64, f64)>; LABEL_LINES],
}

impl<'a> Paper<'a> {
    pub fn new(ink: &'a dyn Ink, palette: &'a Palette, span: Span) -> Self {
        Self { ink, palette, span, taken: Default::default() }
    }

    fn x_from_seconds(&self, seconds: f64) -> f64 {
        ((seconds - self.span.onset) / self.span.duration).clamp(0.0, 1.0) * self.ink.size().width
    }

    fn floor(&self) -> f64 {
        self.ink.size().height - BOTTOM
    }

    fn band(&self, span: Span, top: f64, height: f64, colour: &str, opacity: f64) {
        let left = self.x_from_seconds(span.onset);
        self.ink.fill([left, top, self.x_from_seconds(span.end()) - left, height], colour, opacity);
    }

    /// A line each second, and fainter ones each fifth of a second where there is room.
    pub fn grid(&self, clock: Clock) {
        let px_per_s = self.ink.size().width / self.span.duration;
        let (labelled, offset) = (time_step(72.0 / px_per_s) as i64, clock.offset());
        for fifth in ((self.span.onset + offset) * 5.0).ceil() as i64..((self.span.end() + offset) * 5.0).ceil() as i64
        {
            let (time, is_whole) = (fifth as f64 / 5.0 - offset, fifth % 5 == 0);
            let x = self.x_from_seconds(time);
            if is_whole || px_per_s >= 60.0 {
                self.ink.fill([x, 0.0, 1.0, self.floor()], &self.palette.rule, if is_whole { 1.0 } else { 0.3 });
            }
            if fifth % (5 * labelled) == 0 {
                self.ink.text(&clock.label(time), x + 3.0, self.floor() + BOTTOM / 2.0, &self.palette.muted);
            }
        }
    }

    pub fn gaps(&self, timeline: &Timeline) {
        let gaps = timeline.gaps().map(|gap| (gap, format!("Gap of {}", words::length(gap.duration))));
        let after = (Span { onset: timeline.span_s(), duration: self.span.duration }, "End of recording".into());
        for (gap, label) in gaps.chain([after]).filter(|(gap, _)| gap.overlaps(&self.span)) {
            self.band(gap, 0.0, self.floor(), &self.palette.muted, 0.16);
            let (left, right) = (self.x_from_seconds(gap.onset), self.x_from_seconds(gap.end()));
            let width = self.ink.text_width(&label);
            if width + 4.0 < right - left {
                self.ink.text(&label, (left + right - width) / 2.0, self.floor() / 2.0, &self.palette.ink);
            }
        }
    }

    fn on_leads(&self, span: Span, names: &[String], (leads, rows): (&[LeadInfo], &Rows), colour: &str, opacity: f64) {
        for lead in rows::standing_for(names, leads) {
            self.band(span, rows.baselines[lead] - rows.height / 2.0, rows.height, colour, opacity);
        }
    }

    pub fn artifacts(&self, artifacts: &Artifacts, (leads, rows): (&[LeadInfo], &Rows)) {
        for (lead, baseline) in leads.iter().zip(&rows.baselines).filter(|(lead, _)| !lead.is_bad) {
            for (span, class) in artifacts.on_lead(&lead.name, &lead.contacts) {
                self.band(
                    span,
                    baseline - 0.44 * rows.height,
                    0.88 * rows.height,
                    super::quality::colour_of(class),
                    0.13,
                );
            }
        }
    }

    /// The leads that a finding names are shaded more deeply. One that was rejected keeps only its label.
    pub fn findings(&mut self, findings: &[Candidate], leads: (&[LeadInfo], &Rows)) {
        for found @ Candidate { span, channels, score, answer, .. } in findings {
            let (own, whose) =
                if found.is_personal() { (&self.palette.own, " (personal)") } else { (&self.palette.accent, "") };
            let colour = if *answer == Some(Answer::No) { &self.palette.muted } else { own };
            if *answer != Some(Answer::No) {
                self.band(*span, 0.0, self.floor(), colour, 0.06);
                self.on_leads(*span, channels, leads, colour, 0.08);
            }
            self.band(*span, 0.0, 3.0, colour, 1.0);
            let text = match answer {
                None => format!("Seizure? {}", words::score(*score)),
                Some(Answer::Yes) => "Seizure, confirmed".into(),
                Some(Answer::No) => "Not a seizure".into(),
                Some(Answer::Maybe) => "Seizure, maybe".into(),
            };
            self.label(&(text + whose), span.onset, colour);
        }
    }

    /// Each is shaded in the leads that it names, more deeply the higher its score, and has a tick below the traces.
    pub fn spikes(&self, spikes: &[Candidate], leads: (&[LeadInfo], &Rows)) {
        for Candidate { span, channels, answer, score, .. } in spikes {
            let is_rejected = *answer == Some(Answer::No);
            let colour = if is_rejected { &self.palette.muted } else { &self.palette.accent };
            let around = Span::between(span.onset - SPIKE_REACH_S, span.onset + SPIKE_REACH_S);
            if !is_rejected {
                self.on_leads(around, channels, leads, colour, 0.04 + 0.14 * score);
            }
            self.band(around, self.floor() - 3.0, 3.0, colour, 1.0);
        }
    }

    /// With `with_texts` they are labelled too; on screen their handles do that.
    pub fn marks(&mut self, marks: &[Mark], leads: (&[LeadInfo], &Rows), with_texts: bool) {
        for mark in marks {
            let opacity = if mark.span.duration > 0.0 { 0.13 } else { 0.9 } * if mark.doubtful { 0.55 } else { 1.0 };
            if rows::standing_for(&mark.channels, leads.0).is_empty() {
                self.band(mark.span, 0.0, self.floor(), &self.palette.own, 0.7 * opacity);
            }
            self.on_leads(mark.span, &mark.channels, leads, &self.palette.own, opacity);
            if with_texts {
                self.label(&mark.text(), mark.span.onset, &self.palette.own);
            }
        }
    }

    /// Where each file of a study begins.
    pub fn files(&mut self, files: &[FileInfo], with_names: bool) {
        let page = self.span;
        for file in files.iter().filter(|file| files.len() > 1 && (page.onset..page.end()).contains(&file.span.onset)) {
            self.ink.fill([self.x_from_seconds(file.span.onset), 0.0, 2.0, self.floor()], &self.palette.muted, 0.7);
            self.label(
                &if with_names { words::file_name(&file.path) } else { "Next file".into() },
                file.span.onset,
                &self.palette.muted,
            );
        }
    }

    pub fn annotations(&mut self, annotations: &[Annotation], leads: (&[LeadInfo], &Rows)) {
        let (page, mark) = (self.span, &self.palette.mark);
        let span = |note: &Annotation| Span { onset: note.onset, duration: note.duration.unwrap_or(0.0) };
        for note in annotations {
            if note.onset >= page.onset {
                self.ink.fill([self.x_from_seconds(note.onset), TOP - 4.0, 1.0, self.floor() - TOP + 4.0], mark, 0.5);
            }
            self.on_leads(span(note), &note.channels, leads, mark, 0.1);
            let top = self.label(&note.text, note.onset, mark).unwrap_or(TOP - LABEL_HEIGHT);
            // Among the traces, a strong line could be taken for a flat one.
            let opacity = if top + LABEL_HEIGHT > TOP { 0.25 } else { 0.7 };
            self.band(span(note), top + LABEL_HEIGHT - 2.0, 2.0, mark, opacity);
        }
    }

    /// Goes on the first line that has room, whose top is returned.
    fn label(&mut self, text: &str, time: f64, colour: &str) -> Option<f64> {
        let mut shown: String = text.chars().take(LONGEST_LABEL).collect();
        shown.extend((shown.len() < text.len()).then_some('…'));
        let width = self.ink.text_width(&shown) + 8.0;
        let left = self.x_from_seconds(time).min(self.ink.size().width - width);
        let line =
            self.taken.iter().position(|line| line.iter().all(|&(from, to)| to <= left || left + width <= from))?;
        self.taken[line].push((left, left + width));
        let top = 4.0 + line as f64 * LABEL_HEIGHT;
        self.ink.text(&shown, left + 4.0, top + LABEL_HEIGHT / 2.0 - 1.0, colour);
        Some(top)
    }
}
