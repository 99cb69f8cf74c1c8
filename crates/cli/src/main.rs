//! The engine behind a command line. Results go to standard output; progress and messages to standard error.

mod commands;
mod files;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use commands::{analyze, card, info, score, simulate, train};

/// Reads EEG recordings and finds their seizures. Not a medical device.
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
    /// Find the seizures in recordings, as the page does
    Analyze(analyze::Arguments),
    /// Score detected seizures against a reference, by the SzCORE rules
    Score(score::Arguments),
    /// Write a simulated recording with its true events annotated
    Simulate(simulate::Arguments),
    /// Train a detector, and cross-validate it with people apart
    Train(train::Arguments),
    /// Print a model's card: its data, figures and limits
    Card(card::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Info(arguments) => info::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Train(arguments) => train::run(&arguments),
        Command::Card(arguments) => card::run(&arguments),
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
