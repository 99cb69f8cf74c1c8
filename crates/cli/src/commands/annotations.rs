use std::path::PathBuf;

use anyhow::{Context, Result};
use recording::Annotation;
use serde::Serialize;

use crate::{
    files::{self, Reading},
    output::{self, rounded},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// An annotation file in any format that is read, or a recording
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The recording that it belongs to, which picks its entries from a list and places times of day
    #[arg(long, value_name = "FILE")]
    recording: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    annotation: &'a Annotation,
    /// Where a list covers several recordings.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let file = arguments.reading.annotation_file(&arguments.file)?;
    let groups = match &arguments.recording {
        Some(path) => {
            let recording = arguments.reading.open(std::slice::from_ref(path)).with_context(|| files::name(path))?;
            file.place(recording.info()).map(|attachment| vec![(None, attachment)])
        }
        None => file.list(),
    };
    let groups = groups.map_err(files::with_remedy).with_context(|| files::name(&arguments.file))?;
    groups.iter().flat_map(|(_, group)| &group.warnings).for_each(|warning| output::note(warning));
    let entries: Vec<Entry> = groups
        .iter()
        .flat_map(|(file, group)| group.annotations.iter().map(|annotation| Entry { annotation, file: *file }))
        .collect();
    if arguments.json {
        return output::json(&entries);
    }
    let row = |Entry { annotation, file }: &Entry| {
        let Annotation { onset, duration, text, channels, .. } = annotation;
        vec![
            rounded(*onset),
            duration.map(rounded).unwrap_or_default(),
            text.clone(),
            channels.join(", "),
            file.unwrap_or_default().into(),
        ]
    };
    let named = |name: &'static str, is_used: fn(&Entry) -> bool| if entries.iter().any(is_used) { name } else { "" };
    let (leads, recording) =
        (named("Leads", |e| !e.annotation.channels.is_empty()), named("Recording", |e| e.file.is_some()));
    output::table(&["Onset (s)", "Length (s)", "Text", leads, recording], entries.iter().map(row))
}
