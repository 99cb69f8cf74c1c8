use std::rc::Rc;

use engine::{Attachment, Card, Opened, Reply, Request, catalog::Catalog};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use super::{Clerk, Kept, Opening, Question, Review, Searched, Storage};
use crate::{
    browser::{Address, Link, Palette, Workers, files::Given},
    layout::settings::{Settings, Theme},
};

/// A recording that is open.
#[derive(Clone)]
pub struct Document {
    pub name: String,
    /// What a worker needs to take it up.
    pub handle: Vec<Blob>,
    pub opened: Opened,
    /// The version of the model that analyses it.
    pub model: String,
    pub kept: Kept,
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
    Guide,
    LabGuide,
    Privacy,
    Library,
    Details,
    Export,
    Question,
    Leads,
    Montages,
    Trends,
    Settings,
    Report,
    Quality,
    Personal,
}

/// What outlives any one recording.
#[derive(Clone, Copy)]
pub struct Desk {
    pub workers: StoredValue<Workers, LocalStorage>,
    pub clerk: Clerk,
    /// It learns personal detectors, and searches with them.
    pub tutor: Clerk,
    pub searched: RwSignal<Vec<Searched>, LocalStorage>,
    /// The file of one that came before its recording.
    pub early_detector: StoredValue<Option<Blob>, LocalStorage>,
    pub storage: Storage,
    pub palette: Memo<Palette>,
    pub document: RwSignal<Option<Document>, LocalStorage>,
    /// Of the document, once its room has been laid out.
    pub review: StoredValue<Option<Review>>,
    /// They stay when the document is opened again with a correction.
    pub attachments: RwSignal<Vec<Attachment>>,
    /// The names of those that are another reader's, and so are no part of the recording's annotations.
    pub only_compared: RwSignal<Vec<String>>,
    /// Whether the files that were given last are another reader's.
    pub is_comparing: StoredValue<bool>,
    pub library: RwSignal<Option<Rc<Library>>, LocalStorage>,
    /// Annotation files that came before their recording.
    pub early: StoredValue<Vec<Given>, LocalStorage>,
    pub early_review: StoredValue<Option<Given>, LocalStorage>,
    pub question: RwSignal<Option<Question>, LocalStorage>,
    /// The rate that the user gave last, since a folder's files tend to share one.
    pub last_rate: StoredValue<Option<f64>>,
    /// What went wrong last, until it is dismissed.
    pub notice: RwSignal<Option<String>>,
    pub sheet: RwSignal<Option<Sheet>>,
    pub card: RwSignal<Option<Card>>,
    pub address: Address,
}

impl Desk {
    pub fn new() -> Self {
        let (workers, storage, sheet) = (Workers::start(), Storage::new(), RwSignal::new(None));
        // The report is shown as it will be printed.
        let theme =
            move || if sheet.get() == Some(Sheet::Report) { Theme::Light } else { storage.settings().read().theme };
        let desk = Self {
            clerk: Clerk::new(workers.clerk.clone()),
            tutor: Clerk::new(Link::idle()),
            searched: RwSignal::new_local(Vec::new()),
            early_detector: StoredValue::new_local(None),
            workers: StoredValue::new_local(workers),
            storage,
            palette: Palette::watch(Signal::derive(theme)),
            document: RwSignal::new_local(None),
            attachments: RwSignal::default(),
            only_compared: RwSignal::default(),
            is_comparing: StoredValue::new(false),
            review: StoredValue::new(None),
            library: RwSignal::new_local(None),
            early: StoredValue::new_local(Vec::new()),
            early_review: StoredValue::new_local(None),
            question: RwSignal::new_local(None),
            last_rate: StoredValue::new(None),
            notice: RwSignal::new(None),
            sheet,
            card: RwSignal::new(None),
            address: Address::watch(),
        };
        spawn_local(async move {
            desk.rehearse().await;
        });
        desk
    }

    pub fn reader(self) -> Rc<Link> {
        self.workers.read_value().reader.clone()
    }

    pub fn setting<T>(self, read: impl FnOnce(&Settings) -> T) -> T {
        read(&self.storage.settings().read())
    }

    pub fn toggle(self, setting: fn(&mut Settings) -> &mut bool) {
        self.storage.change_settings(|settings| *setting(settings) ^= true);
    }

    pub fn show(self, sheet: Sheet) {
        self.sheet.set(Some(sheet));
    }

    /// `request` asks for one.
    pub fn show_card(self, request: Request) {
        self.show_card_of(request, Vec::new());
    }

    pub fn show_card_of(self, request: Request, files: Vec<Blob>) {
        spawn_local(async move {
            match self.reader().ask_with(&request, &files).await {
                Ok((Reply::Card(card), _)) => {
                    self.card.set(Some(card));
                    self.show(Sheet::Card);
                }
                other => self.notice.set(other.err().map(|fault| fault.message)),
            }
        });
    }
}
