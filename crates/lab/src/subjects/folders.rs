//! Anyone's own recordings: a folder for each class, and within it perhaps a folder for each person.

use std::path::{Path, PathBuf};

use recording::catalog::Catalog;

use super::{Item, Survey, Task};
use crate::{Error, Shelf, ensure, view::some_of};

const MOST_CLASSES: usize = 20;

fn folders_below(path: &Path, root: &Path) -> Vec<String> {
    let within = path.parent().and_then(|folder| folder.strip_prefix(root).ok());
    let name = |part: &std::ffi::OsStr| part.to_string_lossy().trim_end_matches(".zip").to_owned();
    let mut folders: Vec<String> = within.into_iter().flatten().map(name).collect();
    // A zip of a folder has its name twice.
    folders.dedup();
    folders
}

pub(super) fn survey(shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
    let catalog = Catalog::of(shelf, paths)?;
    let mut found: Vec<_> = catalog
        .people
        .iter()
        .flat_map(|person| person.recordings.iter().map(|listed| (&listed.path, &person.name)))
        .collect();
    found.sort();
    let (first, _) = found.first().ok_or("There is no recording among these files.")?;
    let root =
        first.ancestors().find(|root| found.iter().all(|(path, _)| path.starts_with(root))).unwrap_or(Path::new(""));
    let (mut classes, mut items, mut loose) = (Vec::<String>::new(), Vec::new(), Vec::new());
    for (path, in_header) in found {
        let folders = folders_below(path, root);
        let Some(class) = folders.first() else {
            loose.push(path.file_name().unwrap_or_default().to_string_lossy().into_owned());
            continue;
        };
        classes.extend((!classes.contains(class)).then(|| class.clone()));
        let person =
            folders.get(1).or(Some(in_header).filter(|name| !name.is_empty() && !name.starts_with(class))).cloned();
        items.push(Item {
            path: path.clone(),
            class: classes.iter().position(|known| known == class).unwrap_or(0),
            person,
            marks: Vec::new(),
            class_list: None,
        });
    }
    ensure(
        classes.len() >= 2,
        "These files are not of two classes or more. Give Bonn's sets, or a folder that has a folder of recordings for each class. Other kinds of data have presets of their own.",
    )?;
    ensure(
        classes.len() <= MOST_CLASSES,
        format!("Each folder is taken for a class, and there are {}. The most is {MOST_CLASSES}.", classes.len()),
    )?;

    let others: Vec<String> = catalog
        .others
        .iter()
        .map(|(path, why)| format!("{}: {why}", path.strip_prefix(root).unwrap_or(path).display()))
        .collect();
    let warnings = [
        (!loose.is_empty()).then(|| format!("Recordings in no class's folder are left out: {}.", some_of(&loose))),
        (!others.is_empty()).then(|| format!("Files that are no recordings are left out: {}", some_of(&others))),
        items.iter().any(|item| item.person.is_none()).then(|| {
            "Nothing says whose some recordings are, so one person may be on both sides of a split. Put each person's in a \
             folder of their own, within the class's."
                .into()
        }),
    ];
    let tasks = vec![Task { name: "folders".into(), classes: classes.clone(), merged: (0..classes.len()).collect() }];
    Ok(Survey {
        title: "your own".into(),
        classes,
        items,
        tasks,
        is_of_thesis: false,
        warnings: warnings.into_iter().flatten().collect(),
        readers: Vec::new(),
        montages: Default::default(),
    })
}
