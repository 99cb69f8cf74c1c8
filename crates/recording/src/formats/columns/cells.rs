//! A line into cells.

use crate::text::is_comment;

/// The byte between cells; a space stands for any run of white space.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Splitter(pub u8);

impl Splitter {
    /// In the order of preference.
    pub const ALL: [Self; 5] = [Self(b'\t'), Self(b';'), Self(b'|'), Self(b','), Self(b' ')];

    /// Trimmed, and without their quotes.
    pub fn cells(self, line: &str) -> impl Iterator<Item = &str> {
        let is_spaced = self.0 == b' ';
        let mut rest = Some(if is_spaced { line.trim() } else { line });
        std::iter::from_fn(move || {
            let line = rest?;
            let mut quoted = false;
            let end = line.bytes().position(|byte| {
                quoted ^= byte == b'"';
                !quoted && (byte == self.0 || (is_spaced && byte == b'\t'))
            });
            rest = end.map(|end| if is_spaced { line[end..].trim_start() } else { &line[end + 1..] });
            Some(line[..end.unwrap_or(line.len())].trim().trim_matches(['"', '\'']).trim())
        })
    }

    /// Blank, a comment, or nothing but delimiters.
    pub fn is_empty(self, line: &str) -> bool {
        is_comment(line) || self.cells(line).all(str::is_empty)
    }
}

pub(super) fn is_missing(cell: &str) -> bool {
    ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell))
}
