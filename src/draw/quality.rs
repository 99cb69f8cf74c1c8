//! The colours of artifacts and faults, and the map of them by lead and time.

use engine::{
    Analysis,
    artifact::{Cell, Class, Fault},
};
use plots::TimeAxis;

/// The classes but clean, and then the faults. The colours stand on light and on dark paper.
pub const TROUBLES: [(&str, &str); 7] = [
    ("eye", "#2f8fd0"),
    ("muscle", "#a89b12"),
    ("electrode", "#c2509c"),
    ("shiver", "#17a58c"),
    ("flat", "#777d87"),
    ("clipped", "#e0342a"),
    ("mains", "#7a5ce0"),
];

/// A clean second has the first's.
pub fn colour_of(class: Class) -> &'static str {
    TROUBLES[(class as usize).saturating_sub(1)].1
}

/// A fault explains whatever the second was called.
fn trouble(cell: Cell) -> Option<usize> {
    let fault = Fault::ALL.iter().position(|&(fault, _)| cell.has(fault));
    fault.map(|fault| Class::ALL.len() - 1 + fault).or((cell.class() as usize).checked_sub(1))
}

/// A row of RGBA for each lead. A pixel has the colour of its commonest trouble, and is deeper the more there is.
pub fn map(analysis: &Analysis, axis: &TimeAxis, width: usize) -> Vec<u8> {
    let leads = analysis.plan().lead_names.len();
    // The last count is of clean seconds.
    let mut counts = vec![[0_u32; TROUBLES.len() + 1]; leads * width];
    for piece in analysis.trends() {
        let edge = |second: usize| (axis.share_from_seconds(piece.span.onset + second as f64) * width as f64) as usize;
        for second in 0..piece.artifacts().lead(0).len() {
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
        [colour.0, colour.1, colour.2, (255 * (all - counts[TROUBLES.len()]) / all.max(1)) as u8]
    };
    counts.into_iter().flat_map(pixel).collect()
}
