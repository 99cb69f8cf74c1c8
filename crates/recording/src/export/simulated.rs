//! Simulated signal as EDF+C, written a second at a time.

use super::{
    coding::Coding,
    header::{Header, SignalFields},
    lists::{Lists, TICKS_PER_S},
};
use crate::{Annotation, info::BLANK_DATE};

/// Marks a file as simulated, as its equipment. An export that clears that field keeps the mark as a transducer.
pub const SIMULATOR: &str = "Afterwave_simulator";

/// A tenth of a microvolt for each step of 16 bits.
const STEPS_PER_UV: f32 = 10.0;

pub struct EdfWriter {
    lists: Lists,
    second: u64,
}

impl EdfWriter {
    /// The writer, and the header that must come first. Annotations are rounded to the millisecond.
    pub fn simulated(labels: Vec<String>, rate: usize, seconds: usize, annotations: &[Annotation]) -> (Self, Vec<u8>) {
        let rounded = |seconds: f64| (seconds * 1000.0).round() / 1000.0;
        let annotations: Vec<_> = annotations
            .iter()
            .map(|note| Annotation::new(rounded(note.onset), note.duration.map(rounded), &note.text))
            .collect();
        let lists = Lists::new(&annotations, seconds as u64, seconds as u64 * TICKS_PER_S, 2);
        let signal = |label| SignalFields {
            label,
            transducer: String::new(),
            unit: "uV".into(),
            prefilter: String::new(),
            coding: Coding::spanning(["-3276.8".into(), "3276.7".into()], 2),
            samples: rate as u64,
        };
        let header = Header {
            sample_bytes: 2,
            has_gaps: false,
            patient: "X X X Simulated".into(),
            description: format!("Startdate X X X {SIMULATOR}"),
            start: BLANK_DATE.into(),
            records: seconds as u64,
            record_s: "1".into(),
            signals: labels.into_iter().map(signal).collect(),
            list_samples: lists.bytes / 2,
        };
        (Self { lists, second: 0 }, header.bytes())
    }

    /// The next second of each signal, in microvolts and in the order of the labels. Values beyond ±3.27 mV are clipped.
    pub fn record(&mut self, signals: &[Vec<f32>]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(2 * signals.iter().map(Vec::len).sum::<usize>() + self.lists.bytes);
        for signal in signals {
            bytes.extend(
                signal.iter().flat_map(|uv| ((uv * STEPS_PER_UV + 0.5_f32.copysign(*uv)) as i16).to_le_bytes()),
            );
        }
        self.lists.write_next(self.second * TICKS_PER_S, 1.0, &mut bytes);
        self.second += 1;
        bytes
    }
}
