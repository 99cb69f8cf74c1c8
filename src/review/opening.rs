//! Opening a recording as a document, and opening it again with a corrected unit or rate.

use std::{
    collections::{BTreeSet, HashSet},
    path::PathBuf,
};

use engine::{Fault, Overrides, PatientWords, Reply, Request, catalog::Listed, review::Item};
use leptos::prelude::*;
use web_sys::Blob;

use super::{
    Desk, Document, Kept, Review,
    judging::{RATE, UNIT},
};
use crate::{
    browser::files::{self, Given},
    layout::gain,
};

/// A recording, or the files of a study, about to be opened.
#[derive(Clone)]
pub struct Opening {
    pub name: String,
    pub given: Vec<Given>,
    pub(super) paths: Vec<PathBuf>,
    pub(super) annotation_files: Vec<PathBuf>,
    pub overrides: Overrides,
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

    pub(super) fn add_annotations(&mut self, files: impl IntoIterator<Item = Given>) {
        for file in files {
            self.annotation_files.push(file.path.clone());
            self.given.push(file);
        }
    }
}

impl Desk {
    /// With the corrections that were made to it on an earlier visit. With `again`, it keeps the review that is open.
    pub(super) async fn document_of(self, mut opening: Opening, again: bool) -> Result<Document, Fault> {
        loop {
            let ((given, blobs), paths) = (files::split(&opening.given), opening.paths.clone());
            let answer =
                self.clerk.ask(&Request::Open { given, paths, overrides: opening.overrides.clone() }, &blobs).await?;
            let document = self.document_from(answer, opening.clone(), again).await?;
            let Overrides { rate, unit, .. } = &mut opening.overrides;
            if let (Some(Item::Rate(kept)), None) = (document.kept.record.get(RATE), &rate) {
                *rate = Some(*kept);
            } else if let (Some(Item::Unit(kept)), None) = (document.kept.record.get(UNIT), &unit) {
                return self.in_unit(document.clone(), kept.clone(), again).await;
            } else {
                return Ok(document);
            }
        }
    }

    async fn in_unit(
        self,
        Document { handle, mut opening, .. }: Document,
        unit: String,
        again: bool,
    ) -> Result<Document, Fault> {
        opening.overrides.unit = Some(unit.clone());
        self.document_from(self.clerk.ask(&Request::CorrectUnit(unit), &handle).await?, opening, again).await
    }

    async fn document_from(
        self,
        (reply, handle): (Reply, Vec<Blob>),
        opening: Opening,
        again: bool,
    ) -> Result<Document, Fault> {
        let Reply::Opened { opened, fingerprint, model } = reply else {
            return Err("The worker gave no recording.".into());
        };
        let kept = match self.review.get_value().filter(|_| again) {
            Some(review) => untrack(|| Kept {
                record: review.ledger.record.get(),
                place: Some(review.place()),
                trouble: review.ledger.trouble.get(),
            }),
            None => self.storage.kept(&fingerprint, &PatientWords::of(&opened.info)).await,
        };
        Ok(Document { name: opening.name.clone(), handle, opened: *opened, model, kept, opening })
    }

    pub(super) fn may_leave(self) -> bool {
        let question = "The open review could not be stored, and has not been downloaded. Leave it?";
        self.review
            .get_value()
            .is_none_or(|review| !review.ledger.is_at_risk() || window().confirm_with_message(question) == Ok(true))
    }

    pub(super) fn lay_out(self, document: Document) {
        self.reader().tell(&Request::TakeUp { bad: Vec::new() }, &document.handle);
        self.sheet.set(None);
        self.document.set(Some(document));
    }

    pub fn correct_rate(self, rate: f64) {
        if let Some((Document { mut opening, .. }, review)) = self.document.get_untracked().zip(self.review.get_value())
        {
            opening.overrides.rate = Some(rate);
            self.clerk.start(async move {
                self.clerk.say("Opening".into());
                match self.document_of(opening, true).await {
                    Ok(document) => self.lay_out_corrected(document, review, RATE, Item::Rate(rate)),
                    Err(fault) => self.notice.set(Some(fault.message)),
                }
            });
        }
    }

    pub fn correct_unit(self, unit: String) {
        let Some((document, review)) = self.document.get_untracked().zip(self.review.get_value()) else { return };
        self.clerk.start(async move {
            match self.in_unit(document, unit.clone(), true).await {
                Ok(mut document) => {
                    document.kept.place.iter_mut().for_each(|place| place.uv_per_mm = Some(gain::USUAL_UV_PER_MM));
                    self.lay_out_corrected(document, review, UNIT, Item::Unit(unit));
                }
                Err(fault) => self.notice.set(Some(fault.message)),
            }
        });
    }

    /// A correction is kept only once it has worked.
    fn lay_out_corrected(self, mut document: Document, review: Review, name: &str, correction: Item) {
        review.ledger.set_for_good(name, Some(correction));
        document.kept.record = review.ledger.record.get_untracked();
        self.lay_out(document);
    }
}
