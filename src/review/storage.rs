//! What is kept in the browser, and telling other tabs of it. Samples, file names and header fields never are.

use std::rc::Rc;

use engine::{JobResult, PatientWords, review::Review as Record};
use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::prelude::*;
use web_sys::{BroadcastChannel, MessageEvent};

use crate::{
    browser::database::{Database, Shelf, Trouble},
    layout::settings::{Place, Settings},
};

const SETTINGS_KEY: &str = "afterwave-settings";
/// Sent to other tabs in place of a fingerprint.
const ERASED: &str = "erased";
/// Results can be worked out again, so only those of the latest analyses are kept.
const RESULTS_KEPT: usize = 20;
const LATEST_KEY: &str = "latest";
/// After the fingerprint, the key of the changes to a large review. They are a review too, and are merged as it is read.
const CHANGES: &str = " changes";

/// What a recording had when it was last open.
#[derive(Clone)]
pub struct Kept {
    pub record: Record,
    pub place: Option<Place>,
    /// Completes "…, since".
    pub trouble: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Storage {
    database: StoredValue<Option<Rc<Database>>, LocalStorage>,
    channel: StoredValue<Option<BroadcastChannel>, LocalStorage>,
    settings: RwSignal<Settings>,
    /// Why the settings last only as long as the page.
    pub settings_trouble: RwSignal<Option<String>>,
    /// The fingerprint of the review that another tab saved last.
    pub changed_elsewhere: RwSignal<String>,
    /// Once it is set, nothing more is written.
    is_erased: StoredValue<bool>,
}

fn local_storage() -> Result<web_sys::Storage, String> {
    window().local_storage().ok().flatten().ok_or("the browser refuses to store them".into())
}

fn stored_settings() -> Result<Settings, String> {
    let json = local_storage()?.get_item(SETTINGS_KEY).ok().flatten();
    json.map_or(Ok(Settings::default()), |json| {
        Settings::from_json(&json).map_err(|error| format!("what is stored {error}").trim_end_matches('.').into())
    })
}

impl Storage {
    pub fn new() -> Self {
        let storage = Self {
            database: StoredValue::new_local(None),
            channel: StoredValue::new_local(BroadcastChannel::new("afterwave").ok()),
            settings: RwSignal::new(stored_settings().unwrap_or_default()),
            settings_trouble: RwSignal::new(None),
            changed_elsewhere: RwSignal::default(),
            is_erased: StoredValue::new(false),
        };
        let on_message =
            Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| match event.data().as_string() {
                Some(message) if message == ERASED => storage.begin_afresh(),
                message => storage.changed_elsewhere.set(message.unwrap_or_default()),
            });
        let on_message = on_message.into_js_value();
        storage.channel.read_value().iter().for_each(|channel| channel.set_onmessage(Some(on_message.unchecked_ref())));
        window_event_listener(ev::storage, move |_| {
            stored_settings().into_iter().for_each(|stored| storage.settings.set(stored))
        });
        // So that it is open by the time a recording is.
        spawn_local(async move { drop(storage.database().await) });
        storage
    }

    pub(super) async fn database(self) -> Result<Rc<Database>, Trouble> {
        if self.database.read_value().is_none() {
            let opened = Rc::new(Database::open().await?);
            self.database.set_value(Some(opened));
        }
        self.database.get_value().filter(|_| !self.is_erased.get_value()).ok_or("everything has been erased")
    }

    fn tell_others(self, message: &str) {
        self.channel.read_value().iter().for_each(|channel| drop(channel.post_message(&message.into())));
    }

    pub fn settings(self) -> ReadSignal<Settings> {
        self.settings.read_only()
    }

    /// The change is made to what is stored, so that another tab's changes stay. What cannot be read is left as it is.
    pub fn change_settings(self, change: impl FnOnce(&mut Settings)) {
        let stored = stored_settings();
        let is_current = self.settings_trouble.read_untracked().is_none();
        let mut settings = stored.clone().ok().filter(|_| is_current).unwrap_or_else(|| self.settings.get_untracked());
        change(&mut settings);
        let write = |_| {
            local_storage()?
                .set_item(SETTINGS_KEY, &settings.to_json())
                .map_err(|_| "the browser's storage is full".into())
        };
        self.settings_trouble.set(stored.and_then(write).err());
        self.settings.set(settings);
    }

