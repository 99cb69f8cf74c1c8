use engine::{Analysis, Finding, Opened, Side, Span, Spectrogram};
use plots::{Colours, Heat, LevelRange, Overview, TimeAxis};
use plotters::prelude::{IntoDrawingArea, RGBColor};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::Clamped;
use web_sys::ImageData;

use crate::browser::{Palette, Surface};

/// CSS pixels left and right of the time axis.
pub const MARGINS: (f64, f64) = (84.0, 62.0);

pub fn time_axis(opened: &Opened) -> TimeAxis {
    TimeAxis::new(opened.info.timeline.stretches().iter().map(|stretch| (stretch.span.onset, stretch.span.end())))
}

/// `None` if the browser would not draw.
pub fn draw(
    surface: &Surface,
    palette: &Palette,
    opened: &Opened,
    analysis: &Analysis,
    findings: &[Finding],
    threshold: f64,
) -> Option<()> {
    let (axis, sides, pieces) = (time_axis(opened), &opened.plan.sides, analysis.spectrograms());
    let every_level =
        pieces.iter().flat_map(|piece| (0..sides.len()).flat_map(|side| piece.columns(side).as_flattened()));
    let levels = LevelRange::covering(every_level);
    let decibels = |level: u8| f32::from(level) + Spectrogram::FLOOR_DB;
    let range = |span: Span| span.onset..span.end();
    let side_of = |panel: usize| if sides.len() == 2 { [Side::Left, Side::Right][panel] } else { Side::Midline };
    let figure = Overview {
        size: surface.size.device(),
        scale: surface.size.ratio,
        margins: MARGINS,
        colours: Colours {
            text: rgb(&palette.muted),
            rule: rgb(&palette.rule),
            accent: rgb(&palette.accent),
            mark: rgb(&palette.mark),
        },
        axis: &axis,
        panels: sides
            .iter()
            .enumerate()
            .map(|(panel, name)| (name.as_str(), rgb(palette.of_side(side_of(panel)))))
            .collect(),
        band_hz: 0.5 * Spectrogram::HZ_PER_BIN..(Spectrogram::BINS as f64 + 0.5) * Spectrogram::HZ_PER_BIN,
        decibels: levels.map(|levels| decibels(levels.lowest)..decibels(levels.highest)),
        scores: analysis.scores().iter().map(|scores| (scores.span.onset, &scores.values[..])).collect(),
        threshold,
        findings: findings.iter().map(|finding| range(finding.span)).collect(),
        marks: analysis.marked_seizures().into_iter().map(range).collect(),
    };
    for (side, levels) in (0..sides.len()).zip(levels.into_iter().cycle()) {
        let area = figure.panel_area(side);
        let mut heat = Heat::new(area.width as usize);
        for piece in pieces {
            heat.add(
                piece.columns(side),
                axis.share_from_seconds(piece.span.onset),
                axis.share_from_seconds(piece.span.end()),
            );
        }
        let rgba = heat.rgba(area.height as usize, levels);
        let picture = ImageData::new_with_u8_clamped_array(Clamped(&rgba), area.width as u32).ok()?;
        surface.context.put_image_data(&picture, area.left.into(), area.top.into()).ok()?;
    }
    figure.draw(&CanvasBackend::with_canvas_object(surface.context.canvas()?)?.into_drawing_area()).ok()
}

fn rgb(hex: &str) -> RGBColor {
    let [_, red, green, blue] = u32::from_str_radix(hex.trim_start_matches('#'), 16).unwrap_or(0).to_be_bytes();
    RGBColor(red, green, blue)
}
