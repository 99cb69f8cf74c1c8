//! Time axes.

use std::ops::Range;

const STEPS_S: [f64; 17] = [
    1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0, 10_800.0, 21_600.0,
    43_200.0,
];
const DAY_S: f64 = 86_400.0;

/// The smallest round step of the clock that is at least `least_s`.
pub fn time_step(least_s: f64) -> f64 {
    STEPS_S.into_iter().find(|&step| step >= least_s).unwrap_or((least_s / DAY_S).ceil() * DAY_S)
}

/// Whole seconds as m:ss, or as h:mm:ss from the first hour on.
pub fn elapsed(seconds: f64) -> String {
    let (sign, whole) = (if seconds <= -1.0 { "-" } else { "" }, (seconds.abs() + 1e-6) as u64);
    match whole / 3600 {
        0 => format!("{sign}{}:{:02}", whole / 60, whole % 60),
        hours => format!("{sign}{hours}:{:02}:{:02}", whole / 60 % 60, whole % 60),
    }
}

/// Time across a figure, as a share of its width. Long gaps are drawn short, so that the signal keeps the room.
#[derive(Clone, Debug)]
pub struct TimeAxis {
    /// Seconds and their shares: the onset and the end of each stretch of signal in turn.
    knots: Vec<[f64; 2]>,
}

impl TimeAxis {
    /// Takes the onset and the end of each stretch, in order.
    pub fn new(stretches: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let stretches: Vec<_> = stretches.into_iter().collect();
        let signal_s: f64 = stretches.iter().map(|(onset, end)| end - onset).sum();
        let widest_gap = signal_s * f64::min(0.05, 0.25 / stretches.len() as f64);
        let mut knots: Vec<[f64; 2]> = Vec::new();
        for (onset, end) in stretches {
            let place = knots.last().map_or(0.0, |[last_end, place]| place + (onset - last_end).min(widest_gap));
            knots.extend([[onset, place], [end, place + end - onset]]);
        }
        let width = knots.last().map_or(1.0, |knot| knot[1]);
        Self { knots: knots.into_iter().map(|[seconds, place]| [seconds, place / width]).collect() }
    }

    fn interpolate(&self, value: f64, from: usize, to: usize) -> f64 {
        match self.knots.split_at(self.knots.partition_point(|knot| knot[from] <= value)) {
            ([.., a], [b, ..]) => a[to] + (b[to] - a[to]) * (value - a[from]) / (b[from] - a[from]),
            ([.., end], []) | ([], [end, ..]) => end[to],
            ([], []) => 0.0,
        }
    }

    pub fn share_from_seconds(&self, seconds: f64) -> f64 {
        self.interpolate(seconds, 0, 1)
    }

    pub fn seconds_from_share(&self, share: f64) -> f64 {
        self.interpolate(share, 1, 0)
    }

    pub(crate) fn gaps(&self) -> impl Iterator<Item = Range<f64>> {
        self.knots.get(1..).unwrap_or_default().as_chunks().0.iter().map(|[end, onset]| end[0]..onset[0])
    }

    /// Each stretch's onset and the round times within it, no nearer to each other than the share `apart`.
    pub(crate) fn ticks(&self, apart: f64) -> Vec<f64> {
        let mut ticks = Vec::new();
        for [[onset, left], [end, right]] in self.knots.as_chunks().0 {
            let step = time_step(apart * (end - onset) / (right - left));
            let round = ((onset / step).ceil() as u64..=(end / step) as u64).map(|tick| tick as f64 * step);
            ticks.extend([*onset].into_iter().chain(round));
        }
        ticks.dedup_by(|next, kept| self.share_from_seconds(*next) - self.share_from_seconds(*kept) < 0.99 * apart);
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_of_a_month_leaves_the_room_to_the_signal() {
        let axis = TimeAxis::new([(0.0, 100.0), (2_592_000.0, 2_592_100.0)]);
        assert_eq!([-5.0, 105.0 / 2.0, 3e6].map(|seconds| axis.share_from_seconds(seconds)), [0.0, 0.25, 1.0]);
        assert!((axis.seconds_from_share(axis.share_from_seconds(2_592_040.0)) - 2_592_040.0).abs() < 1e-6);
        assert_eq!(axis.ticks(0.2), [0.0, 60.0, 2_592_000.0, 2_592_060.0]);
    }

    #[test]
    fn times_read_as_on_a_clock() {
        assert_eq!([0.0, 59.9, 61.0, 90_061.0, -5.0].map(elapsed), ["0:00", "0:59", "1:01", "25:01:01", "-0:05"]);
        assert_eq!([0.1, 31.0, 100_000.0].map(time_step), [1.0, 60.0, 172_800.0]);
    }
}
