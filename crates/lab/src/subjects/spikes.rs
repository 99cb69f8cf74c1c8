//! Spikes by their shape (a doctoral thesis of the Federal University of Santa Catarina).

use std::path::PathBuf;

use methods::{
    Scene, Simulation,
    prepare::eeg_leads,
    spike::thesis::{Described, NAMES},
};
use recording::Recording;

use super::{
    About, Epoch, EpochLead, Epochs, Measurer, Offer, Preset, Subject, Survey, Wanted, one_lead, readers, screening,
    seconds,
};
use crate::{Error, Experiment, Shelf, Validation, ensure, leads::THREE_LEADS};

const TASKS: [(&str, &str); 2] =
    [("one-lead", "The clearest lead decides"), (THREE_LEADS, "Three neighbouring leads must agree")];
const FEATURES: [(&str, &str); 2] =
    [("descriptors", "43 descriptors"), (SCALED, "43 descriptors, scaled by the background")];
const SCALED: &str = "scaled-descriptors";
/// The size that every background is brought to, so that angles stay in their usual range.
const USUAL_UV: f32 = 15.0;
const CLASSIFIERS: [&str; 7] =
    ["momentum-mlp", "pca-mlp", "varimax-mlp", "pca95-mlp", "varimax95-mlp", "stepwise-lda", "lda-mlp"];
const SCENES: [Scene; 8] = [
    Scene::Spikes,
    Scene::Spikes,
    Scene::Spikes,
    Scene::Spikes,
    Scene::Spikes,
    Scene::EyesOpen,
    Scene::EyesClosed,
    Scene::Asleep,
];
const SIMULATED_S: usize = 40;

pub(super) struct Spikes;

fn preset() -> Preset {
    let experiment = Experiment {
        subject: "spikes".into(),
        rate: 256.0,
        epoch_s: 1.0,
        validation: Validation::PeopleApart { folds: 5 },
        ..screening::experiment(&TASKS.map(|task| task.0), &FEATURES.map(|kind| kind.0), &CLASSIFIERS, 1)
    };
    Preset { offer: Offer::new(("spikes", "Spikes: the classifiers")), experiment }
}

impl Subject for Spikes {
    fn about(&self) -> About {
        let data = [
            "There is no open set of marked spikes, so bring your own: a folder for each person, with discharges marked “spike”, “sharp \
             wave” or the like, in the recordings or in annotation files. A question mark makes a mark doubtful.",
            "For several readers, put each one's name after the recording's, as in night.first.csv and night.second.csv. A second \
             counts as a discharge if their mean weight is 0.5 or more.",
        ];
        About {
            offer: Offer::new(("spikes", "Spikes by their shape")),
            summary: "Can 43 measurements of a second's largest wave tell a discharge from all else? After a doctoral thesis of the \
                      Federal University of Santa Catarina.".into(),
            data: data.map(String::from).into(),
            tasks: TASKS.map(Offer::new).into(),
            features: FEATURES.map(Offer::new).into(),
            presets: vec![preset()],
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        ensure(experiment.epoch_s == 1.0, "The descriptors are of epochs of 1 s.")
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        let survey = readers::blank(&["other", "discharge"], &TASKS);
        if experiment.simulated {
            return Ok(readers::stand_in(
                survey,
                SCENES.len(),
                "Five people have right temporal spikes, and three have none.",
            ));
        }
        let of_sampling = "is stood for by even samples of its marked and its unmarked seconds. Sensitivity and specificity hold for the whole; accuracy and agreement do not.";
        readers::survey(shelf, paths, survey, Some(of_sampling))
    }

    fn simulate(&self, _: &Experiment, index: usize) -> Result<Recording, Error> {
        Ok(Recording::open(
            Simulation::of_scene(SCENES[index], SIMULATED_S, index as u64).into_edf().collect::<Vec<_>>().concat(),
        )?)
    }

    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error> {
        let leads = if experiment.lead.is_empty() {
            eeg_leads(recording.info(), &[]).leads
        } else {
            vec![one_lead::lead(recording.info(), &experiment.lead)?]
        };
        ensure(leads.first().is_some_and(|lead| lead.sample_rate > 99.5), "It has no EEG sampled at 100 Hz or more.")?;
        seconds::epochs(recording, leads, wanted)
    }

    fn feature_names(&self, _: &Experiment, kind: &str) -> Vec<String> {
        NAMES.iter().map(|(symbol, _)| format!("{symbol}{}", if kind == SCALED { ", scaled" } else { "" })).collect()
    }

    fn measurer<'a>(&self, _: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        Box::new(move |kind| {
            let describe = |EpochLead { samples, first, size, .. }: &EpochLead| {
                let gain = if kind == SCALED && *size > 1e-12 { USUAL_UV / size } else { 1.0 };
                let described = Described::of(&samples.iter().map(|sample| gain * sample).collect::<Vec<_>>(), *first);
                described.map_or(vec![0.0; NAMES.len()], |described| described.values)
            };
            epoch.leads.iter().flat_map(describe).collect()
        })
    }

    fn default_method(&self) -> [&'static str; 2] {
        // The thesis's best, with what it said that it lacked.
        [SCALED, "pca-mlp"]
    }

    fn quoted(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }

    fn about_quotations(&self) -> &'static str {
        "The thesis, on its own data: 88.5 % right on chosen segments. On whole recordings its best, components and then a \
         perceptron, found 31-72 % of discharges at 87-95 % specificity, which is hundreds of false marks an hour. It agreed with \
         four readers by 0.46, and they with each other by 0.64."
    }

    fn too_few_classes(&self) -> &'static str {
        "There must be seconds with and without a marked discharge. Marks count if they say “spike”, “sharp wave” or the like."
    }

    fn row_name<'a>(&self, classifier: &'a str) -> &'a str {
        // Scripts know the thesis's two by names that experiment files already had for others.
        match classifier {
            "momentum-mlp" => "mlp",
            "stepwise-lda" => "lda",
            "mlp" => "l-bfgs-mlp",
            "lda" => "fisher-lda",
            other => other,
        }
    }

    fn judged(&self) -> &'static str {
        "a recording"
    }

    fn limits(&self) -> &'static str {
        "This model is for teaching. It has learned one set of marks, and is not the detector that Review uses."
    }
}
