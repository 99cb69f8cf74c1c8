//! A method that has been trained on all of an experiment's data. This is a stored format.

use std::path::PathBuf;

use learn::{Fitted, Inception, Prepared};
use methods::{Card, stored};
use plots::chart::{Axis, Chart, colour_of};
use recording::{Overrides, catalog::Catalog};
use serde::{Deserialize, Serialize};

use crate::{
    Block, Error, Experiment, Outcome, Shelf, Table, ensure,
    experiment::variant_of,
    network::LEARNED,
    plan,
    schooling::{Schooling, Side},
    subjects::Wanted,
    trial::Teacher,
    view::some_of,
};

const FORMAT: &str = "afterwave-lab-model";
const FORMAT_VERSION: u32 = 1;
const MOST_VERDICTS: usize = 50_000;
const NO_CLASS: &str = "no class";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub card: Card,
    /// With the one task, set of features and classifier that it is of.
    experiment: Experiment,
    classes: Vec<String>,
    prepared: Prepared,
    fitted: Fitted,
    /// How far the farthest training epoch lay from their centre. Beyond it a classifier only guesses.
    reach: Option<f32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    network: Option<Inception>,
}

/// What a model makes of one epoch.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    pub file: String,
    pub lead: String,
    pub onset: f64,
    pub class: String,
    /// Unlike all that the model learned from, so that its class means nothing.
    pub is_foreign: bool,
    /// One for each of the model's classes.
    pub scores: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Applied {
    pub classes: Vec<String>,
    pub epochs: Vec<Verdict>,
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The file of that row's model, or of its decoder.
    pub fn trained(&self, row: usize) -> Result<String, Error> {
        if self.dataset.plan.experiment.is_of_imagery() {
            Ok(self.decoder(row)?.to_json())
        } else {
            Ok(self.train(row)?.to_json())
        }
    }

    pub fn train(&self, row: usize) -> Result<Model, Error> {
        let (method, dataset) = (self.method(row), &self.dataset);
        let (subject, validation) = (dataset.plan.experiment.subject()?, dataset.plan.experiment.validation);
        ensure(dataset.plan.experiment.gives_models(), subject.limits())?;
        ensure(!dataset.plan.experiment.is_of_imagery(), "Imagined movement gives a decoder, and no model.")?;
        let everything =
            dataset.thinned(method.task, &method.scheme.members, 0)?.unwrap_or(method.scheme.members.clone());
        let variant = dataset.best_variant((method.task, method.features, method.pick), validation, &everything)?;
        let network = method.features.contains(LEARNED).then(|| {
            let taught = Side::new(dataset, &dataset.groups(validation), &everything);
            Schooling::new(dataset, 0).completed(&taught).network().clone()
        });
        let seen = network.as_ref().map(|network| dataset.seen_through(network));
        let teacher = Teacher::new(
            seen.as_ref().unwrap_or(dataset),
            validation,
            &dataset.places(&variant_of(method.features, variant)),
            &everything,
        )?;
        let reach = teacher
            .raw
            .iter()
            .map(|row| teacher.prepared.distance(row))
            .reduce(f32::max)
            .filter(|reach| reach.is_finite());
        let (fitted, setting) = teacher.teach(method.task, method.pick, 0)?;
        let mut experiment = dataset.plan.experiment_of(dataset.examples[everything[0]].item);
        experiment.kernel = experiment.variants(method.features).get(variant).map_or(experiment.kernel, |own| own.1);
        (experiment.features, experiment.classifiers) =
            (vec![method.features.into()], vec![crate::Pick { setting, ..method.pick.clone() }]);
        experiment.tasks.retain(|task| *task == method.task.name || dataset.plan.survey.tasks.len() == 1);
        let what = format!(
            "It calls each {} s of {} one of: {}. Its method is {}.",
            experiment.epoch_s,
            subject.judged(),
            method.task.classes.join(", "),
            method.title()
        );
        let credit = subject.about().data.into_iter().take(usize::from(dataset.plan.survey.is_of_thesis));
        let card = Card::new("A model for teaching")
            .with("What it does", [what].into_iter().chain(credit).collect(), Vec::new())
            .with(
                "How well its method did",
                vec![self.what_was_done() + " The model itself has learned from all of them."],
                method.score_table().rows,
            )
            .with("Limits", [subject.limits().into()].into_iter().chain(self.warnings()).collect(), Vec::new());
        Ok(Model {
            card,
            experiment,
            classes: method.task.classes.clone(),
            prepared: teacher.prepared,
            fitted,
            reach,
            network,
        })
    }
}

impl Model {
    /// Three classes, for segments like Bonn's.
    pub fn shipped() -> Result<Self, Error> {
        Self::from_json(include_str!("../models/screening.json"))
    }

    /// The experiment whose one method that is.
    pub fn recipe() -> Experiment {
        crate::subjects::screening::of_shipped_model()
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(FORMAT)
    }

    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    pub fn from_json(json: &str) -> Result<Self, Error> {
        let model: Self =
            stored::read(json, FORMAT, FORMAT_VERSION).map_err(|error| Error(format!("The file {error}")))?;
        model.experiment.check()?;
        let subject = model.experiment.subject()?;
        ensure(model.experiment.gives_models() && !model.experiment.is_of_imagery(), subject.limits())?;
        let width = model.width_with(&model.experiment)?;
        let is_whole = model
            .prepared
            .width_from(width)
            .is_some_and(|width| width > 0 && model.fitted.suits(width, model.classes.len()));
        let settings = model.experiment.network;
        let network_fits = model.network.as_ref().map_or(!model.experiment.uses_network(), |network| {
            network.accepts(settings.modes.channels()) && network.shape().filters == settings.filters as usize
        });
        ensure(is_whole && network_fits, "The file is damaged: the model's parts do not fit together.").map(|()| model)
    }

