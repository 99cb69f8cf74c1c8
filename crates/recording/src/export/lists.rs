//! The annotation signal: in each record a time stamp, then some of the annotations.

use std::collections::VecDeque;

use crate::Annotation;

/// Time stamps are whole numbers of 100 ns, as strict readers count them.
pub(super) const TICKS_PER_S: u64 = 10_000_000;

pub(super) struct Lists {
    /// Each annotation's onset and bytes, in order.
    waiting: VecDeque<(f64, Vec<u8>)>,
    waiting_bytes: u64,
    /// A record that is filled takes at least this much.
    share: u64,
    records_left: u64,
    /// The room in each record.
    pub bytes: usize,
}

fn seconds(value: f64) -> String {
    format!("{value:.9}").trim_end_matches('0').trim_end_matches('.').into()
}

fn stamp(ticks: u64) -> String {
    let time = format!("+{}.{:07}", ticks / TICKS_PER_S, ticks % TICKS_PER_S);
    format!("{}\x14\x14\0", time.trim_end_matches('0').trim_end_matches('.'))
}

impl Lists {
    /// `annotations` are sorted, and timed from the header's start. No record is stamped later than `last_ticks`.
    pub fn new(annotations: &[Annotation], records: u64, last_ticks: u64, sample_bytes: usize) -> Self {
        let list = |Annotation { onset, duration, text, .. }: &Annotation| {
            let duration = duration.map(|duration| format!("\x15{}", seconds(duration.abs()))).unwrap_or_default();
            let text = Some(text.replace(char::is_control, " ")).filter(|text| !text.trim().is_empty());
            let (sign, text) = (if *onset < 0.0 { '-' } else { '+' }, text.unwrap_or("event".into()));
            (*onset, format!("{sign}{}{duration}\x14{text}\x14\0", seconds(onset.abs())).into_bytes())
        };
        let waiting: VecDeque<_> = annotations.iter().map(list).collect();
        let waiting_bytes: u64 = waiting.iter().map(|(_, list)| list.len() as u64).sum();
        let (share, longest) =
            (waiting_bytes.div_ceil(records.max(1)), waiting.iter().map(|(_, list)| list.len()).max());
        let bytes = stamp(last_ticks / TICKS_PER_S * TICKS_PER_S + 1).len() + share as usize + longest.unwrap_or(0);
        Self { waiting, waiting_bytes, share, records_left: records, bytes: bytes.next_multiple_of(sample_bytes) }
    }

    /// An annotation goes into the record in which it begins, or as near to it as there is room.
    pub fn write_next(&mut self, ticks: u64, record_s: f64, bytes: &mut Vec<u8>) {
        let (end, end_s) = (bytes.len() + self.bytes, ticks as f64 / TICKS_PER_S as f64 + record_s);
        bytes.extend(stamp(ticks).bytes());
        self.records_left -= 1;
        while let Some((onset, list)) = self.waiting.front() {
            let is_due = *onset < end_s || self.waiting_bytes > self.records_left * self.share;
            if !is_due || bytes.len() + list.len() > end {
                break;
            }
            bytes.extend(list);
            self.waiting_bytes -= list.len() as u64;
            self.waiting.pop_front();
        }
        bytes.resize(end, 0);
    }
}
