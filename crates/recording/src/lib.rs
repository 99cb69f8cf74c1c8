//! Bytes to signals, gaps, annotations, electrodes and montages.
//!
//! A recording is never loaded whole: a [`Recording`] asks its [`ByteSource`] for the ranges it needs. Reading is
//! lenient and says what it did in [`Info::warnings`]; writing is strict.

mod annotation;
mod edf;
mod electrode;
mod error;
mod event_table;
mod info;
mod label;
pub mod montage;
mod source;
mod text;
mod timeline;

pub use annotation::{Annotation, AnnotationScan};
pub use edf::{EdfWriter, Overrides, Recording, Trigger};
pub use electrode::{Electrode, Side};
pub use error::Error;
pub use event_table::EventTable;
pub use info::{Info, Signal, uv_per_unit};
pub use label::{Label, SignalKind};
pub use source::ByteSource;
pub use text::decode_text;
pub use timeline::{Span, Stretch, Timeline};
