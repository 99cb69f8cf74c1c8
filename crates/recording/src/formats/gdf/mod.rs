//! GDF 1 and 2: EDF's layout with binary numbers, any type of sample, and a table of events after the records.

mod events;
mod header;

use crate::{
    Error, Info, Overrides, Source,
    storage::{self, Notes, Part, Records},
};
use header::Header;

pub(super) fn read(source: Source, overrides: &Overrides) -> Result<(Info, Part), Error> {
    let header = Header::read(&*source)?;
    let mut warnings = Vec::new();
    let fastest = header.slots.iter().map(|slot| slot.samples).max().unwrap_or(0);
    let record_s = storage::record_seconds(Some(header.record_s), fastest, overrides.rate)?;
    let mut records = Records::filling(source, header.bytes, &header.slots);
    let mut notes = Notes::NONE;
    // Only the header's count says where the samples end and the events begin.
    match u64::try_from(header.records).ok().filter(|&count| count <= records.count && (count > 0 || fastest == 0)) {
        Some(count) => {
            records.count = count;
            // Events are counted in samples, so they move with a corrected rate.
            let speed = Some(header.record_s / record_s).filter(|speed| speed.is_normal()).unwrap_or(1.0);
            notes = events::read(&records, &header, fastest as f64 / record_s, speed, &mut warnings)?;
        }
        None => warnings.extend(records.count_warning(Some(header.records as f64), "records")),
    }
    let part = Part { records, slots: header.slots, notes };
    let info = Info {
        format: header.format,
        start: header.start,
        patient: header.patient,
        description: header.description,
        header: vec![("Records".into(), format!("{} of {record_s} s", part.records.count))],
        warnings,
        ..part.describe(header.signals, record_s)
    };
    Ok((info, part))
}

/// Little-endian numbers at fixed places. Callers have checked the length.
trait Fields {
    fn at<const N: usize>(&self, offset: usize) -> [u8; N];

    fn u16(&self, offset: usize) -> u16 {
        u16::from_le_bytes(self.at(offset))
    }

    fn u24(&self, offset: usize) -> u32 {
        let [low, middle, high] = self.at(offset);
        u32::from_le_bytes([low, middle, high, 0])
    }

    fn u32(&self, offset: usize) -> u32 {
        u32::from_le_bytes(self.at(offset))
    }

    fn i64(&self, offset: usize) -> i64 {
        i64::from_le_bytes(self.at(offset))
    }

    fn f64(&self, offset: usize) -> f64 {
        f64::from_le_bytes(self.at(offset))
    }
}

impl Fields for [u8] {
    fn at<const N: usize>(&self, offset: usize) -> [u8; N] {
        std::array::from_fn(|index| self[offset + index])
    }
}
