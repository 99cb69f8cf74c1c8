//! Typed requests and replies, and the cutting of an analysis into jobs.
//!
//! A [`Session`] holds an open recording and does the work; it lives in a worker or is shared by threads. An
//! [`Analysis`] lists the jobs and gathers their results; it lives with whoever hands the jobs out. The page and the
//! command line both use these two, which is why they agree.

mod analysis;
mod export;
mod message;
mod page;
mod server;
mod session;
mod spectrogram;

pub use analysis::{Analysis, Job, JobResult, Plan};
pub use export::{Export, Exporter, TableFormat};
pub use message::{Fault, Need, Opened, Reply, Request};
pub use methods::{
    Card, Finding, Section, Skipped,
    seizure::{DEFAULT_THRESHOLD, Scores},
    szcore,
};
pub use page::{FILTER_HZ, LeadInfo, Montage, Page, PageRequest, Trace};
pub use recording::{
    Annotation, Attachment, FileInfo, Info, Overrides, Side, Signal, SignalKind, Span, Timeline, Times, UNITS,
    UnitDoubt, catalog,
    export::{EdfOptions, Event, mask_patient},
};
pub use server::Server;
pub use session::Session;
pub use spectrogram::Spectrogram;
