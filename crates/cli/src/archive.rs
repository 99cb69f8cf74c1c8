//! A folder of results with a table for each recording, which can be filled in several runs or by several machines.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    str::FromStr,
};

use anyhow::{Context, Result, bail, ensure};
use recording::catalog::RUN_FILE;
use serde_json::Value;

use crate::files::{self, Item};

/// One of several equal parts of the work, written as 3/16.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(number, of): (&str, &str)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? });
        let shard = text.split_once('/').and_then(parse).filter(|shard| (1..=shard.of).contains(&shard.number));
        shard.ok_or("it must be like 3/16, counted from 1")
    }
}

impl Shard {
    pub fn has(self, index: usize) -> bool {
        index % self.of == self.number - 1
    }
}

pub struct Archive<'a> {
    folder: &'a Path,
}

impl<'a> Archive<'a> {
    /// Refuses a folder whose tables were made with other `settings`, since those would pass for done.
    pub fn open(folder: &'a Path, settings: &Value) -> Result<Self> {
        fs::create_dir_all(folder).with_context(|| format!("{} cannot be made", files::name(folder)))?;
        let path = folder.join(RUN_FILE);
        match fs::read(&path).map(|json| serde_json::from_slice::<Value>(&json)) {
            Ok(Ok(earlier)) if earlier == *settings => {}
            Ok(_) => bail!(
                "{} holds results of another model or other options (see {RUN_FILE} there); choose another folder",
                files::name(folder)
            ),
            Err(_) => files::write_whole(&path, [Ok(format!("{settings:#}\n"))])?,
        }
        Ok(Self { folder })
    }

    /// A table lies under the folder as its recording lies under the argument that led to it.
    pub fn tables(&self, items: &[Item], arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let mut owners = HashMap::new();
        let table_of = |item: &Item| {
            let recording = &item.paths[0];
            let within = arguments.iter().find_map(|argument| recording.strip_prefix(argument).ok());
            let within = within.filter(|within| !within.as_os_str().is_empty());
            let table = self.folder.join(within.or(recording.file_name().map(Path::new)).unwrap_or(recording));
            let other = owners.insert(table.clone(), recording.clone()).unwrap_or(recording.clone());
            ensure!(
                other == *recording,
                "{} and {} would share a table; name the folder that holds both",
                files::name(&other),
                files::name(recording)
            );
            Ok(table.with_added_extension("tsv"))
        };
        items.iter().map(table_of).collect()
    }

    /// Tables are written whole or not at all. One is out of date if its recording has changed since.
    pub fn is_done(table: &Path, item: &Item) -> bool {
        let changed = |path: &Path| fs::metadata(path).and_then(|found| found.modified()).ok();
        changed(table).is_some_and(|made| item.paths.iter().all(|path| changed(path).is_some_and(|at| at <= made)))
    }
}
