//! What a signal's label says it is.

use crate::{Electrode, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SignalKind {
    Eeg,
    Ecg,
    Eog,
    Emg,
    /// Codes of events, and the marks of a stimulator.
    Trigger,
    /// Breathing, oxygen and whatever else is known not to be EEG.
    Other,
    /// A name such as `Ch1`, which may well be EEG.
    Unknown,
    /// A placeholder called `-`, which holds nothing.
    Spacer,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    pub kind: SignalKind,
    /// One electrode for a referential signal, two for a bipolar one, none otherwise.
    pub electrodes: Vec<Electrode>,
    /// The name of a referential signal's reference, such as `le`; empty for the amplifier's own.
    pub(crate) reference: String,
}

const TRIGGERS: [&str; 10] = ["status", "trig", "dtrig", "trg", "sti", "mark", "mk", "event", "photic", "ttl"];
const NOT_EEG: [&str; 34] = [
    "resp",
    "flow",
    "airflow",
    "thor",
    "abd",
    "chest",
    "snore",
    "spo",
    "sao",
    "osat",
    "pleth",
    "pulse",
    "hr",
    "ibi",
    "temp",
    "dc",
    "acc",
    "gyro",
    "pos",
    "light",
    "vns",
    "bursts",
    "suppr",
    "gsr",
    "etco",
    "counter",
    "battery",
    "time",
    "nasal",
    "cannula",
    "cpap",
    "ppg",
    "impedance",
    "cq",
];
const EYES: [&str; 8] = ["loc", "roc", "luc", "rlc", "veou", "veol", "heol", "heor"];
const MUSCLES: [&str; 7] = ["lat", "rat", "leg", "lleg", "rleg", "submental", "tibialis"];
/// Words that come before an electrode's name and say nothing of it.
const PREFIXES: [&str; 7] = ["eeg", "pol", "raw", "ch", "chan", "channel", "exg"];
const REFERENCES: [&str; 8] = ["ref", "le", "avg", "av", "ar", "car", "gnd", "org"];

impl Label {
    /// Of a lead's name, as an annotation file may have it.
    pub fn of(name: &str) -> Self {
        Self::parse(name, true)
    }

    pub(crate) fn parse(label: &str, may_be_voltage: bool) -> Self {
        let plain = |kind| Self { kind, electrodes: Vec::new(), reference: String::new() };
        let words = text::words(label);
        if words.is_empty() && !label.is_empty() {
            return plain(SignalKind::Spacer);
        }
        if let Some(kind) = other_kind(label, &words) {
            return plain(kind);
        }
        let says_eeg = words.first().is_some_and(|word| word.starts_with("eeg"));
        let mut names = names(label, &words).into_iter();
        let Some(first) = names.next().and_then(|name| Electrode::parse(&name)) else {
            return plain(match (says_eeg, may_be_voltage) {
                (true, _) => SignalKind::Eeg,
                (false, true) => SignalKind::Unknown,
                (false, false) => SignalKind::Other,
            });
        };
        let (second, third) = (names.next().unwrap_or_default(), names.next().and_then(|name| Electrode::parse(&name)));
        let referred =
            |reference: &str| Self { kind: SignalKind::Eeg, electrodes: vec![first], reference: reference.into() };
        match (Electrode::parse(&second), third) {
            (Some(ear), Some(other)) if ear.is_ear() && other.is_ear() => referred("le"),
            // As in "T3/T7", which gives both names of one electrode.
            (Some(second), None) if second == first => referred(""),
            (Some(second), third) => {
                Self { electrodes: vec![first, third.filter(|_| second == first).unwrap_or(second)], ..referred("") }
            }
            // A number only tells two signals of one name apart, and a unit is no reference.
            _ if second == "ref" || second.parse::<u32>().is_ok() || crate::uv_per_unit(&second).is_some() => {
                referred("")
            }
            _ => referred(&second),
        }
    }
}

fn other_kind(label: &str, words: &[String]) -> Option<SignalKind> {
    let mentions = |parts: &[&str]| words.iter().any(|word| parts.iter().any(|part| word.contains(part)));
    let is_any =
        |names: &[&str]| words.iter().any(|word| names.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit())));
    let is_place = |word: &str| ["temporal", "posterior"].contains(&word);
    let starts = |starts: &[&str]| {
        words.iter().any(|word| !is_place(word) && starts.iter().any(|start| word.starts_with(start)))
    };
    // In sleep studies E1 and E2 are beside the eyes, and are referred to a mastoid.
    let is_eye_lead =
        matches!(words, [eye, ear] if ["e1", "e2"].contains(&eye.as_str()) && Electrode::parse(ear).is_some());
    Some(match () {
        () if mentions(&["ecg", "ekg"]) => SignalKind::Ecg,
        () if mentions(&["eog"]) || is_any(&EYES) || is_eye_lead => SignalKind::Eog,
        () if mentions(&["emg", "chin"]) || is_any(&MUSCLES) => SignalKind::Emg,
        () if starts(&TRIGGERS) => SignalKind::Trigger,
        // Nihon Kohden's "$A1" is a bookkeeping signal, not the ear.
        () if label.contains('$') || starts(&NOT_EEG) => SignalKind::Other,
        () => return None,
    })
}

