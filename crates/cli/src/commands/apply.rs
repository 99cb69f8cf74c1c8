use std::path::PathBuf;

use anyhow::{Context, Result};
use lab::{Model, Shelf};

use crate::{
    disk::{self, Disk},
    files, output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A model from the Lab, or from `experiment --out`
    model: PathBuf,
    /// Recordings, or folders or zips of them
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print the epochs as JSON
    #[arg(long)]
    json: bool,
    /// A signal's label, an electrode, or two such as F8-T8 [default: the model's, or the first]
    #[arg(long)]
    lead: Option<String>,
    /// The rate of files that give none [default: the model's]
    #[arg(long, value_name = "HZ", value_parser = files::above_zero)]
    rate: Option<f64>,
    /// The true unit of the EEG, if the header has it wrong: V, mV, uV or nV
    #[arg(long, value_parser = files::voltage)]
    unit: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let read = || anyhow::Ok(Model::from_json(&files::text_of(&arguments.model)?)?);
    let (model, mut overrides) =
        (read().with_context(|| files::name(&arguments.model))?, recording::Overrides::default());
    (overrides.rate, overrides.unit) = (arguments.rate, arguments.unit.clone());
    let (given, lead) = (disk::files_in(&arguments.files)?, arguments.lead.as_deref().unwrap_or_default());
    let applied = model.apply(&Shelf::new(&Disk::new("Reading")), &given, lead, &overrides)?;
    applied.warnings.iter().for_each(|warning| output::note(warning));
    if arguments.json { output::json(&applied) } else { output::lab_table(&applied.table()) }
}
