//! From files that the user has given to an open recording with its annotations.

use std::{
    path::{Path, PathBuf},
    rc::Rc,
};

use engine::{
    Attachment, Fault, Need, Overrides, PatientWords, Reply, Request, Times,
    catalog::{Catalog, Listed},
    personal,
    review::Review as Record,
};
use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::{Desk, Document, Library, Opening, Sheet};
use crate::{
    browser::files::{self, Given},
    layout::words,
};

/// A saved review or detector is looked for among no more files than this, so that a folder is not read twice.
const MOST_WITH_A_REVIEW: usize = 8;

/// What a file leaves open, and what to go on with once the user has answered.
#[derive(Clone)]
pub enum Question {
    Rate { opening: Opening, about: String },
    Times { given: Vec<Given>, paths: Vec<PathBuf>, about: String },
    Review { name: String, record: Record, is_foreign: bool },
}

fn not_opened(name: &str, why: &str) -> String {
    format!("“{name}” was not opened. {why}")
}

fn refusals(catalog: &Catalog) -> Option<String> {
    let ((path, why), rest) = catalog.others.split_first()?;
    let rest = if rest.is_empty() {
        String::new()
    } else {
        format!(" {} could not be used either.", words::count(rest.len(), "more file"))
    };
    Some(not_opened(&words::file_name(path), why) + &rest)
}

impl Desk {
    /// One recording is opened, several are listed, and annotation files go onto the recording that is open.
    pub fn receive(self, given: impl Future<Output = Result<Vec<Given>, String>> + 'static) {
        self.is_comparing.set_value(false);
        self.clerk.start(async move {
            self.clerk.say("Looking through the files".into());
            let sorted = async { self.sort(given.await?).await.map_err(|fault| fault.message) };
            if let Err(message) = sorted.await {
                self.notice.set(Some(message));
            }
        });
    }

    async fn sort(self, mut given: Vec<Given>) -> Result<(), Fault> {
        for index in 0..given.len().min(MOST_WITH_A_REVIEW) {
            if Record::is_in(&head_of(&given[index]).await) {
                self.early_review.set_value(Some(given.remove(index)));
                break;
            }
        }
        for index in 0..given.len().min(MOST_WITH_A_REVIEW) {
            if personal::Model::is_in(&head_of(&given[index]).await) {
                let Given { path, file } = given.remove(index);
                if let Some(review) = self.review.get_value().filter(|_| given.is_empty()) {
                    review.open_detector(file);
                    self.show(Sheet::Personal);
                } else {
                    self.early_detector.set_value(Some(file));
                    self.notice.set(Some(format!(
                        "“{}” is a personal detector. It will search the next recording that you open.",
                        words::file_name(&path)
                    )));
                }
                if given.is_empty() {
                    return Ok(());
                }
                break;
            }
        }
        if let Some(review) = self.early_review.get_value().filter(|_| given.is_empty()) {
            self.early_review.set_value(None);
            self.offer_review(&review).await;
            return Ok(());
        }
        let (paths, blobs) = files::split(&given);
        let (Reply::Listed(catalog), _) = self.clerk.ask(&Request::List { given: paths }, &blobs).await? else {
            return Ok(());
        };
        let is_folder = given.iter().any(|given| given.path.components().count() > 1);
        let unpaired = || given.iter().filter(|given| catalog.unpaired.contains(&given.path)).cloned();
        let recordings: Vec<Listed> = catalog.recordings().take(2).cloned().collect();
        self.notice.set(refusals(&catalog).filter(|_| recordings.is_empty() || recordings.len() == 1 && !is_folder));
        match &recordings[..] {
            [] if given.is_empty() => self.notice.set(Some("There are no files in that.".into())),
            [] if catalog.unpaired.is_empty() => {}
            [] if self.document.read_untracked().is_some() => {
                self.attach(given.clone(), catalog.unpaired.clone(), None).await
            }
            [] => {
                let name = words::file_name(&catalog.unpaired[0]);
                self.notice.set(Some(format!(
                    "“{name}” holds annotations. Open their recording, and they will be shown on it."
                )));
                self.early.write_value().extend(unpaired());
            }
            [only] if !is_folder || catalog.others.iter().all(|(path, _)| is_sidecar(path)) => {
                let mut opening = Opening::new(words::file_name(&only.path), &recordings, &given);
                opening.add_annotations(unpaired());
                self.load(opening).await;
            }
            _ => {
                self.library.set(Some(Rc::new(Library { catalog, given })));
                self.show(Sheet::Library);
            }
        }
        Ok(())
    }

    pub fn open(self, opening: Opening) {
        self.notice.set(None);
        self.sheet.set(None);
        self.clerk.start(self.load(opening));
    }

    pub fn open_example(self) {
        self.notice.set(None);
        self.clerk.start(async move {
            self.clerk.say("Simulating".into());
            match self.clerk.ask(&Request::Simulate { seconds: 20 * 60 }, &[]).await {
                Ok((_, files)) => {
                    let (name, mut listed) = ("Simulated example", Listed::default());
                    listed.path = name.into();
                    let given: Vec<Given> = files.into_iter().map(|file| Given { path: name.into(), file }).collect();
                    self.load(Opening::new(name.into(), &[listed], &given)).await;
                }
                Err(fault) => self.notice.set(Some(fault.message)),
            }
        });
    }

