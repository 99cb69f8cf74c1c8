//! What crosses between the page and a worker. Each request gets one reply, in order.

use methods::Card;
use recording::Info;
use serde::{Deserialize, Serialize};

use crate::{Job, JobResult, Montage, Page, PageRequest, Plan};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Request {
    /// Travels with a file, which becomes the worker's recording if it can be read.
    Open,
    /// The reply travels with the file.
    MakeExample,
    Page(PageRequest),
    Run(Job),
    Card,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    /// Sent once, unasked, when the worker has started.
    Ready,
    Opened(Box<Opened>),
    Example,
    Page(Page),
    Done(JobResult),
    Card(Card),
    /// A sentence for the user.
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opened {
    pub info: Info,
    /// The first is the one to show.
    pub montages: Vec<Montage>,
    pub plan: Plan,
}
