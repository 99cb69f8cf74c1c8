//! Faults that the signals of any format can have.

use crate::{Signal, SignalKind, text};

/// One warning, which names the signals that pass `test`.
pub(super) fn naming(signals: &[Signal], fault: &str, remedy: &str, test: impl Fn(usize) -> bool) -> Option<String> {
    let name = |index: usize| match signals[index].label.as_str() {
        "" => format!("signal {}", index + 1),
        label => text::quoted(label),
    };
    let names: Vec<String> = (0..signals.len()).filter(|&index| test(index)).map(name).collect();
    (!names.is_empty()).then(|| format!("{fault} {}. {remedy}", text::some_of(&names)))
}

pub(super) fn of_signals(signals: &[Signal], unit_is_given: bool) -> impl Iterator<Item = String> {
    let kinds: Vec<SignalKind> = signals.iter().map(|signal| signal.meaning().kind).collect();
    let is_eeg = |index: usize| kinds[index] == SignalKind::Eeg;
    // Where none of the EEG has a unit, the user is asked for one instead.
    let is_mixed = !unit_is_given && (0..signals.len()).any(|i| is_eeg(i) && signals[i].uv_per_unit.is_some());
    [
        naming(signals, "There is no label for", "Naming by position in the file.", |i| signals[i].label.is_empty()),
        naming(
            signals,
            "The header has no usable range for",
            "Showing the stored numbers, whose true size is unknown.",
            |i| !signals[i].calibrated && kinds[i] != SignalKind::Spacer,
        ),
        naming(signals, "The unit is missing or is not a voltage for", "The true size of this EEG is unknown.", |i| {
            is_mixed && is_eeg(i) && signals[i].uv_per_unit.is_none()
        }),
    ]
    .into_iter()
    .flatten()
}
