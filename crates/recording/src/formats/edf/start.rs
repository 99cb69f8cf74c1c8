//! The start date and time.

use chrono::{NaiveDate, NaiveDateTime};

/// `date` is dd.mm.yy, with years from 1985 to 2084. EDF+ repeats it with four digits in the recording field.
pub(super) fn parse(date: &str, time: &str, recording_field: &str) -> Option<NaiveDateTime> {
    let [hour, minute, second] = three_numbers(time)?;
    full_date(recording_field).or_else(|| short_date(date))?.and_hms_opt(hour, minute, second)
}

fn full_date(recording_field: &str) -> Option<NaiveDate> {
    let mut words = recording_field.split_whitespace();
    let date = words.next().filter(|word| word.eq_ignore_ascii_case("Startdate")).and(words.next())?;
    NaiveDate::parse_from_str(date, "%d-%b-%Y").ok().filter(|_| date.len() == "02-MAR-2002".len())
}

fn short_date(date: &str) -> Option<NaiveDate> {
    let [day, month, year] = three_numbers(date).filter(|parts| parts[2] < 100)?;
    NaiveDate::from_ymd_opt(if year < 85 { 2000 } else { 1900 } + year as i32, month, day)
}

fn three_numbers(text: &str) -> Option<[u32; 3]> {
    // Some writers leave the separators out.
    if text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some([text[..2].parse().ok()?, text[2..4].parse().ok()?, text[4..].parse().ok()?]);
    }
    let parts = text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    parts.map(|part| part.parse().ok()).collect::<Option<Vec<u32>>>()?.try_into().ok()
}
