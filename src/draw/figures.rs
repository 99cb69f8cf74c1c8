//! From the engine's results to plots. Each returns `None` if the browser would not draw.

use std::ops::Range;

use engine::{
    Analysis, Span, Timeline, Trends,
    probe::{Selection, Spectrum},
};
use plots::{Clock, Colours, Curve, Frame, Heat, LevelRange, Row, Series, Spectra, TimeAxis};
use plotters::{
    coord::Shift,
    prelude::{DrawingArea, IntoDrawingArea, RGBColor},
};
use plotters_canvas::CanvasBackend;

use crate::{
    browser::{Palette, Surface},
    layout::settings::Trend,
};

/// CSS pixels left and right of the trends' time axis.
pub const MARGINS: (f64, f64) = (84.0, 62.0);

pub(super) fn rgb(hex: &str) -> RGBColor {
    let [red, green, blue] = crate::browser::rgb(hex);
    RGBColor(red, green, blue)
}

fn frame(surface: &Surface, palette: &Palette) -> Frame {
    let [left, right] = [engine::Side::Left, engine::Side::Right].map(|side| rgb(palette.of_side(side)));
    let colours = Colours {
        text: rgb(&palette.muted),
        rule: rgb(&palette.rule),
        accent: rgb(&palette.accent),
        mark: rgb(&palette.mark),
        left,
        right,
    };
    Frame { size: surface.size.device(), scale: surface.size.ratio, colours }
}

fn root(surface: &Surface) -> Option<DrawingArea<CanvasBackend, Shift>> {
    Some(CanvasBackend::with_canvas_object(surface.context.canvas()?)?.into_drawing_area())
}

pub fn range(span: Span) -> Range<f64> {
    span.onset..span.end()
}

fn band_hz(bins: usize) -> Range<f64> {
    0.5 * Trends::HZ_PER_BIN..(bins as f64 + 0.5) * Trends::HZ_PER_BIN
}

fn decibels(levels: LevelRange) -> Range<f32> {
    f32::from(levels.lowest) + Trends::FLOOR_DB..f32::from(levels.highest) + Trends::FLOOR_DB
}

pub fn time_axis(timeline: &Timeline, zoom: Option<Span>) -> TimeAxis {
    let shown = timeline.cut(zoom.unwrap_or(Span::between(0.0, timeline.span_s())));
    TimeAxis::new(shown.stretches().iter().map(|stretch| (stretch.span.onset, stretch.span.end())))
}

pub struct TrendChoice<'a> {
    pub axis: &'a TimeAxis,
    pub clock: Clock,
    pub shown: &'a [Trend],
    /// In place of the sides' spectrograms.
    pub lead: Option<&'a str>,
    pub without_artifacts: bool,
    pub threshold: f64,
    pub findings: Vec<Range<f64>>,
    pub marks: Vec<Range<f64>>,
}

