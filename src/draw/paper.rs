//! What lies under the traces: the time grid, gaps, findings and annotations.

use engine::{Annotation, FileInfo, Finding, Span, Timeline};
use plots::{elapsed, time_step};

use crate::{
    browser::{Palette, Surface},
    layout::{
        rows::{BOTTOM, Rows, TOP},
        words,
    },
};

const LABEL_HEIGHT: f64 = 16.0;
const LABEL_LINES: usize = 4;
const LONGEST_LABEL: usize = 48;

pub struct Paper<'a> {
    surface: &'a Surface,
    palette: &'a Palette,
    span: Span,
    /// For each line of labels, the stretches of it that are taken.
    taken: [Vec<(f64, f64)>; LABEL_LINES],
}

impl<'a> Paper<'a> {
    pub fn new(surface: &'a Surface, palette: &'a Palette, span: Span) -> Self {
        Self { surface, palette, span, taken: Default::default() }
    }

    fn x_from_seconds(&self, seconds: f64) -> f64 {
        ((seconds - self.span.onset) / self.span.duration).clamp(0.0, 1.0) * self.surface.size.width
    }

    fn floor(&self) -> f64 {
        self.surface.size.height - BOTTOM
    }

    fn band(&self, span: Span, top: f64, height: f64, colour: &str, opacity: f64) {
        let left = self.x_from_seconds(span.onset);
        self.surface.fill([left, top, self.x_from_seconds(span.end()) - left, height], colour, opacity);
    }

    /// A line each second, and fainter ones each fifth of a second where there is room.
    pub fn grid(&self) {
        let px_per_s = self.surface.size.width / self.span.duration;
        let labelled = time_step(64.0 / px_per_s) as i64;
        for fifth in (self.span.onset * 5.0).ceil() as i64..(self.span.end() * 5.0).ceil() as i64 {
            let x = self.x_from_seconds(fifth as f64 / 5.0);
            if fifth % 5 == 0 || px_per_s >= 60.0 {
                self.surface.fill(
                    [x, 0.0, 1.0, self.floor()],
                    &self.palette.rule,
                    if fifth % 5 == 0 { 1.0 } else { 0.3 },
                );
            }
            if fifth % (5 * labelled) == 0 {
                self.surface.text(
                    &elapsed(fifth as f64 / 5.0),
                    x + 3.0,
                    self.floor() + BOTTOM / 2.0,
                    &self.palette.muted,
                );
            }
        }
    }

    pub fn gaps(&self, timeline: &Timeline) {
        let gaps = timeline.gaps().map(|gap| (gap, format!("Gap of {}", words::length(gap.duration))));
        let after = (Span { onset: timeline.span_s(), duration: self.span.duration }, "End of recording".into());
        for (gap, label) in gaps.chain([after]).filter(|(gap, _)| gap.overlaps(&self.span)) {
            self.band(gap, 0.0, self.floor(), &self.palette.muted, 0.16);
            let (left, right) = (self.x_from_seconds(gap.onset), self.x_from_seconds(gap.end()));
            let width = self.surface.text_width(&label);
            if width + 4.0 < right - left {
                self.surface.text(&label, (left + right - width) / 2.0, self.floor() / 2.0, &self.palette.ink);
            }
        }
    }

    /// The leads that a finding names are shaded more deeply.
    pub fn findings(&mut self, findings: &[Finding], lead_names: &[&str], rows: &Rows) {
        let (span, accent) = (self.span, &self.palette.accent);
        for finding in findings.iter().filter(|finding| finding.span.overlaps(&span)) {
            self.band(finding.span, 0.0, self.floor(), accent, 0.06);
            self.band(finding.span, 0.0, 3.0, accent, 1.0);
            for (_, y) in
                lead_names.iter().zip(&rows.baselines).filter(|(name, _)| finding.channels.iter().any(|c| c == *name))
            {
                self.band(finding.span, y - rows.height / 2.0, rows.height, accent, 0.08);
            }
            self.label(&format!("Seizure? {}", words::score(finding.score)), finding.span.onset, accent);
        }
    }

    /// Where each file of a study begins.
    pub fn files(&mut self, files: &[FileInfo]) {
        let page = self.span;
        for file in files.iter().filter(|file| files.len() > 1 && (page.onset..page.end()).contains(&file.span.onset)) {
            self.surface.fill([self.x_from_seconds(file.span.onset), 0.0, 2.0, self.floor()], &self.palette.muted, 0.7);
            self.label(&words::file_name(&file.path), file.span.onset, &self.palette.muted);
        }
    }

    pub fn annotations(&mut self, annotations: &[Annotation]) {
        let (page, mark) = (self.span, &self.palette.mark);
        let span = |note: &Annotation| Span { onset: note.onset, duration: note.duration.unwrap_or(0.0) };
        for note in annotations.iter().filter(|note| note.touches(page)).take(500) {
            if note.onset >= page.onset {
                self.surface.fill(
                    [self.x_from_seconds(note.onset), TOP - 4.0, 1.0, self.floor() - TOP + 4.0],
                    mark,
                    0.5,
                );
            }
            let top = self.label(&note.text, note.onset, mark).unwrap_or(TOP - LABEL_HEIGHT);
            self.band(span(note), top + LABEL_HEIGHT - 2.0, 2.0, mark, 0.7);
        }
    }

    /// Goes on the first line that has room, whose top is returned.
    fn label(&mut self, text: &str, time: f64, colour: &str) -> Option<f64> {
        let mut shown: String = text.chars().take(LONGEST_LABEL).collect();
        shown.extend((shown.len() < text.len()).then_some('…'));
        let width = self.surface.text_width(&shown) + 8.0;
        let left = self.x_from_seconds(time).min(self.surface.size.width - width);
        let line =
            self.taken.iter().position(|line| line.iter().all(|&(from, to)| to <= left || left + width <= from))?;
        self.taken[line].push((left, left + width));
        let top = 4.0 + line as f64 * LABEL_HEIGHT;
        self.surface.text(&shown, left + 4.0, top + LABEL_HEIGHT / 2.0 - 1.0, colour);
        Some(top)
    }
}
