//! Two clocks. *Time* is seconds from the first sample with gaps counted; *held* time leaves the gaps out, so a
//! sample's index is its held time times its rate.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A part of the recording, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub onset: f64,
    pub duration: f64,
}

impl Span {
    pub fn between(onset: f64, end: f64) -> Self {
        Self { onset, duration: end - onset }
    }

    pub fn end(&self) -> f64 {
        self.onset + self.duration
    }

    pub fn overlaps(&self, other: &Span) -> bool {
        self.onset < other.end() && other.onset < self.end()
    }
}

/// Signal with no gap in it. Nothing may be filtered or windowed across two stretches.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub span: Span,
    /// Seconds of signal before this stretch.
    pub held_before: f64,
}

impl Stretch {
    /// The indices of the samples that fall within both this and `span`, in a signal of that rate.
    pub fn samples(&self, span: Span, rate: f64) -> Range<u64> {
        let index_at = |time: f64| {
            let held = self.held_before + (time - self.span.onset).clamp(0.0, self.span.duration);
            // The allowance keeps a time that is a sample's own, but for rounding, on that sample.
            (held * rate - 1e-4).ceil() as u64
        };
        index_at(span.onset)..index_at(span.end())
    }
}

/// The stretches of a recording, in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timeline {
    stretches: Vec<Stretch>,
}

impl Timeline {
    /// `spans` must be in order, and must not overlap.
    pub fn new(spans: impl IntoIterator<Item = Span>) -> Self {
        let mut held = 0.0;
        let place = |span: Span| {
            let held_before = held;
            held += span.duration;
            Stretch { span, held_before }
        };
        Self { stretches: spans.into_iter().filter(|span| span.duration > 0.0).map(place).collect() }
    }

    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// The stretches that overlap `span`.
    pub fn within(&self, span: Span) -> &[Stretch] {
        let first = self.stretches.partition_point(|stretch| stretch.span.end() <= span.onset);
        let end = self.stretches.partition_point(|stretch| stretch.span.onset < span.end());
        &self.stretches[first..end.max(first)]
    }

    /// Only what lies within `span`, on the same clocks.
    pub fn cut(&self, span: Span) -> Self {
        let cut = |stretch: &Stretch| {
            let kept = Span::between(stretch.span.onset.max(span.onset), stretch.span.end().min(span.end()));
            Stretch { span: kept, held_before: stretch.held_before + kept.onset - stretch.span.onset }
        };
        Self { stretches: self.within(span).iter().map(cut).collect() }
    }

    pub fn gaps(&self) -> impl Iterator<Item = Span> {
        self.stretches.windows(2).map(|pair| Span::between(pair[0].span.end(), pair[1].span.onset))
    }

    /// Seconds of signal held.
    pub fn duration_s(&self) -> f64 {
        self.stretches.iter().fold(0.0, |held, stretch| held + stretch.span.duration)
    }

    /// Seconds from the first sample to the last, gaps counted.
    pub fn span_s(&self) -> f64 {
        self.stretches.last().map_or(0.0, |last| last.span.end())
    }

    /// A time inside a gap maps to the moment where the signal stopped.
    pub fn held_from_time(&self, time: f64) -> f64 {
        let after = self.stretches.partition_point(|stretch| stretch.span.onset <= time);
        after.checked_sub(1).map_or(0.0, |index| {
            let Stretch { span, held_before } = self.stretches[index];
            held_before + (time - span.onset).min(span.duration)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_count_in_time_but_not_in_held_time() {
        let timeline = Timeline::new([Span::between(0.0, 2.0), Span::between(12.0, 15.0)]);
        assert_eq!((timeline.duration_s(), timeline.span_s()), (5.0, 15.0));
        assert_eq!(timeline.gaps().collect::<Vec<_>>(), [Span::between(2.0, 12.0)]);
        assert_eq!([-1.0, 1.5, 7.0, 13.0, 99.0].map(|t| timeline.held_from_time(t)), [0.0, 1.5, 2.0, 3.0, 5.0]);
        assert!(timeline.within(Span::between(2.0, 12.0)).is_empty());
        assert_eq!(timeline.within(Span::between(1.0, 12.5)).len(), 2);
    }
}
