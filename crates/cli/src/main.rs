//! The engine behind a command line. Results go to standard output; progress and messages to standard error.

mod archive;
mod commands;
mod disk;
mod files;
mod models;
mod output;
mod parallel;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use commands::{analyze, annotations, apply, card, experiment, export, info, list, score, simulate, train};

/// Reads EEG recordings and finds their seizures and spikes. Not a medical device.
#[derive(Parser)]
#[command(name = "afterwave", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Describe a recording: its signals, gaps, annotations and faults
    Info(info::Arguments),
    /// List the recordings in folders by person, each with its annotation files
    List(list::Arguments),
    /// List the entries of an annotation file, or a recording's own
    Annotations(annotations::Arguments),
    /// Write a recording or a clip as EDF+, or its findings, marks, band powers or features as a table
    Export(export::Arguments),
    /// Find the seizures, spikes and artifacts in recordings, as the page does
    Analyze(analyze::Arguments),
    /// Score detected seizures against a reference, by the SzCORE rules
    Score(score::Arguments),
    /// Write a simulated recording with its true events annotated
    Simulate(simulate::Arguments),
    /// Train a detector, and cross-validate it with people apart
    Train(train::Arguments),
    /// Print a model's card: its data, figures and limits
    Card(card::Arguments),
    /// Run one of the Lab's experiments: a preset, or a file saved from the page
    Experiment(experiment::Arguments),
    /// Apply a model that was saved from the Lab to recordings
    Apply(apply::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Info(arguments) => info::run(&arguments),
        Command::List(arguments) => list::run(&arguments),
        Command::Annotations(arguments) => annotations::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Train(arguments) => train::run(&arguments),
        Command::Card(arguments) => card::run(&arguments),
        Command::Experiment(arguments) => experiment::run(&arguments),
        Command::Apply(arguments) => apply::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<output::ReaderLeft>() => ExitCode::SUCCESS,
        Err(error) => {
            output::note(&format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
