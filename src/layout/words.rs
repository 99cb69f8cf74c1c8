//! Numbers as a reader says them.

use std::path::Path;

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

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// With no more than three decimals.
pub fn number(value: f64) -> String {
    ((value * 1000.0).round() / 1000.0).to_string()
}

/// A positive number, with a point or a comma.
pub fn parse_number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0)
}

/// Seconds, from `90`, `1:30` or `0:01:30`.
pub fn parse_time(text: &str) -> Option<f64> {
    let parts: Vec<f64> = text.split(':').map(parse_number).collect::<Option<_>>()?;
    let is_sound = parts.len() <= 3 && parts[1..].iter().all(|&part| part < 60.0);
    is_sound.then(|| parts.iter().fold(0.0, |total, part| 60.0 * total + part))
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
    fn a_time_is_typed_in_seconds_or_with_colons() {
        assert_eq!(["90", " 1:30,5", "1:00:00"].map(parse_time), [Some(90.0), Some(90.5), Some(3600.0)]);
        assert_eq!(["", "1:75", "-3", "1:2:3:4"].map(parse_time), [None; 4]);
    }

    #[test]
    fn a_filter_that_is_off_is_said_to_be() {
        assert_eq!(filters(&[[true, false]]), ["1 Hz", "off"]);
        assert_eq!(filters(&[[true, true], [true, false]])[1], "70 Hz (off in 1 lead)");
    }
}
