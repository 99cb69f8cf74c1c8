//! The part of the recording that is on screen.

use engine::{Span, Timeline};
use serde::{Deserialize, Serialize};

/// Both go from fewer seconds on the page to more.
const MM_PER_S: [f64; 9] = [240.0, 120.0, 60.0, 30.0, 20.0, 15.0, 10.0, 6.0, 3.0];
const PAGE_SECONDS: [f64; 9] = [1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 45.0, 60.0];
/// More would be slow to read, and show nothing.
const LONGEST_PAGE_S: f64 = 180.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Timebase {
    MmPerS(f64),
    PageSeconds(f64),
}

impl Timebase {
    pub const USUAL: Self = Self::MmPerS(30.0);

    pub fn all() -> Vec<Self> {
        MM_PER_S.map(Self::MmPerS).into_iter().chain(PAGE_SECONDS.map(Self::PageSeconds)).collect()
    }

    pub fn label(self) -> String {
        match self {
            Self::MmPerS(speed) => format!("{speed} mm/s"),
            Self::PageSeconds(seconds) => format!("{seconds} s/page"),
        }
    }

    pub fn page_seconds(self, width_mm: f64) -> f64 {
        match self {
            Self::MmPerS(speed) => width_mm / speed,
            Self::PageSeconds(seconds) => seconds,
        }
    }

    /// Those that a page of that width can show.
    pub fn fits(self, width_mm: f64) -> bool {
        self.page_seconds(width_mm) <= LONGEST_PAGE_S
    }

    /// The neighbour of the same kind; the last one stays put.
    pub fn step(self, longer: bool, width_mm: f64) -> Self {
        let next = match self {
            Self::MmPerS(speed) => Self::MmPerS(-step(&MM_PER_S.map(|speed| -speed), -speed, longer)),
            Self::PageSeconds(seconds) => Self::PageSeconds(step(&PAGE_SECONDS, seconds, longer)),
        };
        if next.fits(width_mm) || !longer { next } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub onset: f64,
    pub seconds: f64,
}

impl View {
    pub fn span(self) -> Span {
        Span { onset: self.onset, duration: self.seconds }
    }

    /// The last page begins on a whole second, so that the grid stays where it was.
    pub fn starting_at(self, onset: f64, timeline: &Timeline) -> Self {
        let last = timeline.span_s() - self.seconds;
        Self { onset: onset.min(if self.seconds > 1.0 { last.ceil() } else { last }).max(0.0), ..self }
    }

    /// Puts `time` a little way in, so that what led up to it shows too.
    pub fn showing(self, time: f64, timeline: &Timeline) -> Self {
        self.starting_at((time - 0.3 * self.seconds).floor().max(time - 0.9 * self.seconds), timeline)
    }

    /// A move that would show nothing but a gap goes on to the signal beyond it.
    pub fn moved(self, seconds: f64, timeline: &Timeline) -> Self {
        let moved = self.starting_at(self.onset + seconds, timeline);
        let gap = timeline.gaps().find(|gap| gap.onset <= moved.onset && moved.span().end() <= gap.end());
        match gap {
            Some(gap) if seconds > 0.0 => {
                self.starting_at((gap.end() - 0.1 * self.seconds).ceil().min(gap.end().floor()), timeline)
            }
            Some(gap) => {
                self.starting_at((gap.onset - 0.9 * self.seconds).ceil().min((gap.onset - 1e-6).floor()), timeline)
            }
            None => moved,
        }
    }

    /// A page turns by its whole seconds, so that the grid stays in place and nothing is passed over.
    pub fn turned(self, pages: f64, timeline: &Timeline) -> Self {
        self.moved(pages * if self.seconds < 1.0 { self.seconds } else { self.seconds.floor() }, timeline)
    }

    /// Moves only if `time` is not on the page.
    pub fn keeping(self, time: f64, timeline: &Timeline) -> Self {
        if (self.onset..self.span().end()).contains(&time) { self } else { self.showing(time, timeline) }
    }
}

/// The neighbour of `current` in an ascending list; the last one stays put.
pub fn step(choices: &[f64], current: f64, up: bool) -> f64 {
    let next = if up { choices.iter().find(|&&c| c > current) } else { choices.iter().rfind(|&&c| c < current) };
    next.copied().unwrap_or(current)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: View = View { onset: 0.0, seconds: 10.0 };

    #[test]
    fn a_timebase_in_millimetres_sets_the_page_by_its_width() {
        let page = View { onset: 0.0, seconds: Timebase::USUAL.page_seconds(267.0) };
        assert_eq!((page.seconds, page.turned(1.0, &Timeline::new([Span::between(0.0, 60.0)])).onset), (8.9, 8.0));
        assert_eq!(
            [true, false].map(|longer| Timebase::USUAL.step(longer, 267.0)),
            [Timebase::MmPerS(20.0), Timebase::MmPerS(60.0)]
        );
    }

    #[test]
    fn paging_stops_at_both_ends() {
        let timeline = Timeline::new([Span::between(0.0, 24.5)]);
        assert_eq!(FIRST.moved(-10.0, &timeline).onset, 0.0);
        assert_eq!(FIRST.moved(10.0, &timeline).moved(10.0, &timeline).onset, 15.0);
        assert_eq!(FIRST.moved(10.0, &Timeline::new([Span::between(0.0, 4.0)])).onset, 0.0);
    }

    #[test]
    fn paging_leaps_a_long_gap_and_shows_its_edge() {
        let timeline = Timeline::new([Span::between(0.0, 10.0), Span::between(5000.0, 5100.0)]);
        let after = FIRST.moved(10.0, &timeline);
        assert_eq!(after.onset, 4999.0);
        assert_eq!(after.moved(-10.0, &timeline).onset, 1.0);
    }

    #[test]
    fn steps_go_to_the_neighbour_and_stay_in_the_list() {
        assert_eq!([step(&PAGE_SECONDS, 10.0, true), step(&PAGE_SECONDS, 10.0, false)], [15.0, 5.0]);
        assert_eq!(step(&PAGE_SECONDS, 60.0, true), 60.0);
    }
}
