//! A recording is analysed in blocks. They depend on the recording alone, so the result is the same in whatever order
//! and on however many workers they are done.

use std::ops::Range;

use recording::{Span, Stretch, Timeline};

/// A block is also what a detector takes the patient's background from, so it must be far longer than a seizure and
/// yet follow the changes between waking and sleep.
const LONGEST_BLOCK_S: u64 = 600;

/// Whole seconds of one stretch, counted from its onset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    pub stretch: Stretch,
    pub seconds: Range<u64>,
}

impl Piece {
    /// The last piece of a stretch takes in the fraction of a second that is left over.
    pub fn span(&self) -> Span {
        let Span { onset, duration } = self.stretch.span;
        let end = if self.seconds.end == whole_seconds(&self.stretch) { duration } else { self.seconds.end as f64 };
        Span::between(onset + self.seconds.start as f64, onset + end)
    }
}

pub(crate) fn whole_seconds(stretch: &Stretch) -> u64 {
    (stretch.span.duration + 1e-6) as u64
}

/// Shares the signal evenly among blocks of at most ten minutes. A block may reach across gaps; a piece never does.
pub fn blocks(timeline: &Timeline) -> Vec<Vec<Piece>> {
    let total: u64 = timeline.stretches().iter().map(whole_seconds).sum();
    let count = total.div_ceil(LONGEST_BLOCK_S);
    let mut blocks = vec![Vec::new(); count as usize];
    let (mut done, mut block) = (0, 0);
    for stretch in timeline.stretches() {
        let mut second = 0;
        while second < whole_seconds(stretch) {
            let room = (block + 1) * total / count - done;
            let taken = room.min(whole_seconds(stretch) - second);
            blocks[block as usize].push(Piece { stretch: *stretch, seconds: second..second + taken });
            (second, done) = (second + taken, done + taken);
            block += u64::from(taken == room);
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use learn::Random;

    use super::*;

    #[test]
    fn blocks_are_even_and_cover_every_stretch_once() {
        for seed in 0..50 {
            let mut random = Random::new(seed);
            let stretch =
                |n: usize| Span { onset: 5000.0 * n as f64, duration: random.log_uniform(1.0, 4000.0).into() };
            let timeline = Timeline::new((0..6).map(stretch));
            let blocks = blocks(&timeline);
            let lengths: Vec<usize> =
                blocks.iter().map(|b| b.iter().map(|p| p.seconds.clone().count()).sum()).collect();
            assert!(lengths.iter().all(|length| *length <= 600 && length.abs_diff(lengths[0]) <= 1), "{lengths:?}");
            let spans: Vec<Span> = blocks.iter().flatten().map(Piece::span).collect();
            assert!(spans.windows(2).all(|pair| pair[0].end() <= pair[1].onset));
            assert!((spans.iter().map(|span| span.duration).sum::<f64>() - timeline.duration_s()).abs() < 1e-6);
        }
    }
}
