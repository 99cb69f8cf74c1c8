use std::io::Read;

use encoding_rs::{Decoder, Encoding};

use crate::{Error, limits};

const READ_BYTES: usize = 1 << 18;

/// The lines of a text that is too large to hold, whatever ends them.
pub(crate) struct Lines<R> {
    input: R,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    text: String,
    taken: usize,
    after_return: bool,
    number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, encoding: &'static Encoding) -> Self {
        let decoder = Some(encoding.new_decoder_with_bom_removal());
        Self { input, decoder, text: String::new(), taken: 0, after_return: false, number: 0 }
    }

    /// The next line and its number.
    pub fn next(&mut self) -> Result<Option<(u64, &str)>, Error> {
        loop {
            let rest = &self.text.as_bytes()[self.taken..];
            if !rest.is_empty() && std::mem::take(&mut self.after_return) && rest[0] == b'\n' {
                self.taken += 1;
                continue;
            }
            let length = match rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
                Some(length) => length,
                None if self.decoder.is_some() => {
                    self.refill()?;
                    continue;
                }
                None if rest.is_empty() => return Ok(None),
                None => rest.len(),
            };
            let line = self.taken..self.taken + length;
            self.after_return = rest.get(length) == Some(&b'\r');
            self.taken = (line.end + 1).min(self.text.len());
            self.number += 1;
            return Ok(Some((self.number, self.text[line].trim_end_matches(['\x1A', '\0']))));
        }
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.text.drain(..std::mem::take(&mut self.taken));
        if self.text.len() > limits::LINE_BYTES {
            return Err(Error::Limit(format!("line {} is longer than {} bytes", self.number + 1, limits::LINE_BYTES)));
        }
        let mut bytes = Vec::new();
        let is_last = (&mut self.input).take(READ_BYTES as u64).read_to_end(&mut bytes)? < READ_BYTES;
        if let Some(decoder) = &mut self.decoder {
            self.text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
            // There is room for all of it, and what is malformed has been replaced.
            let _ = decoder.decode_to_string(&bytes, &mut self.text, is_last);
        }
        self.decoder.take_if(|_| is_last);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_that_is_split_between_two_reads_counts_once() {
        let text = format!("{}\r\nb\rc\n\nd", "a".repeat(READ_BYTES - 1));
        let (mut lines, mut found) = (Lines::new(text.as_bytes(), encoding_rs::UTF_8), Vec::new());
        while let Some((number, line)) = lines.next().unwrap() {
            found.push((number, line.len()));
        }
        assert_eq!(found, [(1, READ_BYTES - 1), (2, 1), (3, 1), (4, 0), (5, 1)]);
    }
}
