//! Running an experiment.

use engine::lab::{
    Block, Experiment, Summary,
    message::{Reply, Request},
};
use js_sys::Date;
use leptos::prelude::*;
use web_sys::Blob;

use super::{Lab, blocks::Wanted, room::two_columns, team::UNEXPECTED};
use crate::{
    browser::{self, files::Given},
    components::fields::button,
};

#[derive(Clone)]
pub struct Finished {
    pub experiment: Experiment,
    pub given: Vec<Given>,
    /// The one parcel that has all the results.
    pub outcome: Vec<Blob>,
    pub summary: Summary,
    pub seconds: f64,
}

impl Lab {
    pub fn bench(self) -> AnyView {
        let about = Memo::new(move |_| self.about());
        let run = move |_| _ = self.experiment.get_untracked().map(|experiment| self.team.start(self.run(experiment)));
        let save = move || _ = self.experiment.get_untracked().map(|experiment| self.save_experiment(experiment));
        let uses_network = Memo::new(move |_| self.experiment.read().as_ref().is_some_and(Experiment::uses_network));
        let coach =
            move || _ = self.experiment.get_untracked().map(|experiment| self.team.start(self.coach(experiment)));
        let controls = view! {
            <div class="line actions">
                <button class="primary" on:click=run>"Run"</button>
                {[button("Save", save), self.file_button("Open", Wanted::Saved)]}
            </div>
            <div class="line" hidden=move || !uses_network.get()>{button("Train the network, and watch", coach)}</div>
            {move || about.get().map(|about| untrack(|| self.form(about)))}
        };
        // Results of another subject would stand under the wrong title.
        let subject = Memo::new(move |_| about.get().map(|about| about.offer.name));
        let finished =
            move || self.finished.get().filter(|own| Some(&own.experiment.subject) == subject.read().as_ref());
        let is_new = Memo::new(move |_| finished().is_none() && (!uses_network.get() || self.curves.read().is_empty()));
        let is_running = Memo::new(move |_| self.team.stage.read().is_some());
        let introduction = move || {
            let Some(about) = about.get() else { return Vec::new() };
            let start = "Drop the data anywhere on this page, or leave it simulated, and press Run.";
            let start = if is_running.get() { "It is running. The results will appear here." } else { start };
            [about.summary]
                .into_iter()
                .chain(about.data.into_iter().chain([start.into()]).filter(|_| is_new.get()))
                .map(Block::Text)
                .collect()
        };
        let content = view! {
            <h2>{move || about.get().map(|about| about.offer.title)}</h2>
            {self.blocks(introduction)}
            {self.blocks(move || if uses_network.get() { self.curves.get() } else { Vec::new() })}
            {move || finished().map(|finished| untrack(|| self.results(finished)))}
        };
        two_columns(controls.into_any(), content.into_any())
    }

    pub fn save_experiment(self, experiment: Experiment) {
        self.save("experiment.json", Request::Write(experiment.into()), Vec::new());
    }

    /// With the files that it is of, and its number of trials.
    async fn dataset(self, experiment: &Experiment) -> Result<(Vec<Blob>, Vec<Given>, usize), String> {
        let team = self.team;
        self.curves.set(Vec::new());
        let given = if experiment.simulated { Vec::new() } else { self.data.get_untracked() };
        let (Reply::Planned(parts), plan) =
            team.alone("Looking through the files", Request::Plan(experiment.clone().into()), &given, &[]).await?
        else {
            return Err(UNEXPECTED.into());
        };
        let step = |(part, files): (usize, Vec<usize>)| {
            (Request::Extract(part), files.into_iter().map(|file| given[file].clone()).collect())
        };
        let parts =
            team.together("Measuring features", parts.into_iter().enumerate().map(step).collect(), &plan).await?;
        let (Reply::Joined(trials), dataset) =
            team.alone("Making the splits", Request::Join, &[], &[plan, parts].concat()).await?
        else {
            return Err(UNEXPECTED.into());
        };
        Ok((dataset, given, trials))
    }

    async fn coach(self, experiment: Experiment) -> Result<(), String> {
        let ((dataset, ..), mut so_far, mut share) = (self.dataset(&experiment).await?, Vec::new(), 0.0);
        while share < 1.0 {
            let stage = ("Training the network", Some(share));
            let (Reply::Coached(curves, progress), parcel) =
                self.team.step(stage, Request::Coach, &[], &[dataset.clone(), so_far].concat()).await?
            else {
                return Err(UNEXPECTED.into());
            };
            (so_far, share) = (parcel, progress);
            self.curves.set(curves);
            browser::mark("afterwave:curves-drawn");
        }
        Ok(())
    }

    async fn run(self, experiment: Experiment) -> Result<(), String> {
        let (team, start) = (self.team, Date::now());
        let (dataset, given, trials) = self.dataset(&experiment).await?;
        let trials = team
            .together(
                "Training and testing",
                (0..trials).map(|trial| (Request::Try(trial), Vec::new())).collect(),
                &dataset,
            )
            .await?;
        let (Reply::Concluded(summary), outcome) =
            team.alone("Scoring", Request::Conclude, &[], &[dataset, trials].concat()).await?
        else {
            return Err(UNEXPECTED.into());
        };
        self.finished.set(Some(Finished {
            experiment,
            given,
            outcome,
            summary,
            seconds: (Date::now() - start) / 1000.0,
        }));
        Ok(())
    }
}
