//! The colours of artifacts and faults, and the map of them by lead and time.

use engine::{
    Analysis,
    artifact::{Cell, Class, Fault},
};
use plots::TimeAxis;

/// The classes but clean, and then the faults. The colours stand on light and on dark paper.
pub const TROUBLES: [(&str, &str); 7] = [
    ("eye", "#2f8fd0"),
    ("muscle", "#86a50f"),
    ("electrode", "#c2509c"),
    ("shiver", "#17a58c"),
    ("flat", "#777d87"),
    ("clipped", "#e0342a"),
    ("mains", "#7a5ce0"),
];

const MOST_SAMPLED: usize = 60;

/// A clean second has the first's.
pub fn colour_of(class: Class) -> &'static str {
    TROUBLES[(class as usize).saturating_sub(1)].1
}

/// Flatness and clipping explain whatever the second was called. Mains may be everywhere, and must not hide the rest.
fn trouble(cell: Cell) -> Option<usize> {
    let fault = Fault::ALL.iter().position(|&(fault, _)| cell.has(fault));
    let (fault, class) = (fault.map(|fault| Class::ALL.len() - 1 + fault), (cell.class() as usize).checked_sub(1));
    if cell.has(Fault::Flat) || cell.has(Fault::Clipped) { fault } else { class.or(fault) }
}

/// A row of RGBA for each lead. A pixel has the colour of its commonest trouble, and is deeper the more there is.
/// Gaps, and what has not been analysed, are pale grey.
pub fn map(analysis: &Analysis, axis: &TimeAxis, width: usize) -> Vec<u8> {
    let leads = analysis.plan().lead_names.len();
    // A pixel shows shares, for which a sample of its seconds will do.
    let step = analysis
        .trends()
        .iter()
        .map(|piece| piece.span.duration as usize)
        .sum::<usize>()
        .div_ceil(MOST_SAMPLED * width)
        .max(1);
    // The last count is of clean seconds.
    let mut counts = vec![[0_u32; TROUBLES.len() + 1]; leads * width];
    for piece in analysis.trends() {
        let edge = |second: usize| (axis.share_from_seconds(piece.span.onset + second as f64) * width as f64) as usize;
        for second in (0..piece.artifacts().lead(0).len()).step_by(step) {
            let columns = edge(second)..edge(second + 1).max(edge(second) + 1).min(width);
            for (lead, row) in counts.chunks_mut(width).enumerate() {
                let place = trouble(piece.artifacts().at(lead, second)).unwrap_or(TROUBLES.len());
                row[columns.clone()].iter_mut().for_each(|counts| counts[place] += 1);
            }
        }
    }
    let colours = TROUBLES.map(|(_, colour)| super::figures::rgb(colour));
    let pixel = |counts: [u32; TROUBLES.len() + 1]| {
        let colour = colours[(0..TROUBLES.len()).max_by_key(|&place| counts[place]).unwrap_or(0)];
        let all: u32 = counts.iter().sum();
        let depth = (255 * (all - counts[TROUBLES.len()]) - 150 * counts[TROUBLES.len() - 1]).checked_div(all);
        depth.map_or([128, 128, 128, 50], |depth| [colour.0, colour.1, colour.2, depth as u8])
    };
    counts.into_iter().flat_map(pixel).collect()
}