pub fn trends(surface: &Surface, palette: &Palette, analysis: &Analysis, choice: TrendChoice) -> Option<()> {
    let (frame, plan, TrendChoice { axis, clock, shown, threshold, findings, marks, .. }) =
        (frame(surface, palette), analysis.plan(), &choice);
    let visible = Span::between(axis.seconds_from_share(0.0), axis.seconds_from_share(1.0));
    let all = || {
        analysis.trends().iter().map(|piece| if choice.without_artifacts { piece.without_artifacts() } else { piece })
    };
    let pieces = || all().filter(|piece| piece.span.overlaps(&visible));
    let colour_of = |side: usize| {
        if plan.sides.len() == 2 { [frame.colours.left, frame.colours.right][side] } else { rgb(&palette.ink) }
    };
    let panels: Vec<(usize, &String, RGBColor)> =
        match plan.lead_names.iter().position(|name| Some(name.as_str()) == choice.lead) {
            _ if !shown.contains(&Trend::Spectrogram) => Vec::new(),
            Some(lead) => vec![(plan.sides.len() + lead, &plan.lead_names[lead], rgb(&palette.ink))],
            None => plan.sides.iter().enumerate().map(|(side, name)| (side, name, colour_of(side))).collect(),
        };
    let series = |values: &dyn Fn(&Trends) -> Vec<f32>| -> Series {
        pieces().map(|piece| (range(piece.span), values(piece))).collect()
    };
    let mut rows: Vec<Row> =
        panels.iter().map(|&(_, name, colour)| Row::Spectrogram { name: name.clone(), colour }).collect();
    let of_side = |side: usize| (colour_of(side), series(&|piece| piece.amplitude_uv(side).collect()));
    rows.extend(
        shown.contains(&Trend::Amplitude).then(|| Row::Amplitude((0..plan.sides.len()).map(of_side).collect())),
    );
    rows.extend(
        (shown.contains(&Trend::Asymmetry) && plan.sides.len() == 2)
            .then(|| Row::Asymmetry(series(&|piece| piece.asymmetry().collect()))),
    );
    let scores = || analysis.scores().iter().map(|scores| (range(scores.span), scores.values.clone())).collect();
    rows.extend(shown.contains(&Trend::Score).then(|| Row::Score { scores: scores(), threshold: *threshold }));

    // From the whole recording, so that colours keep their meaning at any zoom. Some of it is enough for that.
    let step = 5 * plan.days() as usize;
    let every_level = all()
        .flat_map(|piece| panels.iter().flat_map(|panel| piece.spectrogram(panel.0).iter().step_by(step).flatten()));
    let levels = LevelRange::covering(every_level);
    let (findings, marks) = (findings.clone(), marks.clone());
    let figure = plots::Trends {
        frame,
        margins: MARGINS,
        axis,
        clock: *clock,
        rows,
        band_hz: band_hz(Trends::BINS),
        decibels: levels.map(decibels),
        findings,
        marks,
    };
    for ((row, (panel, ..)), levels) in panels.iter().enumerate().zip(levels.into_iter().cycle()) {
        let area = figure.row_area(row);
        let mut heat = Heat::new(area.width as usize);
        pieces().for_each(|piece| heat.add(piece.spectrogram(*panel), range(piece.span), axis));
        surface.picture(&heat.rgba(area.height as usize, levels), area.width, area.left, area.top)?;
    }
    figure.draw(&root(surface)?).ok()
}

pub fn spectrogram(surface: &Surface, palette: &Palette, selection: &Selection, clock: Clock) -> Option<()> {
    let (axis, levels) = (
        TimeAxis::new([(selection.span.onset, selection.span.end())]),
        LevelRange::covering(selection.spectrogram().iter().flatten())?,
    );
    let figure = plots::Trends {
        frame: frame(surface, palette),
        margins: (38.0, 50.0),
        axis: &axis,
        clock,
        rows: vec![Row::Spectrogram { name: String::new(), colour: rgb(&palette.ink) }],
        band_hz: band_hz(Selection::BINS),
        decibels: Some(decibels(levels)),
        findings: Vec::new(),
        marks: Vec::new(),
    };
    let area = figure.row_area(0);
    let mut heat = Heat::new(area.width as usize);
    heat.add(selection.spectrogram(), range(selection.span), &axis);
    surface.picture(&heat.rgba(area.height as usize, levels), area.width, area.left, area.top)?;
    figure.draw(&root(surface)?).ok()
}

/// Each curve has a name and a colour.
pub fn spectra(surface: &Surface, palette: &Palette, unit: &str, curves: &[(&str, &str, &Spectrum)]) -> Option<()> {
    let curves = curves.iter().map(|&(name, colour, spectrum)| Curve {
        name,
        colour: rgb(colour),
        hz_per_bin: spectrum.hz_per_bin,
        power: &spectrum.power,
    });
    Spectra { frame: frame(surface, palette), unit, curves: curves.collect() }.draw(&root(surface)?).ok()
}
