//! The 256 header bytes that each signal has.

use super::header::field;
use crate::{Error, Signal, SignalKind, text, uv_per_unit};

/// Where a signal lies in each record, and how its integers become physical values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub offset: u64,
    pub samples: u64,
    pub gain: f64,
    pub zero: f64,
}

pub(super) struct SignalHeader {
    label: String,
    unit: String,
    calibrated: bool,
    illegal_digital_range: bool,
    pub slot: Slot,
}

impl SignalHeader {
    /// The header is stored field by field: all the labels, then all the transducers, and so on.
    pub fn parse_all(bytes: &[u8], count: usize, sample_bytes: u64) -> Result<Vec<Self>, Error> {
        let mut offset = 0;
        let parse = |index: usize| {
            let raw = |start: usize, width: usize| &bytes[start * count + index * width..][..width];
            let number = |start: usize| text::number(&field(raw(start, 8)));
            let label = field(raw(0, 16));
            let samples = number(216).filter(|n| (0.0..1e8).contains(n) && n.fract() == 0.0).ok_or_else(|| {
                let (place, found) = (index + 1, field(raw(216, 8)));
                Error::Header(format!("signal {place} has {found:?} samples in a record, so the layout is unknown"))
            })? as u64;
            let digital = number(120).zip(number(128));
            let scale = number(104).zip(number(112)).zip(digital).and_then(|(physical, digital)| {
                let gain = (physical.1 - physical.0) / (digital.1 - digital.0);
                let zero = physical.0 - gain * digital.0;
                // Beyond these bounds, powers of the samples would leave the range of an f32.
                ((1e-20..1e9).contains(&gain.abs()) && zero.abs() < 1e12).then_some((gain, zero))
            });
            let limit = f64::from(1 << (8 * sample_bytes - 1));
            let (gain, zero) = scale.unwrap_or((1.0, 0.0));
            let slot = Slot { offset, samples, gain, zero };
            offset += samples * sample_bytes;
            Ok(Self {
                label,
                unit: match raw(96, 8) {
                    [0x83, 0xCA, rest @ ..] => format!("μ{}", field(rest)), // Shift-JIS
                    unit => field(unit),
                },
                calibrated: scale.is_some(),
                illegal_digital_range: digital.is_some_and(|(min, max)| min > max || min < -limit || max >= limit),
                slot,
            })
        };
        (0..count).map(parse).collect()
    }

    pub fn holds_annotations(&self) -> bool {
        ["EDF Annotations", "BDF Annotations"].iter().any(|name| name.eq_ignore_ascii_case(&self.label))
    }

    pub fn describe(&self, record_s: f64, records: u64) -> Signal {
        Signal {
            label: self.label.clone(),
            unit: self.unit.clone(),
            uv_per_unit: uv_per_unit(&self.unit),
            sample_rate: if record_s > 0.0 { self.slot.samples as f64 / record_s } else { 0.0 },
            n_samples: self.slot.samples * records,
            calibrated: self.calibrated,
        }
    }
}

/// One warning for each kind of fault, naming the signals that have it.
pub(super) fn warnings(headers: &[SignalHeader], signals: &[Signal]) -> Vec<String> {
    type Test = fn(&SignalHeader, &Signal) -> bool;
    let faults: [(Test, &str, &str); 4] = [
        (|_, signal| signal.label.is_empty(), "There is no label for", "Naming by position in the file."),
        (
            |_, signal| !signal.calibrated && signal.meaning().kind != SignalKind::Spacer,
            "The header has no usable range for",
            "Showing the stored numbers, whose true size is unknown.",
        ),
        (
            |header, _| header.calibrated && header.illegal_digital_range,
            "The digital range breaks the standard for",
            "Using it as written.",
        ),
        (
            |_, signal| signal.uv_per_unit.is_none() && signal.meaning().kind == SignalKind::Eeg,
            "The unit is missing or is not a voltage for",
            "The true size of this EEG is unknown.",
        ),
    ];
    let warn = |(test, fault, remedy): (Test, &str, &str)| {
        let faulty = headers.iter().zip(signals).enumerate().filter(|(_, (header, signal))| test(header, signal));
        let names: Vec<String> = faulty
            .map(|(index, (_, signal))| match signal.label.as_str() {
                "" => format!("signal {}", index + 1),
                label => format!("{label:?}"),
            })
            .collect();
        match names.len() {
            0 => None,
            1..=4 => Some(format!("{fault} {}. {remedy}", names.join(", "))),
            count => Some(format!("{fault} {} and {} more. {remedy}", names[..3].join(", "), count - 3)),
        }
    };
    faults.into_iter().filter_map(warn).collect()
}
