//! Text as files really hold it.

pub(crate) mod clock;
mod encoding;
mod lines;
pub(crate) mod number;

pub use encoding::{CodePage, decode_text};
pub(crate) use encoding::{Decoded, decode_field};
pub(crate) use lines::Lines;

/// A fixed-width text field without its padding, which some writers make of NULs.
pub(crate) fn field(bytes: &[u8]) -> String {
    decode_field(bytes).trim_matches(|c: char| c.is_whitespace() || c == '\0').to_owned()
}

/// The lower-case words of a text, without punctuation.
pub(crate) fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// A file's own text, short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    format!("{short:?}{}", if short.len() < text.len() { "…" } else { "" })
}

/// "a, b, c and 5 more".
pub(crate) fn some_of(names: &[String]) -> String {
    match names.len() {
        ..=4 => names.join(", "),
        count => format!("{} and {} more", names[..3].join(", "), count - 3),
    }
}

/// Splits "Fp1 (uV)" or "Time [ms]" into the name and what is in the brackets.
pub(crate) fn bracketed(text: &str) -> Option<(&str, &str)> {
    let (name, inside) = text.trim().strip_suffix([')', ']', '）'])?.rsplit_once(['(', '[', '（'])?;
    Some((name.trim(), inside.trim()))
}

/// A spreadsheet's errors, such as `#DIV/0!` and `#N/A`, are cells and not comments.
pub(crate) fn is_comment(line: &str) -> bool {
    let word = line.trim_start().split([',', ';', '\t', ' ']).next().unwrap_or_default();
    let is_error = word == "#N/A" || word.len() > 3 && word.ends_with(['!', '?']) && word == word.to_uppercase();
    word.starts_with(['#', '%']) && !is_error
}