    pub async fn kept(self, fingerprint: &str, patient: &PatientWords) -> Kept {
        let mut kept = Kept { record: Record::new(fingerprint.into()), place: None, trouble: None };
        let read = async {
            let database = self.database().await?;
            kept.place = database.text(Shelf::Places, fingerprint).await?.and_then(|json| Place::from_json(&json).ok());
            if let Some(json) = database.text(Shelf::Reviews, fingerprint).await? {
                kept.record = read_review(&json, patient)?;
            }
            if let Some(json) = database.text(Shelf::Reviews, &format!("{fingerprint}{CHANGES}")).await? {
                kept.record.merge(read_review(&json, patient)?);
            }
            Ok::<(), String>(())
        };
        kept.trouble = read.await.err();
        kept
    }

    /// Merges `record` with what is stored, and returns that. A part is stored apart from the whole.
    pub async fn save_review(
        self,
        mut record: Record,
        is_part: bool,
        patient: &PatientWords,
    ) -> Result<Record, String> {
        let (database, key) = (self.database().await?, record.recording.clone() + if is_part { CHANGES } else { "" });
        let mut unreadable = None;
        let mut merge = |stored: Option<String>| {
            match stored.map(|json| read_review(&json, patient)).transpose() {
                Ok(stored) => stored.into_iter().for_each(|stored| record.merge(stored)),
                Err(why) => unreadable = Some(why),
            }
            unreadable.is_none().then(|| record.to_json(patient))
        };
        if database.revise(Shelf::Reviews, &key, &mut merge).await.is_err() {
            database.delete(Shelf::Results, "").await?;
            database.revise(Shelf::Reviews, &key, &mut merge).await?;
        }
        self.tell_others(&record.recording);
        unreadable.map_or(Ok(record), Err)
    }

    /// A failure shows when a review is saved, and a place alone is no loss.
    pub fn save_place(self, fingerprint: String, place: &Place) {
        self.put_if_possible(Shelf::Places, fingerprint, place.to_json().into());
    }

    /// The blocks that have a result. `analysis` must name everything that the results depend on.
    pub async fn blocks_done(self, analysis: &str) -> Vec<u32> {
        let Ok(database) = self.database().await else { return Vec::new() };
        let keys = database.keys(Shelf::Results, analysis).await;
        let blocks = keys.iter().filter_map(|key| key.as_string()?.strip_prefix(analysis)?.parse().ok()).collect();
        let (analysis, mut oldest) = (analysis.to_owned(), Vec::new());
        spawn_local(async move {
            let put_first = |latest: Option<String>| {
                let mut latest: Vec<String> =
                    latest.unwrap_or_default().lines().filter(|other| *other != analysis).map(String::from).collect();
                latest.insert(0, analysis);
                oldest = latest.split_off(latest.len().min(RESULTS_KEPT));
                Some(latest.join("\n"))
            };
            let _ = database.revise(Shelf::Results, LATEST_KEY, put_first).await;
            for analysis in oldest {
                let _ = database.delete(Shelf::Results, &analysis).await;
            }
        });
        blocks
    }

    pub async fn result(self, analysis: &str, block: u32) -> Option<JobResult> {
        let value = self.database().await.ok()?.value(Shelf::Results, &format!("{analysis}{block}")).await.ok()??;
        serde_wasm_bindgen::from_value::<(u32, JobResult)>(value).ok().map(|(_, result)| result)
    }

    pub fn save_result(self, analysis: &str, block: u32, result: &JobResult) {
        let (key, Ok(value)) = (format!("{analysis}{block}"), serde_wasm_bindgen::to_value(&(block, result))) else {
            return;
        };
        self.put_if_possible(Shelf::Results, key, value);
    }

    fn put_if_possible(self, shelf: Shelf, key: String, value: JsValue) {
        spawn_local(async move {
            let _ = async { self.database().await?.put(shelf, &key, &value).await }.await;
        });
    }

    /// Every tab then begins afresh, so that none writes back what it still holds.
    pub async fn erase(self) -> Result<(), Trouble> {
        let database = self.database().await;
        self.is_erased.set_value(true);
        self.tell_others(ERASED);
        drop(local_storage().map(|storage| storage.remove_item(SETTINGS_KEY)));
        for shelf in Shelf::ALL {
            if let Ok(database) = &database {
                database.delete(shelf, "").await.inspect_err(|_| self.is_erased.set_value(false))?;
            }
        }
        self.begin_afresh();
        Ok(())
    }

    pub fn is_erased(self) -> bool {
        self.is_erased.get_value()
    }

    fn begin_afresh(self) {
        self.is_erased.set_value(true);
        drop(window().location().reload());
    }
}

fn read_review(json: &str, patient: &PatientWords) -> Result<Record, String> {
    Record::from_json(json, patient)
        .map_err(|error| format!("the review that is stored {error}").trim_end_matches('.').into())
}
