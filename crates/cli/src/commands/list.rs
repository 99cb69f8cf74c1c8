use std::path::PathBuf;

use anyhow::Result;
use recording::catalog::{Listed, Person};
use serde_json::json;

use crate::{
    files::{self, name},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders or files
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn names(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| name(path)).collect()
}

/// Each recording, with the number of the study that it is part of.
fn numbered(person: &Person) -> impl Iterator<Item = (&Listed, Option<usize>)> {
    let study_of = |index: usize| person.studies.iter().position(|run| run.contains(&index)).map(|study| study + 1);
    person.recordings.iter().zip((0..).map(study_of))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let catalog = files::catalog(&arguments.paths)?;
    if arguments.json {
        let recording = |(listed, study): (&Listed, Option<usize>)| {
            json!({
                "file": name(&listed.path), "format": listed.format, "start": listed.start, "study": study,
                "duration_s": listed.size.map(|size| size.0), "annotation_files": names(&listed.annotation_files),
            })
        };
        let person = |person: &Person| json!({ "set": person.set, "person": person.name, "recordings": Vec::from_iter(numbered(person).map(recording)) });
        return output::json(&json!({
            "people": Vec::from_iter(catalog.people.iter().map(person)),
            "unpaired_annotation_files": names(&catalog.unpaired),
            "other_files": Vec::from_iter(catalog.others.iter().map(|(path, why)| json!({ "file": name(path), "reason": why }))),
        }));
    }
    for person in &catalog.people {
        output::line(if person.name.is_empty() { "Person unknown" } else { &person.name })?;
        let row = |(listed, study): (&Listed, Option<usize>)| {
            let short = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            vec![
                name(&listed.path),
                listed.format.clone(),
                listed.start.map(|start| start.format("%Y-%m-%d %H:%M:%S").to_string()).unwrap_or_default(),
                listed.size.map(|size| output::rounded(size.0)).unwrap_or_default(),
                study.map(|study| study.to_string()).unwrap_or_default(),
                Vec::from_iter(listed.annotation_files.iter().map(short)).join(", "),
            ]
        };
        output::table(
            &["Recording", "Format", "Start", "Length (s)", "Study", "Annotations"],
            numbered(person).map(row),
        )?;
    }
    for path in &catalog.unpaired {
        output::line(&format!("{}: These annotations go with none of the recordings.", name(path)))?;
    }
    catalog.others.iter().try_for_each(|(path, why)| output::line(&format!("{}: {why}", name(path))))
}
