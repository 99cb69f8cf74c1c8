//! Learning a patient's own detector, and searching with it. In messages, a model and a recording's evidence travel as
//! files, which the page holds and never opens.

use std::sync::Arc;

pub use methods::personal::{Error, Evidence, LABEL, Marks, Model, findings};
use methods::{personal::leads_named, prepare::Prepared, seizure::Scores};
use recording::{Annotation, Recording, Source, montage::Lead};
use serde::{Deserialize, Serialize};

use crate::{Fault, Session};

const LARGEST_FILE: u64 = 256 << 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    /// Of the recording that has been taken up, whose own annotations count beside these. The reply travels with the
    /// evidence, unless nothing is marked.
    Gather {
        leads: Vec<String>,
        annotations: Vec<Annotation>,
    },
    /// Travels with evidence, and before that perhaps an earlier model to add it to. The reply travels with the model.
    Learn {
        leads: Vec<String>,
    },
    /// These travel with a model.
    Describe,
    Card,
    Search,
}

/// What the page needs to know of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct About {
    pub version: String,
    pub leads: Vec<String>,
    /// The fingerprints of those that it learned from.
    pub recordings: Vec<String>,
    pub seizures: usize,
    pub rejected: usize,
    /// A sentence.
    pub estimate: String,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::from(&*error.to_string())
    }
}

impl Session {
    /// It goes by sizes in microvolts, so a unit that cannot be right is put right.
    fn in_leads(&self, names: &[String]) -> Result<(Recording, Vec<Lead>), Error> {
        let mut recording = self.recording.clone();
        recording.assume_plausible_unit();
        let leads = leads_named(recording.info(), names)?;
        let bad: Vec<String> =
            names.iter().zip(&leads).filter(|(_, lead)| lead.touches(&self.bad)).map(|own| own.0.clone()).collect();
        match () {
            () if leads.is_empty() => Err(Error::NoLeads),
            () if !bad.is_empty() => Err(Error::BadLeads(bad)),
            () => Ok((recording, leads)),
        }
    }

    /// The recording's own annotations count beside these. `None` if no seizure is marked and no finding rejected.
    pub fn evidence(&self, leads: &[String], annotations: &[Annotation]) -> Result<Option<Evidence>, Error> {
        let (recording, leads) = self.in_leads(leads)?;
        let marks = Marks::of(&[&recording.annotations()?.annotations, annotations].concat());
        (!marks.seizures.is_empty() || !marks.rejected.is_empty())
            .then(|| Evidence::gather(&recording, &leads, &marks))
            .transpose()
    }

    /// In order of time. `progress` hears how far it has come.
    pub fn search_with(&self, model: &Model, progress: impl Fn(f64)) -> Result<Vec<Scores>, Error> {
        let ((recording, leads), mut scores) = (self.in_leads(model.leads())?, Vec::new());
        for (done, pieces) in methods::prepare::blocks(&recording.info().timeline).iter().enumerate() {
            progress(done as f64 / self.blocks.len().max(1) as f64);
            for piece in pieces {
                scores.push(model.score(piece, &Prepared::read(&recording, &leads, piece)?));
            }
        }
        Ok(scores)
    }
}

fn text_of(file: Option<&Source>) -> Result<String, Fault> {
    let file =
        file.filter(|file| file.size() <= LARGEST_FILE).ok_or("The file is too large to be a personal detector.")?;
    let mut bytes = vec![0; file.size() as usize];
    file.read_at(0, &mut bytes).map_err(recording::Error::from)?;
    Ok(recording::decode_text(&bytes))
}

fn model_in(text: &str) -> Result<Model, Fault> {
    Model::from_json(text).map_err(|error| Fault::from(&*format!("The personal detector's file {error}")))
}

fn about(model: &Model) -> crate::Reply {
    crate::Reply::Personal(About {
        version: model.version(),
        leads: model.leads().into(),
        recordings: model.evidence().iter().map(|own| own.recording.clone()).collect(),
        seizures: model.estimate().seizures,
        rejected: model.estimate().rejected,
        estimate: model.estimate().to_string(),
    })
}

pub(crate) fn answer(
    request: Request,
    files: &[Source],
    session: Result<&Session, &str>,
    progress: fn(f64),
) -> Result<(crate::Reply, Vec<Source>), Fault> {
    let (model, file) = (|| model_in(&text_of(files.first())?), |json: String| Arc::new(json.into_bytes()) as Source);
    let lost = |_| Fault::from("The browser has lost what was measured. Try again.");
    let reply = match request {
        Request::Gather { leads, annotations } => {
            let json = session?.evidence(&leads, &annotations)?.map(|evidence| serde_json::to_string(&evidence));
            return Ok((crate::Reply::Fine, json.transpose().map_err(lost)?.into_iter().map(file).collect()));
        }
        Request::Learn { leads } => {
            let mut evidence = Vec::new();
            for text in files.iter().map(|file| text_of(Some(file))) {
                match text? {
                    text if Model::is_in(&text) => evidence.extend_from_slice(model_in(&text)?.evidence()),
                    text => evidence.push(serde_json::from_str(&text).map_err(lost)?),
                }
            }
            let model = Model::learn(leads, evidence)?;
            return Ok((about(&model), vec![file(model.to_json())]));
        }
        Request::Describe => about(&model()?),
        Request::Card => crate::Reply::Card(model()?.card()),
        Request::Search => crate::Reply::Scores(session?.search_with(&model()?, progress)?),
    };
    Ok((reply, Vec::new()))
}
