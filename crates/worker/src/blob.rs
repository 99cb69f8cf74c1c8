//! A browser's `Blob` as a source of bytes, and as a place to put them.

use std::{any::Any, io, sync::Arc};

use js_sys::{Array, Uint8Array};
use recording::{ByteSource, Source, Spool};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

const NO_ROOM: &str = "the browser has no room to unpack it. Unpack it first, or convert it with `afterwave export`";

#[wasm_bindgen]
extern "C" {
    type Buffer;
    #[wasm_bindgen(method, catch)]
    fn transfer(this: &Buffer, length: u32) -> Result<JsValue, JsValue>;
}

/// Otherwise each worker holds tens of megabytes of these until the collector comes. An older browser waits for that.
fn free(buffer: &Buffer) {
    drop(buffer.transfer(0));
}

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
        let bytes = read().ok().filter(|bytes| bytes.byte_length() as usize == buffer.len());
        let gone = || io::Error::other("it may have been moved, changed or unplugged since it was chosen");
        let bytes = bytes.ok_or_else(gone)?;
        Uint8Array::new(&bytes).copy_to(buffer);
        free(bytes.unchecked_ref());
        Ok(())
    }
}

/// `None` if the browser has no room.
fn stored(bytes: &[u8]) -> Option<Blob> {
    let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))).ok()?;
    // A blob is stored in the background. Reading it waits for that, so that pieces do not pile up in the tab.
    let is_stored = bytes.is_empty() || BlobSource(blob.clone()).read_at(0, &mut [0]).is_ok();
    is_stored.then_some(blob)
}

/// The blob that a source is, or one with its bytes if those are in memory.
pub fn of(source: &Source) -> Option<Blob> {
    let source: &dyn Any = &**source;
    source
        .downcast_ref::<BlobSource>()
        .map(|source| source.0.clone())
        .or_else(|| stored(source.downcast_ref::<Vec<u8>>()?))
}

/// Browsers keep large blobs outside the tab, and on disk when memory runs short.
#[derive(Default)]
pub struct BlobSpool(Array);

impl io::Write for BlobSpool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(&stored(bytes).ok_or_else(|| io::Error::other(NO_ROOM))?.into());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Spool for BlobSpool {
    fn finish(self: Box<Self>) -> io::Result<Source> {
        Ok(Arc::new(BlobSource(Blob::new_with_blob_sequence(&self.0).map_err(|_| io::Error::other(NO_ROOM))?)))
    }
}
