//! Which models a command runs.

use std::{borrow::Cow, fs, path::PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use engine::Detectors;
use methods::{artifact, personal, seizure::Model, spike};

use crate::files::name;

#[derive(clap::Args)]
pub struct ModelChoice {
    /// A model made by `afterwave train`, in place of the shipped one of its kind, or a patient's own beside it; may be given for each kind
    #[arg(long, value_name = "FILE")]
    model: Vec<PathBuf>,
}

pub struct Models {
    pub seizure: Cow<'static, Model>,
    pub spike: Cow<'static, spike::Model>,
    pub artifact: Cow<'static, artifact::Model>,
    /// It runs beside the seizure detector.
    pub personal: Option<personal::Model>,
}

impl ModelChoice {
    pub fn load(&self) -> Result<Models> {
        let (mut seizure, mut spike, mut artifact, mut personal) = (None, None, None, None);
        for path in &self.model {
            let mut read = || -> Result<()> {
                let bytes = fs::read(path)?;
                let text = recording::decode_text(&bytes);
                let of_file = |error| anyhow!("The file {error}");
                let is_second = if spike::Model::is_in(&text) {
                    spike.replace(spike::Model::from_json(&text).map_err(of_file)?).is_some()
                } else if artifact::Model::is_in(&text) {
                    artifact.replace(artifact::Model::from_json(&text).map_err(of_file)?).is_some()
                } else if personal::Model::is_in(&text) {
                    personal.replace(personal::Model::from_json(&text).map_err(of_file)?).is_some()
                } else {
                    seizure.replace(Model::from_json(&bytes)?).is_some()
                };
                ensure!(!is_second, "another --model is of the same kind");
                Ok(())
            };
            read().with_context(|| name(path))?;
        }
        Ok(Models {
            personal,
            seizure: seizure.map_or_else(|| Cow::Borrowed(Model::shipped()), Cow::Owned),
            spike: spike.map_or_else(|| Cow::Borrowed(spike::Model::shipped()), Cow::Owned),
            artifact: artifact.map_or_else(|| Cow::Borrowed(artifact::Model::shipped()), Cow::Owned),
        })
    }
}

impl Models {
    pub fn detectors(&self, [seizure, spike, artifact]: [bool; 3]) -> Detectors<'_> {
        let mut detectors = Detectors::default();
        (detectors.seizure, detectors.spike) = (seizure.then_some(&*self.seizure), spike.then_some(&*self.spike));
        detectors.artifact = artifact.then_some(&*self.artifact);
        detectors
    }
}
