//! Artifacts by an Inception network and boosted trees (Silva, Federal University of Pará, 2022).

use std::path::PathBuf;

use methods::{
    Simulation,
    artifact::{self, Huang, Measures},
};
use recording::Recording;

use super::{About, Epoch, Epochs, Measurer, Offer, Preset, Subject, Survey, Wanted, marked, readers, screening};
use crate::{Error, Experiment, Network, Shelf, Validation, ensure, network::LEARNED};

const TASKS: [(&str, &str); 1] = [("all-classes", "Clean, or which artifact")];
const RAW: &str = "raw";
const MEASURED: &str = "spectrum-shape";
const FEATURES: [(&str, &str); 3] =
    [(RAW, "Raw samples"), (LEARNED, "Inception features"), (MEASURED, "Spectrum and shape")];
const DEFAULT: [&str; 2] = ["spectrum-shape+inception", "forest"];
const CLASSIFIERS: [&str; 5] = ["knn", "logistic", "forest", "least-squares", "xgboost"];
const SIMULATED_PEOPLE: usize = 5;
const SIMULATED_S: usize = 150;

pub(super) struct Artifacts;

fn presets() -> Vec<Preset> {
    let of = |features: &[&str], classifiers: &[&str], mixed_folds, network| Experiment {
        subject: "artifacts".into(),
        rate: 250.0,
        epoch_s: 1.0,
        validation: Validation::PeopleApart { folds: 10 },
        smote: true,
        mixed_folds,
        network,
        ..screening::experiment(&[TASKS[0].0], features, classifiers, 1)
    };
    // Each split trains a network, and the thesis's 49 epochs would take three times as long.
    let brief = Network { epochs: 15, ..Network::default() };
    let all = [
        (
            ("artifacts", "Artifacts: the thesis's tables, and ours"),
            of(&[RAW, LEARNED, MEASURED, DEFAULT[0]], &CLASSIFIERS, Some(10), brief),
        ),
        (
            ("artifacts-search", "Artifacts: Bayesian optimisation"),
            of(&[LEARNED], &CLASSIFIERS[4..], None, Network { trials: 8, ..brief }),
        ),
    ];
    all.into_iter().map(|(offer, experiment)| Preset { offer: Offer::new(offer), experiment }).collect()
}

impl Subject for Artifacts {
    fn about(&self) -> About {
        let data = [
            "Give a folder for each person, with artifacts marked in the recordings or in annotation files, or a folder of Temple \
             University's artifact corpus, which it gives out on application. Nabiyouni and Williamson's cued windows (Indiana University) \
             are taken as four classes, without jaw_mov.",
            "Marks count if they say eye, blink, muscle, chewing, movement, electrode, pop or shiver, or have Temple's codes. Each is \
             cut from the leads that it names, or else from the first. Where nothing is marked clean, unmarked seconds are.",
        ];
        About {
            offer: Offer::new(("artifacts", "Artifacts by Inception and boosted trees")),
            summary: "Do the features that a network learns from one second's amplitude and phase name its artifact better than the \
                      samples do? After Silva (Federal University of Pará, 2022).".into(),
            data: data.map(String::from).into(),
            tasks: TASKS.map(Offer::new).into(),
            features: FEATURES.map(Offer::new).into(),
            presets: presets(),
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        ensure(experiment.epoch_s == 1.0, "Artifacts are named in epochs of 1 s.")?;
        ensure(
            (100.0..=512.0).contains(&experiment.rate) && experiment.rate.fract() == 0.0,
            "For artifacts, the sample rate must be a whole number from 100 to 512 Hz.",
        )
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        let survey = readers::blank(&marked::CLASSES, &TASKS);
        if experiment.simulated {
            return Ok(readers::stand_in(
                survey,
                SIMULATED_PEOPLE,
                "Five people blink, chew and move, and their Fp1 pops.",
            ));
        }
        readers::survey(
            shelf,
            paths,
            survey,
            Some("gives an even sample of each class, so the classes' shares here are not the recordings'."),
        )
    }

    fn simulate(&self, _: &Experiment, index: usize) -> Result<Recording, Error> {
        Ok(Recording::open(
            Simulation::of_artifacts(SIMULATED_S, index as u64).into_edf().collect::<Vec<_>>().concat(),
        )?)
    }

    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error> {
        marked::epochs(experiment, recording, wanted)
    }

    fn feature_names(&self, experiment: &Experiment, kind: &str) -> Vec<String> {
        let levels = |how: &'static str| Measures::LEVELS.map(|name| format!("{name}, {how}"));
        match kind {
            RAW => (1..=experiment.rate as usize).map(|sample| format!("sample {sample}")).collect(),
            LEARNED => (1..=experiment.network.filters).map(|filter| format!("filter {filter}")).collect(),
            _ => Measures::SHAPE
                .map(String::from)
                .into_iter()
                .chain(["log", "over quiet", "over median"].into_iter().flat_map(levels))
                .collect(),
        }
    }

    fn measurer<'a>(&self, experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        let (modes, samples) = (experiment.network.modes, &epoch.samples);
        Box::new(move |kind| match (kind, &epoch.usual) {
            (LEARNED, Some(usual)) => Huang::new(samples.len(), modes).input(samples, usual.size()),
            (MEASURED, Some(usual)) => {
                let Measures { levels, shape, .. } = artifact::Measurer::new(samples.len()).measure(samples);
                let over =
                    |base: [f32; Measures::LEVELS.len()]| levels.into_iter().zip(base).map(|(own, base)| own - base);
                shape.into_iter().chain(levels).chain(over(usual.quiet)).chain(over(usual.median)).collect()
            }
            _ => samples.clone(),
        })
    }

    fn default_method(&self) -> [&'static str; 2] {
        DEFAULT
    }

    fn quoted(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }

    fn about_quotations(&self) -> &'static str {
        "On Temple's data the thesis has 94.8 % for boosting on the network's features, and 84.0 % on raw samples. It mixed patients and \
         applied SMOTE before splitting. With patients apart, a published result on what appears to be that corpus is 43.7 % balanced \
         accuracy. Least squares is the thesis's ridge."
    }

    fn tabled(&self) -> &'static [&'static str] {
        &[RAW, LEARNED]
    }

    fn too_few_classes(&self) -> &'static str {
        "There must be seconds of two classes or more. Marks count if they say “blink”, “muscle”, “pop” or the like."
    }

    fn limits(&self) -> &'static str {
        "This model is for teaching. It has learned one set of marks, judges a lead against its own quiet seconds, and is not the artifact model that Review uses."
    }
}
