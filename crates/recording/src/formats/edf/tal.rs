//! Time-stamped annotation lists: `+onset`, perhaps byte 21 and a duration, byte 20, texts that each end in byte 20,
//! and a NUL.

use crate::{
    Annotation, AnnotationScan, limits,
    text::{decode_field, number},
};

const DURATION_MARK: u8 = 21;
const TEXT_END: u8 = 20;

/// The time of the record whose first annotation slot begins with `bytes`.
pub(super) fn stamp(bytes: &[u8]) -> Option<f64> {
    let mut fields = bytes.split(|&byte| byte == TEXT_END);
    let (onset, _) = timing(fields.next()?)?;
    // With a text of its own, the list is an annotation and says nothing of when the record began.
    fields.next()?.first().is_none_or(|&byte| byte == 0).then_some(onset)
}

pub fn read(slot: &[u8], first_stamp: f64, found: &mut AnnotationScan) {
    for list in slot.split(|&byte| byte == 0).filter(|list| !list.trim_ascii().is_empty()) {
        let fields: Vec<&[u8]> = list.split(|&byte| byte == TEXT_END).collect();
        let Some(mut when) = timing(fields[0]) else {
            found.unreadable = found.unreadable.saturating_add(1);
            continue;
        };
        for (index, &field) in fields.iter().enumerate().skip(1).filter(|(_, field)| !field.trim_ascii().is_empty()) {
            // Nihon Kohden leaves out the NUL between lists, so a signed number before a text is the next onset.
            let has_text = fields.get(index + 1).is_some_and(|next| !next.is_empty());
            match timing(field).filter(|_| index > 1 && has_text && matches!(field[0], b'+' | b'-')) {
                Some(next) => when = next,
                None => found.push(Annotation::new(when.0 - first_stamp, when.1, &decode_field(field))),
            }
        }
    }
}

fn timing(field: &[u8]) -> Option<(f64, Option<f64>)> {
    let seconds = |bytes: &[u8]| number::plain(&decode_field(bytes)).filter(|time| time.abs() < limits::SECONDS);
    let mut parts = field.splitn(2, |&byte| byte == DURATION_MARK);
    Some((seconds(parts.next()?)?, parts.next().and_then(seconds).filter(|&duration| duration >= 0.0)))
}
