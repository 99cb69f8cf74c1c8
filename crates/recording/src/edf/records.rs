//! The data records: where they are, and the samples in them.

use std::ops::Range;

use super::{header::Header, signal_header::Slot};
use crate::{ByteSource, Error};

/// A browser pays for each read, and for each byte in flight; this size keeps both costs small.
const READ_BYTES: u64 = 1 << 20;
const PART_BYTES: u64 = 32 << 20;

pub(super) struct Records {
    source: Box<dyn ByteSource>,
    first_byte: u64,
    record_bytes: u64,
    pub sample_bytes: u64,
    pub count: u64,
}

impl Records {
    /// Believes the file's size over the header's claims.
    pub fn locate(source: Box<dyn ByteSource>, header: &Header, warnings: &mut Vec<String>) -> Self {
        let record_bytes: u64 = header.signals.iter().map(|signal| signal.slot.samples * header.sample_bytes).sum();
        let mut first_byte = header.standard_bytes();
        let claimed_bytes = header.claimed_bytes.unwrap_or(0.0);
        if claimed_bytes != first_byte as f64 {
            let claimed_size = claimed_bytes + header.claimed_records.unwrap_or(0.0) * record_bytes as f64;
            let padded = claimed_bytes > first_byte as f64 && claimed_size == source.size() as f64;
            let used = if padded { (claimed_bytes as u64).min(source.size()) } else { first_byte };
            warnings.push(format!(
                "The header gives its own size as {claimed_bytes} bytes, where its signals need {first_byte}. \
                 Going by the file's size, the samples start at byte {used}."
            ));
            first_byte = used;
        }
        let data_bytes = source.size() - first_byte;
        let count = data_bytes.checked_div(record_bytes).unwrap_or(0);
        let spare = data_bytes - count * record_bytes;
        warnings.extend(count_warning(header.claimed_records, count, spare));
        Self { source, first_byte, record_bytes, sample_bytes: header.sample_bytes, count }
    }

    fn records_in(&self, bytes: u64) -> u64 {
        (bytes / self.record_bytes.max(1)).max(1)
    }

    pub fn parts(&self) -> u32 {
        self.count.div_ceil(self.records_in(PART_BYTES)) as u32
    }

    pub fn part(&self, part: u32) -> Range<u64> {
        let length = self.records_in(PART_BYTES);
        u64::from(part) * length..((u64::from(part) + 1) * length).min(self.count)
    }

    /// The bytes of some of one signal's samples in one record.
    pub fn slot_bytes(&self, slot: &Slot, record: u64, samples: Range<u64>) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; ((samples.end - samples.start) * self.sample_bytes) as usize];
        let offset = self.first_byte + record * self.record_bytes + slot.offset + samples.start * self.sample_bytes;
        self.source.read_at(offset, &mut bytes)?;
        Ok(bytes)
    }

    /// Calls `visit` with the bytes of each slot, record by record.
    pub fn for_each_slot(
        &self,
        slots: &[Slot],
        records: Range<u64>,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<(), Error> {
        let whole = |slot: &Slot| (*slot, records.start * slot.samples..records.end * slot.samples);
        self.for_each_piece(&slots.iter().map(whole).collect::<Vec<_>>(), |_, bytes| visit(bytes))
    }

    pub fn samples(&self, wanted: &[(Slot, Range<u64>)]) -> Result<Vec<Vec<f32>>, Error> {
        let held = |(slot, range): &(Slot, Range<u64>)| (*slot, range.start..range.end.min(self.count * slot.samples));
        let wanted: Vec<_> = wanted.iter().map(held).collect();
        let room = |(_, range): &(Slot, Range<u64>)| Vec::with_capacity(range.end.saturating_sub(range.start) as usize);
        let mut values: Vec<Vec<f32>> = wanted.iter().map(room).collect();
        self.for_each_piece(&wanted, |index, bytes| {
            let Slot { gain, zero, .. } = wanted[index].0;
            let physical = |digital: i32| (f64::from(digital) * gain + zero) as f32;
            if self.sample_bytes == 2 {
                values[index].extend(bytes.as_chunks().0.iter().map(|&pair| physical(i16::from_le_bytes(pair).into())));
            } else {
                let widen = |&[low, middle, high]: &[u8; 3]| physical(i32::from_le_bytes([0, low, middle, high]) >> 8);
                values[index].extend(bytes.as_chunks().0.iter().map(widen));
            }
        })?;
        Ok(values)
    }

    /// Calls `visit` with an index into `wanted` and the bytes of its next samples. Small records are read many at a
    /// time; from a large one, only the wanted samples are read.
    fn for_each_piece(&self, wanted: &[(Slot, Range<u64>)], mut visit: impl FnMut(usize, &[u8])) -> Result<(), Error> {
        let filled = || wanted.iter().filter(|(_, range)| !range.is_empty());
        let first = filled().map(|(slot, range)| range.start / slot.samples).min().unwrap_or(0);
        let end = filled().map(|(slot, range)| range.end.div_ceil(slot.samples)).max().unwrap_or(0);
        let batch_records = self.records_in(READ_BYTES);
        let mut batch = Vec::new();
        for record in first..end {
            let place = (record - first) % batch_records;
            if place == 0 && self.record_bytes <= READ_BYTES {
                batch.resize((batch_records.min(end - record) * self.record_bytes) as usize, 0);
                self.source.read_at(self.first_byte + record * self.record_bytes, &mut batch)?;
            }
            for (index, (slot, range)) in wanted.iter().enumerate() {
                let inside = |sample: u64| sample.saturating_sub(record * slot.samples).min(slot.samples);
                let samples = inside(range.start)..inside(range.end);
                if samples.is_empty() {
                    continue;
                }
                if batch.is_empty() {
                    visit(index, &self.slot_bytes(slot, record, samples)?);
                } else {
                    let byte = |sample| (place * self.record_bytes + slot.offset + sample * self.sample_bytes) as usize;
                    visit(index, &batch[byte(samples.start)..byte(samples.end)]);
                }
            }
        }
        Ok(())
    }
}

fn count_warning(claimed: Option<f64>, count: u64, spare_bytes: u64) -> Option<String> {
    let claimed = claimed.unwrap_or(-1.0);
    Some(if count == 0 {
        "The file has a header but no samples: the recording is empty.".into()
    } else if claimed <= 0.0 {
        format!("The header does not count its records, as if the file was never closed. Showing the {count} it holds.")
    } else if claimed > count as f64 {
        format!(
            "The header promises {claimed} records but the file holds {count}. The recording may have been cut short. \
             Showing those {count}."
        )
    } else if claimed < count as f64 {
        format!("The header counts {claimed} records but the file holds {count}. Showing all {count}.")
    } else if spare_bytes > 0 {
        format!("{spare_bytes} bytes follow the last whole record. They are ignored.")
    } else {
        return None;
    })
}
