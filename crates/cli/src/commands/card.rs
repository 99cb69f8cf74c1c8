use anyhow::Result;

use crate::{files::ModelChoice, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelChoice,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.model.load()?.card().to_string().lines().try_for_each(output::line)
}
