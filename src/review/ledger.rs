//! Changes to a review: each is saved at once, and can be undone.

use std::collections::BTreeSet;

use engine::{
    PatientWords,
    review::{Item, Review as Record},
};
use js_sys::{Date, Math};
use leptos::{ev, prelude::*, task::spawn_local};

use super::{Kept, Storage};

/// Of a review with more items, only what has changed is stored at each change.
const LARGE: usize = 1000;

/// Names, and what to set them to.
type Change = Vec<(String, Option<Item>)>;

#[derive(Clone, Copy)]
pub struct Ledger {
    storage: Storage,
    pub patient: StoredValue<PatientWords>,
    pub record: RwSignal<Record>,
    /// What would undo each change, and what would redo each undoing.
    history: RwSignal<[Vec<Change>; 2]>,
    /// Completes "…, since".
    pub trouble: RwSignal<Option<String>>,
    /// Counts the changes, and those of them that are stored or downloaded.
    counts: RwSignal<(u32, u32)>,
    /// The names of the items that were changed since all was last stored.
    changed: StoredValue<BTreeSet<String>>,
}

impl Ledger {
    pub fn new(storage: Storage, kept: Kept, patient: PatientWords) -> Self {
        let ledger = Self {
            storage,
            patient: StoredValue::new(patient),
            record: RwSignal::new(kept.record),
            history: RwSignal::default(),
            trouble: RwSignal::new(kept.trouble),
            counts: RwSignal::default(),
            changed: StoredValue::default(),
        };
        Effect::watch(
            move || storage.changed_elsewhere.get(),
            move |fingerprint, _, _| ledger.catch_up(fingerprint.clone()),
            false,
        );
        let guard = window_event_listener(ev::beforeunload, move |event| {
            // Leaving would also abort a save that is under way.
            if !untrack(|| ledger.is_saved()) && !storage.is_erased() {
                event.prevent_default();
            }
        });
        on_cleanup(move || guard.remove());
        ledger
    }

    /// Whether there are changes that could not be stored, and have not been downloaded.
    pub fn is_at_risk(self) -> bool {
        self.trouble.read_untracked().is_some() && !untrack(|| self.is_saved())
    }

    pub fn is_saved(self) -> bool {
        self.counts.with(|(made, kept)| made == kept)
    }

    /// Unique across tabs and computers.
    pub fn new_name() -> String {
        format!("mark {:x}{:08x}", Date::now() as u64, (Math::random() * f64::from(u32::MAX)) as u32)
    }

    pub fn get(self, name: &str) -> Option<Item> {
        self.record.read().get(name).cloned()
    }

    /// `None` deletes.
    pub fn set(self, name: &str, item: Option<Item>) {
        if self.record.read_untracked().get(name) != item.as_ref() {
            self.set_all(vec![(name.into(), item)]);
        }
    }

    /// One undo takes them all back.
    pub fn set_all(self, change: Change) {
        if !change.is_empty() {
            let undoing = self.apply(change);
            self.history.update(|[undo, redo]| {
                undo.push(undoing);
                redo.clear();
            });
        }
    }

    /// For what is changed continually, or has an undo of its own.
    pub fn set_for_good(self, name: &str, item: Option<Item>) {
        self.apply(vec![(name.into(), item)]);
    }

    /// Takes in another copy of the review, as one change. Its items count as changed now, unless ours are newer.
    pub fn take_in(self, other: Record) {
        let own = self.record.get_untracked();
        let mut merged = own.clone();
        merged.merge(other.clone());
        // A file is often loaded to get back what was deleted here, so a deletion does not win over it.
        let news = other
            .items()
            .map(|(name, item)| (name, merged.get(name).unwrap_or(item)))
            .filter(|(name, item)| own.get(name) != Some(item));
        let removed =
            own.items().filter(|(name, _)| merged.get(name).is_none()).map(|(name, _)| (name.to_owned(), None));
        let undoing = self.apply(news.map(|(name, item)| (name.into(), Some(item.clone()))).chain(removed).collect());
        self.history.write()[0].push(undoing);
    }

    pub fn can_step(self, redo: bool) -> bool {
        !self.history.read()[usize::from(redo)].is_empty()
    }

    /// Undoes or redoes, and returns the name of something that changed.
    pub fn step(self, redo: bool) -> Option<String> {
        let change = self.history.write()[usize::from(redo)].pop()?;
        let (name, opposite) = (change.first().map(|(name, _)| name.clone()), self.apply(change));
        self.history.write()[usize::from(!redo)].push(opposite);
        name
    }

    fn apply(self, change: Change) -> Change {
        let (mut record, mut changed, now) = (self.record.write(), self.changed.write_value(), Date::now());
        changed.extend(change.iter().map(|(name, _)| name.clone()));
        let opposite = change
            .into_iter()
            .map(|(name, item)| (record.set(&name, item, now), name))
            .map(|(item, name)| (name, item))
            .collect();
        let is_part = record.size() > LARGE && changed.len() <= LARGE;
        let copy = if is_part { record.part(changed.iter()) } else { record.clone() };
        drop((record, changed));
        self.counts.write().0 += 1;
        let (made, patient) = (self.counts.get_untracked().0, self.patient.get_value());
        if made == 1 {
            // Otherwise the browser may clear the page's storage when the disk runs short.
            let manager = window().navigator().storage();
            drop((!manager.is_undefined()).then(|| manager.persist()));
        }
        spawn_local(async move {
            let saved = self.storage.save_review(copy, is_part, &patient).await;
            self.trouble.try_set(saved.as_ref().err().cloned());
            if let Ok(stored) = saved {
                self.counts.try_update(|(_, kept)| *kept = made.max(*kept));
                if !is_part && self.counts.try_get_untracked() == Some((made, made)) {
                    self.changed.write_value().clear();
                }
                self.merge(stored);
            }
        });
        opposite
    }

    fn merge(self, stored: Record) {
        self.record.try_maybe_update(|record| (record.is_behind(&stored), record.merge(stored)));
    }

    fn catch_up(self, fingerprint: String) {
        if fingerprint == self.record.read_untracked().recording {
            let patient = self.patient.get_value();
            spawn_local(async move { self.merge(self.storage.kept(&fingerprint, &patient).await.record) });
        }
    }

    /// For a file.
    pub fn to_json(self) -> String {
        self.counts.update(|(made, kept)| *kept = *made);
        self.record.read_untracked().to_json(&self.patient.read_value())
    }
}
