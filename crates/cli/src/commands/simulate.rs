use std::path::PathBuf;

use anyhow::Result;
use methods::Simulation;

use crate::{files, output};

const LONGEST_MINUTES: f64 = 31.0 * 24.0 * 60.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The EDF+ file to write: 21 channels at 256 Hz, 39 MB for each hour
    out: PathBuf,
    /// Its length. There is one seizure in each hour or part of one
    #[arg(long, default_value = "20", value_parser = minutes)]
    minutes: f64,
    /// The same seed gives the same recording
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Leave out the spikes and the seizures
    #[arg(long)]
    no_epilepsy: bool,
}

fn minutes(text: &str) -> Result<f64, String> {
    let minutes = files::above_zero(text)?;
    (minutes <= LONGEST_MINUTES)
        .then_some(minutes)
        .ok_or(format!("it must be at most {LONGEST_MINUTES}, which is 31 days"))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let seconds = (arguments.minutes * 60.0).round().max(1.0) as usize;
    let person = if arguments.no_epilepsy { Simulation::without_epilepsy } else { Simulation::new };
    let pieces = person(seconds, arguments.seed).into_edf();
    files::write_whole(&arguments.out, output::progress_bar("Simulating", seconds + 1).wrap_iter(pieces).map(Ok))?;
    output::note(&format!("wrote {seconds} s of simulated EEG to {}", files::name(&arguments.out)));
    Ok(())
}
