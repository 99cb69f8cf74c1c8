//! What a signal's label says it is.

use crate::{Electrode, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignalKind {
    Eeg,
    Ecg,
    Eog,
    Emg,
    /// Triggers, breathing, oxygen and whatever else is known not to be EEG.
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

const NOT_EEG: [&str; 36] = [
    "status", "trig", "dtrig", "sti", "mark", "mk", "event", "photic", "resp", "flow", "airflow", "thor", "abd",
    "chest", "snore", "spo", "sao", "osat", "pleth", "pulse", "hr", "ibi", "temp", "dc", "acc", "gyro", "pos", "light",
    "vns", "bursts", "suppr", "gsr", "etco", "counter", "battery", "time",
];

impl Label {
    pub(crate) fn parse(label: &str, may_be_voltage: bool) -> Self {
        let plain = |kind| Self { kind, electrodes: Vec::new(), reference: String::new() };
        let mut words = text::words(label);
        if words.is_empty() && !label.is_empty() {
            return plain(SignalKind::Spacer);
        }
        let mentions = |parts: &[&str]| words.iter().any(|word| parts.iter().any(|part| word.contains(part)));
        if mentions(&["ecg", "ekg"]) {
            return plain(SignalKind::Ecg);
        }
        if mentions(&["eog"]) || words.iter().any(|word| matches!(word.as_str(), "loc" | "roc")) {
            return plain(SignalKind::Eog);
        }
        if mentions(&["emg", "chin"]) {
            return plain(SignalKind::Emg);
        }
        let not_eeg = |word: &String| word != "temporal" && NOT_EEG.iter().any(|start| word.starts_with(start));
        // Nihon Kohden's "$A1" is a bookkeeping signal, not the ear.
        if label.contains('$') || words.iter().any(not_eeg) {
            return plain(SignalKind::Other);
        }
        let says_eeg = words.first().is_some_and(|word| word.starts_with("eeg"));
        words.retain(|word| !matches!(word.as_str(), "eeg" | "pol"));
        let Some(first) = words.first().and_then(|word| Electrode::parse(word)) else {
            return plain(match (says_eeg, may_be_voltage) {
                (true, _) => SignalKind::Eeg,
                (false, true) => SignalKind::Unknown,
                (false, false) => SignalKind::Other,
            });
        };
        let second = words.get(1).map_or("", |word| word.trim_end_matches("ref"));
        match Electrode::parse(second) {
            Some(second) => Self { electrodes: vec![first, second], ..plain(SignalKind::Eeg) },
            None => Self { kind: SignalKind::Eeg, electrodes: vec![first], reference: second.to_owned() },
        }
    }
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
            ("PHOTIC-REF", Other),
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