/// The words from the first electrode on, with those that were run together parted.
fn names(label: &str, words: &[String]) -> Vec<String> {
    let is_name = |text: &str| Electrode::parse(text).is_some();
    let mut names = Vec::new();
    for word in words.iter().filter(|word| word.is_ascii() && word.len() <= 16).take(8) {
        let mut word = word.strip_prefix("eeg").unwrap_or(word);
        // O1 is often typed with a zero, but a number before a name or after a pair only counts the signals.
        let stands_for_o = label.contains('-')
            && words.iter().any(|word| is_name(word) || ["ref", "cs2"].contains(&word.as_str()))
            && !(names.is_empty() && words.get(1).is_some_and(|next| is_name(next)))
            && names.len() < 2;
        word = match word {
            "01" if stands_for_o => "o1",
            "02" if stands_for_o => "o2",
            word => word,
        };
        let is_numbering = word.trim_start_matches("ch").bytes().all(|byte| byte.is_ascii_digit());
        if names.is_empty() && (PREFIXES.contains(&word) || is_numbering) {
            continue;
        }
        let is_reference = |rest: &str| is_name(rest.trim_end_matches("ref")) || REFERENCES.contains(&rest);
        let cut = (2..word.len()).rev().find(|&at| !is_name(word) && is_name(&word[..at]) && is_reference(&word[at..]));
        match cut.map(|at| word.split_at(at)) {
            Some((first, rest)) => names.extend(
                [first, Some(rest.trim_end_matches("ref")).filter(|r| !r.is_empty()).unwrap_or(rest)].map(String::from),
            ),
            None => names.push(word.into()),
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::{SignalKind::*, *};

    #[test]
    fn electrodes_are_found_under_the_usual_spellings() {
        let cases = [
            ("EEG FP1-REF", "Fp1"),
            ("EEG T3-LE", "T7"),
            ("Cz..", "Cz"),
            ("POL T1", "T1"),
            ("FP1-F7", "Fp1 F7"),
            ("EEG F3 - Pz", "F3 Pz"),
            ("C3:M2", "C3 M2"),
            ("EEG O1-M1Ref", "O1 M1"),
            ("T8-P8-1", "T8 P8"),
            ("EEGFp1", "Fp1"),
            ("EEG.AF3", "AF3"),
            ("RAW_TP9", "TP9"),
            ("eeg:C3", "C3"),
            ("12 Fp2", "Fp2"),
            ("Ch3: F7", "F7"),
            ("Fp1Ref", "Fp1"),
            ("C3A2", "C3 A2"),
            ("FP1F7", "Fp1 F7"),
            ("T3/T7", "T7"),
            ("Fp1-A1+A2", "Fp1"),
            ("F4-A1A2", "F4"),
            ("P3-01", "P3 O1"),
            ("Cz (uV)", "Cz"),
            ("Iz", "Iz"),
            ("EEG SP1-REF", "Sp1"),
            ("FCC3h", "FCC3h"),
            ("Ch-01", ""),
        ];
        for (label, expected) in cases {
            let names: Vec<_> = Label::parse(label, true).electrodes.iter().map(Electrode::to_string).collect();
            assert_eq!(names.join(" "), expected, "{label}");
        }
    }

    #[test]
    fn other_signals_are_not_taken_for_eeg() {
        let cases = [
            ("EEG EKG1-REF", Ecg),
            ("HEOG", Eog),
            ("EMG submental", Emg),
            ("POL $A1", Other),
            ("POL DC01", Other),
            ("PHOTIC-REF", Trigger),
            ("STI 014", Trigger),
            ("E1-M2", Eog),
            ("EEG LUC-REF", Eog),
            ("LAT1-LAT2", Emg),
            ("-", Spacer),
            ("Ch1", Unknown),
            ("", Unknown),
            ("EEG Channel-1", Eeg),
        ];
        for (label, kind) in cases {
            assert_eq!(Label::parse(label, true).kind, kind, "{label}");
        }
        assert_eq!(Label::parse("X", false).kind, Other);
    }
}