    /// If it fails, the recording that was open stays open.
    async fn load(self, mut opening: Opening) {
        self.clerk.say(format!("Opening {}", self.discreet(&opening.name)));
        match self.document_of(opening.clone(), false).await {
            Ok(_) if !self.may_leave() => {}
            Ok(document) => {
                self.lay_out(document);
                self.attachments.set(Vec::new());
                self.is_comparing.set_value(false);
                opening.add_annotations(std::mem::take(&mut *self.early.write_value()));
                self.attach(opening.given, opening.annotation_files, None).await;
                if let Some(review) = self.early_review.try_update_value(Option::take).flatten() {
                    self.offer_review(&review).await;
                }
            }
            Err(Fault { need: Some(Need::Rate), message, .. }) => {
                self.ask(Question::Rate { about: format!("“{}”: {message}", opening.name), opening });
            }
            Err(fault) => self.notice.set(Some(not_opened(&opening.name, &fault.message))),
        }
    }

    /// A file's name may well be the patient's.
    pub fn discreet(self, name: &str) -> String {
        if self.setting(|settings| settings.hide_patient) { "a file".into() } else { name.into() }
    }

    /// Messages put the names of files in quotation marks.
    pub fn discreet_message(self, message: &str) -> String {
        if self.setting(|settings| settings.hide_patient) { words::without_quoted(message) } else { message.into() }
    }

    /// Asks what to do with a saved review.
    async fn offer_review(self, given: &Given) {
        let (name, text) = (
            words::file_name(&given.path),
            JsFuture::from(given.file.text()).await.ok().and_then(|text| text.as_string()),
        );
        let Some(Document { opened, kept, .. }) = self.document.get_untracked() else {
            self.notice.set(Some(format!("“{name}” is a review. Open its recording, and it will be offered.")));
            return self.early_review.set_value(Some(given.clone()));
        };
        match Record::from_json(&text.unwrap_or_default(), &PatientWords::of(&opened.info)) {
            Ok(record) => {
                self.ask(Question::Review { is_foreign: record.recording != kept.record.recording, name, record })
            }
            Err(error) => self.notice.set(Some(format!("“{name}” {error}"))),
        }
    }

    pub fn add_attachment(self, attachment: Attachment, is_only_compared: bool) {
        self.only_compared.update(|names| {
            names.retain(|name| *name != attachment.name);
            names.extend(is_only_compared.then(|| attachment.name.clone()));
        });
        self.attachments.update(|attached| {
            attached.retain(|other| other.name != attachment.name);
            attached.push(attachment);
        });
    }

    /// `times` is the user's answer about the first of the files.
    async fn attach(self, given: Vec<Given>, paths: Vec<PathBuf>, mut times: Option<Times>) {
        let Some(info) = self.document.read_untracked().as_ref().map(|document| document.opened.info.clone()) else {
            return;
        };
        let (all, blobs) = files::split(&given);
        for (done, path) in paths.iter().enumerate() {
            let (name, mut overrides) = (words::file_name(path), Overrides::default());
            overrides.times = times.take();
            self.clerk.say(format!("Reading {name}"));
            let request =
                Request::Attach { given: all.clone(), path: path.clone(), overrides, to: info.clone().into() };
            match self.clerk.ask(&request, &blobs).await {
                Ok((Reply::Attached(attachment), _)) => self.add_attachment(attachment, self.is_comparing.get_value()),
                Ok(_) => {}
                Err(Fault { need: Some(Need::Times), message, .. }) => {
                    return self.ask(Question::Times {
                        about: format!("“{name}”: {message}"),
                        given,
                        paths: paths[done..].into(),
                    });
                }
                Err(fault) => self.notice.update(|notice| {
                    let earlier = notice.take().filter(|earlier| earlier.len() < 600).map(|earlier| earlier + " ");
                    *notice = Some(format!("{}“{name}” was not added. {}", earlier.unwrap_or_default(), fault.message));
                }),
            }
        }
    }

    fn ask(self, question: Question) {
        self.question.set(Some(question));
        self.show(Sheet::Question);
    }

    pub fn answer_times(self, given: Vec<Given>, paths: Vec<PathBuf>, times: Times) {
        self.sheet.set(None);
        self.clerk.start(self.attach(given, paths, Some(times)));
    }
}

async fn head_of(given: &Given) -> String {
    let Ok(head) = given.file.slice_with_i32_and_i32(0, 200) else { return String::new() };
    JsFuture::from(head.text()).await.ok().and_then(|text| text.as_string()).unwrap_or_default()
}

/// BIDS keeps these beside every recording.
fn is_sidecar(path: &Path) -> bool {
    path.extension().is_none_or(|ending| ["json", "tsv", "md"].iter().any(|known| ending == *known))
}
