//! A browser's `Blob` as a source of bytes, and as a place to put them.

use std::{any::Any, io, sync::Arc};

use js_sys::{Array, ArrayBuffer, Uint8Array};
use recording::{ByteSource, Source, Spool};
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync, MessageChannel, MessagePort};

const NO_ROOM: &str = "the browser has no room to unpack it. Unpack it first, or convert it with `afterwave export`";

/// Chromium frees what was read only at a later collection, even if it is detached. A buffer that is sent away goes
/// at once, so it is sent to a port that nobody holds.
fn free(bytes: ArrayBuffer) {
    const FEWEST_BYTES: u32 = 8 << 10;
    thread_local! {
        static NOWHERE: Option<MessagePort> =
            MessageChannel::new().ok().inspect(|channel| channel.port2().close()).map(|channel| channel.port1());
    }
    if bytes.byte_length() >= FEWEST_BYTES {
        NOWHERE.with(|port| port.as_ref()?.post_message_with_transferable(&JsValue::NULL, &Array::of1(&bytes)).ok());
    }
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
        free(bytes);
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
