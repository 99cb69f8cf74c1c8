//! What an experiment is. This is a stored format.

use methods::{kernel, stored};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Network, Pick, decoding, ensure,
    network::LEARNED,
    subjects::{self, Subject},
};

const FORMAT: &str = "afterwave-experiment";
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Experiment {
    pub subject: String,
    /// Whether it runs on the subject's simulated stand-in, and not on files.
    pub simulated: bool,
    /// In Hz. Files that give no rate are taken to have it, and others are brought to it.
    pub rate: f64,
    /// Of the EEG, where the files have it wrong.
    pub unit: Option<String>,
    /// Empty for each recording's first; or for a subject that reads many, their names with commas, and empty for all.
    pub lead: String,
    pub epoch_s: f64,
    pub tasks: Vec<String>,
    /// Each is one kind of features, or several joined by `+`. A method for imagined movement may name its lags, as in `csp:2`.
    pub features: Vec<String>,
    pub classifiers: Vec<Pick>,
    pub scale: bool,
    /// Principal components to keep.
    pub components: Option<u32>,
    /// Whether each classifier's setting, and the settings of kernel features, are chosen within each training fold.
    pub search: bool,
    pub validation: Validation,
    /// Each with the next seed.
    pub repeats: u32,
    pub seed: u32,
    pub shuffle_labels: bool,
    /// Whether each training fold's rare classes are made up to the largest by SMOTE.
    #[serde(default)]
    pub smote: bool,
    /// Where people or recordings are kept apart: the folds of a second validation, which mixes them.
    #[serde(default)]
    pub mixed_folds: Option<u32>,
    /// For features that are learned.
    #[serde(default)]
    pub network: Network,
    /// For kernel matrices, LPC and covariance.
    #[serde(default)]
    pub kernel: kernel::Settings,
    /// Where each person has a model: whose are made. With none of them in the data, everyone's.
    #[serde(default)]
    pub people: Vec<String>,
    /// For imagined movement: each method that names none is run at each of these.
    #[serde(default)]
    pub lags: Vec<u32>,
    /// Such as `T1=left, 7=feet`. Empty for the cues that are recognised.
    #[serde(default)]
    pub cues: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Validation {
    HoldOut { test_share: f64 },
    KFold { folds: u32 },
    RecordingOut,
    PeopleApart { folds: u32 },
}

/// As a set of features that has been measured.
pub(crate) fn variant_of(set: &str, number: usize) -> String {
    if number == 0 { set.into() } else { format!("{set}@{number}") }
}

impl Validation {
    pub fn name(self) -> String {
        match self {
            Self::HoldOut { .. } => "hold-out".into(),
            Self::KFold { folds } => format!("{folds}-fold"),
            Self::RecordingOut => "leave-one-recording-out".into(),
            Self::PeopleApart { .. } => "people-apart".into(),
        }
    }
}

impl Experiment {
    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    pub fn from_json(json: &str) -> Result<Self, Error> {
        let experiment: Self =
            stored::read(json, FORMAT, FORMAT_VERSION).map_err(|error| Error(format!("The file {error}")))?;
        experiment.check().map(|()| experiment)
    }

    pub(crate) fn subject(&self) -> Result<&'static dyn Subject, Error> {
        subjects::named(&self.subject)
    }

    /// It then gives a [`crate::Decoder`], and no [`crate::Model`].
    pub fn is_of_imagery(&self) -> bool {
        self.subject == decoding::SUBJECT
    }

    pub fn uses_network(&self) -> bool {
        self.kinds().contains(&LEARNED)
    }

    /// Leaving each recording out has no seed to vary.
    pub(crate) fn rounds(&self) -> u32 {
        if self.validation == Validation::RecordingOut { 1 } else { self.repeats }
    }

    /// Each kind of features that is used, once.
    pub(crate) fn kinds(&self) -> Vec<&str> {
        let mut kinds: Vec<&str> = self
            .features
            .iter()
            .flat_map(|set| set.split('+'))
            .map(|kind| kind.split_once(':').filter(|_| self.is_of_imagery()).map_or(kind, |own| own.0))
            .collect();
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    /// What a search tries for this set of features, each in words. Empty if there is nothing to try.
    pub(crate) fn variants(&self, set: &str) -> Vec<(String, kernel::Settings)> {
        kernel::Set::named(set).filter(|_| self.search).map_or(Vec::new(), |set| self.kernel.variants(set))
    }

    /// The kinds, and then a kind for each variant that is not the first.
    pub(crate) fn measured(&self) -> Vec<String> {
        if self.is_of_imagery() {
            return decoding::MEASURED.map(String::from).into();
        }
        let variants =
            self.features.iter().flat_map(|set| (1..self.variants(set).len()).map(|number| variant_of(set, number)));
        self.kinds().into_iter().map(String::from).chain(variants).collect()
    }

    /// Of a kind that is measured.
    pub(crate) fn kernel_of(&self, kind: &str) -> Option<(kernel::Set, kernel::Settings)> {
        let Some((set, number)) = kind.split_once('@') else { return Some((kernel::Set::named(kind)?, self.kernel)) };
        Some((kernel::Set::named(set)?, self.variants(set).get(number.parse::<usize>().ok()?)?.1))
    }

    /// A model of alcoholism would be taken for a test of a person, and its score is that of knowing people.
    pub fn gives_models(&self) -> bool {
        self.subject != "alcoholism"
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let subject = self.subject()?;
        let about = subject.about();
        for (what, chosen, offered) in [
            ("task", self.tasks.iter().map(String::as_str).collect(), about.tasks),
            ("kind of features", self.kinds(), about.features),
        ] {
            let names: Vec<&str> = offered.iter().map(|offer| offer.name.as_str()).collect();
            ensure(!chosen.is_empty(), format!("Choose at least one {what}."))?;
            if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
                return Err(Error(format!("There is no {what} “{unknown}”. There are {}.", names.join(", "))));
            }
        }
        ensure(!self.classifiers.is_empty(), "Choose at least one classifier.")?;
        self.classifiers.iter().try_for_each(|pick| pick.kind().map(drop))?;
        ensure((32.0..=2048.0).contains(&self.rate), "The sample rate must be from 32 to 2048 Hz.")?;
        ensure(
            self.unit.as_deref().is_none_or(|unit| recording::uv_per_unit(unit).is_some()),
            "The unit must be V, mV, uV or nV.",
        )?;
        ensure((1..=1000).contains(&self.repeats), "Repeats must be from 1 to 1000.")?;
        ensure(self.components != Some(0), "Keep at least one principal component.")?;
        match self.validation {
            Validation::HoldOut { test_share } => {
                ensure((0.05..=0.95).contains(&test_share), "From 5 to 95 % can be held out.")
            }
            Validation::KFold { folds } | Validation::PeopleApart { folds } => {
                ensure((2..=1000).contains(&folds), "Folds must be from 2 to 1000.")
            }
            Validation::RecordingOut => Ok(()),
        }?;
        ensure(
            self.mixed_folds.is_none_or(|folds| (2..=1000).contains(&folds)),
            "Mixed folds must be from 2 to 1000.",
        )?;
        self.network.check()?;
        self.kernel.fault().map_or(Ok(()), |fault| Err(Error(fault)))?;
        subject.check(self)
    }
}
