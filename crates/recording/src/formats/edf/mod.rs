//! EDF, EDF+, BDF and BDF+. The modules are named after the parts of the format.

mod header;
mod signal_header;
mod stamps;
mod start;
mod tal;

pub(super) use header::begins;
pub(crate) use tal::read as read_annotation_lists;

use super::faults;
use crate::{
    Error, Info, Overrides, Source,
    export::SIMULATOR,
    storage::{self, Notes, Part, Records, Slot},
    text::clock,
};
use header::Header;

pub(super) fn read(source: Source, overrides: &Overrides) -> Result<(Info, Part), Error> {
    let mut warnings = Vec::new();
    let mut header = Header::read(&*source, &mut warnings)?;
    let records = locate(source, &header, &mut warnings);
    let (lists, signals): (Vec<_>, Vec<_>) = header.signals.drain(..).partition(|signal| signal.holds_annotations());
    let lists: Vec<Slot> = lists.iter().map(|signal| signal.slot).filter(|slot| slot.samples > 0).collect();
    if header.format.contains('+') && lists.is_empty() {
        warnings.push(format!(
            "The file calls itself {} but has no room for annotations or time stamps. Reading it as continuous.",
            header.format
        ));
    }

    let fastest = signals.iter().map(|signal| signal.slot.samples).max().unwrap_or(0);
    let record_s = storage::record_seconds(header.record_s, fastest, overrides.rate)?;
    // Time stamps were written with the header's rate in mind, so they do not apply under another.
    let clock = lists.first().filter(|_| record_s == header.record_s.unwrap_or(0.0));
    let (timeline, first_stamp) = stamps::timeline(&records, clock, record_s, fastest, &header, &mut warnings)?;
    let notes = if lists.is_empty() { Notes::NONE } else { Notes::InRecords { slots: lists, first_stamp } };
    let part = Part { slots: signals.iter().map(|signal| signal.slot).collect(), records, notes };

    let described = part.describe(signals.iter().map(|header| header.signal.clone()).collect(), record_s).signals;
    let is_illegal = |index: usize| signals[index].has_illegal_digital_range();
    warnings.extend(faults::naming(
        &described,
        "The digital range breaks the standard for",
        "Using it as written.",
        is_illegal,
    ));
    let fields = [("Records", format!("{} of {record_s} s", part.records.count)), ("Reserved field", header.reserved)];
    let info = Info {
        format: header.format,
        start: header.start.and_then(|start| clock::later(start, first_stamp)),
        simulated: header.description.contains(SIMULATOR) || described.iter().any(|s| s.transducer == SIMULATOR),
        patient: header.patient,
        description: header.description,
        header: fields
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| (name.into(), value))
            .collect(),
        signals: described,
        timeline,
        warnings,
        ..Info::default()
    };
    Ok((info, part))
}

/// Believes the file's size over the header's claims.
fn locate(source: Source, header: &Header, warnings: &mut Vec<String>) -> Records {
    let slots: Vec<Slot> = header.signals.iter().map(|signal| signal.slot).collect();
    let mut records = Records::filling(source, header.standard_bytes(), &slots);
    let (claimed_bytes, needed) = (header.claimed_bytes.unwrap_or(0.0), records.first_byte);
    if claimed_bytes != needed as f64 {
        let size = records.source.size() as f64;
        let adds_up = |first_byte: f64| match header.claimed_records.filter(|&count| count > 0.0) {
            Some(count) => first_byte + count * records.record_bytes as f64 == size,
            None => first_byte <= size && (size - first_byte) % records.record_bytes as f64 == 0.0,
        };
        if claimed_bytes > needed as f64 && adds_up(claimed_bytes) && !adds_up(needed as f64) {
            records = Records::filling(records.source, claimed_bytes as u64, &slots);
        }
        warnings.push(format!(
            "The header gives its own size as {claimed_bytes} bytes, where its signals need {needed}. Going by the \
             file's size, the samples start at byte {}.",
            records.first_byte
        ));
    }
    warnings.extend(records.count_warning(header.claimed_records, "records"));
    records
}
