//! The 256 bytes that begin a file.

use chrono::NaiveDateTime;

use super::{signal_header::SignalHeader, start, writer::SIMULATOR};
use crate::{ByteSource, Error, text};

const FIXED_BYTES: usize = 256;

/// Far above any EEG amplifier; a faster rate means a damaged header, and would make a page of it enormous.
const HIGHEST_RATE: f64 = 200_000.0;
/// A month: longer than any recording that is kept as one record.
const LONGEST_RECORD_S: f64 = 86_400.0 * 31.0;

pub(super) struct Header {
    pub format: String,
    pub sample_bytes: u64,
    pub start: Option<NaiveDateTime>,
    pub simulated: bool,
    pub claimed_bytes: Option<f64>,
    pub claimed_records: Option<f64>,
    pub record_s: Option<f64>,
    pub signals: Vec<SignalHeader>,
}

/// A fixed-width text field without its padding, which some writers make of NULs.
pub(super) fn field(bytes: &[u8]) -> String {
    text::decode(bytes).trim_matches(|c: char| c.is_whitespace() || c == '\0').to_owned()
}

impl Header {
    pub fn read(source: &dyn ByteSource, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let mut fixed = vec![0; source.size().min(FIXED_BYTES as u64) as usize];
        source.read_at(0, &mut fixed)?;
        if fixed.is_empty() {
            return Err(Error::Empty);
        }
        let is_bdf = fixed.starts_with(b"\xFFBIOSEMI");
        let has_version = is_bdf || fixed.get(..8).is_some_and(|version| field(version) == "0");
        let signals = Self::read_signals(source, &fixed, if is_bdf { 3 } else { 2 }).map_err(|error| match error {
            Error::Header(_) if !has_version => Error::NotARecording(likely_content(&fixed).into()),
            error => error,
        })?;
        if !has_version {
            let version = field(&fixed[..8]);
            warnings
                .push(format!("The version field says {version:?}, not \"0\". The rest is EDF, and is read as EDF."));
        }
        let recording = field(&fixed[88..168]);
        let start = start::parse(&field(&fixed[168..176]), &field(&fixed[176..184]), &recording);
        if start.is_none() {
            warnings.push("The start date or time is missing or impossible. Showing elapsed time only.".into());
        }
        let plus = match fixed[192..197].to_ascii_uppercase().as_slice() {
            b"EDF+C" | b"BDF+C" => "+C",
            b"EDF+D" | b"BDF+D" => "+D",
            _ => "",
        };
        Ok(Self {
            format: format!("{}{plus}", if is_bdf { "BDF" } else { "EDF" }),
            sample_bytes: if is_bdf { 3 } else { 2 },
            start,
            simulated: recording.contains(SIMULATOR),
            claimed_bytes: text::number(&field(&fixed[184..192])),
            claimed_records: text::number(&field(&fixed[236..244])),
            record_s: text::number(&field(&fixed[244..252])),
            signals,
        })
    }

    fn read_signals(source: &dyn ByteSource, fixed: &[u8], sample_bytes: u64) -> Result<Vec<SignalHeader>, Error> {
        let cut_short = || Error::Header("the file ends before its header does, so it may have been cut short".into());
        let count = field(fixed.get(252..FIXED_BYTES).ok_or_else(cut_short)?);
        let count = count.parse::<usize>().ok().filter(|&count| count > 0).ok_or_else(|| {
            Error::Header(format!("the number of signals is {count:?}, where a number above zero is needed"))
        })?;
        if source.size() < (FIXED_BYTES * (count + 1)) as u64 {
            return Err(cut_short());
        }
        let mut bytes = vec![0; FIXED_BYTES * count];
        source.read_at(FIXED_BYTES as u64, &mut bytes)?;
        SignalHeader::parse_all(&bytes, count, sample_bytes)
    }

    pub fn is_plus(&self) -> bool {
        self.format.contains('+')
    }

    /// The length that the standard gives a header with this many signals.
    pub fn standard_bytes(&self) -> u64 {
        (FIXED_BYTES * (self.signals.len() + 1)) as u64
    }

    /// How long a record lasts, given the samples that the fastest signal has in one.
    pub fn record_seconds(&self, fastest: u64, true_rate: Option<f64>) -> Result<f64, Error> {
        if fastest == 0 {
            return Ok(0.0);
        }
        let claimed = self.record_s.unwrap_or(0.0);
        let differs = |seconds: &f64| (seconds - claimed).abs() > 1e-9;
        let seconds = true_rate.map(|rate| fastest as f64 / rate).filter(differs).unwrap_or(claimed);
        if seconds <= 0.0 {
            return Err(Error::Header("it gives a record no duration, so the sample rate is unknown".into()));
        }
        let rate = fastest as f64 / seconds;
        if rate > HIGHEST_RATE || seconds > LONGEST_RECORD_S || rate.is_nan() {
            return Err(Error::Header(format!("a sample rate of {rate:e} Hz cannot be right")));
        }
        Ok(seconds)
    }
}

fn likely_content(bytes: &[u8]) -> &'static str {
    let starts = |magic: &[u8]| bytes.trim_ascii_start().to_ascii_lowercase().starts_with(magic);
    match bytes {
        [0x1F, 0x8B, ..] => "it is compressed with gzip, and must be unpacked first",
        [b'P', b'K', 3, 4, ..] => "it is a ZIP archive or an office document",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] | [b'G', b'I', b'F', b'8', ..] => "it is a picture",
        _ if starts(b"%pdf") => "it is a PDF document",
        _ if starts(b"<!doctype html") || starts(b"<html") => "it is a web page, perhaps from a failed download",
        _ if starts(b"gdf ") => "it is in the GDF format",
        _ if starts(b"brain vision") || starts(b"brainvision") => "it is in the BrainVision format",
        _ if bytes.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace()) => "it is text",
        _ => "it does not begin with the header that those formats have",
    }
}
