//! Files that the user has chosen or dropped, with their paths within any folder.

use std::path::PathBuf;

use js_sys::{Array, Function, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

/// This also ends a loop of links.
const DEEPEST: usize = 12;

#[derive(Clone)]
pub struct Given {
    pub path: PathBuf,
    pub file: Blob,
}

/// As they travel in a request.
pub fn split(given: &[Given]) -> (Vec<PathBuf>, Vec<Blob>) {
    given.iter().map(|given| (given.path.clone(), given.file.clone())).unzip()
}

pub fn chosen(list: Option<FileList>) -> Vec<Given> {
    let given = |file: File| {
        let within = Reflect::get(&file, &"webkitRelativePath".into()).ok().and_then(|path| path.as_string());
        let path = within.filter(|path| !path.is_empty());
        let is_hidden = path.as_ref().is_some_and(|path| path.contains("/."));
        (!is_hidden).then(|| Given { path: path.unwrap_or_else(|| file.name()).into(), file: file.into() })
    };
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|index| given(list.get(index)?)).collect())
}

/// A drop can be looked into only while its event lasts, so that is done before anything is awaited.
pub fn dropped(data: &DataTransfer) -> impl Future<Output = Result<Vec<Given>, String>> + use<> {
    let items = data.items();
    let entries: Vec<FileSystemEntry> =
        (0..items.length()).filter_map(|index| items.get(index)?.webkit_get_as_entry().ok()?).collect();
    let plain = chosen(data.files());
    async move {
        if !entries.iter().any(FileSystemEntry::is_directory) {
            return Ok(plain);
        }
        let (mut waiting, mut given) = (entries, Vec::new());
        while let Some(entry) = waiting.pop() {
            let path = PathBuf::from(entry.full_path().trim_start_matches('/'));
            let unreadable = |_| format!("The browser could not read “{}”. Try “Choose a folder”.", path.display());
            if entry.is_file() {
                let file = called_back(|done, failed| {
                    entry.unchecked_ref::<FileSystemFileEntry>().file_with_callback_and_callback(done, failed);
                });
                given.push(Given { file: file.await.map_err(unreadable)?.into(), path });
            } else if path.components().count() <= DEEPEST {
                waiting.extend(within(entry.unchecked_ref()).await.map_err(unreadable)?);
            }
        }
        Ok(given)
    }
}

fn called_back(start: impl Fn(&Function, &Function)) -> JsFuture {
    Promise::new(&mut |done, failed| start(&done, &failed)).into()
}

/// Without the hidden ones. A browser gives a folder's entries some at a time.
async fn within(folder: &FileSystemDirectoryEntry) -> Result<Vec<FileSystemEntry>, JsValue> {
    let (reader, mut entries) = (folder.create_reader(), Vec::new());
    loop {
        let read = |done: &Function, failed: &Function| {
            if let Err(error) = reader.read_entries_with_callback_and_callback(done, failed) {
                drop(failed.call1(&JsValue::NULL, &error));
            }
        };
        let some = Array::from(&called_back(read).await?);
        if some.length() == 0 {
            return Ok(entries);
        }
        entries.extend(some.into_iter().map(FileSystemEntry::from).filter(|entry| !entry.name().starts_with('.')));
    }
}
