//! The 256 bytes that begin a file.

use chrono::NaiveDateTime;

use super::{signal_header::SignalHeader, start};
use crate::{
    ByteSource, Error,
    storage::{self, Kind},
    text::{field, number},
};

const FIXED_BYTES: usize = 256;
const BDF_VERSION: &[u8] = b"\xFFBIOSEMI";

pub(super) struct Header {
    pub format: String,
    pub patient: String,
    pub description: String,
    pub reserved: String,
    pub start: Option<NaiveDateTime>,
    pub claimed_bytes: Option<f64>,
    pub claimed_records: Option<f64>,
    pub record_s: Option<f64>,
    pub signals: Vec<SignalHeader>,
}

/// By the version field, or where that is wrong, by a header size that fits the number of signals.
pub fn begins(head: &[u8]) -> bool {
    let whole = |range| head.get(range).and_then(|bytes| field(bytes).parse::<usize>().ok());
    let adds_up = whole(252..256).zip(whole(184..192)).is_some_and(|(count, size)| size == FIXED_BYTES * (count + 1));
    // A column of numbers can begin with a padded zero too, but has line ends where a header has its figures.
    let figures = head.get(168..head.len().min(FIXED_BYTES)).unwrap_or(head);
    let has_version =
        head.get(..8).is_some_and(|version| field(version) == "0") && !figures.iter().any(|b| b"\r\n".contains(b));
    head.starts_with(BDF_VERSION) || has_version || adds_up
}

impl Header {
    pub fn read(source: &dyn ByteSource, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let fixed = source.bytes(0, FIXED_BYTES as u64)?;
        // Tools that take the header for text turn its first byte into something else.
        let is_bdf = fixed.get(1..8) == Some(&BDF_VERSION[1..]);
        let signals = Self::read_signals(source, &fixed, if is_bdf { Kind::I24 } else { Kind::I16 })?;
        let (version, family) = (field(&fixed[..8]), if is_bdf { "BDF" } else { "EDF" });
        if !fixed.starts_with(BDF_VERSION) && version != "0" {
            warnings
                .push(format!("The version field says {version:?}. The rest is {family}, and is read as {family}."));
        }
        let description = field(&fixed[88..168]);
        let start = start::parse(&field(&fixed[168..176]), &field(&fixed[176..184]), &description);
        if start.is_none() {
            warnings.push("The start date or time is missing or impossible. Showing elapsed time only.".into());
        }
        let reserved = field(&fixed[192..236]);
        let (plus, reserved) = match reserved.get(..5).map(str::to_ascii_uppercase).as_deref() {
            Some("EDF+C" | "BDF+C") => ("+C", reserved[5..].trim()),
            Some("EDF+D" | "BDF+D") => ("+D", reserved[5..].trim()),
            _ => ("", reserved.as_str()),
        };
        Ok(Self {
            format: format!("{family}{plus}"),
            patient: field(&fixed[8..88]),
            description,
            reserved: reserved.into(),
            start,
            claimed_bytes: number::plain(&field(&fixed[184..192])),
            claimed_records: number::plain(&field(&fixed[236..244])),
            record_s: number::plain(&field(&fixed[244..252])),
            signals,
        })
    }

    fn read_signals(source: &dyn ByteSource, fixed: &[u8], kind: Kind) -> Result<Vec<SignalHeader>, Error> {
        let cut_short = || Error::Header("the file ends before its header does, so it may have been cut short".into());
        let count = field(fixed.get(252..FIXED_BYTES).ok_or_else(cut_short)?);
        let whole = number::plain(&count).filter(|count| count.fract() == 0.0 && *count >= 0.0);
        let count = whole.ok_or_else(|| Error::Header(format!("the number of signals is {count:?}")))?;
        let count = storage::check_signal_count(count as u64)?;
        let bytes = source.bytes(FIXED_BYTES as u64, (FIXED_BYTES * count) as u64)?;
        if bytes.len() < FIXED_BYTES * count {
            return Err(cut_short());
        }
        SignalHeader::parse_all(&bytes, count, kind)
    }

    /// The length that the standard gives a header with this many signals.
    pub fn standard_bytes(&self) -> u64 {
        (FIXED_BYTES * (self.signals.len() + 1)) as u64
    }
}
