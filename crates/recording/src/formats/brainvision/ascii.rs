//! Samples as text. One line may hold a whole channel, so this goes by words and not by lines.

use std::io::{BufReader, Read};

use super::ini::Ini;
use crate::{
    Error, Source,
    formats::Input,
    text::{self, number},
};

const LONGEST_WORD: usize = 200;

/// The numbers as `f32`, in the order that they have in the file.
pub(super) fn unpack(input: &Input, ini: &Ini, channels: usize, is_vectorized: bool) -> Result<Source, Error> {
    let skipped = |key: &str| ini.get("ascii infos", key).and_then(|count| count.parse::<u64>().ok()).unwrap_or(0);
    let (skipped_lines, skipped_columns) = (skipped("skiplines"), skipped("skipcolumns"));
    let mut width = (!is_vectorized).then_some(channels as u64);
    let (mut spool, mut word) = (input.spool()?, Vec::new());
    let (mut line, mut column, mut rows, mut last) = (1_u64, 0_u64, 0, 0);
    for byte in BufReader::new(input.stream().chain(&b"\n"[..])).bytes() {
        let byte = byte?;
        if !byte.is_ascii_whitespace() {
            word.extend((word.len() < LONGEST_WORD).then_some(byte));
        } else if !word.is_empty() {
            column += 1;
            if line > skipped_lines && column > skipped_columns {
                let cell = text::decode_field(word.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&word));
                let value = number::plain(&cell).or(cell.eq_ignore_ascii_case("nan").then_some(0.0));
                let fault =
                    || Error::Samples(format!("line {line} has {}, which is not a number", text::quoted(&cell)));
                spool.push(value.ok_or_else(fault)? as f32)?;
            }
            word.clear();
        }
        if byte == b'\r' || (byte == b'\n' && last != b'\r') {
            if line > skipped_lines && column > 0 {
                let values = column.saturating_sub(skipped_columns);
                let expected = *width.get_or_insert(values);
                if values != expected {
                    return Err(Error::Samples(format!(
                        "line {line} has {values} values, where {expected} are needed"
                    )));
                }
                rows += 1_u64;
            }
            (line, column) = (line + 1, 0);
        }
        last = byte;
    }
    if is_vectorized && rows != channels as u64 {
        return Err(Error::Samples(format!("there are {rows} lines of them, for {channels} channels")));
    }
    spool.finish()
}
