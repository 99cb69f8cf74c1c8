//! The Lab's side of what crosses between the page and a worker.
//!
//! A plan, a part, a dataset, a trial and an outcome travel beside a message as *parcels*, files that the page holds and
//! never opens. So a worker keeps nothing, and any worker can do any step. They are not a stored format.

use std::{path::PathBuf, sync::Arc};

use recording::{Files, Source};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{
    About, Block, ClassifierOffer, Dataset, Decoder, Detail, Error, Experiment, Focus, Model, Offer, Outcome, Plan,
    Replay, Shelf, Summary, classifiers, ensure, lessons, subjects,
};

/// Of an experiment or a model, as it is saved.
const LARGEST_FILE: u64 = 256 << 20;

/// Each says what parcels it needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    Contents,
    /// A saved experiment or model.
    Read,
    /// The reply travels with the plan.
    Plan(Box<Experiment>),
    /// The plan. The reply travels with the part.
    Extract(usize),
    /// The plan and every part. The reply travels with the dataset.
    Join,
    /// The dataset. The reply travels with the trial.
    Try(usize),
    /// The dataset and every trial. The reply travels with the outcome.
    Conclude,
    /// These need the outcome.
    Detail(Focus),
    Signals {
        row: usize,
        cell: [usize; 2],
        page: usize,
    },
    Train(usize),
    Features,
    /// A saved model, or nothing for the shipped one.
    Card,
    Apply {
        lead: String,
    },
    Write(Box<Experiment>),
    /// The dataset, and what the last of these gave, if any. The reply travels with what the next needs.
    Coach,
    /// A saved decoder, or nothing for the shipped one. Without files it gives the decoder's card.
    Replay,
    ReplaySimulated,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contents {
    pub lessons: Vec<Offer>,
    pub subjects: Vec<About>,
    pub classifiers: Vec<ClassifierOffer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply {
    Contents(Contents),
    Experiment(Box<Experiment>),
    /// For each part, which of the given files it reads.
    Planned(Vec<Vec<usize>>),
    /// With the number of trials.
    Joined(usize),
    Concluded(Summary),
    Detail(Box<Detail>),
    /// And how many pages of them there are.
    Signals(Vec<Block>, usize),
    Lesson(lessons::Shown),
    Blocks(Vec<Block>),
    /// It is all in the file that travels with it.
    File,
    /// And how far the training has come, from 0 to 1.
    Coached(Vec<Block>, f64),
    /// What was read is one.
    Decoder,
    Replayed(Box<Replay>),
}

fn parcel(content: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(content).expect("every length in it is known")
}

fn bytes_of(source: Option<&Source>) -> Result<Vec<u8>, Error> {
    let source = source.ok_or("The request came without its data.")?;
    let mut bytes = vec![0; source.size() as usize];
    source.read_at(0, &mut bytes).map_err(recording::Error::from)?;
    Ok(bytes)
}

fn opened<T: DeserializeOwned>(parcel: Option<&Source>) -> Result<T, Error> {
    postcard::from_bytes(&bytes_of(parcel)?)
        .map_err(|_| "The browser has lost the experiment's data. Run it again.".into())
}

fn the_rest<T: DeserializeOwned>(parcels: &[Source]) -> Result<Vec<T>, Error> {
    parcels.iter().skip(1).map(|parcel| opened(Some(parcel))).collect()
}

/// The reply, and the bytes of the file that travels with it, if any. `files` has those that are `given`.
pub fn answer(
    request: Request,
    parcels: &[Source],
    files: &dyn Files,
    given: &[PathBuf],
) -> Result<(Reply, Vec<Source>), Error> {
    let (shelf, first) = (&Shelf::new(files), parcels.first());
    let (outcome, with) =
        (|| opened::<Outcome>(first), |reply: Reply, bytes: Vec<u8>| Ok((reply, vec![Arc::new(bytes) as Source])));
    let text = || {
        ensure(
            first.is_none_or(|file| file.size() <= LARGEST_FILE),
            "The file is too large to be an experiment or a model.",
        )?;
        bytes_of(first).map(|bytes| recording::decode_text(&bytes))
    };
    let model = || if first.is_some() { Model::from_json(&text()?) } else { Model::shipped() };
    let reply = match request {
        Request::Contents => {
            let subjects = subjects::ALL.iter().map(|subject| subject.about()).collect();
            Reply::Contents(Contents { lessons: lessons::offers(), subjects, classifiers: classifiers::offers() })
        }
        Request::Read if Model::is_in(&text()?) => Reply::Blocks(model()?.card_blocks()),
        Request::Read if Decoder::is_in(&text()?) => Decoder::from_json(&text()?).map(|_| Reply::Decoder)?,
        Request::Read => Reply::Experiment(Experiment::from_json(&text()?)?.into()),
        Request::Plan(experiment) => {
            let plan = Plan::new(*experiment, shelf, given)?;
            return with(
                Reply::Planned((0..plan.parts()).map(|part| plan.files_of(part, given)).collect()),
                parcel(&plan),
            );
        }
        Request::Extract(part) => return with(Reply::File, parcel(&opened::<Plan>(first)?.extract(shelf, part)?)),
        Request::Join => {
            let dataset = Dataset::join(opened(first)?, the_rest(parcels)?)?;
            return with(Reply::Joined(dataset.trials()), parcel(&dataset));
        }
        Request::Try(trial) => return with(Reply::File, parcel(&opened::<Dataset>(first)?.try_out(trial)?)),
        Request::Coach => {
            let schooling = opened::<Dataset>(first)?.coach(the_rest(parcels)?.pop())?;
            return with(Reply::Coached(schooling.blocks(), schooling.progress()), parcel(&schooling));
        }
        Request::Conclude => {
            let outcome = Outcome::new(opened(first)?, the_rest(parcels)?);
            return with(Reply::Concluded(outcome.summary()), parcel(&outcome));
        }
        Request::Detail(focus) => Reply::Detail(outcome()?.detail(focus).into()),
        Request::Signals { row, cell, page } => {
            outcome()?.signals(shelf, row, cell, page).map(|(blocks, pages)| Reply::Signals(blocks, pages))?
        }
        Request::Train(row) => return with(Reply::File, outcome()?.trained(row)?.into()),
        Request::Features => return with(Reply::File, outcome()?.dataset.csv().into()),
        Request::Replay => {
            let decoder = if first.is_some() { Decoder::from_json(&text()?) } else { Decoder::shipped() }?;
            if given.is_empty() {
                Reply::Blocks(decoder.blocks())
            } else {
                Reply::Replayed(decoder.replay(shelf, given)?.into())
            }
        }
        Request::ReplaySimulated => Reply::Replayed(Decoder::replay_simulated()?.into()),
        Request::Card => Reply::Blocks(model()?.card_blocks()),
        Request::Apply { lead } => Reply::Blocks(model()?.apply(shelf, given, &lead, &Default::default())?.blocks()),
        Request::Write(experiment) => {
            return experiment.check().and_then(|()| with(Reply::File, experiment.to_json().into()));
        }
    };
    Ok((reply, Vec::new()))
}
