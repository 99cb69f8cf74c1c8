//! Numbers as a reader says them.

use std::path::Path;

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

/// Never 100 % before the end.
pub fn progress(share: f64) -> String {
    format!("{:.0} %", (100.0 * share).floor())
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// By the hour, unless there is too little signal for that to mean much.
pub fn rate(count: usize, seconds: f64) -> String {
    let (unit_s, unit) = if seconds >= 1200.0 { (3600.0, "an hour") } else { (60.0, "a minute") };
    let rate = count as f64 * unit_s / seconds;
    format!("{rate:.*} {unit}", if rate < 0.095 { 2 } else { usize::from(rate < 9.95) })
}

pub fn without_quoted(text: &str) -> String {
    text.split('“').map(|part| part.rsplit_once('”').map_or(part.into(), |(_, rest)| format!("“…”{rest}"))).collect()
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

/// To about three figures.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.abs().log10().floor()).clamp(0.0, 3.0) as usize)
}

pub fn hertz(filter: Option<f64>) -> String {
    filter.map_or("off".into(), |hz| format!("{hz} Hz"))
}

/// A filter as the EEG gets it, given what each lead does.
pub fn filter(chosen: Option<f64>, applied: &[Option<f64>]) -> String {
    match applied.iter().filter(|&&hz| hz != chosen).count() {
        0 => hertz(chosen),
        off if off == applied.len() => "off".into(),
        off => format!("{} (off in {})", hertz(chosen), count(off, "lead")),
    }
}

/// The duration, and the frequency of a wave that lasts so long.
pub fn interval(seconds: f64) -> String {
    if seconds < 10.0 {
        format!("{:.0} ms · {} Hz", 1000.0 * seconds, figure(1.0 / seconds.max(1e-3)))
    } else {
        length(seconds)
    }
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
        let said = [&[Some(70.0)][..], &[None], &[Some(70.0), None]].map(|applied| filter(Some(70.0), applied));
        assert_eq!(said, ["70 Hz", "off", "70 Hz (off in 1 lead)"]);
    }
}
