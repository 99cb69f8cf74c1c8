//! A patient's own detector, and its file.

use recording::{
    Info, Label,
    montage::{self, Lead},
};
use serde::{Deserialize, Serialize};

use super::{CONTEXT, EPOCH_S, Error, Estimate, Evidence, LABEL, estimate::Epochs, evidence, planes::Planes};
use crate::{
    Card, Finding,
    prepare::{Piece, Prepared, RATE},
    seizure::{self, Scores},
    stored::{self, StoredError},
};

const FORMAT: &str = "afterwave-personal-model";
/// It stands for the features too.
const FORMAT_VERSION: u32 = 1;
const MOST_LEADS: usize = 64;

const METHOD: &str = "It sets eight band powers of each lead, averaged over 10 s, against those of this patient's marked seizures and of \
     their other signal, by a linear Gaussian classifier. Each rejected finding is a kind of other signal of its own.";
const LIMITS: &str = "It is for this one patient, with the same leads and amplifier, and for seizures like those that it was shown. Whatever was \
     not marked was taken to be no seizure. A state that it has not seen, such as sleep, may give false findings, and minutes of other signal \
     say little about days. Seizures of a few seconds are often missed.";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    leads: Vec<String>,
    estimate: Estimate,
    planes: Planes,
    evidence: Vec<Evidence>,
}

/// Each is a signal's label, or has the same electrodes, or can be derived.
pub fn leads_named(info: &Info, names: &[String]) -> Result<Vec<Lead>, Error> {
    let recorded = montage::as_recorded(info);
    let find = |name: &String| {
        let electrodes = Label::of(name).electrodes;
        let is_same = |lead: &&Lead| lead.name == *name || !electrodes.is_empty() && lead.electrodes == electrodes;
        let derived = || if let [first, second] = electrodes[..] { montage::derive(info, first, second) } else { None };
        recorded.iter().find(is_same).cloned().or_else(derived).filter(|lead| lead.sample_rate > RATE as f64 - 0.5)
    };
    let missing = || names.iter().filter(|name| find(name).is_none()).cloned().collect();
    names.iter().map(find).collect::<Option<_>>().ok_or_else(|| Error::MissingLeads(missing()))
}

/// `scores` are in order of time. The findings name no leads: those that tell a seizure best need not be where it is.
pub fn findings(scores: &[Scores], threshold: f64) -> Vec<Finding> {
    seizure::findings(scores, &[], threshold).into_iter().map(|finding| Finding { label: LABEL, ..finding }).collect()
}

impl Model {
    /// The evidence is of these leads. Of one recording, the last that is given counts.
    pub fn learn(leads: Vec<String>, mut evidence: Vec<Evidence>) -> Result<Self, Error> {
        evidence.reverse();
        evidence.sort_by(|a, b| a.recording.cmp(&b.recording));
        evidence.dedup_by(|a, b| a.recording == b.recording);
        if leads.is_empty() || !evidence.iter().flat_map(|own| &own.runs).all(|run| run.is_sound(leads.len())) {
            return Err(Error::NoLeads);
        }
        let epochs = Epochs::of(&evidence, leads.len());
        Ok(Self { planes: epochs.fit(|_| true)?, estimate: epochs.estimate(), leads, evidence })
    }

    pub fn leads(&self) -> &[String] {
        &self.leads
    }

    pub fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    pub fn evidence(&self) -> &[Evidence] {
        &self.evidence
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(FORMAT)
    }

    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    /// Tells it from any other.
    pub fn version(&self) -> String {
        stored::version_of(self.to_json().as_bytes(), FORMAT_VERSION)
    }

    pub fn from_json(json: &str) -> Result<Self, StoredError> {
        let model: Self = stored::read(json, FORMAT, FORMAT_VERSION)?;
        let leads = model.leads.len();
        let is_sound = (1..=MOST_LEADS).contains(&leads)
            && model.planes.suits(leads)
            && model.evidence.iter().flat_map(|own| &own.runs).all(|run| run.is_sound(leads));
        is_sound.then_some(model).ok_or(StoredError::Damaged("its parts do not fit together".into()))
    }

    pub fn card(&self) -> Card {
        let Estimate { seizures, rejected, .. } = self.estimate;
        let facts = [("Recordings", self.evidence.len()), ("Seizures", seizures), ("Rejected findings", rejected)];
        let table = vec![facts.map(|fact| fact.0.into()).into(), facts.map(|fact| fact.1.to_string()).into()];
        Card::new("A personal seizure detector")
            .with("What it does", vec![METHOD.into()], Vec::new())
            .with("What it learned from", vec![format!("Its leads are {}.", self.leads.join(", "))], table)
            .with("How well it does", vec![self.estimate.to_string()], Vec::new())
            .with("Limits", vec![LIMITS.into()], Vec::new())
    }

    /// `prepared` is of the piece, in this model's leads.
    pub fn score(&self, piece: &Piece, prepared: &Prepared) -> Scores {
        let (core, reach) = (&prepared.core, CONTEXT * EPOCH_S);
        let first = core.start - core.start.min(reach) / EPOCH_S * EPOCH_S;
        let rows = evidence::rows(
            &evidence::powers(prepared, first..prepared.seconds().min(core.end + reach + 1)),
            self.leads.len(),
        );
        // A last odd second goes with the epoch before it.
        let seconds = core.clone().filter_map(|second| rows.get((second - first) / EPOCH_S).or(rows.last()));
        Scores::new(piece.span(), seconds.map(|row| self.planes.score(row)).collect())
    }
}
