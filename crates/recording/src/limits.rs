//! The most that is read. Each lies far above real use, and docs/formats.md lists them.

pub const SIGNALS: usize = 4096;
/// In Hz. Far above any EEG amplifier; a faster rate means a damaged header, and would make a page of it enormous.
pub const SAMPLE_RATE: f64 = 200_000.0;
/// Three centuries; a later time is damage.
pub const SECONDS: f64 = 1e10;
pub const GAPS: usize = 200_000;
pub const ANNOTATIONS: usize = 1_000_000;
/// Of one annotation's text; the rest is cut off.
pub const TEXT_CHARS: usize = 4000;
/// Of a file that is read whole: an annotation file, or a header.
pub const WHOLE_FILE_BYTES: u64 = 128 << 20;
pub const LINE_BYTES: usize = 1 << 20;
pub const UNPACKED_BYTES: u64 = 64 << 30;
/// EEG packs to a half or a fifth. Beyond `UNCHECKED_BYTES`, a file that packs this many times is a trap or is blank.
pub const PACKING: u64 = 200;
pub const UNCHECKED_BYTES: u64 = 128 << 20;
/// In the folders that are listed at one time.
pub const FILES: usize = 500_000;
