/// Why a file could not be read. Each message is a whole sentence for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("The file is empty.")]
    Empty,
    #[error("This is not an EDF or BDF recording: {0}.")]
    NotARecording(String),
    #[error("The file's header is damaged: {0}.")]
    Header(String),
    #[error("This table of events cannot be read: {0}.")]
    Table(String),
    #[error("The file could not be read: {0}.")]
    Io(std::io::Error),
}

// Not `#[from]`: that would make the cause a source as well, and reports would print it twice.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}
