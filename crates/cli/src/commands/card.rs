use std::borrow::Cow;

use anyhow::Result;

use crate::{
    models::{ModelChoice, Models},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The detector [default: that of --model, or else seizure]
    kind: Option<Kind>,
    #[command(flatten)]
    model: ModelChoice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Seizure,
    Spike,
    Artifact,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Models { seizure, spike, artifact, personal } = arguments.model.load()?;
    let personal = personal.map(|model| model.card()).filter(|_| arguments.kind.is_none());
    let card = match (arguments.kind, &spike, &artifact) {
        (Some(Kind::Spike), ..) | (None, Cow::Owned(_), _) => spike.card(),
        (Some(Kind::Artifact), ..) | (None, _, Cow::Owned(_)) => artifact.card(),
        _ => seizure.card(),
    };
    personal.as_ref().unwrap_or(card).to_string().lines().try_for_each(output::line)
}
