//! The table of events: every position, then every code, and in its longer forms every channel and every duration.

use super::{Fields, header::Header};
use crate::{
    Annotation, Error, limits,
    storage::{Notes, Records},
};

const HEAD_BYTES: u64 = 8;
/// Before this version the rate came first, as a whole number.
const FLOAT_RATE: f64 = 1.935;

/// The table's own rate is multiplied by `speed`; `signal_rate` serves where it has none.
pub(super) fn read(
    records: &Records,
    header: &Header,
    signal_rate: f64,
    speed: f64,
    warnings: &mut Vec<String>,
) -> Result<Notes, Error> {
    let head = records.source.bytes(records.end_byte(), HEAD_BYTES)?;
    if head.iter().all(|&byte| byte == 0) {
        return Ok(Notes::NONE);
    }
    let mut give_up = |why: &str| {
        warnings.push(format!("The table of events {why}. Its events are not shown."));
        Ok(Notes::NONE)
    };
    if head.len() < HEAD_BYTES as usize || !matches!(head[0], 1 | 3 | 5 | 7) {
        return give_up("is not where the header's count of records puts it");
    }
    let (count, rate) = match header.version > FLOAT_RATE {
        true => (head.u24(1), f64::from(f32::from_le_bytes(head.at(4)))),
        false => (head.u32(4), f64::from(head.u24(1))),
    };
    let Some(rate) = [rate * speed, signal_rate].into_iter().find(|rate| (1e-3..1e9).contains(rate)) else {
        return give_up("has no rate to count its times by");
    };
    let is_long = head[0] & 2 != 0;
    let (first_byte, length) = (records.end_byte() + HEAD_BYTES, u64::from(count) * if is_long { 12 } else { 6 });
    if first_byte + length > records.source.size() {
        return give_up("is cut short");
    }
    let count = count as usize;
    if count > limits::ANNOTATIONS {
        return Err(Error::too_many("events", limits::ANNOTATIONS));
    }
    let table = records.source.bytes(first_byte, length)?;
    let event = |index: usize| {
        let onset = (f64::from(table.u32(4 * index)) - 1.0).max(0.0) / rate;
        let code = table.u16(4 * count + 2 * index);
        let described = header.event_texts.get(usize::from(code)).filter(|text| !text.is_empty());
        let duration = is_long.then(|| f64::from(table.u32(8 * count + 4 * index)) / rate);
        let channel = is_long.then(|| usize::from(table.u16(6 * count + 2 * index)));
        let signal = channel.and_then(|channel| header.signals.get(channel.checked_sub(1)?));
        Annotation {
            channels: signal.map(|signal| signal.label.clone()).into_iter().collect(),
            ..Annotation::new(onset, duration, described.unwrap_or(&code.to_string()))
        }
    };
    Ok(Notes::Listed { annotations: (0..count).map(event).collect(), unreadable: 0 })
}
