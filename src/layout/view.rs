//! The part of the recording that is on screen.

use engine::{Span, Timeline};

pub const PAGE_SECONDS: [f64; 9] = [1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 45.0, 60.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub onset: f64,
    pub seconds: f64,
}

impl Default for View {
    fn default() -> Self {
        Self { onset: 0.0, seconds: 10.0 }
    }
}

impl View {
    pub fn span(self) -> Span {
        Span { onset: self.onset, duration: self.seconds }
    }

    /// The last page begins on a whole second, so that the grid stays where it was.
    pub fn starting_at(self, onset: f64, timeline: &Timeline) -> Self {
        Self { onset: onset.min((timeline.span_s() - self.seconds).ceil()).max(0.0), ..self }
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

    pub fn with_seconds(self, seconds: f64, timeline: &Timeline) -> Self {
        Self { seconds, ..self }.starting_at(self.onset, timeline)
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

    #[test]
    fn paging_stops_at_both_ends() {
        let timeline = Timeline::new([Span::between(0.0, 24.5)]);
        assert_eq!(View::default().moved(-10.0, &timeline).onset, 0.0);
        assert_eq!(View::default().moved(10.0, &timeline).moved(10.0, &timeline).onset, 15.0);
        assert_eq!(View::default().moved(10.0, &Timeline::new([Span::between(0.0, 4.0)])).onset, 0.0);
    }

    #[test]
    fn paging_leaps_a_long_gap_and_shows_its_edge() {
        let timeline = Timeline::new([Span::between(0.0, 10.0), Span::between(5000.0, 5100.0)]);
        let after = View::default().moved(10.0, &timeline);
        assert_eq!(after.onset, 4999.0);
        assert_eq!(after.moved(-10.0, &timeline).onset, 1.0);
    }

    #[test]
    fn steps_go_to_the_neighbour_and_stay_in_the_list() {
        assert_eq!([step(&PAGE_SECONDS, 10.0, true), step(&PAGE_SECONDS, 10.0, false)], [15.0, 5.0]);
        assert_eq!(step(&PAGE_SECONDS, 60.0, true), 60.0);
    }
}
