//! A patient's own detector: learning it, and searching this and their other recordings with it.

use engine::{
    Annotation, Fault, Finding, Overrides, Reply, Request, Scores,
    catalog::Listed,
    personal::{self, About, Request as Ask},
    review::{Answer, Review as Record},
};
use js_sys::{Array, Date};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::{Desk, Document, Opening, Review};
use crate::{browser::files, layout::words};

const UNEXPECTED: &str = "A worker gave the wrong kind of answer.";

#[derive(Clone)]
pub struct Detector {
    pub key: String,
    pub about: About,
    pub file: Blob,
}

/// What a detector made of another of the patient's recordings.
#[derive(Clone)]
pub struct Searched {
    pub key: String,
    pub opening: Opening,
    pub outcome: String,
}

#[derive(Clone, Copy)]
pub struct Personal {
    pub detector: RwSignal<Option<Detector>, LocalStorage>,
    /// Once this recording has been searched.
    pub scores: RwSignal<Option<Vec<Scores>>>,
    pub troubles: RwSignal<Vec<String>>,
    /// The key and the name of each that the browser keeps.
    pub kept: RwSignal<Vec<(String, String)>>,
}

impl Personal {
    pub fn new() -> Self {
        Self {
            detector: RwSignal::new_local(None),
            scores: RwSignal::default(),
            troubles: RwSignal::default(),
            kept: RwSignal::default(),
        }
    }

    pub fn findings(self, threshold: f64) -> Vec<Finding> {
        self.scores.read().as_ref().map_or(Vec::new(), |scores| personal::findings(scores, threshold))
    }
}

/// What stands, and what was rejected.
fn judged(record: &Record) -> Vec<Annotation> {
    let rejected = record.candidates(&[]).into_iter().filter(|found| found.answer == Some(Answer::No));
    record.annotations().into_iter().chain(rejected.map(|found| found.event().annotation)).collect()
}

impl Desk {
    /// Those that the folder has of the same person, and that are no part of what is open.
    pub fn other_recordings(self) -> Vec<Opening> {
        let (Some(library), Some(document)) = (self.library.get(), self.document.get()) else { return Vec::new() };
        let is_open = |listed: &Listed| document.opening.paths.contains(&listed.path);
        // A file of the same name may have been opened since.
        let is_from_it =
            library.given.iter().any(|given| document.opening.given.iter().any(|own| own.file == given.file));
        let person = library.catalog.people.iter().find(|person| is_from_it && person.recordings.iter().any(is_open));
        let others = person.into_iter().flat_map(|person| &person.recordings).filter(|listed| !is_open(listed));
        others
            .map(|listed| Opening::new(words::file_name(&listed.path), std::slice::from_ref(listed), &library.given))
            .collect()
    }

    async fn ask_about(
        self,
        document: &Document,
        bad: Vec<String>,
        request: Ask,
        files: &[Blob],
    ) -> Result<(Reply, Vec<Blob>), Fault> {
        self.tutor.ask(&Request::TakeUp { bad }, &document.handle).await?;
        self.tutor.ask(&Request::Personal(request), files).await
    }

    async fn evidence_of(self, opening: Opening, leads: Vec<String>) -> Result<Vec<Blob>, Fault> {
        let document = self.document_of(opening.clone(), false).await?;
        let (mut annotations, (given, blobs)) = (judged(&document.kept.record), files::split(&opening.given));
        for path in opening.annotation_files {
            let request = Request::Attach {
                given: given.clone(),
                path,
                overrides: Overrides::default(),
                to: document.opened.info.clone().into(),
            };
            if let (Reply::Attached(attachment), _) = self.tutor.ask(&request, &blobs).await? {
                annotations.extend(attachment.annotations);
            }
        }
        Ok(self
            .ask_about(&document, document.kept.record.bad_electrodes(), Ask::Gather { leads, annotations }, &[])
            .await?
            .1)
    }

