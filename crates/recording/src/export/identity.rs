//! The patient and recording fields in the form that EDF+ prescribes, or cleared.

use chrono::NaiveDate;

use super::header::ascii;
use crate::{Annotation, Info};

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

/// Puts an X for each word of the header's patient field, such as a name or a number, that the annotations repeat.
/// Returns how many annotations were changed.
pub fn mask_patient(info: &Info, annotations: &mut [Annotation]) -> usize {
    const HARMLESS: [&str; 9] = ["the", "and", "eeg", "patient", "age", "male", "female", "left", "right"];
    // A header may spell José as Jose.
    let plain =
        |word: &str| Some(ascii(word)).filter(|plain| !plain.contains('_')).unwrap_or(word.into()).to_lowercase();
    let is_month = |word: &str| NaiveDate::parse_from_str(&format!("01-{word}-2000"), DATE).is_ok() && word.len() == 3;
    let identifies = |word: &String| {
        word.len() >= 3
            && !HARMLESS.contains(&word.as_str())
            && !is_month(word)
            && !Annotation::new(0.0, None, word).names_a_seizure()
    };
    let words = info.patient.split(|c: char| !c.is_alphanumeric()).map(plain);
    let secrets: Vec<String> = words.filter(identifies).collect();
    let is_secret = |word: &str| secrets.contains(&plain(word));
    let mask = |annotation: &mut Annotation| {
        let characters: Vec<char> = annotation.text.chars().collect();
        let runs = characters.chunk_by(|a, b| a.is_alphanumeric() == b.is_alphanumeric()).map(String::from_iter);
        let masked: String = runs.map(|run| if is_secret(&run) { "X".into() } else { run }).collect();
        masked != std::mem::replace(&mut annotation.text, masked.clone())
    };
    annotations.iter_mut().map(mask).filter(|&changed| changed).count()
}
