use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// An encoding that the user has named, such as `windows-1250`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CodePage(&'static Encoding);

impl FromStr for CodePage {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Encoding::for_label_no_replacement(name.as_bytes());
        known.map(Self).ok_or("it must name an encoding, such as windows-1250 or shift_jis")
    }
}

/// A field of a binary file, which is too short to guess from: UTF-8 where the bytes allow it, and otherwise Western.
pub(crate) fn decode_field(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
    }
}

/// A whole text file, in whatever encoding it was saved.
pub fn decode_text(bytes: &[u8]) -> String {
    Decoded::new(bytes, None).text
}

pub(crate) struct Decoded {
    /// Every line ends in `\n` alone.
    pub text: String,
    pub encoding: &'static Encoding,
    guessed: bool,
}

impl Decoded {
    /// `bytes` may be only the beginning of a file. What the file marks outranks `named`.
    pub fn new(bytes: &[u8], named: Option<CodePage>) -> Self {
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| evident(bytes));
        let known = marked.or(named.map(|named| named.0));
        let encoding = known.unwrap_or_else(|| guess(bytes));
        let text = utf32(bytes).unwrap_or_else(|| encoding.decode_with_bom_removal(bytes).0.into_owned());
        // DOS ended a file with byte 26, and files that were joined keep their marks.
        let text = text.trim_end_matches(['\x1A', '\0']).replace('\u{feff}', "");
        Self { text: text.replace("\r\n", "\n").replace('\r', "\n"), encoding, guessed: known.is_none() }
    }

    pub fn warning(&self) -> Option<String> {
        if let Some(word) = self.text.split_whitespace().find(|word| word.contains(char::REPLACEMENT_CHARACTER)) {
            return Some(format!("Some bytes are not {}, as in {}.", self.encoding.name(), super::quoted(word)));
        }
        let example = self.text.split_whitespace().find(|word| !word.is_ascii()).filter(|_| self.guessed)?;
        Some(format!(
            "The text is not Unicode, and does not name its code page. Reading it as {}, which gives {}. If that is \
             wrong, save it as UTF-8.",
            self.encoding.name(),
            super::quoted(example)
        ))
    }

    pub fn is_text(&self) -> bool {
        let odd = |c: char| c.is_control() && !c.is_whitespace();
        self.text.chars().filter(|&c| odd(c)).count()
            <= self.text.len() / 500 + 2 * self.text.matches('\n').take(4).count()
    }
}

/// UTF-16 has a zero in every other byte of its digits, and other encodings are next to never valid UTF-8.
fn evident(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(2000)].as_chunks::<2>().0;
    let mostly = |zero: usize| 2 * pairs.iter().filter(|p| p[zero] == 0 && p[1 - zero] != 0).count() > pairs.len();
    match std::str::from_utf8(bytes) {
        _ if mostly(1) => Some(UTF_16LE),
        _ if mostly(0) => Some(UTF_16BE),
        Err(error) if error.error_len().is_some() || bytes.len() < 1000 => None,
        _ => Some(UTF_8),
    }
    .or_else(|| is_utf8_with_strays(bytes).then_some(UTF_8))
}

fn is_utf8_with_strays(bytes: &[u8]) -> bool {
    let count = |(sound, stray): (usize, usize), chunk: std::str::Utf8Chunk| {
        (sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), stray + chunk.invalid().len())
    };
    let (sound, stray) = bytes.utf8_chunks().fold((0, 0), count);
    sound >= 3 * stray
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let foreign = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in foreign.take(1000) {
        detector.feed(&line[..line.len().min(4000)], false);
    }
    detector.feed(b"\n", true);
    // Any other script comes in runs of bytes above 127. A lone µ or é is too little for the detector to go on.
    let letters =
        bytes.iter().filter(|&&byte| byte > 127 && !b"\xB5\xB0\xB1\x96\x97\x91\x92\x93\x94\xA0".contains(&byte));
    if letters.take(2).count() < 2 { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four))).collect()
}
