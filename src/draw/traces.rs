use engine::{LeadInfo, Page, Trace};

use crate::{
    browser::{Palette, Surface},
    layout::{
        gain::{self, CSS_PX_PER_MM},
        rows::{BOTTOM, Rows},
    },
};

/// `leads` and `rows` have one entry for each trace of the page.
pub fn draw(surface: &Surface, palette: &Palette, page: &Page, leads: &[LeadInfo], rows: &Rows, uv_per_mm: f64) {
    let Surface { context, size } = surface;
    let (width, height) = size.device();
    let (stretch, height) = (f64::from(width) / f64::from(page.request.columns), f64::from(height));
    // A line of one device pixel is drawn several times faster than any wider one.
    context.set_line_width(if size.ratio < 2.0 { 1.0 } else { 0.75 * size.ratio });
    context.set_line_join("bevel");
    for ((trace, lead), baseline) in page.traces.iter().zip(leads).zip(&rows.baselines) {
        let (centre, px_per_unit) =
            if lead.is_eeg { (0.0, CSS_PX_PER_MM / uv_per_mm) } else { own_scale(trace, rows.height) };
        context.set_stroke_style_str(palette.of_side(lead.side));
        context.begin_path();
        let mut pen_is_up = true;
        for (x, value) in trace.points() {
            // The canvas's y grows downwards, which puts negative up.
            let y = ((baseline + (f64::from(value) - centre) * px_per_unit) * size.ratio).clamp(-height, 2.0 * height);
            match (x.is_nan(), pen_is_up) {
                (true, _) => {}
                (false, true) => context.move_to(f64::from(x) * stretch, y),
                (false, false) => context.line_to(f64::from(x) * stretch, y),
            }
            pen_is_up = x.is_nan();
        }
        context.stroke();
    }
    // The time axis stays readable under large waves.
    context.clear_rect(0.0, height - BOTTOM * size.ratio, width.into(), height);
    if leads.iter().any(|lead| lead.is_eeg) {
        scale_bar(surface, palette, page, uv_per_mm, leads.iter().all(|lead| lead.in_microvolts || !lead.is_eeg));
    }
}

/// Signals other than EEG fill their row, with positive up as is usual for them.
fn own_scale(trace: &Trace, row_height: f64) -> (f64, f64) {
    let (low, high) = trace.points().fold((f32::MAX, f32::MIN), |(low, high), (_, v)| (low.min(v), high.max(v)));
    (f64::from(low).midpoint(high.into()), -0.9 * row_height / f64::from(high - low).max(1e-9))
}

/// The median size of the EEG on a page.
pub fn typical_uv(page: &Page, leads: &[LeadInfo]) -> f64 {
    let eeg = page.traces.iter().zip(leads).filter(|(_, lead)| lead.is_eeg);
    let mut sizes: Vec<f32> =
        eeg.flat_map(|(trace, _)| trace.points()).map(|(_, v)| v.abs()).filter(|&v| v > 1e-6).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 0.0 } else { f64::from(*sizes.select_nth_unstable_by(middle, f32::total_cmp).1) }
}

fn scale_bar(surface: &Surface, palette: &Palette, page: &Page, uv_per_mm: f64, in_microvolts: bool) {
    let (uv, page_s) = (gain::scale_bar_uv(uv_per_mm), page.request.span.duration);
    let seconds = if page_s < 5.0 {
        0.1
    } else if page_s < 15.0 {
        0.5
    } else {
        1.0
    };
    let (tall, wide) = (uv / uv_per_mm * CSS_PX_PER_MM, seconds / page_s * surface.size.width);
    let (right, bottom) = (surface.size.width - 12.0, surface.size.height - BOTTOM - 8.0);
    let labels = [format!("{uv} {}", if in_microvolts { "µV" } else { "units" }), format!("{seconds} s")];
    let widths = labels.each_ref().map(|label| surface.text_width(label));
    let (room, top) = (wide.max(widths[0] + 6.0) + 6.0, bottom - tall.max(30.0) - 4.0);
    surface.fill([right - room, top, room + 8.0, bottom + 5.0 - top], &palette.paper, 0.85);
    surface.fill([right, bottom - tall, 2.0, tall], &palette.ink, 1.0);
    surface.fill([right + 2.0 - wide, bottom, wide, 2.0], &palette.ink, 1.0);
    surface.text(&labels[0], right - 5.0 - widths[0], top + 9.0, &palette.ink);
    surface.text(&labels[1], right - wide + 2.0, bottom - 7.0, &palette.ink);
}
