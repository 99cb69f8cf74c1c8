//! Reading slots out of records, by range.

use std::{ops::Range, sync::Arc};

use serde::{Deserialize, Serialize};

use super::Slot;
use crate::{Error, Source};

/// A browser pays for each read, and for each byte in flight; this size keeps both costs small.
const READ_BYTES: u64 = 1 << 20;
/// A read costs a browser as much as this many more bytes in one.
const WORTH_A_READ: u64 = 256 << 10;
/// A job that reads this much ends soon enough to give way to paging.
const SECTION_BYTES: u64 = 8 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Records {
    /// It travels beside an [`Index`](crate::Index), not in it.
    #[serde(skip, default = "nothing")]
    pub source: Source,
    pub first_byte: u64,
    pub record_bytes: u64,
    pub count: u64,
}

fn nothing() -> Source {
    Arc::new(Vec::new())
}

impl Records {
    /// As many whole records as the source holds.
    pub fn filling(source: Source, first_byte: u64, slots: &[Slot]) -> Self {
        let record_bytes = slots.iter().map(Slot::bytes).sum();
        let count = source.size().saturating_sub(first_byte).checked_div(record_bytes).unwrap_or(0);
        Self { source, first_byte, record_bytes, count }
    }

    pub fn end_byte(&self) -> u64 {
        self.first_byte + self.count * self.record_bytes
    }

    /// How the records that were found differ from what the header claims. `what` is the format's word for them.
    pub fn count_warning(&self, claimed: Option<f64>, what: &str) -> Option<String> {
        let (claimed, count) = (claimed.unwrap_or(-1.0), self.count);
        let spare_bytes = self.source.size().saturating_sub(self.end_byte());
        Some(if count == 0 {
            "The file has a header but no samples: the recording is empty.".into()
        } else if claimed <= 0.0 {
            format!(
                "The header does not count its {what}, as if the file was never closed. Showing the {count} it holds."
            )
        } else if claimed > count as f64 {
            format!(
                "The header promises {claimed} {what} but the file holds {count}. The recording may have been cut \
                 short. Showing those {count}."
            )
        } else if claimed < count as f64 {
            format!("The header counts {claimed} {what} but the file holds {count}. Showing all {count}.")
        } else if spare_bytes > 0 {
            format!("{spare_bytes} bytes follow the last of the {what}. They are ignored.")
        } else {
            return None;
        })
    }

    /// How many records one read takes in.
    pub fn batch(&self) -> u64 {
        self.records_in(READ_BYTES)
    }

    fn records_in(&self, bytes: u64) -> u64 {
        (bytes / self.record_bytes.max(1)).max(1)
    }

    /// A pass over the whole file is cut into this many jobs.
    pub fn sections(&self) -> u32 {
        self.count.div_ceil(self.records_in(SECTION_BYTES)) as u32
    }

    pub fn section(&self, section: u32) -> Range<u64> {
        let length = self.records_in(SECTION_BYTES);
        u64::from(section) * length..((u64::from(section) + 1) * length).min(self.count)
    }

    /// The bytes of some of one signal's samples in one record.
    pub fn slot_bytes(&self, slot: &Slot, record: u64, samples: Range<u64>) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; ((samples.end - samples.start) * slot.kind.bytes()) as usize];
        let offset = self.first_byte + record * self.record_bytes + slot.offset + samples.start * slot.kind.bytes();
        self.source.read_at(offset, &mut bytes)?;
        Ok(bytes)
    }

    /// Calls `visit` with the bytes of each slot, record by record.
    pub fn for_each_slot(
        &self,
        slots: &[Slot],
        records: Range<u64>,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.for_each_batch(records, |records, batch| match batch {
            Some(batch) => batch.chunks_exact(self.record_bytes as usize).try_for_each(|record| {
                slots.iter().try_for_each(|slot| visit(&record[slot.offset as usize..][..slot.bytes() as usize]))
            }),
            None => slots.iter().try_for_each(|slot| visit(&self.slot_bytes(slot, records.start, 0..slot.samples)?)),
        })
    }

    /// Appends each slot's range of samples to its vector. The ranges must lie within the file.
    pub fn samples(&self, wanted: &[(Slot, Range<u64>)], values: &mut [Vec<f32>]) -> Result<(), Error> {
        let holding = |(slot, range): &(Slot, Range<u64>)| range.start / slot.samples..range.end.div_ceil(slot.samples);
        let spans = || wanted.iter().filter(|(_, range)| !range.is_empty()).map(holding);
        let all = spans().map(|span| span.start).min().unwrap_or(0)..spans().map(|span| span.end).max().unwrap_or(0);
        let inside = |(slot, range): &(Slot, Range<u64>), record: u64| {
            let within = |sample: u64| sample.saturating_sub(record * slot.samples).min(slot.samples);
            let byte = |sample: u64| slot.offset + sample * slot.kind.bytes();
            byte(within(range.start))..byte(within(range.end).max(within(range.start)))
        };
        let mut bytes = Vec::new();
        self.for_each_batch(all, |records, batch| {
            let Some(batch) = batch else {
                let mut parts: Vec<_> = wanted
                    .iter()
                    .map(|own| inside(own, records.start))
                    .enumerate()
                    .filter(|(_, part)| !part.is_empty())
                    .collect();
                parts.sort_by_key(|(_, part)| part.start);
                let are_near = |a: &(usize, Range<u64>), b: &(usize, Range<u64>)| {
                    b.1.start < a.1.end + WORTH_A_READ && a.1.start / SECTION_BYTES == b.1.start / SECTION_BYTES
                };
                for near in parts.chunk_by(are_near) {
                    let (first, end) = (near[0].1.start, near.iter().fold(0, |end, (_, part)| part.end.max(end)));
                    bytes.resize((end - first) as usize, 0);
                    self.source.read_at(self.first_byte + records.start * self.record_bytes + first, &mut bytes)?;
                    for (place, part) in near {
                        let own = &bytes[(part.start - first) as usize..(part.end - first) as usize];
                        wanted[*place].0.decode([own].into_iter(), &mut values[*place]);
                    }
                }
                return Ok(());
            };
            for (own, values) in wanted.iter().zip(values.iter_mut()) {
                let each = batch
                    .chunks_exact(self.record_bytes as usize)
                    .zip(records.clone().map(|record| inside(own, record)));
                own.0.decode(each.map(|(record, part)| &record[part.start as usize..part.end as usize]), values);
            }
            Ok(())
        })
    }

    /// Small records are read many at a time. A large one is not read, so that `visit` can take only what it needs.
    fn for_each_batch(
        &self,
        records: Range<u64>,
        mut visit: impl FnMut(Range<u64>, Option<&[u8]>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut bytes = Vec::new();
        for first in records.clone().step_by(self.batch() as usize) {
            let end = (first + self.batch()).min(records.end);
            if self.record_bytes <= READ_BYTES {
                bytes.resize(((end - first) * self.record_bytes) as usize, 0);
                self.source.read_at(self.first_byte + first * self.record_bytes, &mut bytes)?;
            }
            visit(first..end, Some(&bytes[..]).filter(|bytes| !bytes.is_empty()))?;
        }
        Ok(())
    }
}
