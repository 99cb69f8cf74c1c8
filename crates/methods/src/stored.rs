//! What users keep is JSON that names its format and that format's version.

use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// Each message completes a sentence that begins with what was being read.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StoredError {
    #[error("is not in the format {0}.")]
    OtherFormat(&'static str),
    #[error("is in format {0}, from a newer Afterwave. Update Afterwave to open it.")]
    TooNew(u32),
    #[error("is damaged: {0}.")]
    Damaged(String),
}

#[derive(Serialize)]
struct Labelled<'a, T> {
    format: &'a str,
    format_version: u32,
    #[serde(flatten)]
    content: &'a T,
}

#[derive(Deserialize)]
struct Label {
    format: String,
    format_version: u32,
}

pub fn write<T: Serialize>(content: &T, format: &str, format_version: u32) -> String {
    serde_json::to_string(&Labelled { format, format_version, content }).expect("it holds only text and numbers")
}

pub fn read<T: DeserializeOwned>(json: &str, format: &'static str, newest: u32) -> Result<T, StoredError> {
    let (json, damaged) =
        (json.trim_start_matches('\u{feff}'), |error: serde_json::Error| StoredError::Damaged(error.to_string()));
    match serde_json::from_str::<Label>(json) {
        Err(error) if json.contains(format) => Err(damaged(error)),
        Ok(label) if label.format == format && label.format_version > newest => {
            Err(StoredError::TooNew(label.format_version))
        }
        Ok(label) if label.format == format => serde_json::from_str(json).map_err(damaged),
        _ => Err(StoredError::OtherFormat(format)),
    }
}

/// Tells one file of a format from any other.
pub(crate) fn version_of(json: &[u8], format_version: u32) -> String {
    let fnv_1a = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{format_version}-{:08x}", json.trim_ascii().iter().fold(0x811C_9DC5, fnv_1a))
}
