//! Screening one channel for epilepsy (Rodrigues and Barros, USP, 2017).

use std::path::PathBuf;

use methods::{
    Scene, Simulation,
    screening::{FEWEST_SAMPLES, Features, Segment},
};
use recording::Recording;

use super::{About, Epoch, Epochs, Item, Measurer, Offer, Preset, Subject, Survey, Wanted, bonn, folders, one_lead};
use crate::{Error, Experiment, Network, Pick, Shelf, Validation, ensure};

const MOST_SAMPLES: usize = 32_768;
/// What stands in for each of Bonn's sets.
const SCENES: [Scene; 5] = [Scene::EyesOpen, Scene::EyesClosed, Scene::Drowsy, Scene::Spikes, Scene::Seizure];
const SIMULATED_IN_SET: usize = 30;
const SIMULATED_S: usize = 24;
/// It sees both the alpha rhythm and the focus.
const SIMULATED_LEAD: &str = "T8-O2";
const DEFAULT: [&str; 2] = ["welch+dynamics", "svm-rbf"];

pub(super) struct Screening;

fn kind_named(name: &str) -> Option<Features> {
    Features::ALL.into_iter().find(|kind| kind.1 == name).map(|kind| kind.0)
}

fn samples_in(experiment: &Experiment) -> usize {
    (experiment.epoch_s * experiment.rate).round() as usize
}

pub(super) fn experiment(tasks: &[&str], features: &[&str], classifiers: &[&str], repeats: u32) -> Experiment {
    let owned = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
    Experiment {
        subject: "screening".into(),
        simulated: false,
        rate: 173.61,
        unit: None,
        lead: String::new(),
        epoch_s: 23.6,
        tasks: owned(tasks),
        features: owned(features),
        classifiers: classifiers.iter().map(|name| Pick::usual(name)).collect(),
        scale: true,
        components: None,
        search: false,
        validation: Validation::KFold { folds: 10 },
        repeats,
        seed: 1,
        shuffle_labels: false,
        smote: false,
        mixed_folds: None,
        network: Network::default(),
        kernel: Default::default(),
        people: Vec::new(),
        lags: Vec::new(),
        cues: String::new(),
    }
}

pub(crate) fn of_shipped_model() -> Experiment {
    experiment(&["3-class"], &DEFAULT[..1], &DEFAULT[1..], 5)
}

fn presets() -> Vec<Preset> {
    let sets = [
        "welch",
        "entropy",
        "hilbert-huang",
        "hilbert-huang-fixed",
        "welch+entropy",
        "welch+entropies+hilbert-huang",
        DEFAULT[0],
    ];
    let of_thesis = ["svm-linear", "svm-quadratic", "svm-rbf", "tree"];
    let others = ["svm-rbf", "tree", "forest", "boosting", "knn", "mlp", "logistic", "lda", "least-squares"];
    let all = [
        (
            ("screening", "Screening: the thesis's methods, and ours"),
            experiment(&["2-class", "3-class", "5-class"], &sets, &of_thesis, 5),
        ),
        (
            ("screening-classifiers", "Screening: nine classifiers on three classes"),
            experiment(&["3-class"], &["dynamics"], &others, 1),
        ),
    ];
    all.into_iter().map(|(offer, experiment)| Preset { offer: Offer::new(offer), experiment }).collect()
}

fn stand_in() -> Survey {
    let item = |index: usize| {
        let (class, number) = (index / SIMULATED_IN_SET, index % SIMULATED_IN_SET + 1);
        Item {
            path: format!("simulated {}{number:03}", bonn::SETS[class]).into(),
            class,
            person: Some(format!("simulated {index}")),
            marks: Vec::new(),
            class_list: None,
        }
    };
    let warning = "This is simulated signal, so its figures say nothing of real EEG. Z is awake with eyes open, O with eyes \
                   closed, N drowsy, F drowsy with spikes, and S a seizure.";
    Survey {
        title: "simulated signal".into(),
        classes: bonn::SETS.map(String::from).into(),
        items: (0..SCENES.len() * SIMULATED_IN_SET).map(item).collect(),
        tasks: bonn::tasks(),
        is_of_thesis: false,
        warnings: vec![warning.into()],
        readers: Vec::new(),
        montages: Default::default(),
    }
}

