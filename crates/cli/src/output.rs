//! Everything that is printed.

use std::{
    fmt,
    io::{self, Write},
};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Standard output was closed, as by `head`. That is no fault.
#[derive(Debug)]
pub struct ReaderLeft;

impl fmt::Display for ReaderLeft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("standard output was closed")
    }
}

impl std::error::Error for ReaderLeft {}

/// A label or an annotation must not be able to steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn write(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ReaderLeft.into()),
        outcome => Ok(outcome?),
    }
}

pub fn line(text: &str) -> Result<()> {
    write(printable(text).trim_end())
}

pub fn json(value: &impl serde::Serialize) -> Result<()> {
    write(&serde_json::to_string(value)?)
}

/// Indented, with each column as wide as its widest cell.
pub fn table(head: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Result<()> {
    let rows: Vec<Vec<String>> = [head.iter().map(|&name| name.into()).collect()].into_iter().chain(rows).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200);
    let widths: Vec<usize> = (0..head.len()).map(widest).collect();
    let pad = |(cell, &width): (&String, &usize)| format!("  {cell:width$}");
    rows.iter().try_for_each(|row| line(&row.iter().zip(&widths).map(pad).collect::<String>()))
}

pub fn lab_table(table: &lab::Table) -> Result<()> {
    self::table(&table.rows[0].iter().map(String::as_str).collect::<Vec<_>>(), table.rows[1..].iter().cloned())
}

pub fn note(message: &str) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "afterwave: {}", printable(message));
}

/// Drawn only on a terminal, and cleared when dropped.
pub fn progress_bar(label: &str, steps: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {percent:>3} %  {eta} left").expect("the template is valid");
    ProgressBar::new(steps as u64)
        .with_style(style)
        .with_message(printable(label))
        .with_finish(ProgressFinish::AndClear)
}

/// For a bar that is set by [`set_share`].
pub const FINE_STEPS: usize = 1000;

pub fn set_share(bar: &ProgressBar, share: f64) {
    bar.set_position((share * FINE_STEPS as f64) as u64);
}

pub fn rounded(value: f64) -> String {
    ((value * 1000.0).round() / 1000.0).to_string()
}
