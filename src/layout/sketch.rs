//! Small drawings as the text of SVG paths, in a box that is 100 each way.

use std::fmt::Write;

/// Kept free above and below a wave.
const MARGIN: f32 = 6.0;

/// Where each sample goes, so that the wave fills the box.
pub fn places(samples: &[f32], positive_up: bool) -> Vec<[f32; 2]> {
    let (low, high) = samples.iter().fold((f32::MAX, f32::MIN), |(low, high), &own| (low.min(own), high.max(own)));
    let place = |(index, sample): (usize, &f32)| {
        let share = if high > low { (sample - low) / (high - low) } else { 0.5 };
        let down = if positive_up { 1.0 - share } else { share };
        [100.0 * index as f32 / (samples.len() - 1).max(1) as f32, MARGIN + (100.0 - 2.0 * MARGIN) * down]
    };
    samples.iter().enumerate().map(place).collect()
}

pub fn line(places: &[[f32; 2]]) -> String {
    places.iter().fold(String::new(), |mut path, [x, y]| {
        let _ = write!(path, "{}{x:.1} {y:.1}", if path.is_empty() { 'M' } else { 'L' });
        path
    })
}

/// How many of the `shares`, from 0 to 1, fall in each of so many equal parts.
pub fn counts(shares: impl Iterator<Item = f64>, parts: usize) -> Vec<usize> {
    let mut counts = vec![0; parts];
    shares.for_each(|share| counts[((share * parts as f64) as usize).min(parts - 1)] += 1);
    counts
}

/// The tallest fills the box, and a single one can still be seen beside it.
pub fn bars(counts: &[usize]) -> String {
    let (most, width) = (counts.iter().copied().max().unwrap_or(0) as f32, 100.0 / counts.len() as f32);
    counts.iter().enumerate().filter(|(_, count)| **count > 0).fold(String::new(), |mut path, (part, &count)| {
        let top = 100.0 - (100.0 * count as f32 / most).max(12.0);
        let _ = write!(path, "M{:.2} 100V{top:.0}h{:.2}V100", part as f32 * width, 0.85 * width);
        path
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negative_is_up_unless_asked_otherwise() {
        assert_eq!(line(&places(&[0.0, -50.0, 0.0], false)), "M0.0 94.0L50.0 6.0L100.0 94.0");
        assert_eq!(line(&places(&[0.0, -50.0, 0.0], true)), "M0.0 6.0L50.0 94.0L100.0 6.0");
        assert_eq!(line(&places(&[3.0], true)), "M0.0 50.0");
    }

    #[test]
    fn both_ends_of_the_recording_are_counted() {
        let counts = counts([0.0, 0.1, 1.0].into_iter(), 4);
        assert_eq!(counts, [2, 0, 0, 1]);
        assert_eq!(bars(&counts), "M0.00 100V0h21.25V100M75.00 100V50h21.25V100");
    }
}
