//! Typed requests and replies, the cutting of an analysis into jobs, and the reader's review.
//!
//! A [`Session`] holds an open recording and does the work; it lives in a worker or is shared by threads. An
//! [`Analysis`] lists the jobs and gathers their results; it lives with whoever hands the jobs out. The page and the
//! command line both use these two, which is why they agree.

mod analysis;
mod artifacts;
mod display;
mod export;
mod message;
mod page;
pub mod personal;
pub mod probe;
pub mod review;
mod server;
mod session;
mod trends;

pub use analysis::{Analysis, Job, JobResult, Plan, event_of};
pub use artifacts::Artifacts;
pub use display::{Display, Filters, Layout, LeadInfo, MontageChoice};
pub use export::{Export, Exporter, TableFormat};
pub use lab;
pub use message::{Fault, Need, Opened, Reply, Request};
pub use methods::{
    Card, Finding, Kind, Section, Skipped, artifact,
    seizure::{DEFAULT_THRESHOLD, Scores},
    spike, stored, szcore,
};
pub use page::{Page, PageRequest, Trace};
pub use recording::{
    Annotation, AnnotationScan, Attachment, FileInfo, Info, Label, Overrides, PatientWords, Side, Signal, SignalKind,
    Span, Timeline, Times, UNITS, UnitDoubt, catalog,
    export::{EdfOptions, Event},
    montage::{AVERAGE, LAPLACIAN, LeadSpec, Montage, Standard},
};
pub use server::Server;
pub use session::{Detectors, Session};
pub use trends::Trends;
