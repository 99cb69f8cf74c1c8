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
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Models { seizure, spike } = arguments.model.load()?;
    let card = match (arguments.kind, &spike) {
        (Some(Kind::Spike), _) | (None, std::borrow::Cow::Owned(_)) => spike.card(),
        _ => seizure.card(),
    };
    card.to_string().lines().try_for_each(output::line)
}
