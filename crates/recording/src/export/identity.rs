//! The patient and recording fields in the form that EDF+ prescribes, or cleared.

use chrono::NaiveDate;

use super::header::ascii;

const DATE: &str = "%d-%b-%Y";

/// Code, sex, birth date and name. Free text is kept after four unknowns.
pub(super) fn patient(field: &str) -> String {
    let is_date = |text: &str| text == "X" || text.len() == 11 && NaiveDate::parse_from_str(text, DATE).is_ok();
    let field = ascii(field);
    match field.split_whitespace().collect::<Vec<_>>()[..] {
        [code, sex @ ("M" | "F" | "X"), born, ref rest @ ..]
            if is_date(born) && !rest.is_empty() && code.len() < 60 =>
        {
            format!("{code} {sex} {} {}", born.to_uppercase(), rest.join(" "))
        }
        ref words => {
            format!("X X X X {}", words.iter().copied().skip_while(|word| *word == "X").collect::<Vec<_>>().join(" "))
        }
    }
}

/// The date, then a code, the technician and the equipment.
pub(super) fn description(field: &str, date: Option<NaiveDate>) -> String {
    let field = ascii(field);
    let rest = match field.split_whitespace().collect::<Vec<_>>()[..] {
        ["Startdate", _, ref rest @ ..] if rest.len() >= 3 && rest[0].len() + rest[1].len() < 50 => rest.join(" "),
        ["Startdate", _, ref rest @ ..] | ref rest => format!("X X X {}", rest.join(" ")),
    };
    format!("Startdate {} {rest}", date.map_or("X".into(), |date| date.format(DATE).to_string().to_uppercase()))
}
