use std::path::PathBuf;

use anyhow::{Context, Result};
use lab::{Block, Decoder, Model, Shelf};

use crate::{
    disk::{self, Disk},
    files, output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A model or a decoder from the Lab, or from `experiment --out`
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

fn replay(decoder: &Decoder, arguments: &Arguments) -> Result<()> {
    let replay = decoder.replay(&Shelf::new(&Disk::new("Reading")), &disk::files_in(&arguments.files)?)?;
    if arguments.json {
        return output::json(
            &serde_json::json!({ "classes": replay.classes, "cues": replay.cues, "steps": replay.steps }),
        );
    }
    replay.blocks.iter().try_for_each(|block| match block {
        Block::Text(text) | Block::Warning(text) => output::line(text),
        Block::Table(table) => output::lab_table(table),
        _ => Ok(()),
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let name = || files::name(&arguments.model);
    let text = files::text_of(&arguments.model).with_context(name)?;
    if Decoder::is_in(&text) {
        return replay(&Decoder::from_json(&text).with_context(name)?, arguments);
    }
    let (model, mut overrides) = (Model::from_json(&text).with_context(name)?, recording::Overrides::default());
    (overrides.rate, overrides.unit) = (arguments.rate, arguments.unit.clone());
    let (given, lead) = (disk::files_in(&arguments.files)?, arguments.lead.as_deref().unwrap_or_default());
    let applied = model.apply(&Shelf::new(&Disk::new("Reading")), &given, lead, &overrides)?;
    applied.warnings.iter().for_each(|warning| output::note(warning));
    if arguments.json { output::json(&applied) } else { output::lab_table(&applied.table()) }
}