    async fn scores_of(self, document: &Document, bad: Vec<String>, detector: &Detector) -> Result<Vec<Scores>, Fault> {
        match self.ask_about(document, bad, Ask::Search, std::slice::from_ref(&detector.file)).await?.0 {
            Reply::Scores(scores) => Ok(scores),
            _ => Err(UNEXPECTED.into()),
        }
    }
}

impl Review {
    fn document(self) -> Result<Document, Fault> {
        self.desk.document.get_untracked().ok_or("No recording is open.".into())
    }

    fn fingerprint(self) -> String {
        self.ledger.record.read_untracked().recording.clone()
    }

    fn tutor(self, work: impl Future<Output = Result<(), Fault>> + 'static) {
        self.personal.troubles.set(Vec::new());
        self.desk.tutor.start(async move {
            if let Err(fault) = work.await {
                self.personal.troubles.try_update(|troubles| troubles.push(fault.message));
            }
        });
    }

    /// Takes up the detector that came with the recording, or that it had before, and follows the bad electrodes.
    pub fn keep_personal(self) {
        let (storage, fingerprint) = (self.desk.storage, self.fingerprint());
        match self.desk.early_detector.try_update_value(Option::take).flatten() {
            Some(file) => self.open_detector(file),
            None => spawn_local(async move {
                if let Some(key) =
                    storage.model_for(&fingerprint).await.filter(|_| self.bad.try_get_untracked().is_some())
                {
                    self.use_detector(key);
                }
            }),
        }
        Effect::watch(move || self.bad.get(), move |_, _, _| self.tutor(self.search()), false);
        self.list_detectors();
        on_cleanup(move || self.desk.tutor.cancel());
    }

    pub fn list_detectors(self) {
        spawn_local(async move { drop(self.personal.kept.try_set(self.desk.storage.models().await)) });
    }

    /// Findings that nobody has answered may be seizures, so they are no examples of anything.
    pub fn taught(self) -> Vec<Annotation> {
        let candidates = self.candidates.read();
        let open = candidates.iter().filter(|found| found.answer.is_none());
        let open = open.map(|found| Annotation::new(found.span.onset, Some(found.span.duration), "seizure?"));
        [judged(&self.ledger.record.read()), open.collect(), self.analysis.read().annotations().into()].concat()
    }

    /// A detector that is in use keeps what it has learned from other recordings.
    pub fn learn_patient(self, with_others: bool) {
        let is_stranger = self
            .personal
            .detector
            .read_untracked()
            .as_ref()
            .is_some_and(|own| !own.about.recordings.contains(&self.fingerprint()));
        let question = "The detector in use has learned from other recordings, and this one will be added to those. Is it of the same patient?";
        if is_stranger && window().confirm_with_message(question) != Ok(true) {
            return;
        }
        self.tutor(async move {
            let (desk, earlier) = (self.desk, self.personal.detector.get_untracked());
            let leads = earlier.as_ref().map_or_else(
                || self.analysis.read_untracked().plan().lead_names.clone(),
                |own| own.about.leads.clone(),
            );
            desk.tutor.say("Measuring this recording".into());
            let request = Ask::Gather { leads: leads.clone(), annotations: untrack(|| self.taught()) };
            let mut files = desk.ask_about(&self.document()?, self.bad.get_untracked(), request, &[]).await?.1;
            for opening in untrack(|| desk.other_recordings()).into_iter().filter(|_| with_others) {
                let name = opening.name.clone();
                desk.tutor.say(format!("Measuring {}", desk.discreet(&name)));
                match desk.evidence_of(opening, leads.clone()).await {
                    Ok(evidence) => files.extend(evidence),
                    Err(fault) => {
                        self.personal.troubles.write().push(format!("“{name}” was not learned from. {}", fault.message))
                    }
                }
            }
            desk.tutor.say("Learning".into());
            files.splice(..0, earlier.iter().map(|own| own.file.clone()));
            let (Reply::Personal(about), mut files) =
                desk.tutor.ask(&Request::Personal(Ask::Learn { leads }), &files).await?
            else {
                return Err(UNEXPECTED.into());
            };
            let key = earlier.map_or(format!("{} {}", Date::now(), about.version), |own| own.key);
            self.adopt(Detector { key, about, file: files.pop().ok_or(UNEXPECTED)? }, true).await?;
            self.search_others().await
        });
    }