    fn width_with(&self, experiment: &Experiment) -> Result<usize, Error> {
        let subject = experiment.subject()?;
        Ok(self.kinds().map(|kind| subject.feature_names(experiment, kind).len()).sum())
    }

    fn kinds(&self) -> impl Iterator<Item = &str> {
        self.experiment.features[0].split('+')
    }

    pub fn card_blocks(&self) -> Vec<Block> {
        Block::of_card(&self.card)
    }

    /// With no `lead`, that of its experiment. A file that gives no rate has that of the `overrides`, or else the model's.
    pub fn apply(&self, shelf: &Shelf, given: &[PathBuf], lead: &str, overrides: &Overrides) -> Result<Applied, Error> {
        let (subject, catalog) = (self.experiment.subject()?, Catalog::of(shelf, &shelf.list(given)?)?);
        let (mut experiment, rate) = (self.experiment.clone(), overrides.rate.unwrap_or(self.experiment.rate));
        if !lead.is_empty() {
            experiment.lead = lead.into();
            ensure(
                self.width_with(&experiment)? == self.width_with(&self.experiment)?,
                format!("Name as many leads as the model has: {}.", self.experiment.lead),
            )?;
        }
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut left_out: Vec<String> =
            catalog.others.iter().map(|(path, why)| format!("{}: {why}", name(path))).collect();
        let mut epochs = Vec::new();
        for path in catalog.recordings().map(|listed| &listed.path) {
            let mut judge = || -> Result<(), Error> {
                for epoch in
                    subject.epochs(&experiment, &plan::open(shelf, path, rate, &overrides.unit)?, Wanted::default())?
                {
                    ensure(
                        epochs.len() < MOST_VERDICTS,
                        format!("No more than {MOST_VERDICTS} epochs are judged at once."),
                    )?;
                    let epoch = epoch?;
                    let mut features = epoch.with(self.kinds().map(subject.measurer(&experiment, &epoch)).collect());
                    for ((place, _), network) in
                        self.kinds().enumerate().filter(|own| own.1 == LEARNED).zip(self.network.iter().cycle())
                    {
                        features.pass_through(place, network);
                    }
                    let row = |lead: usize| features.row(&Vec::from_iter(0..features.values.len()), lead);
                    let scores = features
                        .pooled(&experiment.tasks[0], |lead| self.fitted.scores(&self.prepared.apply(&row(lead))));
                    let class = self.classes[learn::best(&scores)].clone();
                    epochs.push(Verdict {
                        file: name(path),
                        lead: epoch.lead.clone(),
                        onset: epoch.onset,
                        class,
                        is_foreign: self.reach.is_some_and(|reach| self.prepared.distance(&row(0)) > reach),
                        scores,
                    });
                }
                Ok(())
            };
            left_out.extend(judge().err().map(|why| format!("{}: {why}", name(path))));
        }
        ensure(
            !epochs.is_empty(),
            if left_out.is_empty() { "There is no recording among these files.".into() } else { some_of(&left_out) },
        )?;
        let left_out = (!left_out.is_empty()).then(|| format!("Not judged: {}", some_of(&left_out)));
        let foreign = epochs.iter().filter(|epoch| epoch.is_foreign).count();
        let foreign = (foreign > 0).then(|| format!("Epochs that are unlike all that the model learned from get no class: {foreign} of {}. Another amplifier, filter or unit is enough for that.", epochs.len()));
        Ok(Applied {
            classes: self.classes.clone(),
            epochs,
            warnings: [subject.limits().into()].into_iter().chain(foreign).chain(left_out).collect(),
        })
    }
}

impl Verdict {
    fn called(&self) -> &str {
        if self.is_foreign { NO_CLASS } else { &self.class }
    }
}

impl Applied {
    pub fn table(&self) -> Table {
        let head: Vec<String> = ["File", "Lead", "From (s)", "Class"]
            .map(String::from)
            .into_iter()
            .chain(self.classes.iter().map(|class| format!("Score of {class}")))
            .collect();
        let row = |verdict @ Verdict { file, lead, onset, scores, is_foreign, .. }: &Verdict| {
            [file.clone(), lead.clone(), format!("{onset:.1}"), verdict.called().into()]
                .into_iter()
                .chain(scores.iter().map(|score| if *is_foreign { String::new() } else { format!("{score:.2}") }))
                .collect()
        };
        Table::new("Each epoch", &head, self.epochs.iter().map(row))
    }

    pub fn blocks(&self) -> Vec<Block> {
        let rows = [&self.classes[..], &[NO_CLASS.into()]].concat();
        let (size, x) = (
            (Chart::WIDE, 80 + 24 * rows.len() as u32),
            Axis::new("Epoch, in the table's order", 0.0..self.epochs.len() as f64 + 1.0),
        );
        let mut chart = Chart::new("The class of each epoch", size, x, Axis::of_names("", rows.clone()).reversed());
        for (row, class) in rows.iter().enumerate() {
            let own = (1..).zip(&self.epochs).filter(|(_, verdict)| verdict.called() == class);
            chart = chart
                .dots(colour_of(row), own.clone().map(|(place, _)| (f64::from(place), row as f64)))
                .named(&format!("{class}: {}", own.count()));
        }
        self.warnings.iter().cloned().map(Block::Warning).chain([chart.into(), self.table().into()]).collect()
    }
}
