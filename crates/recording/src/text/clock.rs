//! Times with colons, and dates.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::number;

pub(crate) const DAY_S: f64 = 86_400.0;

/// The ways in which a written time can be read, each in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Time {
    /// From the recording's start.
    pub elapsed: Option<f64>,
    /// From midnight.
    pub of_day: Option<f64>,
    pub date: Option<NaiveDate>,
}

impl Time {
    pub fn elapsed(seconds: f64) -> Self {
        Self { elapsed: Some(seconds), ..Self::default() }
    }

    pub fn at(moment: NaiveDateTime) -> Self {
        Self { elapsed: None, of_day: Some(seconds_of_day(moment)), date: Some(moment.date()) }
    }

    pub fn moment(&self) -> Option<NaiveDateTime> {
        later(self.date?.into(), self.of_day?)
    }

    /// Reads `1:02:03.5`, `2:03`, `19.58.36`, `7:58 PM` or `2021-03-14 10:15:30`. The error completes "…, which".
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        const UNKNOWN: &str = "is neither a number of seconds nor a time such as 1:02:03";
        let text = text.trim().to_ascii_uppercase();
        let dated = text.split_once([' ', 'T']).filter(|(date, time)| time.contains(':') && !date.contains(':'));
        match dated {
            Some((date, time)) => {
                // A recording's start is local time and has no zone, so one that is written here cannot be applied.
                let time = time.split(['Z', '+', '-']).next().and_then(dial).ok_or(UNKNOWN)?;
                Ok(Self { elapsed: None, of_day: Some(time.of_day.ok_or(UNKNOWN)?), date: Some(parse_date(date)?) })
            }
            None => dial(&text).ok_or(UNKNOWN),
        }
    }
}

fn dial(text: &str) -> Option<Time> {
    let afternoon = [("AM", false), ("PM", true)].into_iter().find(|(mark, _)| text.ends_with(mark));
    let text = text.trim_end_matches(['A', 'P', 'M']).trim();
    let is_mixed = text.matches([':', '.']).count() == 2 && !text.contains(':');
    let parts: Vec<&str> = if is_mixed { text.split('.').collect() } else { text.split(':').collect() };
    let is_plain = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit() || b == b'.' || b == b',');
    let values: Vec<f64> = parts.iter().map(|p| number::plain(p).filter(|_| is_plain(p))).collect::<Option<_>>()?;
    let (last, earlier) = values.split_last()?;
    if earlier.iter().any(|value| value.fract() != 0.0) || values[1..].iter().any(|&value| value >= 60.0) {
        return None;
    }
    let elapsed = values.iter().fold(0.0, |total, value| 60.0 * total + value);
    // Two parts are minutes and seconds from the start, or hours and minutes of the day.
    let of_day = match values.len() {
        2 => Some(60.0 * elapsed).filter(|_| last.fract() == 0.0),
        3 => Some(elapsed),
        _ => return None,
    };
    Some(match afternoon {
        Some((_, afternoon)) => {
            let of_half = of_day.filter(|_| values[0] <= 12.0)? % (DAY_S / 2.0);
            Time { of_day: Some(of_half + f64::from(afternoon) * DAY_S / 2.0), ..Time::default() }
        }
        None => Time { of_day: of_day.filter(|&seconds| seconds < DAY_S), ..Time::elapsed(elapsed) },
    })
}

fn parse_date(text: &str) -> Result<NaiveDate, &'static str> {
    let as_format = |format| NaiveDate::parse_from_str(text, format).ok();
    let year_first = text.split(['-', '/', '.']).next().is_some_and(|first| first.len() == 4);
    let has_long_year = year_first || text.rsplit(['-', '/', '.']).next().is_some_and(|last| last.len() == 4);
    let formats: &[&str] = match year_first {
        true => &["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"],
        false => &["%d.%m.%Y", "%d-%b-%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y"],
    };
    let mut readings: Vec<NaiveDate> = formats.iter().filter_map(|format| as_format(format)).collect();
    readings.dedup();
    match readings[..] {
        [date] if has_long_year => Ok(date),
        [_, _] => Err("could have the day or the month first; write the date as 2021-03-14"),
        _ => Err("has no date that can be read; write it as 2021-03-14"),
    }
}

pub(crate) fn seconds_of_day(moment: NaiveDateTime) -> f64 {
    f64::from(moment.num_seconds_from_midnight()) + f64::from(moment.nanosecond()) / 1e9
}

pub(crate) fn later(moment: NaiveDateTime, seconds: f64) -> Option<NaiveDateTime> {
    moment.checked_add_signed(TimeDelta::microseconds((seconds * 1e6).round() as i64))
}

pub(crate) fn seconds_between(from: NaiveDateTime, to: NaiveDateTime) -> f64 {
    (to - from).as_seconds_f64()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_has_every_reading_that_it_allows() {
        let cases = [
            ("1:02:03,5", Some(3723.5), Some(3723.5)),
            ("19.58.36", Some(71_916.0), Some(71_916.0)),
            ("25:00:00", Some(90_000.0), None),
            ("2:03", Some(123.0), Some(7380.0)),
            ("2:03.5", Some(123.5), None),
            ("12:30:00 am", None, Some(1800.0)),
            ("2021-03-14T10:00:00Z", None, Some(36_000.0)),
            ("14/03/2021 1:00 PM", None, Some(46_800.0)),
        ];
        for (text, elapsed, of_day) in cases {
            assert_eq!(Time::parse(text).map(|time| (time.elapsed, time.of_day)), Ok((elapsed, of_day)), "{text}");
        }
        assert!(Time::parse("03/04/2021 10:00:00").unwrap_err().contains("day or the month"));
        assert!(["1:75", "1:2:3:4", "soon", "-1:00", ":"].iter().all(|text| Time::parse(text).is_err()));
    }
}