    async fn described(self, key: Option<String>, file: Blob) -> Result<Detector, Fault> {
        match self.desk.tutor.ask(&Request::Personal(Ask::Describe), std::slice::from_ref(&file)).await?.0 {
            Reply::Personal(about) => {
                Ok(Detector { key: key.unwrap_or(format!("file {}", about.version)), about, file })
            }
            _ => Err(UNEXPECTED.into()),
        }
    }

    pub fn open_detector(self, file: Blob) {
        self.tutor(async move { self.adopt(self.described(None, file).await?, true).await });
    }

    /// One that has been deleted is passed over.
    pub fn use_detector(self, key: String) {
        self.tutor(async move {
            let Some(json) = self.desk.storage.model(&key).await else { return Ok(()) };
            let file = Blob::new_with_str_sequence(&Array::of1(&json.into())).map_err(|_| UNEXPECTED)?;
            self.adopt(self.described(Some(key), file).await?, false).await
        });
    }

    pub fn drop_detector(self) {
        self.desk.storage.use_model(&self.fingerprint(), "");
        self.personal.detector.set(None);
        self.tutor(self.search());
    }

    async fn adopt(self, detector: Detector, is_new: bool) -> Result<(), Fault> {
        let (storage, Detector { key, about, file }) = (self.desk.storage, detector.clone());
        self.personal.detector.set(Some(detector));
        let store = async {
            let json = JsFuture::from(file.text())
                .await
                .ok()
                .and_then(|text| text.as_string())
                .ok_or("it could not be read")?;
            storage.save_model(&key, &json).await?;
            if storage.models().await.iter().all(|kept| kept.0 != key) {
                let now = String::from(Date::new_0().to_locale_string("sv-SE", &Default::default()));
                storage.name_model(&key, &format!("Detector of {now}")).await?;
            }
            Ok::<(), &str>(())
        };
        if is_new && let Err(why) = store.await {
            self.personal.troubles.write().push(format!("The detector is not stored, since {why}. Save it as a file."));
        }
        about
            .recordings
            .iter()
            .filter(|_| is_new)
            .chain([&self.fingerprint()])
            .for_each(|fingerprint| storage.use_model(fingerprint, &key));
        self.list_detectors();
        self.search().await
    }

    async fn search(self) -> Result<(), Fault> {
        self.personal.scores.set(None);
        if let Some(detector) = self.personal.detector.get_untracked() {
            self.desk.tutor.say("Searching this recording".into());
            let scores = self.desk.scores_of(&self.document()?, self.bad.get_untracked(), &detector).await?;
            self.personal.scores.set(Some(scores));
            request_animation_frame(|| crate::browser::mark("afterwave:personal-done"));
        }
        Ok(())
    }

    pub fn search_again(self) {
        self.tutor(async move {
            self.search().await?;
            self.search_others().await
        });
    }

    async fn search_others(self) -> Result<(), Fault> {
        let (desk, detector) = (self.desk, self.personal.detector.get_untracked().ok_or(UNEXPECTED)?);
        desk.searched.set(Vec::new());
        for opening in untrack(|| desk.other_recordings()) {
            desk.tutor.say(format!("Searching {}", desk.discreet(&opening.name)));
            let search = async {
                let document = desk.document_of(opening.clone(), false).await?;
                let record = &document.kept.record;
                let scores = desk.scores_of(&document, record.bad_electrodes(), &detector).await?;
                desk.storage.use_model(&record.recording, &detector.key);
                let count = personal::findings(&scores, engine::DEFAULT_THRESHOLD).len();
                let seen = if detector.about.recordings.contains(&record.recording) { " (learned from)" } else { "" };
                Ok::<_, Fault>(words::count(count, "possible seizure") + seen)
            };
            let outcome = search.await.unwrap_or_else(|fault| fault.message);
            desk.searched.write().push(Searched { key: detector.key.clone(), opening, outcome });
        }
        Ok(())
    }
}
