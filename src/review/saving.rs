//! Drawing an export from the clerk, piece by piece.

use engine::{Export, Fault, Reply, Request};
use leptos::prelude::*;

use super::Desk;
use crate::browser::save::Sink;

const NOT_SAVED: &str = "The browser could not save the file. The disk may be full.";

/// The file's name, and the notes on it.
pub type Saved = Result<(String, Vec<String>), String>;

impl Desk {
    /// `name` has no ending yet. `outcome` stays `None` if the user cancels.
    pub fn export(self, export: Export, name: String, outcome: RwSignal<Option<Saved>>) {
        outcome.set(None);
        self.clerk.start(async move {
            self.clerk.say("Exporting".into());
            outcome.try_set(self.save(export, name).await.map_err(|fault| fault.message).transpose());
        });
    }

    async fn save(self, export: Export, name: String) -> Result<Option<(String, Vec<String>)>, Fault> {
        let handle = self.document.read_untracked().as_ref().map(|document| document.handle.clone());
        let bad = self.review.get_value().map(|review| review.bad.get_untracked()).unwrap_or_default();
        self.clerk.ask(&Request::TakeUp { bad }, &handle.unwrap_or_default()).await?;
        let (Reply::ExportBegun { ending, size }, _) = self.clerk.ask(&Request::BeginExport(export), &[]).await? else {
            return Ok(None);
        };
        let name = format!("{name}.{ending}");
        let Some(sink) = Sink::open(&name, size).await else { return Ok(None) };
        while let (Reply::Exported { progress, notes }, pieces) = self.clerk.ask(&Request::ContinueExport, &[]).await? {
            self.clerk.progress.set(Some(progress));
            for piece in &pieces {
                sink.write(piece).await.map_err(|_| NOT_SAVED)?;
            }
            if let Some(notes) = notes {
                sink.finish().await.map_err(|_| NOT_SAVED)?;
                return Ok(Some((name, notes)));
            }
        }
        Ok(None)
    }
}
