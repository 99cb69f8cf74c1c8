use std::rc::Rc;

use engine::{Card, Opened, Reply, Request};
use leptos::{prelude::*, task::spawn_local};
use web_sys::{Blob, File};

use crate::browser::{Link, Palette, Workers};

/// A recording that the reader's worker has opened.
#[derive(Clone)]
pub struct Document {
    pub name: String,
    pub file: Blob,
    pub opened: Opened,
}

/// What can be laid over the page.
#[derive(Clone, Copy, PartialEq)]
pub enum Sheet {
    Card,
    Keys,
}

/// What outlives any one recording.
#[derive(Clone, Copy)]
pub struct Desk {
    pub workers: StoredValue<Workers, LocalStorage>,
    pub palette: ReadSignal<Palette>,
    pub document: RwSignal<Option<Document>, LocalStorage>,
    /// What went wrong last, until it is dismissed.
    pub notice: RwSignal<Option<String>>,
    pub making_example: RwSignal<bool>,
    pub sheet: RwSignal<Option<Sheet>>,
    pub card: RwSignal<Option<Card>>,
}

impl Desk {
    pub fn new() -> Self {
        Self {
            workers: StoredValue::new_local(Workers::start()),
            palette: Palette::watch(),
            document: RwSignal::new_local(None),
            notice: RwSignal::new(None),
            making_example: RwSignal::new(false),
            sheet: RwSignal::new(None),
            card: RwSignal::new(None),
        }
    }

    pub fn reader(self) -> Rc<Link> {
        self.workers.read_value().reader.clone()
    }

    /// Of several files, the first that is a recording is opened.
    pub fn open_any(self, files: Vec<File>) {
        spawn_local(async move {
            let mut first_fault = None;
            for file in &files {
                let Err(fault) = self.open(file.name(), file).await else {
                    let only = format!("Afterwave reads one recording at a time, and has opened “{}”.", file.name());
                    return self.notice.set((files.len() > 1).then_some(only));
                };
                first_fault.get_or_insert(format!("“{}” was not opened. {fault}", file.name()));
            }
            if first_fault.is_some() {
                self.notice.set(first_fault);
            }
        });
    }

    pub fn open_example(self) {
        self.making_example.set(true);
        spawn_local(async move {
            let opened = match self.reader().ask_with(&Request::MakeExample, None).await {
                Ok((_, file)) => {
                    self.open("Simulated example".into(), &file.expect("the example travels with its reply")).await
                }
                Err(fault) => Err(fault),
            };
            self.notice.set(opened.err());
            self.making_example.set(false);
        });
    }

    /// If it fails, the recording that was open stays open.
    async fn open(self, name: String, file: &Blob) -> Result<(), String> {
        if let (Reply::Opened(opened), _) = self.reader().ask_with(&Request::Open, Some(file)).await? {
            self.document.set(Some(Document { name, file: file.clone(), opened: *opened }));
        }
        Ok(())
    }

    pub fn show_card(self) {
        spawn_local(async move {
            match self.reader().ask(&Request::Card).await {
                Ok(Reply::Card(card)) => {
                    self.card.set(Some(card));
                    self.sheet.set(Some(Sheet::Card));
                }
                other => self.notice.set(other.err()),
            }
        });
    }
}
