//! Numbers as a reader says them.

use engine::FILTER_HZ;

pub fn length(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    let (large, small, units) = match whole {
        _ if seconds < 9.95 => return format!("{} s", (seconds * 10.0).round() / 10.0),
        ..120 => return format!("{whole} s"),
        120..3600 => (whole / 60, whole % 60, ["min", "s"]),
        3600..259_200 => (whole / 3600, whole / 60 % 60, ["h", "min"]),
        _ => (whole / 86_400, whole / 3600 % 24, ["d", "h"]),
    };
    if small == 0 { format!("{large} {}", units[0]) } else { format!("{large} {} {small} {}", units[0], units[1]) }
}

/// Never 1.00, which would read as certainty.
pub fn score(score: f64) -> String {
    format!("{:.2}", score.min(0.99))
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The low and the high filter, given for each EEG lead whether they are on.
pub fn filters(filtered: &[[bool; 2]]) -> [String; 2] {
    [0, 1].map(|filter| match filtered.iter().filter(|lead| lead[filter]).count() {
        0 => "off".into(),
        on if on == filtered.len() => format!("{} Hz", FILTER_HZ[filter]),
        on => format!("{} Hz (off in {})", FILTER_HZ[filter], count(filtered.len() - on, "lead")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_use_the_two_largest_units() {
        let said = [0.54, 101.0, 171.0, 1200.0, 86_460.0, 2_592_000.0].map(length);
        assert_eq!(said, ["0.5 s", "101 s", "2 min 51 s", "20 min", "24 h 1 min", "30 d"]);
    }

    #[test]
    fn a_filter_that_is_off_is_said_to_be() {
        assert_eq!(filters(&[[true, false]]), ["1 Hz", "off"]);
        assert_eq!(filters(&[[true, true], [true, false]])[1], "70 Hz (off in 1 lead)");
    }
}
