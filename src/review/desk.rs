use std::rc::Rc;

use engine::{Attachment, Card, Opened, Reply, Request, catalog::Catalog};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{Clerk, Opening, Question};
use crate::{
    browser::{Link, Palette, Workers, files::Given},
    layout::view::View,
};

/// A recording that is open.
#[derive(Clone)]
pub struct Document {
    pub name: String,
    /// What a worker needs to take it up.
    pub handle: Vec<Blob>,
    pub opened: Opened,
    /// How it was opened, to do so again with another rate.
    pub opening: Opening,
}

/// What a folder, or several files, turned out to hold.
pub struct Library {
    pub catalog: Catalog,
    pub given: Vec<Given>,
}

/// What can be laid over the page.
#[derive(Clone, Copy, PartialEq)]
pub enum Sheet {
    Card,
    Keys,
    Library,
    Details,
    Export,
    Question,
}

/// What outlives any one recording.
#[derive(Clone, Copy)]
pub struct Desk {
    pub workers: StoredValue<Workers, LocalStorage>,
    pub clerk: Clerk,
    pub palette: ReadSignal<Palette>,
    pub document: RwSignal<Option<Document>, LocalStorage>,
    /// These two stay when the document is opened again with a correction.
    pub attachments: RwSignal<Vec<Attachment>>,
    pub view: RwSignal<View>,
    pub library: RwSignal<Option<Rc<Library>>, LocalStorage>,
    /// Annotation files that came before their recording.
    pub early: StoredValue<Vec<Given>, LocalStorage>,
    pub question: RwSignal<Option<Question>, LocalStorage>,
    /// The rate that the user gave last, since a folder's files tend to share one.
    pub last_rate: StoredValue<Option<f64>>,
    /// What went wrong last, until it is dismissed.
    pub notice: RwSignal<Option<String>>,
    pub sheet: RwSignal<Option<Sheet>>,
    pub card: RwSignal<Option<Card>>,
}

impl Desk {
    pub fn new() -> Self {
        let workers = Workers::start();
        Self {
            clerk: Clerk::new(workers.clerk.clone()),
            workers: StoredValue::new_local(workers),
            palette: Palette::watch(),
            document: RwSignal::new_local(None),
            attachments: RwSignal::default(),
            view: RwSignal::default(),
            library: RwSignal::new_local(None),
            early: StoredValue::new_local(Vec::new()),
            question: RwSignal::new_local(None),
            last_rate: StoredValue::new(None),
            notice: RwSignal::new(None),
            sheet: RwSignal::new(None),
            card: RwSignal::new(None),
        }
    }

    pub fn reader(self) -> Rc<Link> {
        self.workers.read_value().reader.clone()
    }

    pub fn show(self, sheet: Sheet) {
        self.sheet.set(Some(sheet));
    }

    pub fn show_card(self) {
        spawn_local(async move {
            match self.reader().ask(&Request::Card).await {
                Ok(Reply::Card(card)) => {
                    self.card.set(Some(card));
                    self.show(Sheet::Card);
                }
                other => self.notice.set(other.err().map(|fault| fault.message)),
            }
        });
    }
}
