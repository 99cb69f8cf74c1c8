//! A page of traces that stands on its own, for a file or the report.

use engine::{
    Annotation, Artifacts, Filters, LeadInfo, Page, Span,
    review::{Candidate, Mark},
};
use leptos::prelude::*;

use super::{
    paper::Paper,
    traces::{self, Gain},
};
use crate::{
    browser::Palette,
    layout::{gain, ink::Ink, rows::Rows, svg::Svg, words},
    review::Review,
};

const NAMES_WIDTH: f64 = 84.0;
const CAPTION_HEIGHT: f64 = 22.0;
const MOST_ON_A_PAGE: usize = 500;

pub fn gain(review: Review) -> Gain {
    let uv_per_mm = review.uv_per_mm.get().unwrap_or(gain::USUAL_UV_PER_MM);
    Gain {
        uv_per_mm,
        px_per_mm: review.px_per_mm.get(),
        positive_up: review.desk.setting(|settings| settings.positive_up),
    }
}

pub fn marks_within(review: Review, span: Span) -> Vec<(String, Mark)> {
    let is_within = |mark: &Mark| mark.span.onset < span.end() && mark.span.end() >= span.onset;
    review.marks.read().iter().filter(|(_, mark)| is_within(mark)).take(MOST_ON_A_PAGE).cloned().collect()
}

/// All that lies under the traces of one page.
#[derive(Clone, PartialEq)]
pub struct Underlay {
    span: Span,
    artifacts: Option<Artifacts>,
    findings: Vec<Candidate>,
    spikes: Vec<Candidate>,
    marks: Vec<Mark>,
    annotations: Vec<Annotation>,
}

impl Underlay {
    pub fn new(review: Review, span: Span) -> Self {
        let shown = |(_, mark): (String, Mark)| Mark { label: review.discreet(&mark.label), ..mark };
        Self {
            span,
            artifacts: (!review.desk.setting(|settings| settings.hide_artifacts))
                .then(|| review.analysis.read().artifacts_at(span)),
            findings: review.candidates.read().iter().filter(|found| found.span.overlaps(&span)).cloned().collect(),
            spikes: review.spikes.sorted.with(|sorted| {
                sorted
                    .within(span)
                    .iter()
                    .take(MOST_ON_A_PAGE)
                    .map(|spike| {
                        let mut shown = sorted.candidate(spike);
                        shown.score = spike.rank;
                        shown
                    })
                    .collect()
            }),
            marks: marks_within(review, span).into_iter().map(shown).collect(),
            annotations: review
                .annotations
                .read()
                .iter()
                .filter(|note| note.touches(span))
                .take(MOST_ON_A_PAGE)
                .cloned()
                .collect(),
        }
    }

    pub fn draw(
        &self,
        ink: &dyn Ink,
        palette: &Palette,
        review: Review,
        leads: (&[LeadInfo], &Rows),
        is_picture: bool,
    ) {
        let (mut paper, info) = (Paper::new(ink, palette, self.span), &review.opened.read_value().info);
        paper.grid(review.clock.get());
        paper.gaps(&info.timeline);
        self.artifacts.iter().for_each(|artifacts| paper.artifacts(artifacts, leads));
        paper.findings(&self.findings, leads);
        paper.spikes(&self.spikes, leads);
        paper.marks(&self.marks, leads, is_picture);
        paper.files(&info.files, !review.hides_patient.get());
        paper.annotations(&self.annotations, leads);
    }
}

/// The low, the high and the notch filter, as the EEG gets them.
pub fn filters(review: Review) -> [String; 3] {
    let (chosen, layout) = (review.display.read().filters, review.layout.read());
    let parts: [fn(Filters) -> Option<f64>; 3] =
        [|filters| filters.low, |filters| filters.high, |filters| filters.notch];
    parts.map(|part| {
        words::filter(
            part(chosen),
            &layout.leads.iter().filter(|lead| lead.is_eeg).map(|lead| part(lead.filters)).collect::<Vec<_>>(),
        )
    })
}

/// As SVG, in the colours of paper. `width` and `height` are the traces'.
pub fn page(review: Review, page: &Page, rows: &Rows, (width, height): (f64, f64), gain: Gain) -> String {
    let (palette, layout, span) = (Palette::of_paper(), review.layout.read(), page.request.span);
    let leads = layout.leads.get(rows.leads.clone()).unwrap_or_default();
    let (whole, inner) = (Svg::new(NAMES_WIDTH + width, CAPTION_HEIGHT + height), Svg::new(width, height));
    whole.fill([0.0, 0.0, NAMES_WIDTH + width, CAPTION_HEIGHT + height], "#ffffff", 1.0);
    let [low, high, notch] = filters(review);
    let caption = format!(
        "{}{} · {} · {} µV/mm · {} mm/s · low {low}, high {high}, notch {notch} · {} up",
        if review.opened.read_value().info.simulated { "Simulated · " } else { "" },
        review.clock.get().fine_label(span.onset),
        page.request.display.montage.name(),
        gain.uv_per_mm,
        words::number((10.0 * width / gain.px_per_mm / span.duration).round() / 10.0),
        if gain.positive_up { "positive" } else { "negative" },
    );
    whole.text(&caption, 4.0, CAPTION_HEIGHT / 2.0, &palette.ink);
    for (lead, y) in leads.iter().zip(&rows.baselines) {
        whole.text(
            &lead.name.chars().take(12).collect::<String>(),
            4.0,
            CAPTION_HEIGHT + y,
            palette.of_side(lead.side),
        );
    }
    Underlay::new(review, span).draw(&inner, &palette, review, (leads, rows), true);
    traces::draw(&inner, &palette, page, leads, rows, gain);
    whole.inset(inner, NAMES_WIDTH, CAPTION_HEIGHT);
    whole.finish(gain.px_per_mm)
}
