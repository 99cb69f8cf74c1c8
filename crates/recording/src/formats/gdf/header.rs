//! The fixed header, the signals' headers, and version 2's list of tagged values.

use chrono::{DateTime, NaiveDateTime};

use super::Fields;
use crate::{
    ByteSource, Error, Signal,
    storage::{self, Kind, Scale, Slot},
    text::{self, clock},
};

const BLOCK: usize = 256;
/// Versions from 1.90 on were drafts of 2, and have its layout.
const SECOND_LAYOUT: f64 = 1.895;
/// From 2.21 on a record's duration is a float, where it had been a fraction.
const FLOAT_DURATION: f64 = 2.205;
/// Version 2 counts days from the year 0.
const DAYS_BEFORE_1970: f64 = 719_529.0;
const EVENT_TEXTS_TAG: u8 = 1;

pub(super) struct Header {
    pub format: String,
    pub version: f64,
    pub patient: String,
    pub description: String,
    pub start: Option<NaiveDateTime>,
    pub bytes: u64,
    pub records: i64,
    pub record_s: f64,
    pub signals: Vec<Signal>,
    pub slots: Vec<Slot>,
    /// By event code.
    pub event_texts: Vec<String>,
}

/// Text ends at a NUL, after which writers leave whatever was in memory.
fn string(bytes: &[u8]) -> String {
    text::field(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

impl Header {
    pub fn read(source: &dyn ByteSource) -> Result<Self, Error> {
        let block = |offset: usize, length: usize| {
            let bytes = source.bytes(offset as u64, length as u64)?;
            let cut_short =
                || Error::Header("the file ends before its header does, so it may have been cut short".into());
            Some(bytes).filter(|bytes| bytes.len() == length).ok_or_else(cut_short)
        };
        let fixed = block(0, BLOCK)?;
        let format = string(&fixed[..8]);
        let version = format.get(4..).and_then(text::number::plain).filter(|version| *version < 3.0);
        let version =
            version.ok_or_else(|| Error::NotARecording(format!("it is {format}, and only 1 and 2 are read")))?;
        let is_second = version > SECOND_LAYOUT;
        let count = storage::check_signal_count(if is_second { fixed.u16(252).into() } else { fixed.u32(252).into() })?;
        let needed = BLOCK * (count + 1);
        let claimed = if is_second { i64::from(fixed.u16(184)) * BLOCK as i64 } else { fixed.i64(184) };
        if claimed < needed as i64 {
            return Err(Error::Header(format!(
                "it gives its size as {claimed} bytes, where its signals need {needed}"
            )));
        }
        let fields = block(BLOCK, BLOCK * count)?;
        let (signals, layout): (Vec<_>, Vec<_>) =
            (0..count).map(|index| signal(&fields, count, index, is_second)).collect::<Result<_, _>>()?;
        let tagged = if is_second { block(needed, claimed as usize - needed)? } else { Vec::new() };
        let as_float = Some(fixed.f64(244)).filter(|seconds| version > FLOAT_DURATION && (1e-7..1e7).contains(seconds));
        Ok(Self {
            format,
            version,
            patient: string(&fixed[8..if is_second { 74 } else { 88 }]),
            description: string(&fixed[88..if is_second { 152 } else { 168 }]),
            start: if is_second { counted_start(fixed.i64(168)) } else { written_start(&fixed[168..184]) },
            bytes: (claimed as u64).min(source.size()),
            records: fixed.i64(236),
            record_s: as_float.unwrap_or(f64::from(fixed.u32(244)) / f64::from(fixed.u32(248))),
            signals,
            slots: Slot::in_turn(layout),
            event_texts: event_texts(&tagged).unwrap_or_default(),
        })
    }
}

/// The header is stored field by field: all the labels, then all the transducers, and so on.
fn signal(bytes: &[u8], count: usize, index: usize, is_second: bool) -> Result<(Signal, (u64, Kind, Scale)), Error> {
    let raw = |start: usize, width: usize| &bytes[start * count + index * width..][..width];
    let kind = match raw(220, 4).u32(0) {
        0 | 1 => Kind::I8,
        2 => Kind::U8,
        3 => Kind::I16,
        4 => Kind::U16,
        5 => Kind::I32,
        6 => Kind::U32,
        7 => Kind::I64,
        8 => Kind::U64,
        16 => Kind::F32,
        17 => Kind::F64,
        279 => Kind::I24,
        535 => Kind::U24,
        code => {
            return Err(Error::Header(format!("signal {} has samples of type {code}, which is not read", index + 1)));
        }
    };
    let physical = [104, 112].map(|start| raw(start, 8).f64(0));
    let digital = [120, 128].map(|start| if is_second { raw(start, 8).f64(0) } else { raw(start, 8).i64(0) as f64 });
    // Writers of floats often give both ranges as the widest there is.
    let is_physical = digital == physical && digital[0] != digital[1];
    let scale = if is_physical { Some(Scale::NONE) } else { Scale::between(digital, physical) };
    let unit = match is_second {
        true => unit_of_code(raw(102, 2).u16(0)).map_or_else(|| string(raw(96, 6)), String::from),
        false => string(raw(96, 8)),
    };
    let signal = Signal {
        calibrated: scale.is_some(),
        range: Some(physical).filter(|range| scale.is_some() && range.iter().all(|limit| limit.is_finite())),
        transducer: string(raw(16, 80)),
        prefilter: string(raw(136, if is_second { 68 } else { 80 })),
        ..Signal::new(string(raw(0, 16)), unit)
    };
    Ok((signal, (raw(216, 4).u32(0).into(), kind, scale.unwrap_or(Scale::NONE))))
}

/// The codes of ISO/IEEE 11073, whose lowest five bits are the prefix.
fn unit_of_code(code: u16) -> Option<&'static str> {
    Some(match code {
        4256 => "V",
        4274 => "mV",
        4275 => "uV",
        4276 => "nV",
        544 => "%",
        2496 => "Hz",
        _ => return None,
    })
}

/// Days, with 32 bits of fraction; zero for unknown.
fn counted_start(days: i64) -> Option<NaiveDateTime> {
    let seconds = ((days >> 32) as f64 - DAYS_BEFORE_1970 + f64::from(days as u32) / 2_f64.powi(32)) * clock::DAY_S;
    // One step of the fraction is 20 µs, which would show as a start just before the second.
    let seconds = (seconds * 1e4).round() / 1e4;
    clock::later(DateTime::UNIX_EPOCH.naive_utc(), seconds).filter(|_| (-3e9..8e9).contains(&seconds))
}

/// YYYYMMDDhhmmss, and hundredths.
fn written_start(bytes: &[u8]) -> Option<NaiveDateTime> {
    let whole = NaiveDateTime::parse_from_str(&string(&bytes[..14]), "%Y%m%d%H%M%S").ok()?;
    clock::later(whole, string(&bytes[14..]).parse::<u8>().map_or(0.0, |hundredths| f64::from(hundredths) / 100.0))
}

/// Each value has a tag of one byte and a length of three.
fn event_texts(mut tagged: &[u8]) -> Option<Vec<String>> {
    loop {
        let (head, rest) = tagged.split_at_checked(4).filter(|(head, _)| head[0] != 0)?;
        let (value, rest) = rest.split_at_checked(head.u24(1) as usize)?;
        if head[0] == EVENT_TEXTS_TAG {
            // Codes count from 1, and most writers give 0 an empty text.
            let texts = value.strip_prefix(&[0]).unwrap_or(value).split(|&byte| byte == 0).map(text::field);
            return Some(std::iter::once(String::new()).chain(texts).take(256).collect());
        }
        tagged = rest;
    }
}
