//! What crosses between the page and a worker. Each request gets one reply, in order.
//!
//! Files travel beside a message. A *handle* is the files that stand for an open recording: its index, and then the
//! bytes that are read by range. Any worker can take one up at once, with nothing to unpack or search again.

use std::path::PathBuf;

use methods::{
    Card,
    spike::{Match, Spot},
};
use recording::{Attachment, Error, Info, Overrides, Span, catalog::Catalog};
use serde::{Deserialize, Serialize};

use crate::{
    Display, Export, Job, JobResult, Page, PageRequest, Plan, Scores, personal,
    probe::{Measured, Probe},
};

/// Where a request has `given`, it travels with a file for each of those paths.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    List {
        given: Vec<PathBuf>,
    },
    /// The reply travels with a handle.
    Open {
        given: Vec<PathBuf>,
        paths: Vec<PathBuf>,
        overrides: Overrides,
    },
    Attach {
        given: Vec<PathBuf>,
        path: PathBuf,
        overrides: Overrides,
        to: Box<Info>,
    },
    /// Travels with a handle, and so does its reply.
    CorrectUnit(String),
    /// Travels with a handle, whose recording the requests below are then about. Its analysis leaves the `bad`
    /// electrodes out.
    TakeUp {
        bad: Vec<String>,
    },
    Page(PageRequest),
    Probe(Probe),
    Run(Job),
    BeginExport(Export),
    /// The reply travels with the next bytes.
    ContinueExport,
    /// The reply travels with the file.
    Simulate {
        seconds: usize,
    },
    Card,
    /// Its parcels travel after the given files.
    Lab {
        request: lab::message::Request,
        given: Vec<PathBuf>,
    },
    /// With what is selected in the recording, if anything: a lead of the display, and a time.
    Lesson {
        name: String,
        settings: String,
        selection: Option<(Display, Option<String>, Span)>,
    },
    SpikeCard,
    FindAlike {
        spot: Spot,
        block: u32,
    },
    ArtifactCard,
    Personal(personal::Request),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply {
    /// Sent before the reply to a long request: how far it has come, from 0 to 1.
    Progress(f64),
    Listed(Catalog),
    /// With the recording's fingerprint, and the version of the seizure model that would analyse it.
    Opened {
        opened: Box<Opened>,
        fingerprint: String,
        model: String,
    },
    Measured(Box<Measured>),
    Attached(Attachment),
    Page(Box<Page>),
    Done(JobResult),
    /// With the ending of the file's name, and about how many bytes it will have.
    ExportBegun {
        ending: String,
        size: f64,
    },
    /// The notes come with the last bytes.
    Exported {
        progress: f64,
        notes: Option<Vec<String>>,
    },
    Card(Card),
    Lab(lab::message::Reply),
    /// There is nothing to say but that it worked.
    Fine,
    Failed(Fault),
    /// `None` if there is no wave to look for.
    Alike(Option<Vec<Match>>),
    Personal(personal::About),
    Scores(Vec<Scores>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// A sentence for the user.
    pub message: String,
    /// What the user could tell that would mend it.
    pub need: Option<Need>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Need {
    Rate,
    Times,
}

impl From<&str> for Fault {
    fn from(message: &str) -> Self {
        Self { message: message.into(), need: None }
    }
}

impl From<lab::Error> for Fault {
    fn from(error: lab::Error) -> Self {
        Self { message: error.0, need: None }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let need = match error {
            Error::NeedsRate(_) => Some(Need::Rate),
            Error::NeedsTimes(_) => Some(Need::Times),
            _ => None,
        };
        Self { message: error.to_string(), need }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opened {
    pub info: Info,
    pub plan: Plan,
    /// Whether 16 bits could be too few for them.
    pub has_fine_samples: bool,
    /// The version of the shipped spike model.
    #[serde(default)]
    pub spike_model: String,
    #[serde(default)]
    pub artifact_model: String,
}
