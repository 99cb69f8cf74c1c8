//! The 256 header bytes that each signal has.

use crate::{
    Error, Signal,
    storage::{Kind, Scale, Slot},
    text::{field, number, words},
};

pub(super) struct SignalHeader {
    pub signal: Signal,
    pub slot: Slot,
}

impl SignalHeader {
    /// The header is stored field by field: all the labels, then all the transducers, and so on.
    pub fn parse_all(bytes: &[u8], count: usize, kind: Kind) -> Result<Vec<Self>, Error> {
        let parse = |index: usize| {
            let raw = |start: usize, width: usize| &bytes[start * count + index * width..][..width];
            let number = |start: usize| number::plain(&field(raw(start, 8)));
            let range = |start: usize| Some([number(start)?, number(start + 8)?]);
            let samples = number(216).filter(|n| (0.0..1e8).contains(n) && n.fract() == 0.0).ok_or_else(|| {
                let (place, found) = (index + 1, field(raw(216, 8)));
                Error::Header(format!("signal {place} has {found:?} samples in a record, so the layout is unknown"))
            })?;
            let scale = range(120).zip(range(104)).and_then(|(digital, physical)| Scale::between(digital, physical));
            let unit = match raw(96, 8) {
                [0x83, 0xCA, rest @ ..] => format!("μ{}", field(rest)), // Shift-JIS
                [0xA6, 0xCC, rest @ ..] => format!("μ{}", field(rest)), // GBK
                [0xE6, b'V', ..] => "µV".into(),                        // DOS
                unit => field(unit),
            };
            let signal = Signal {
                calibrated: scale.is_some(),
                range: range(104).filter(|_| scale.is_some()),
                transducer: field(raw(16, 80)),
                prefilter: field(raw(136, 80)),
                ..Signal::new(field(raw(0, 16)), unit)
            };
            Ok((signal, (samples as u64, kind, scale.unwrap_or(Scale::NONE))))
        };
        let (signals, layout): (Vec<_>, Vec<_>) = (0..count).map(parse).collect::<Result<_, Error>>()?;
        Ok(signals.into_iter().zip(Slot::in_turn(layout)).map(|(signal, slot)| Self { signal, slot }).collect())
    }

    pub fn holds_annotations(&self) -> bool {
        let name = words(&self.signal.label).concat();
        matches!(name.trim_end_matches('s'), "edfannotation" | "bdfannotation")
    }

    pub fn has_illegal_digital_range(&self) -> bool {
        let limit = f64::from(1 << (8 * self.slot.kind.bytes() - 1));
        self.slot.scale.ranges.is_some_and(|[[min, max], _]| min > max || min < -limit || max >= limit)
    }
}
