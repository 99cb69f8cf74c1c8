//! From files that the user has given to an open recording with its annotations.

use std::{
    collections::{BTreeSet, HashSet},
    path::{Path, PathBuf},
    rc::Rc,
};

use engine::{
    Fault, Need, Overrides, Reply, Request, Times,
    catalog::{Catalog, Listed},
};

use leptos::prelude::*;

use super::{Desk, Document, Library, Sheet};
use crate::{
    browser::files::{self, Given},
    layout::{view::View, words},
};

/// A recording, or the files of a study, about to be opened.
#[derive(Clone)]
pub struct Opening {
    name: String,
    given: Vec<Given>,
    paths: Vec<PathBuf>,
    annotation_files: Vec<PathBuf>,
    pub overrides: Overrides,
}

/// What a file leaves open, and what to go on with once the user has answered.
#[derive(Clone)]
pub enum Question {
    Rate { opening: Opening, about: String },
    Times { given: Vec<Given>, paths: Vec<PathBuf>, about: String },
}

impl Opening {
    pub fn new(name: String, listed: &[Listed], given: &[Given]) -> Self {
        let paths: Vec<PathBuf> = listed.iter().map(|listed| listed.path.clone()).collect();
        let annotation_files: BTreeSet<PathBuf> =
            listed.iter().flat_map(|listed| listed.annotation_files.clone()).collect();
        // A header's other files lie beside it.
        let folders: HashSet<_> = paths.iter().chain(&annotation_files).map(|path| path.parent()).collect();
        let given = given.iter().filter(|given| folders.contains(&given.path.parent())).cloned().collect();
        Self { name, given, paths, annotation_files: Vec::from_iter(annotation_files), overrides: Overrides::default() }
    }

    fn add_annotations(&mut self, files: impl IntoIterator<Item = Given>) {
        for file in files {
            self.annotation_files.push(file.path.clone());
            self.given.push(file);
        }
    }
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
        self.clerk.start(async move {
            self.clerk.say("Looking through the files".into());
            let sorted = async { self.sort(given.await?).await.map_err(|fault| fault.message) };
            if let Err(message) = sorted.await {
                self.notice.set(Some(message));
            }
        });
    }

    async fn sort(self, given: Vec<Given>) -> Result<(), Fault> {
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
                self.load(opening, false).await;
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
        self.clerk.start(self.load(opening, false));
    }

    pub fn open_example(self) {
        self.notice.set(None);
        self.clerk.start(async move {
            self.clerk.say("Simulating".into());
            match self.clerk.ask(&Request::MakeExample, &[]).await {
                Ok((_, files)) => {
                    let (name, mut listed) = ("Simulated example", Listed::default());
                    listed.path = name.into();
                    let given: Vec<Given> = files.into_iter().map(|file| Given { path: name.into(), file }).collect();
                    self.load(Opening::new(name.into(), &[listed], &given), false).await;
                }
                Err(fault) => self.notice.set(Some(fault.message)),
            }
        });
    }

    /// If it fails, the recording that was open stays open. With `again`, the attachments that it has are kept.
    async fn load(self, mut opening: Opening, again: bool) {
        self.clerk.say(format!("Opening {}", opening.name));
        let ((given, blobs), paths) = (files::split(&opening.given), opening.paths.clone());
        let request = Request::Open { given, paths, overrides: opening.overrides.clone() };
        match self.clerk.ask(&request, &blobs).await {
            Ok(answer) => {
                self.lay_out(answer, opening.clone());
                self.view.set(View::default());
                if !again {
                    self.attachments.set(Vec::new());
                    opening.add_annotations(std::mem::take(&mut *self.early.write_value()));
                    self.attach(opening.given, opening.annotation_files, None).await;
                }
            }
            Err(Fault { need: Some(Need::Rate), message, .. }) => {
                self.ask(Question::Rate { about: format!("“{}”: {message}", opening.name), opening });
            }
            Err(fault) => self.notice.set(Some(not_opened(&opening.name, &fault.message))),
        }
    }

    fn lay_out(self, (reply, handle): (Reply, Vec<web_sys::Blob>), opening: Opening) {
        if let Reply::Opened(opened) = reply {
            self.reader().tell(&Request::TakeUp, &handle);
            self.sheet.set(None);
            self.document.set(Some(Document { name: opening.name.clone(), handle, opened: *opened, opening }));
        }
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
                Ok((Reply::Attached(attachment), _)) => self.attachments.update(|attached| {
                    attached.retain(|other| other.name != attachment.name);
                    attached.push(attachment);
                }),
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

    pub fn correct_rate(self, rate: f64) {
        if let Some(Document { mut opening, .. }) = self.document.get_untracked() {
            opening.overrides.rate = Some(rate);
            self.clerk.start(self.load(opening, true));
        }
    }

    pub fn correct_unit(self, unit: String) {
        let Some(Document { handle, mut opening, .. }) = self.document.get_untracked() else { return };
        opening.overrides.unit = Some(unit.clone());
        self.clerk.start(async move {
            match self.clerk.ask(&Request::CorrectUnit(unit), &handle).await {
                Ok(answer) => self.lay_out(answer, opening),
                Err(fault) => self.notice.set(Some(fault.message)),
            }
        });
    }
}

/// BIDS keeps these beside every recording.
fn is_sidecar(path: &Path) -> bool {
    path.extension().is_none_or(|ending| ["json", "tsv", "md"].iter().any(|known| ending == *known))
}
