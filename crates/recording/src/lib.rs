//! Bytes to signals, gaps, annotations, electrodes and montages, and back to bytes.
//!
//! A recording is never loaded whole: a [`Recording`] asks its [`ByteSource`]s for the ranges it needs. Reading is
//! lenient and says what it did in [`Info::warnings`]; writing is strict.

mod annotation;
pub mod catalog;
mod electrode;
mod error;
pub mod export;
mod fingerprint;
mod formats;
mod info;
mod label;
mod limits;
mod marks;
pub mod montage;
mod patient;
mod recording;
mod source;
mod storage;
mod study;
mod text;
mod timeline;
mod units;

pub use annotation::{Annotation, AnnotationScan};
pub use electrode::{Electrode, Side};
pub use error::Error;
pub use info::{FileInfo, Info, Signal};
pub use label::{Label, SignalKind};
pub use marks::{AnnotationFile, Attachment, Times};
pub use patient::PatientWords;
pub use recording::{Index, Overrides, Recording, Trigger};
pub use source::{ByteSource, FileSet, Files, Source, Spool};
pub use text::{CodePage, decode_text};
pub use timeline::{Span, Stretch, Timeline};
pub use units::{UNITS, UnitDoubt, uv_per_unit};
