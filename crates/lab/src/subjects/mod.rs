//! What experiments can be about.

mod alcoholism;
mod artifacts;
mod bonn;
mod class_list;
pub(crate) mod cues;
pub(crate) mod every_lead;
mod folders;
pub(crate) mod imagery;
mod marked;
pub(crate) mod one_lead;
mod patients;
mod readers;
pub(crate) mod screening;
mod seconds;
mod spikes;

use std::{collections::BTreeMap, path::PathBuf, rc::Rc};

pub(crate) use class_list::read as read_class_list;
use learn::Random;
use methods::artifact::Usual;
use recording::{Annotation, Recording};
use serde::{Deserialize, Serialize};

use crate::{Error, Experiment, Shelf, Table, dataset::Example, leads::Features};

pub(crate) static ALL: [&dyn Subject; 6] = [
    &screening::Screening,
    &spikes::Spikes,
    &artifacts::Artifacts,
    &patients::Patients,
    &alcoholism::Alcoholism,
    &imagery::Imagery,
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub name: String,
    pub title: String,
}

impl Offer {
    fn new((name, title): (&str, &str)) -> Self {
        Self { name: name.into(), title: title.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preset {
    pub offer: Offer,
    pub experiment: Experiment,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct About {
    pub offer: Offer,
    pub summary: String,
    /// Paragraphs on where the public data can be had, on what terms, and what else is taken.
    pub data: Vec<String>,
    pub tasks: Vec<Offer>,
    pub features: Vec<Offer>,
    pub presets: Vec<Preset>,
}

/// A recording, and what it is an example of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Item {
    pub path: PathBuf,
    pub class: usize,
    pub person: Option<String>,
    /// Annotation files, each with its reader.
    pub marks: Vec<(usize, PathBuf)>,
    /// A file with the classes of cues that do not say theirs.
    pub class_list: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Survey {
    /// Names the data, as in "500 epochs of …".
    pub title: String,
    /// The finest that there are. Folds are even in these, so that every task has the same folds.
    pub classes: Vec<String>,
    pub items: Vec<Item>,
    pub tasks: Vec<Task>,
    /// Whether it is the data that the thesis used, so that its figures may stand beside ours.
    pub is_of_thesis: bool,
    pub warnings: Vec<String>,
    /// Whose marks give the epochs their classes. The first has those in the recordings. Empty if recordings have classes.
    pub readers: Vec<String>,
    /// For a subject that reads many leads: by person, those that all their recordings have, and their lowest rate.
    pub montages: BTreeMap<Option<String>, (Vec<String>, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Task {
    pub name: String,
    pub classes: Vec<String>,
    /// For each of the survey's classes, which of these it belongs to, or [`Self::NONE`].
    pub merged: Vec<usize>,
}

impl Task {
    /// For examples that take no part.
    pub const NONE: usize = u32::MAX as usize;
}

#[derive(Default)]
pub(crate) struct Epoch {
    pub onset: f64,
    pub lead: String,
    pub samples: Vec<f32>,
    pub rate: f64,
    /// In place of its recording's.
    pub class: Option<usize>,
    /// The weight that each reader gave it, NaN if they did not read it, and last the pretrained detector's.
    pub marks: Vec<f32>,
    /// Where it is judged lead by lead, the clearest first.
    pub leads: Vec<EpochLead>,
    /// Of its lead, over the recording.
    pub usual: Option<Usual>,
    /// Where all leads are judged together: each less its mean. The epoch itself is first, and then those around it.
    pub every_lead: Vec<Rc<Vec<Vec<f32>>>>,
}

pub(crate) struct EpochLead {
    /// They reach beyond the epoch, which begins at `first`.
    pub samples: Vec<f32>,
    pub first: usize,
    /// Of the signal around it.
    pub size: f32,
    /// A bit for each lead that is beside it.
    pub neighbours: u32,
}

impl Epoch {
    pub fn with(&self, values: Vec<Vec<f32>>) -> Features {
        Features { values, neighbours: self.leads.iter().map(|lead| lead.neighbours).collect() }
    }
}

/// Which epochs are asked for, of a subject whose readers mark them.
#[derive(Default)]
pub(crate) struct Wanted {
    /// Each reader's, or `None` if they did not read the recording.
    pub marks: Vec<Option<Vec<Annotation>>>,
    /// Among how many recordings the room for epochs is shared. With 0, every epoch is given.
    pub recordings: usize,
    /// The others need not be given.
    pub onset: Option<f64>,
    /// Of the one at that onset.
    pub lead: String,
    /// Of the recording, with its folders.
    pub path: PathBuf,
    /// What its class list has.
    pub listed: Vec<u8>,
}

pub(crate) type Epochs<'a> = Box<dyn Iterator<Item = Result<Epoch, Error>> + 'a>;

/// Gives an epoch's features of the kind that is named, and may share work among the kinds.
pub(crate) type Measurer<'a> = Box<dyn Fn(&str) -> Vec<f32> + 'a>;

pub(crate) trait Subject: Sync {
    fn about(&self) -> About;

    /// What [`Experiment::check`] cannot know.
    fn check(&self, experiment: &Experiment) -> Result<(), Error>;

    /// Of these files, or of the stand-in if the experiment is simulated.
    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error>;

    /// The stand-in's item with this index.
    fn simulate(&self, experiment: &Experiment, index: usize) -> Result<Recording, Error>;

    /// It is an error if there are none.
    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error>;

    fn feature_names(&self, experiment: &Experiment, kind: &str) -> Vec<String>;

    fn measurer<'a>(&self, experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a>;

    /// The features and the classifier of the method that Afterwave stands by.
    fn default_method(&self) -> [&'static str; 2];

    /// Of that classifier, if it is not the usual one.
    fn default_setting(&self) -> Option<f64> {
        None
    }

    /// The accuracy that the thesis reports, in words.
    fn quoted(&self, task: &str, features: &str) -> Option<&'static str>;

    /// To be read beside those.
    fn about_quotations(&self) -> &'static str;

    /// Whether each person has a model of their own.
    fn is_for_each_person(&self) -> bool {
        false
    }

    /// Those of a split's training side that a task learns from, if that is not all. They are in order.
    fn thinned(&self, _task: &str, _examples: &[Example], _train: &[usize], _: &mut Random) -> Option<Vec<usize>> {
        None
    }

    /// The thesis's own figures for each person.
    fn quoted_people(&self) -> Option<Table> {
        None
    }

    /// To be read beside every result.
    fn caution(&self) -> Option<&'static str> {
        None
    }

    /// The sets of features for each of which the thesis has a table of classifiers.
    fn tabled(&self) -> &'static [&'static str] {
        &[]
    }

    /// What to say of data that has fewer than two.
    fn too_few_classes(&self) -> &'static str {
        "There are no two classes to tell apart."
    }

    /// What a classifier is called in the results' JSON.
    fn row_name<'a>(&self, classifier: &'a str) -> &'a str {
        classifier
    }

    /// What is judged at a time, as in "each 2 s of …".
    fn judged(&self) -> &'static str {
        "one lead"
    }

    /// Of any model of it.
    fn limits(&self) -> &'static str;
}

pub(crate) fn named(name: &str) -> Result<&'static dyn Subject, Error> {
    let found = ALL.into_iter().find(|subject| subject.about().offer.name == name);
    found.ok_or_else(|| Error(format!("This Afterwave has no subject “{name}”.")))
}

/// An error lists those that there are.
pub fn preset(name: &str) -> Result<Experiment, Vec<String>> {
    let all: Vec<Preset> = ALL.iter().flat_map(|subject| subject.about().presets).collect();
    let found = all.iter().find(|preset| preset.offer.name == name).map(|preset| preset.experiment.clone());
    found.ok_or_else(|| all.into_iter().map(|preset| preset.offer.name).collect())
}

/// The name for people of one kind of features, or of several joined.
pub(crate) fn title_of_features(about: &About, set: &str) -> String {
    let (set, lags) = set.split_once(':').map_or((set, String::new()), |(set, lags)| (set, format!(", L = {lags}")));
    let title =
        |name| about.features.iter().find(|offer| offer.name == name).map_or(name, |offer| offer.title.as_str());
    set.split('+').map(title).collect::<Vec<_>>().join(" + ") + &lags
}
