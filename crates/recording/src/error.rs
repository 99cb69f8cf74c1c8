use std::io;

/// Why a file could not be read or written. Each message is a whole sentence for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("The file is empty.")]
    Empty,
    #[error("This is not a recording that Afterwave reads: {0}.")]
    NotARecording(String),
    #[error("The file's header is damaged: {0}.")]
    Header(String),
    /// It can be opened once [`Overrides::rate`](crate::Overrides::rate) is given.
    #[error("The sample rate is unknown: {0}.")]
    NeedsRate(String),
    #[error("The samples cannot be read: {0}.")]
    Samples(String),
    #[error("A file is missing: {0}.")]
    Missing(String),
    #[error("This is beyond what Afterwave reads: {0}.")]
    Limit(String),
    #[error("These annotations cannot be read: {0}.")]
    Annotations(String),
    /// They can be placed once [`Overrides::times`](crate::Overrides::times) is given.
    #[error("These annotations are ambiguous: {0}.")]
    NeedsTimes(String),
    #[error("These files cannot be read as one study: {0}.")]
    Study(String),
    #[error("This cannot be exported: {0}.")]
    Export(String),
    #[error("{0}: {1}")]
    InFile(String, Box<Error>),
    #[error("The file could not be read: {0}.")]
    Io(io::Error),
}

// Not `#[from]`: that would make the cause a source as well, and reports would print it twice.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // A reader can only fail with an `io::Error`, so ours travel inside one.
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl Error {
    pub(crate) fn too_many(what: &str, limit: usize) -> Self {
        Self::Limit(format!("it has more than {limit} {what}"))
    }
}
