//! The thesis's second data set, as a lesson on leakage.

use std::path::{Path, PathBuf};

use methods::{Simulation, kernel};
use recording::{
    Info, Recording, SignalKind,
    montage::{self, Lead},
};

use super::{About, Epoch, Epochs, Measurer, Offer, Preset, Subject, Survey, Wanted, every_lead, readers, screening};
use crate::{Error, Experiment, Shelf, Validation};

const CLASSES: [&str; 2] = ["control", "alcoholic"];
const TASKS: [(&str, &str); 1] = [("2-class", "Control or alcoholic")];
const DEFAULT: [&str; 2] = ["lpc", "least-squares"];
/// Eye electrodes and a reference.
const NOT_ON_THE_SCALP: [&str; 3] = ["x", "y", "nd"];
const SIMULATED_PEOPLE: usize = 16;
const SIMULATED_S: usize = 20;

pub(super) struct Alcoholism;

fn usual_leads(info: &Info) -> Vec<Lead> {
    let mut leads = montage::as_recorded(info);
    leads.retain(|lead| {
        let is_named_so = NOT_ON_THE_SCALP.contains(&lead.name.to_lowercase().trim_start_matches("eeg "));
        matches!(lead.kind, SignalKind::Eeg | SignalKind::Unknown) && !is_named_so && lead.sample_rate > 99.5
    });
    leads
}

fn class_named(text: &str) -> Option<usize> {
    CLASSES.iter().position(|class| text.to_lowercase().trim_end_matches('s') == *class)
}

/// By the nearest name that says: a folder's, or UCI's own, as in co2a0000364.
fn class_in(path: &Path) -> Option<usize> {
    path.iter().rev().map(|name| name.to_string_lossy()).find_map(|name| match name.as_bytes() {
        [b'c', b'o', b'0'..=b'9', group @ (b'a' | b'c'), b'0'..=b'9', ..] => Some(usize::from(*group == b'a')),
        _ => class_named(&name),
    })
}

impl Subject for Alcoholism {
    fn about(&self) -> About {
        let data = [
            "The data is the EEG Database of the UCI repository (Begleiter, SUNY; archive.ics.uci.edu/dataset/121), which has no \
             restrictions. Give a folder for each person. The class is read from an annotation, the file's name or a folder's.",
        ];
        let experiment = Experiment {
            subject: "alcoholism".into(),
            rate: 256.0,
            epoch_s: 1.0,
            // A hundred splits of 80 to 20, as in the thesis.
            validation: Validation::PeopleApart { folds: 5 },
            mixed_folds: Some(5),
            kernel: kernel::Settings::for_alcoholism(),
            ..screening::experiment(
                &[TASKS[0].0],
                &[DEFAULT[0], "cov-inter", "kernel-intra-rbf-renyi"],
                &[DEFAULT[1], "mahalanobis"],
                20,
            )
        };
        About {
            offer: Offer::new(("alcoholism", "Alcoholism, a lesson on leakage")),
            summary: "Does a second of EEG show alcoholism, or only whose it is? The same method is tested with people mixed, as Barbosa \
                      (Federal University of Ceará, 2021) did, and with people apart.".into(),
            data: data.map(String::from).into(),
            tasks: TASKS.map(Offer::new).into(),
            features: every_lead::offers(),
            presets: vec![Preset { offer: Offer::new(("alcoholism", "Alcoholism: people mixed and apart")), experiment }],
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        every_lead::check(experiment)
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        let mut survey = readers::blank(&CLASSES, &TASKS);
        if experiment.simulated {
            survey = readers::stand_in(
                survey,
                SIMULATED_PEOPLE,
                "The classes were dealt out in turn, and mean nothing. What people mixed gains over people apart is leakage; with so few people, the latter may stray from 50 % by luck.",
            );
            (0..)
                .zip(&mut survey.items)
                .for_each(|(index, item)| item.path = Path::new(CLASSES[index % 2]).join(&item.path));
            every_lead::agree_on_simulated(&mut survey, experiment, false, usual_leads);
        } else {
            survey = readers::survey(shelf, paths, survey, None)?;
            every_lead::agree_on_files(&mut survey, experiment, shelf, false, (usual_leads, every_lead::ANY_LEAD));
        }
        Ok(survey)
    }

    fn simulate(&self, _: &Experiment, index: usize) -> Result<Recording, Error> {
        Ok(Recording::open(
            Simulation::of_individual(SIMULATED_S, index as u64).into_edf().collect::<Vec<_>>().concat(),
        )?)
    }

    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error> {
        let marked = wanted.marks.iter().flatten().flatten().find_map(|note| class_named(&note.text));
        let class = marked.or_else(|| class_in(&wanted.path)).or(wanted.onset.map(|_| 0));
        let class = class.ok_or("Nothing says whether it is of a control or an alcoholic.")?;
        every_lead::epochs(experiment, recording, move |_| class)
    }

    fn feature_names(&self, experiment: &Experiment, kind: &str) -> Vec<String> {
        every_lead::feature_names(experiment, kind)
    }

    fn measurer<'a>(&self, experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        every_lead::measurer(experiment, epoch)
    }

    fn default_method(&self) -> [&'static str; 2] {
        DEFAULT
    }

    fn quoted(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }

    fn about_quotations(&self) -> &'static str {
        "With 122 people mixed, the thesis has 91.8 % for covariance and 91.3 % for RBF, intra, Renyi."
    }

    fn caution(&self) -> Option<&'static str> {
        Some(
            "This is no test of a person. Everyone's EEG is their own, so with people mixed a model can score by recognising whose \
             each trial is. Only the figure with people apart says what it would do for someone new.",
        )
    }

    fn limits(&self) -> &'static str {
        "No model of alcoholism is made or applied, since it would be taken for a test of a person."
    }
}
