//! The Lab. Workers make all that it shows, so nothing here knows a lesson or a subject.

mod bench;
mod blocks;
mod form;
mod lesson;
mod models;
mod replay;
mod results;
mod room;
mod settings;
mod team;

use engine::lab::{
    Block, Experiment,
    message::{Contents, Reply, Request},
};
use leptos::{prelude::*, task::spawn_local};
use web_sys::Blob;

use crate::{browser::files::Given, components::fields::button, layout::words, review::Desk};
use bench::Finished;
use models::Chosen;
use replay::Player;
use team::Team;

const EXPERIMENT: &str = "experiment";
const MODELS: &str = "models";
const REPLAY: &str = "replay";

#[derive(Clone, Copy)]
pub struct Lab {
    desk: Desk,
    team: Team,
    contents: RwSignal<Option<Contents>>,
    experiment: RwSignal<Option<Experiment>>,
    /// The files that experiments run on.
    data: RwSignal<Vec<Given>, LocalStorage>,
    finished: RwSignal<Option<Finished>, LocalStorage>,
    /// Of a network that is being trained, or just was.
    curves: RwSignal<Vec<Block>>,
    model: Chosen,
    player: Player,
}

/// Whether it is an experiment or a model. One that lies within a folder is part of the data.
fn is_saved(given: &Given) -> bool {
    given.path.components().count() == 1 && given.path.extension().is_some_and(|ending| ending == "json")
}

/// The run that Afterwave's own decoder is for.
fn is_run_to_replay(given: &Given) -> bool {
    words::file_name(&given.path).eq_ignore_ascii_case("S002R12.edf")
}

/// PhysioNet's runs are named as S002R12, and the BCI Competition's as A01T.gdf.
fn is_of_imagery(given: &Given) -> bool {
    let shape: String = words::file_name(&given.path)
        .chars()
        .map(|own| if own.is_ascii_digit() { '0' } else { own.to_ascii_lowercase() })
        .collect();
    ["s000r00.edf", "a00t.gdf", "b0000t.gdf", "k0b.gdf", "l0b.gdf"].contains(&&*shape)
}

impl Lab {
    pub fn new(desk: Desk) -> Self {
        Self {
            desk,
            team: Team::new(desk),
            contents: RwSignal::new(None),
            experiment: RwSignal::new(None),
            data: RwSignal::new_local(Vec::new()),
            finished: RwSignal::new_local(None),
            curves: RwSignal::default(),
            model: Chosen::new(),
            player: Player::new(),
        }
    }

    /// For what is quick. A failure is shown.
    async fn ask(self, request: Request, given: &[Given], parcels: &[Blob]) -> Option<(Reply, Vec<Blob>)> {
        team::ask(&self.desk.reader(), request, given, parcels)
            .await
            .map_err(|why| self.desk.notice.set(Some(why)))
            .ok()
    }

    fn go_to(self, place: &str) {
        drop(window().location().set_hash(&format!("lab/{place}")));
    }

    /// A saved experiment, model or decoder is opened. Other files are what that is applied to, or an experiment's data.
    pub fn receive(self, given: impl Future<Output = Result<Vec<Given>, String>> + 'static) {
        self.desk.notice.set(None);
        spawn_local(async move {
            let Ok(given) = given.await.map_err(|why| self.desk.notice.set(Some(why))) else { return };

            let (saved, data): (Vec<_>, Vec<_>) = given.into_iter().partition(is_saved);
            let mut place = untrack(|| self.desk.address.place());
            for Given { path, file } in saved {
                match team::ask(&self.desk.reader(), Request::Read, &[], std::slice::from_ref(&file)).await {
                    Ok((Reply::Experiment(experiment), _)) => {
                        self.experiment.set(Some(*experiment));
                        place = EXPERIMENT.into();
                    }
                    Ok((Reply::Decoder, _)) => {
                        self.player.decoder.set(Some((words::file_name(&path), file)));
                        place = REPLAY.into();
                    }
                    Ok(_) => {
                        self.model.file.set(Some((words::file_name(&path), file)));
                        place = MODELS.into();
                    }
                    Err(why) => {
                        return self
                            .desk
                            .notice
                            .set(Some(format!("“{}” was not opened. {why}", words::file_name(&path))));
                    }
                }
            }
            if place == REPLAY || place != MODELS && matches!(&data[..], [only] if is_run_to_replay(only)) {
                self.player.is_simulated.set(false);
                self.player.run.update(|old| *old = if data.is_empty() { std::mem::take(old) } else { data });
                return self.go_to(REPLAY);
            } else if place == MODELS {
                self.model.recordings.update(|old| *old = if data.is_empty() { std::mem::take(old) } else { data });
            } else if !data.is_empty() {
                self.suit_imagery(&data);
                self.data.set(data);
                self.edit(|experiment| experiment.simulated = false);
            }
            self.go_to(if place == MODELS { MODELS } else { EXPERIMENT });
        });
    }

    /// Runs that are known by their names bring their preset.
    fn suit_imagery(self, data: &[Given]) {
        let contents = self.contents.read_untracked();
        let mut presets = contents.iter().flat_map(|contents| &contents.subjects).flat_map(|subject| &subject.presets);
        if let Some(preset) =
            presets.find(|own| own.experiment.is_of_imagery()).filter(|_| data.iter().any(is_of_imagery))
        {
            self.edit(|own| {
                if !own.is_of_imagery() {
                    *own = preset.experiment.clone()
                }
            });
        }
    }

    /// For a recording that is open in Review.
    pub fn offer_replay(self, name: &str, files: &[Given]) -> Option<AnyView> {
        let run = files.iter().find(|own| is_run_to_replay(own) && words::file_name(&own.path) == name)?.clone();
        let replay = move || {
            self.player.is_simulated.set(false);
            self.player.run.set(vec![run.clone()]);
            self.go_to(REPLAY);
        };
        Some(view! { <div class="question line">"The Lab has a decoder for this person's imagined movements."{button("Replay it", replay)}</div> }.into_any())
    }

    fn edit(self, change: impl FnOnce(&mut Experiment)) {
        self.experiment.update(|experiment| _ = experiment.as_mut().map(change));
    }

    /// Asks for a file, and downloads it.
    fn save(self, name: &'static str, request: Request, parcels: Vec<Blob>) {
        spawn_local(async move {
            if let Some((_, files)) = self.ask(request, &[], &parcels).await {
                self.saved(files.iter().try_for_each(|file| crate::browser::save::download_blob(name, file)));
            }
        });
    }

    fn saved<E>(self, outcome: Result<(), E>) {
        if outcome.is_err() {
            self.desk.notice.set(Some("The browser could not save the file.".into()));
        }
    }
}