impl Subject for Screening {
    fn about(&self) -> About {
        let tasks = [
            ("2-class", "Healthy or epileptic"),
            ("3-class", "Healthy, interictal or ictal"),
            ("5-class", "All five sets"),
        ];
        let data = [
            "The Bonn data is 500 segments of 23.6 s (Andrzejak and others, 2001, doi:10.1103/PhysRevE.64.061907). It is offered at \
             www.upf.edu/web/ntsa/downloads as five zips, Z, O, N, F and S, for research and education only.",
            "Give the zips as they are, or unpacked. For recordings of your own, give a folder with a folder for each class, and in \
             those a folder for each person.",
        ];
        About {
            offer: Offer::new(("screening", "Screening one channel")),
            summary: "Can a few seconds of one channel tell a healthy brain from an epileptic one? After Rodrigues and Barros \
                      (University of São Paulo, 2017)."
                .into(),
            data: data.map(String::from).into(),
            tasks: tasks.map(Offer::new).into(),
            features: Features::ALL.map(|(_, name, title)| Offer::new((name, title))).into(),
            presets: presets(),
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        let [shortest, longest] = [FEWEST_SAMPLES, MOST_SAMPLES].map(|samples| samples as f64 / experiment.rate * 10.0);
        let why = format!(
            "At {} Hz an epoch must be from {} to {} s.",
            experiment.rate,
            shortest.ceil() / 10.0,
            longest.floor() / 10.0
        );
        ensure((FEWEST_SAMPLES..=MOST_SAMPLES).contains(&samples_in(experiment)), why)
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        if experiment.simulated {
            Ok(stand_in())
        } else {
            bonn::survey(paths).map_or_else(|| folders::survey(shelf, paths), Ok)
        }
    }

    fn simulate(&self, _: &Experiment, index: usize) -> Result<Recording, Error> {
        let simulation = Simulation::of_scene(SCENES[index / SIMULATED_IN_SET], SIMULATED_S, index as u64);
        Ok(Recording::open(simulation.into_edf().collect::<Vec<_>>().concat())?)
    }

    fn epochs<'a>(&self, experiment: &Experiment, recording: &'a Recording, _: Wanted) -> Result<Epochs<'a>, Error> {
        let name =
            if experiment.lead.is_empty() && recording.info().simulated { SIMULATED_LEAD } else { &experiment.lead };
        let lead = one_lead::lead(recording.info(), name)?;
        Ok(Box::new(one_lead::epochs(recording, lead, experiment.rate, samples_in(experiment))?))
    }

    fn feature_names(&self, experiment: &Experiment, kind: &str) -> Vec<String> {
        kind_named(kind).map_or(Vec::new(), |kind| kind.names(experiment.rate))
    }

    fn measurer<'a>(&self, experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        let segment = Segment::new(&epoch.samples, experiment.rate);
        Box::new(move |kind| kind_named(kind).map_or(Vec::new(), |kind| segment.measure(kind)))
    }

    fn default_method(&self) -> [&'static str; 2] {
        DEFAULT
    }

    fn quoted(&self, task: &str, features: &str) -> Option<&'static str> {
        Some(match (task, features) {
            ("2-class", "welch") => "63",
            ("3-class", "welch") => "54",
            ("2-class", "entropy") => "78",
            ("3-class", "entropy") => "68",
            ("2-class", "hilbert-huang") => "98.2",
            ("3-class", "hilbert-huang") => "not run",
            ("3-class", "welch+entropy") => "72",
            _ => return None,
        })
    }

    fn about_quotations(&self) -> &'static str {
        "The thesis's figures are quoted for each kind of features, and come from its own classifiers and splits of the Bonn \
         data. Its 98.2 % is not to be expected: its printed code never clears the Hilbert-Huang image between recordings, so \
         each carries those before it, in order of class."
    }

    fn limits(&self) -> &'static str {
        "This model is for teaching, and must never be used to call a person healthy or epileptic. It depends on the amplifier's \
         gain and filters and on where the electrode was, and may have learned those and not the brain."
    }
}
