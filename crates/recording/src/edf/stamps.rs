//! Gaps, found from the time stamp that begins each EDF+ record.
//!
//! Reading every stamp would mean reading the whole file before the first page. Stamps only ever run ahead of the
//! samples, so if two records are as far apart as their samples say, there is no gap between them: bisection finds
//! each gap in a few reads.

use super::{header::Header, records::Records, signal_header::Slot, tal};
use crate::{Error, Span, Timeline};

/// The stamp is the first thing in its slot.
const STAMP_SAMPLES: u64 = 24;

/// The timeline, and the first record's stamp. `clock` is the first annotation signal.
pub(super) fn timeline(
    records: &Records,
    clock: Option<&Slot>,
    record_s: f64,
    fastest: u64,
    header: &Header,
    warnings: &mut Vec<String>,
) -> Result<(Timeline, f64), Error> {
    let continuous = Timeline::new([Span { onset: 0.0, duration: records.count as f64 * record_s }]);
    let Some(&clock) = clock.filter(|_| records.count > 0 && record_s > 0.0) else { return Ok((continuous, 0.0)) };
    // Half a sample, or the rounding of a stamp that is written to the millisecond.
    let tolerance = (0.5 * record_s / fastest as f64).max(0.0011);
    let mut search = Search { records, clock, record_s, tolerance, resumptions: Vec::new(), disordered: false };
    let Some(first) = search.first_stamp(0..records.count)? else {
        warnings.push("The records have no time stamps that can be read. Reading them as back to back.".into());
        return Ok((continuous, 0.0));
    };
    let last = search.first_stamp((0..records.count).rev())?.unwrap_or(first);
    if last.record > first.record && last.time <= first.time {
        search.disordered = true;
    } else {
        search.bisect(first, last)?;
    }

    let first_stamp = if first.record == 0 { first.time } else { 0.0 };
    let mut spans = Vec::new();
    let mut start = Stamp { record: 0, time: 0.0 };
    for resumption in &search.resumptions {
        let span = Span { onset: start.time, duration: (resumption.record - start.record) as f64 * record_s };
        if resumption.time - first_stamp > span.end() + tolerance {
            spans.push(span);
            start = Stamp { time: resumption.time - first_stamp, ..*resumption };
        }
    }
    spans.push(Span { onset: start.time, duration: (records.count - start.record) as f64 * record_s });

    if search.disordered {
        warnings.push("Some time stamps stand still or run backwards. Reading those records as back to back.".into());
    }
    if spans.len() > 1 && !header.format.ends_with('D') {
        warnings.push("The file is marked continuous but its time stamps jump. Showing the jumps as gaps.".into());
    }
    if first_stamp.abs() >= 1.0 {
        warnings.push(format!(
            "The first record is stamped {first_stamp} s after the header's start, as in a clip from a longer study. \
             Times are counted from that record."
        ));
    }
    Ok((Timeline::new(spans), first_stamp))
}

#[derive(Clone, Copy)]
struct Stamp {
    record: u64,
    time: f64,
}

struct Search<'a> {
    records: &'a Records,
    clock: Slot,
    record_s: f64,
    tolerance: f64,
    /// The records that follow a gap, in order.
    resumptions: Vec<Stamp>,
    disordered: bool,
}

impl Search<'_> {
    /// The first readable stamp among the first few of `records`.
    fn first_stamp(&self, records: impl Iterator<Item = u64>) -> Result<Option<Stamp>, Error> {
        for record in records.take(16) {
            let bytes = self.records.slot_bytes(&self.clock, record, 0..self.clock.samples.min(STAMP_SAMPLES))?;
            if let Some(time) = tal::stamp(&bytes) {
                return Ok(Some(Stamp { record, time }));
            }
        }
        Ok(None)
    }

    fn bisect(&mut self, from: Stamp, to: Stamp) -> Result<(), Error> {
        let lead = to.time - from.time - (to.record - from.record) as f64 * self.record_s;
        if lead.abs() <= self.tolerance {
            return Ok(());
        }
        let half = from.record.midpoint(to.record + 1);
        let between = match self.first_stamp(half..to.record)? {
            None => self.first_stamp((from.record + 1..half).rev())?,
            found => found,
        };
        match between {
            Some(middle) => {
                self.bisect(from, middle)?;
                self.bisect(middle, to)?;
            }
            None if lead > 0.0 => self.resumptions.push(to),
            None => self.disordered = true,
        }
        Ok(())
    }
}
