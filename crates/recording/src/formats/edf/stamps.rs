//! Gaps, found from the time stamp that begins each EDF+ record.
//!
//! Reading every stamp would mean reading the whole file before the first page. Stamps only ever run ahead of the
//! samples, so if two records are as far apart as their samples say, there is no gap between them: bisection finds
//! each gap in a few reads.

use super::{header::Header, tal};
use crate::{
    Error, Span, Timeline, limits,
    storage::{Records, Slot},
};

/// The stamp is the first thing in its slot.
const STAMP_SAMPLES: u64 = 24;
const DENSE_GAPS: usize = 16;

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
    let (resumptions, at_hand) = (Vec::new(), (0, Vec::new()));
    let mut search = Search { records, clock, record_s, tolerance, resumptions, disordered: false, at_hand };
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
    /// The stamps of the records from this one on.
    at_hand: (u64, Vec<Option<f64>>),
}

impl Search<'_> {
    /// The first readable stamp among the first few of `records`.
    fn first_stamp(&self, records: impl Iterator<Item = u64>) -> Result<Option<Stamp>, Error> {
        for record in records.take(16) {
            let samples = 0..self.clock.samples.min(STAMP_SAMPLES);
            let time = match self.stamp_at_hand(record) {
                Some(time) => time,
                None => tal::stamp(&self.records.slot_bytes(&self.clock, record, samples)?),
            };
            if let Some(time) = time {
                return Ok(Some(Stamp { record, time }));
            }
        }
        Ok(None)
    }

    fn stamp_at_hand(&self, record: u64) -> Option<Option<f64>> {
        self.at_hand.1.get(usize::try_from(record.checked_sub(self.at_hand.0)?).ok()?).copied()
    }

    /// Where gaps are many, one large read is quicker than a small one for each.
    fn fetch_if_dense(&mut self, records: std::ops::Range<u64>) -> Result<(), Error> {
        let is_dense = self.resumptions.len() >= DENSE_GAPS || self.disordered;
        if is_dense
            && !records.is_empty()
            && records.end - records.start <= self.records.batch()
            && self.stamp_at_hand(records.start).is_none()
        {
            self.at_hand = (records.start, Vec::new());
            self.records.for_each_slot(&[self.clock], records, |bytes| {
                self.at_hand.1.push(tal::stamp(bytes));
                Ok(())
            })?;
        }
        Ok(())
    }

    fn bisect(&mut self, from: Stamp, to: Stamp) -> Result<(), Error> {
        let lead = to.time - from.time - (to.record - from.record) as f64 * self.record_s;
        if lead.abs() <= self.tolerance {
            return Ok(());
        }
        if self.resumptions.len() > limits::GAPS {
            return Err(Error::too_many("gaps", limits::GAPS));
        }
        self.fetch_if_dense(from.record + 1..to.record)?;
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
