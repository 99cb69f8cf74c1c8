//! What a file is, by how it begins.

use std::path::Path;

use super::{columns, edf, uci};
use crate::{CodePage, Error, marks, text::Decoded};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Edf,
    Gdf,
    BrainVisionHeader,
    BrainVisionMarkers,
    Uci,
    Columns,
    Annotations,
    Empty,
    /// Completes "it is …".
    Other(&'static str),
}

const UNKNOWN: &str = "in none of the formats EDF, BDF, GDF, BrainVision and text in columns";
const SIGNATURES: [(&[u8], &str); 12] = [
    (b"PK\x03\x04", "a ZIP archive or an office document. Unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an office document. Save it as CSV"),
    (b"\x1F\x8B", "gzipped twice"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"GIF8", "a picture"),
    (b"%PDF", "a PDF document"),
    (b"MATLAB", "a MATLAB or EEGLAB file. Export it as EDF"),
    (b"\x89HDF", "an HDF5 file. Export it as EDF"),
    (b"EEG-1", "in Nihon Kohden's own format. Export it as EDF"),
    (b"* MICROMED", "in Micromed's own format. Export it as EDF"),
    (b"version https://git-lfs", "a Git LFS pointer, which stands for a file that was not downloaded"),
];

impl Content {
    pub fn of(head: &[u8], code_page: Option<CodePage>) -> Self {
        if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Self::Other(what);
        }
        match head {
            [] => return Self::Empty,
            [b'G', b'D', b'F', b' ', b'0'..=b'9', b'.', ..] => return Self::Gdf,
            _ if edf::begins(head) => return Self::Edf,
            _ if marks::is_binary(head) => return Self::Annotations,
            _ if head.get(257..262) == Some(b"ustar") => return Self::Other("a tar archive. Unpack it"),
            _ => {}
        }
        let decoded = Decoded::new(head, code_page);
        let text = decoded.text.as_str();
        let opening: String =
            text.trim_start().chars().take(80).filter(|c| *c != ' ').collect::<String>().to_lowercase();
        let is_brain_vision = opening.starts_with("brainvision") || opening.starts_with("neurone");
        match () {
            () if !decoded.is_text() => Self::Other(UNKNOWN),
            () if text.trim().is_empty() => Self::Empty,
            () if opening.starts_with("<!doctypehtml") || opening.starts_with("<html") => {
                Self::Other("a web page, perhaps from a failed download")
            }
            () if is_brain_vision && opening.contains("headerfile") => Self::BrainVisionHeader,
            () if is_brain_vision && opening.contains("markerfile") => Self::BrainVisionMarkers,
            () if uci::begins(text) => Self::Uci,
            () if marks::is_text(text) => Self::Annotations,
            () if columns::begins(text) => Self::Columns,
            () => Self::Other("text with no columns of samples"),
        }
    }

    pub fn is_recording(self) -> bool {
        matches!(self, Self::Edf | Self::Gdf | Self::BrainVisionHeader | Self::Uci | Self::Columns)
    }

    pub fn refusal(self, path: &Path) -> Error {
        let needs_header = |what: &str| {
            Error::Missing(format!("{what} the .vhdr file of the same name. BrainVision's three files go together"))
        };
        match self {
            Self::Empty => Error::Empty,
            Self::BrainVisionMarkers => needs_header("these are BrainVision markers, which need"),
            Self::Other(UNKNOWN) if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("eeg")) => {
                needs_header("these may be BrainVision samples, which need")
            }
            Self::Other(what) => Error::NotARecording(format!("it is {what}")),
            _ => Error::NotARecording("it holds annotations, which go with a recording".into()),
        }
    }
}
