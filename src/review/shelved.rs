//! The personal detectors that the browser keeps, and which recording each is used for.

use leptos::task::spawn_local;

use super::Storage;
use crate::browser::database::{Shelf, Trouble};

/// What keys begin with. A detector's key never changes, and ends each of the first two.
const MODEL: &str = "model ";
const NAME: &str = "name ";
const USE: &str = "use ";

impl Storage {
    pub async fn save_model(self, key: &str, json: &str) -> Result<(), Trouble> {
        let (database, key) = (self.database().await?, format!("{MODEL}{key}"));
        if database.put(Shelf::Models, &key, &json.into()).await.is_err() {
            database.delete(Shelf::Results, "").await?;
            database.put(Shelf::Models, &key, &json.into()).await?;
        }
        Ok(())
    }

    pub async fn name_model(self, key: &str, name: &str) -> Result<(), Trouble> {
        self.database().await?.put(Shelf::Models, &format!("{NAME}{key}"), &format!("{key}\n{name}").into()).await
    }

    pub async fn model(self, key: &str) -> Option<String> {
        self.database().await.ok()?.text(Shelf::Models, &format!("{MODEL}{key}")).await.ok()?
    }

    /// Each one's key and name.
    pub async fn models(self) -> Vec<(String, String)> {
        let Ok(database) = self.database().await else { return Vec::new() };
        let parted = |text: String| text.split_once('\n').map(|(key, name)| (key.into(), name.into()));
        database.all(Shelf::Models, NAME).await.into_iter().filter_map(|value| parted(value.as_string()?)).collect()
    }

    pub async fn delete_model(self, key: &str) -> Result<(), Trouble> {
        let database = self.database().await?;
        database.delete(Shelf::Models, &format!("{MODEL}{key}")).await?;
        database.delete(Shelf::Models, &format!("{NAME}{key}")).await
    }

    /// An empty key is none. If that cannot be kept, the reader chooses it again.
    pub fn use_model(self, fingerprint: &str, key: &str) {
        let (place, key) = (format!("{USE}{fingerprint}"), key.into());
        spawn_local(async move { _ = async { self.database().await?.put(Shelf::Models, &place, &key).await }.await });
    }

    /// The key of the one that a recording has.
    pub async fn model_for(self, fingerprint: &str) -> Option<String> {
        self.database().await.ok()?.text(Shelf::Models, &format!("{USE}{fingerprint}")).await.ok()?
    }
}
