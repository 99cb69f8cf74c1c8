//! Writing: strict EDF+ and BDF+, and tables of events.

mod coding;
mod edf;
mod grid;
mod header;
mod identity;
mod lists;
mod simulated;
mod tables;

pub use edf::{Channel, EdfExport, EdfOptions};
pub(crate) use header::ascii;
pub use simulated::EdfWriter;
pub(crate) use simulated::SIMULATOR;
pub(crate) use tables::unguarded;
pub use tables::{Event, csv_cell, events_csv, szcore_tsv};
