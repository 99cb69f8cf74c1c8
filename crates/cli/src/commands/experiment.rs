use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};
use lab::{Block, Dataset, Experiment, Focus, Outcome, Plan, Shelf};
use rayon::prelude::*;

use crate::{
    disk::{self, Disk},
    files, output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset, such as `screening`, or an experiment file
    experiment: String,
    /// The data: folders, files or zips. None is needed for simulated data
    data: Vec<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    /// Write the experiment, its tables, features and figures into this folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Use the preset's simulated stand-in
    #[arg(long, conflicts_with = "data")]
    simulated: bool,
    /// Shuffle the labels, to see every method fall to chance
    #[arg(long)]
    shuffle_labels: bool,
    /// The first seed, in place of the experiment's
    #[arg(long)]
    seed: Option<u32>,
    /// How many seeds, in place of the experiment's
    #[arg(long)]
    repeats: Option<u32>,
    /// Where each person has a model: whose, separated by commas, or `all`
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    people: Vec<String>,
    /// The lead to read; for a subject that reads many, their names with commas
    #[arg(long, value_name = "NAMES")]
    lead: Option<String>,
    /// Of imagined movement: what the cues are, such as 1=left,2=right, where they are not recognised
    #[arg(long, value_name = "MAP")]
    cues: Option<String>,
    /// Of imagined movement: the lags, with commas
    #[arg(long, value_delimiter = ',')]
    lags: Vec<u32>,
    /// The rate of files that give none, which all others are brought to
    #[arg(long, value_name = "HZ", value_parser = files::above_zero)]
    rate: Option<f64>,
    /// The true unit of the EEG, if the header has it wrong: V, mV, uV or nV
    #[arg(long, value_parser = files::voltage)]
    unit: Option<String>,
}

fn chosen(arguments: &Arguments) -> Result<Experiment> {
    let name = &arguments.experiment;
    let mut experiment = lab::preset(name)
        .or_else(|presets| {
            let neither = || anyhow!("it is neither a file nor one of the presets: {}", presets.join(", "));
            let text = files::text_of(Path::new(name)).map_err(|_| neither())?;
            anyhow::Ok(Experiment::from_json(&text)?)
        })
        .context(name.clone())?;
    if experiment.simulated && !arguments.data.is_empty() {
        output::note("the experiment was saved on simulated data, and is now run on the files that were named");
    }
    experiment.simulated = arguments.data.is_empty() && (experiment.simulated || arguments.simulated);
    ensure!(experiment.simulated || !arguments.data.is_empty(), "name the folder of data, or give --simulated");
    experiment.shuffle_labels |= arguments.shuffle_labels;
    if !arguments.people.is_empty() {
        experiment.people = arguments.people.iter().filter(|name| *name != "all").cloned().collect();
    }
    experiment.lead = arguments.lead.clone().unwrap_or(experiment.lead);
    experiment.cues = arguments.cues.clone().unwrap_or(experiment.cues);
    if !arguments.lags.is_empty() {
        experiment.lags.clone_from(&arguments.lags);
    }
    experiment.seed = arguments.seed.unwrap_or(experiment.seed);
    experiment.repeats = arguments.repeats.unwrap_or(experiment.repeats);
    experiment.rate = arguments.rate.unwrap_or(experiment.rate);
    experiment.unit = arguments.unit.clone().or(experiment.unit);
    Ok(experiment)
}

fn on_all_cores<T: Send>(
    label: &str,
    count: usize,
    step: impl Fn(usize) -> Result<T, lab::Error> + Sync,
) -> Result<Vec<T>> {
    let bar = output::progress_bar(label, count);
    Ok((0..count).into_par_iter().map(|index| step(index).inspect(|_| bar.inc(1))).collect::<Result<_, _>>()?)
}

pub fn conduct(experiment: Experiment, data: &[PathBuf]) -> Result<Outcome> {
    let plan = Plan::new(experiment, &Shelf::new(&Disk::new("Listing")), &disk::files_in(data)?)?;
    let parts =
        on_all_cores("Measuring features", plan.parts(), |part| plan.extract(&Shelf::new(&Disk::quiet()), part))?;
    let dataset = Dataset::join(plan, parts)?;
    let trials = on_all_cores("Training and testing", dataset.trials(), |trial| dataset.try_out(trial))?;
    Ok(Outcome::new(dataset, trials))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let experiment = chosen(arguments)?;
    if let Some(folder) = &arguments.out {
        fs::create_dir_all(folder).with_context(|| format!("{} cannot be made", files::name(folder)))?;
    }
    let outcome = conduct(experiment, &arguments.data)?;
    let json = || serde_json::json!({ "about": outcome.what_was_done(), "warnings": outcome.warnings(), "results": outcome.rows() });
    if let Some(folder) = &arguments.out {
        write(folder, &outcome, json().to_string())?;
    }
    if arguments.json {
        return output::json(&json());
    }
    let summary = outcome.summary();
    let agreement = outcome.agreement(summary.first);
    summary
        .blocks
        .iter()
        .chain([&Block::Table(summary.table.clone())])
        .chain(&summary.notes)
        .chain(&agreement)
        .try_for_each(|block| match block {
            Block::Text(text) => output::line(text),
            Block::Warning(text) => output::line(&format!("Warning: {text}")),
            Block::Table(table) if *table != summary.table => {
                output::line(&table.title).and_then(|()| output::lab_table(table))
            }
            Block::Table(table) => output::lab_table(table),
            _ => Ok(()),
        })
}

/// Each task has the figures and the model of its default method, or failing that of its first.
fn write(folder: &Path, outcome: &Outcome, json: String) -> Result<()> {
    let save = |name: &str, text: &str| files::write_whole(&folder.join(name), [Ok(text)]);
    save("experiment.json", &outcome.dataset.plan.experiment.to_json())?;
    save("results.json", &json)?;
    let summary = outcome.summary();
    save("results.csv", &summary.table.csv())?;
    let save_block = |prefix: &str, block: Block| match block {
        Block::Figure { title, svg, .. } => save(&format!("{prefix}{}.svg", Block::file_name(&title)), &svg),
        Block::Table(table) => save(&format!("{prefix}{}.csv", Block::file_name(&table.title)), &table.csv()),
        _ => Ok(()),
    };
    [summary.blocks, summary.notes].concat().into_iter().try_for_each(|block| save_block("", block))?;
    save("features.csv", &outcome.dataset.csv())?;
    for (task, row) in outcome.foremost_rows() {
        if outcome.dataset.plan.experiment.gives_models() {
            save(&format!("{task}-model.json"), &outcome.trained(row)?)?;
        }
        let detail = outcome.detail(Focus { row, ..Focus::default() });
        for block in [detail.scores, detail.matrices, detail.comparison, detail.features].concat() {
            save_block(&format!("{task}-"), block)?;
        }
    }
    Ok(())
}
