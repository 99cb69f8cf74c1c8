//! PhysioNet's binary annotations, as far as CHB-MIT's .seizures files use them. Each 16-bit word has a code in its top
//! six bits, and in the rest the samples since the last annotation.

use super::{AnnotationFile, End, Entry};
use crate::{
    Error,
    text::{self, clock::Time, number},
};

const RATE_NOTE: &[u8] = b"## time resolution:";
const NOTE: u16 = 22;
const BEGIN: u16 = 32;
const END: u16 = 33;
const SKIP: u16 = 59;
const NOTE_TEXT: u16 = 63;

pub fn begins(head: &[u8]) -> bool {
    head.starts_with(&[0, 0x58]) && head.get(4..).is_some_and(|note| note.starts_with(RATE_NOTE))
}

pub(super) fn read(bytes: &[u8], file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "WFDB seizures";
    let damaged = |what: &str| Error::Annotations(format!("the WFDB file {what}"));
    let note = bytes.get(4 + RATE_NOTE.len()..4 + usize::from(bytes[2])).map(text::field);
    let rate = note
        .as_deref()
        .and_then(number::plain)
        .filter(|rate| (1.0..1e9).contains(rate))
        .ok_or_else(|| damaged("has no sample rate"))?;
    let mut words = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
    let (mut sample, mut onset) = (0_i64, None);
    while let Some(word) = words.next().filter(|&word| word != 0) {
        let (code, step) = (word >> 10, word & 0x3FF);
        sample += match code {
            SKIP => {
                let (high, low) = words.next().zip(words.next()).ok_or_else(|| damaged("is cut short"))?;
                ((u32::from(high) << 16 | u32::from(low)) as i32).into()
            }
            NOTE_TEXT => {
                words.by_ref().take(usize::from(step).div_ceil(2)).for_each(drop);
                0
            }
            60..=62 => 0,
            _ => step.into(),
        };
        let time = Some(Time::elapsed(sample as f64 / rate)).filter(|_| (0..1 << 33).contains(&sample));
        match code {
            BEGIN => onset = Some(time.ok_or_else(|| damaged("has a time outside any recording"))?),
            END => {
                let (onset, end) = onset.take().zip(time).ok_or_else(|| damaged("ends a seizure that has no start"))?;
                file.push(Entry::new(onset, End::At(end), "seizure"))?;
            }
            0 | NOTE | SKIP.. => {}
            _ => return Err(damaged("marks other things than seizures")),
        }
    }
    onset.map_or(Ok(()), |_| Err(damaged("begins a seizure that has no end")))
}
