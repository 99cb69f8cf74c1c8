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

/// How times are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    Elapsed,
    /// With the seconds from midnight to the recording's start.
    OfDay(f64),
}

impl Clock {
    /// What is added to a time to give the one that is written.
    pub fn offset(self) -> f64 {
        if let Self::OfDay(start) = self { start } else { 0.0 }
    }

    /// To the second.
    pub fn label(self, seconds: f64) -> String {
        let of_day = (seconds + self.offset() + 1e-6).rem_euclid(DAY_S) as u32;
        if self == Self::Elapsed {
            elapsed(seconds)
        } else {
            format!("{:02}:{:02}:{:02}", of_day / 3600, of_day / 60 % 60, of_day % 60)
        }
    }

    /// With hundredths, unless they are zero.
    pub fn fine_label(self, seconds: f64) -> String {
        let hundredths = ((seconds + self.offset()) * 100.0).round();
        let fraction =
            if hundredths % 100.0 == 0.0 { String::new() } else { format!(".{:02}", (hundredths % 100.0).abs()) };
        self.label((hundredths / 100.0).trunc() - self.offset()) + &fraction
    }

    /// The time that a typed `label` stands for. A time of day is on the day that puts it nearest to `near`, within a
    /// recording `span_s` long if it can be.
    pub fn read(self, label: &str, near: f64, span_s: f64) -> Option<f64> {
        let number =
            |part: &str| part.trim().replace(',', ".").parse::<f64>().ok().filter(|value| (0.0..1e10).contains(value));
        let parts: Vec<f64> = label.split(':').map(number).collect::<Option<_>>()?;
        let is_sound = parts.len() <= 3 && parts[1..].iter().all(|&part| part < 60.0);
        let seconds = is_sound.then(|| parts.iter().fold(0.0, |total, part| 60.0 * total + part))?;
        if self == Self::Elapsed || parts.len() == 1 {
            return Some(seconds);
        }
        // The label of the first second may be a fraction before the first sample.
        let first =
            (if parts.len() == 2 { 60.0 * seconds } else { seconds } - self.offset() + 1.0).rem_euclid(DAY_S) - 1.0;
        Some(first.max(0.0) + DAY_S * ((near - first) / DAY_S).round().min(((span_s - first) / DAY_S).floor()).max(0.0))
    }

    pub(crate) fn unit(self, latest_s: f64) -> &'static str {
        match self {
            Self::OfDay(_) => "clock",
            Self::Elapsed if latest_s < 3600.0 => "min:s",
            Self::Elapsed => "h:min:s",
        }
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

    pub(crate) fn overlaps(&self, seconds: &Range<f64>) -> bool {
        self.knots
            .first()
            .zip(self.knots.last())
            .is_some_and(|(first, last)| seconds.start < last[0] && seconds.end >= first[0])
    }

    /// The pixel columns, out of `width`, of each of `count` values that are spread evenly over those seconds of one
    /// stretch. Each that is on the axis gets at least one.
    pub(crate) fn pixels(
        &self,
        seconds: &Range<f64>,
        count: usize,
        width: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        let [from, to] = [seconds.start, seconds.end].map(|time| self.share_from_seconds(time));
        let (onset, end) =
            (seconds.start.max(self.seconds_from_share(0.0)), seconds.end.min(self.seconds_from_share(1.0)));
        let (start, step) = (seconds.start, (seconds.end - seconds.start) / count as f64);
        let edge = move |index: usize| {
            (from + (to - from) * (start + step * index as f64 - onset) / (end - onset)) * width as f64
        };
        (0..if end > onset { count } else { 0 }).map(move |index| match (edge(index), edge(index + 1)) {
            (left, right) if right <= 0.0 || left >= width as f64 => 0..0,
            (left, right) => left as usize..(right as usize).clamp(left as usize + 1, width),
        })
    }

    pub(crate) fn gaps(&self) -> impl Iterator<Item = Range<f64>> {
        self.knots.get(1..).unwrap_or_default().as_chunks().0.iter().map(|[end, onset]| end[0]..onset[0])
    }

    /// The round times within each stretch, or else its onset, no nearer to each other than the share `apart`.
    pub(crate) fn ticks(&self, apart: f64, clock: Clock) -> Vec<f64> {
        let mut ticks = Vec::new();
        for [[onset, left], [end, right]] in self.knots.as_chunks().0 {
            let step = time_step(apart * (end - onset) / (right - left));
            let steps = ((onset + clock.offset()) / step).ceil() as u64..=((end + clock.offset()) / step) as u64;
            let lone = steps.is_empty().then_some(*onset);
            ticks.extend(steps.map(|tick| tick as f64 * step - clock.offset()).chain(lone));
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
        assert_eq!(axis.ticks(0.2, Clock::Elapsed), [0.0, 60.0, 2_592_000.0, 2_592_060.0]);
    }

    #[test]
    fn a_time_of_day_is_written_and_read_across_midnight() {
        let clock = Clock::OfDay(86_000.0);
        assert_eq!(
            [clock.label(0.0), clock.fine_label(401.256), Clock::Elapsed.fine_label(59.999)],
            ["23:53:20", "00:00:01.26", "1:00"]
        );
        assert_eq!(
            ["00:00:01,5", "0:01", "90"].map(|text| clock.read(text, 0.0, 1e3)),
            [Some(401.5), Some(460.0), Some(90.0)]
        );
        assert_eq!([0.0, 1e5].map(|near| clock.read("23:53:30", near, 2e5)), [Some(10.0), Some(86_410.0)]);
        assert_eq!(
            ["1:30", "", "1:75", "-3"].map(|text| Clock::Elapsed.read(text, 0.0, 1e3)),
            [Some(90.0), None, None, None]
        );
    }

    #[test]
    fn values_outside_a_zoomed_axis_get_no_pixels() {
        let pixels: Vec<_> = TimeAxis::new([(10.0, 30.0)]).pixels(&(0.0..40.0), 4, 100).collect();
        assert_eq!(pixels, [0..0, 0..50, 50..100, 0..0]);
    }

    #[test]
    fn times_read_as_on_a_clock() {
        assert_eq!([0.0, 59.9, 61.0, 90_061.0, -5.0].map(elapsed), ["0:00", "0:59", "1:01", "25:01:01", "-0:05"]);
        assert_eq!([0.1, 31.0, 100_000.0].map(time_step), [1.0, 60.0, 172_800.0]);
    }
}
