//! The browser's database, as shelves of values by key.

use std::time::Duration;

use futures_channel::oneshot;
use idb::{DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, TransactionMode};
use leptos::prelude::set_timeout;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;

const NAME: &str = "afterwave";
const VERSION: u32 = 2;
/// Some browsers never answer where storage is not allowed.
const PATIENCE: Duration = Duration::from_secs(5);
const REFUSED: &str = "the browser refuses to store anything for this page";
const FULL: &str = "the browser's storage is full, or has failed";

#[derive(Clone, Copy)]
pub enum Shelf {
    Reviews,
    Places,
    Results,
    Models,
}

impl Shelf {
    pub const ALL: [Self; 4] = [Self::Reviews, Self::Places, Self::Results, Self::Models];

    fn name(self) -> &'static str {
        ["reviews", "places", "results", "models"][self as usize]
    }
}

/// Completes "…, since".
pub type Trouble = &'static str;

pub struct Database(idb::Database);

fn beginning_with(prefix: &str) -> Result<KeyRange, idb::Error> {
    KeyRange::bound(&prefix.into(), &format!("{prefix}\u{ffff}").into(), None, None)
}

/// A request that is dropped frees callbacks that the browser will still call, so each runs to its end, even if
/// whoever asked is cancelled.
async fn outcome<T: 'static>(request: impl IntoFuture<Output = T, IntoFuture: 'static>) -> T {
    let (request, (tell, told)) = (request.into_future(), oneshot::channel());
    spawn_local(async move { drop(tell.send(request.await)) });
    told.await.expect("nothing cancels a spawned task")
}

/// Left open, it would hold up a newer Afterwave in another tab.
impl Drop for Database {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl Database {
    pub async fn open() -> Result<Self, Trouble> {
        let mut request = Factory::new().and_then(|factory| factory.open(NAME, Some(VERSION))).map_err(|_| REFUSED)?;
        request.on_upgrade_needed(|event| {
            for shelf in Shelf::ALL {
                // It fails for one that an earlier version made. A shelf that is missing shows as trouble when it is used.
                drop(
                    event
                        .database()
                        .and_then(|database| database.create_object_store(shelf.name(), ObjectStoreParams::new())),
                );
            }
        });
        let (expire, expired) = oneshot::channel::<()>();
        set_timeout(move || drop(expire), PATIENCE);
        let mut database = super::unless(expired, request.into_future()).await.and_then(Result::ok).ok_or(REFUSED)?;
        // A newer Afterwave in another tab may need to add shelves.
        database.on_version_change(|event| drop(event.database().map(|database| database.close())));
        Ok(Self(database))
    }

    /// All that `work` does is kept, or none of it, and no other tab comes between.
    async fn change(
        &self,
        shelf: Shelf,
        work: impl AsyncFnOnce(&ObjectStore) -> Result<(), idb::Error>,
    ) -> Result<(), Trouble> {
        let attempt = async {
            let transaction = self.0.transaction(&[shelf.name()], TransactionMode::ReadWrite)?;
            work(&transaction.object_store(shelf.name())?).await?;
            outcome(transaction).await
        };
        attempt.await.ok().filter(|end| end.is_committed()).map(drop).ok_or(FULL)
    }

    fn shelf(&self, shelf: Shelf) -> Result<ObjectStore, idb::Error> {
        self.0.transaction(&[shelf.name()], TransactionMode::ReadOnly)?.object_store(shelf.name())
    }

    pub async fn value(&self, shelf: Shelf, key: &str) -> Result<Option<JsValue>, Trouble> {
        async { outcome(self.shelf(shelf)?.get(JsValue::from(key))?).await }.await.map_err(|_| REFUSED)
    }

    pub async fn text(&self, shelf: Shelf, key: &str) -> Result<Option<String>, Trouble> {
        Ok(self.value(shelf, key).await?.and_then(|value| value.as_string()))
    }

    /// Those that begin with `prefix`.
    pub async fn keys(&self, shelf: Shelf, prefix: &str) -> Vec<JsValue> {
        async { outcome(self.shelf(shelf)?.get_all_keys(Some(beginning_with(prefix)?.into()), None)?).await }
            .await
            .unwrap_or_default()
    }

    /// Those whose keys begin with `prefix`.
    pub async fn all(&self, shelf: Shelf, prefix: &str) -> Vec<JsValue> {
        async { outcome(self.shelf(shelf)?.get_all(Some(beginning_with(prefix)?.into()), None)?).await }
            .await
            .unwrap_or_default()
    }

    pub async fn put(&self, shelf: Shelf, key: &str, value: &JsValue) -> Result<(), Trouble> {
        self.change(shelf, async |store| store.put(value, Some(&key.into())).map(drop)).await
    }

    /// `revise` is given the text that is there, and returns what is to replace it, if anything.
    pub async fn revise(
        &self,
        shelf: Shelf,
        key: &str,
        revise: impl FnOnce(Option<String>) -> Option<String>,
    ) -> Result<(), Trouble> {
        self.change(shelf, async |store| {
            let revised = revise(outcome(store.get(JsValue::from(key))?).await?.and_then(|value| value.as_string()));
            revised.map_or(Ok(()), |text| store.put(&text.into(), Some(&key.into())).map(drop))
        })
        .await
    }

    /// Those whose keys begin with `prefix`.
    pub async fn delete(&self, shelf: Shelf, prefix: &str) -> Result<(), Trouble> {
        self.change(shelf, async |store| store.delete(beginning_with(prefix)?).map(drop)).await
    }
}
