//! The part of the address after `#`, which no server sees: nothing for Review, or `lab/PLACE?SETTINGS`.

use std::time::Duration;

use leptos::{ev, prelude::*};
use wasm_bindgen::JsValue;

/// Browsers refuse an address that changes as fast as a slider moves.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
pub struct Address {
    /// Where the Lab is, or was last.
    pub lab: RwSignal<String>,
    pub is_in_lab: RwSignal<bool>,
    is_due: StoredValue<bool>,
}

impl Address {
    pub fn watch() -> Self {
        let address =
            Self { lab: RwSignal::default(), is_in_lab: RwSignal::new(false), is_due: StoredValue::new(false) };
        let read = move || {
            let hash = window().location().hash().unwrap_or_default();
            let lab = hash.strip_prefix("#lab").map(|rest| rest.trim_start_matches('/').to_owned());
            address.is_in_lab.set(lab.is_some());
            lab.into_iter().for_each(|lab| address.lab.set(lab));
        };
        read();
        window_event_listener(ev::hashchange, move |_| read());
        address
    }

    pub fn place(self) -> String {
        self.lab.read().split('?').next().unwrap_or_default().into()
    }

    pub fn settings(self) -> String {
        self.lab.read().split_once('?').map_or("", |(_, settings)| settings).into()
    }

    pub fn setting(self, name: &str) -> Option<String> {
        self.settings().split('&').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.into()))
    }

    /// Without a new step in the browser's history.
    pub fn set(self, name: &str, value: &str) {
        let (place, old) = untrack(|| (self.place(), self.settings()));
        let (own, others) = (
            format!("{name}={value}"),
            old.split('&').filter(|pair| pair.split_once('=').is_some_and(|(other, _)| other != name)),
        );
        self.lab.set(format!("{place}?{}", others.chain([own.as_str()]).collect::<Vec<_>>().join("&")));
        if self.is_due.try_update_value(|is_due| std::mem::replace(is_due, true)) == Some(false) {
            set_timeout(move || self.write(), PAUSE);
        }
    }

    fn write(self) {
        self.is_due.set_value(false);
        if let Some(history) = window().history().ok().filter(|_| self.is_in_lab.get_untracked()) {
            drop(history.replace_state_with_url(
                &JsValue::NULL,
                "",
                Some(&format!("#lab/{}", self.lab.get_untracked())),
            ));
        }
    }
}
