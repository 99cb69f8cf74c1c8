//! Typed requests and replies, and the cutting of an analysis into jobs.
//!
//! A [`Session`] holds an open recording and does the work; it lives in a worker or on a thread. An [`Analysis`] lists
//! the jobs and gathers their results; it lives with whoever hands the jobs out. The page and the command line both use
//! these two, which is why they agree.

mod analysis;
mod message;
mod page;
mod session;
mod spectrogram;

pub use analysis::{Analysis, Job, JobResult, Plan};
pub use message::{Opened, Reply, Request};
pub use methods::{
    Card, Finding, Section, Skipped,
    seizure::{DEFAULT_THRESHOLD, Scores},
    szcore,
};
pub use page::{FILTER_HZ, LeadInfo, Montage, Page, PageRequest, Trace};
pub use recording::{Annotation, Info, Side, Span, Timeline};
pub use session::{Session, example};
pub use spectrogram::Spectrogram;
