use engine::{LeadInfo, Page, Trace};

use crate::{
    browser::Palette,
    layout::{
        gain,
        ink::Ink,
        rows::{BOTTOM, Rows},
    },
};

#[derive(Clone, Copy, PartialEq)]
pub struct Gain {
    pub uv_per_mm: f64,
    pub px_per_mm: f64,
    pub positive_up: bool,
}

/// `leads` and `rows` have one entry for each trace of the page.
pub fn draw(ink: &dyn Ink, palette: &Palette, page: &Page, leads: &[LeadInfo], rows: &Rows, gain: Gain) {
    let size = ink.size();
    // The y of a picture grows downwards, which puts negative up.
    let of_eeg = gain.px_per_mm / gain.uv_per_mm * if gain.positive_up { -1.0 } else { 1.0 };
    let (stretch, floor) = (size.width / f64::from(page.request.columns), size.height - BOTTOM);
    for ((trace, lead), baseline) in page.traces.iter().zip(leads).zip(&rows.baselines) {
        let (centre, px_per_unit) = if lead.is_eeg { (0.0, of_eeg) } else { own_scale(trace, rows.height) };
        // A large wave ends at the time axis. Running along it would look like a clipped signal.
        let (mut was_below, mut path) = (false, Vec::with_capacity(trace.points().size_hint().0));
        for (x, value) in trace.points() {
            let (x, y) = (f64::from(x) * stretch, baseline + (f64::from(value) - centre) * px_per_unit);
            if std::mem::replace(&mut was_below, y > floor) && y > floor {
                path.push((f64::NAN, 0.0));
            }
            path.push((x, y.clamp(-size.height, floor)));
        }
        let (colour, opacity) =
            if lead.is_bad { (palette.muted.as_str(), 0.6) } else { (palette.of_side(lead.side), 1.0) };
        ink.line(&mut path.into_iter(), colour, opacity);
    }
    if leads.iter().any(|lead| lead.is_eeg) {
        scale_bar(ink, palette, page, gain, leads.iter().all(|lead| lead.in_microvolts || !lead.is_eeg));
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

fn scale_bar(ink: &dyn Ink, palette: &Palette, page: &Page, gain: Gain, in_microvolts: bool) {
    let (uv, page_s, size) = (gain::scale_bar_uv(gain.uv_per_mm), page.request.span.duration, ink.size());
    let seconds = [(5.0, 0.1), (15.0, 0.5), (60.0, 1.0)]
        .into_iter()
        .find(|(below, _)| page_s < *below)
        .map_or(5.0, |found| found.1);
    let (tall, wide) = (uv / gain.uv_per_mm * gain.px_per_mm, seconds / page_s * size.width);
    let (right, bottom) = (size.width - 12.0, size.height - BOTTOM - 8.0);
    let labels = [
        format!("{}{uv} {}", if gain.positive_up { '+' } else { '−' }, if in_microvolts { "µV" } else { "units" }),
        format!("{seconds} s"),
    ];
    let width = ink.text_width(&labels[0]);
    let top = bottom - tall.max(30.0) - 4.0;
    let places = [(right - 5.0 - width, top + 9.0), (right - wide + 2.0, bottom - 7.0)];
    for (label, (left, middle)) in labels.iter().zip(places) {
        ink.fill([left - 2.0, middle - 7.0, ink.text_width(label) + 4.0, 13.0], &palette.paper, 0.85);
        ink.text(label, left, middle, &palette.ink);
    }
    ink.fill([right, bottom - tall, 2.0, tall], &palette.ink, 1.0);
    ink.fill([right + 2.0 - wide, bottom, wide, 2.0], &palette.ink, 1.0);
}
