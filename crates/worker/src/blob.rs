//! A browser's `Blob` as a source of bytes, and as a place to put them.

use std::io;

use js_sys::{Array, Uint8Array};
use recording::ByteSource;
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync};

pub struct BlobSource(pub Blob);

impl ByteSource for BlobSource {
    fn size(&self) -> u64 {
        self.0.size() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let read = || {
            let range = self.0.slice_with_f64_and_f64(offset as f64, (offset + buffer.len() as u64) as f64)?;
            FileReaderSync::new()?.read_as_array_buffer(&range)
        };
        let bytes =
            read().map(|bytes| Uint8Array::new(&bytes)).ok().filter(|bytes| bytes.length() as usize == buffer.len());
        let gone = || io::Error::other("it may have been moved, changed or unplugged since it was chosen");
        bytes.ok_or_else(gone)?.copy_to(buffer);
        Ok(())
    }
}

pub fn from_pieces(pieces: impl Iterator<Item = Vec<u8>>) -> Result<Blob, JsValue> {
    Blob::new_with_u8_array_sequence(&pieces.map(|piece| Uint8Array::from(&piece[..])).collect::<Array>())
}
