//! A folder of marked recordings, and whose marks each annotation file holds.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use recording::catalog::{Catalog, Listed};

use super::{Item, Survey, Task, seconds};
use crate::{Error, Shelf, ensure, view::some_of};

const UNNAMED: &str = "The marks";
const MOST_READERS: usize = 12;
/// What follows a recording's name in that of an annotation file, and names nobody.
const NO_NAMES: [&str; 6] = ["edf", "bdf", "gdf", "events", "annotations", "marks"];

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().trim_end_matches(".edf").into()
}

/// What a file's name has beyond that of a recording beside it: `night.anna.csv` has `anna`.
fn reader_of(list: &Path, recording: &Path) -> Option<String> {
    let (name, own) = (stem(list), stem(recording));
    let rest = name
        .strip_prefix(&own)
        .filter(|rest| list.parent() == recording.parent() && !rest.starts_with(char::is_alphanumeric))?;
    let words =
        rest.split(['.', '_', '-', ' ']).filter(|word| !word.is_empty() && !NO_NAMES.contains(&&*word.to_lowercase()));
    Some(words.collect::<Vec<_>>().join(" "))
}

/// So many simulated people, each with a recording.
pub(super) fn stand_in(survey: Survey, people: usize, what: &str) -> Survey {
    let name = |number: usize| format!("simulated {number}");
    let item = |number| Item {
        path: name(number).into(),
        class: 0,
        person: Some(name(number)),
        marks: Vec::new(),
        class_list: None,
    };
    let warning = format!("This is simulated signal, so its figures say nothing of real EEG. {what}");
    Survey {
        title: "simulated signal".into(),
        items: (1..=people).map(item).collect(),
        warnings: vec![warning],
        ..survey
    }
}

/// It has no recordings yet.
pub(super) fn blank(classes: &[&str], tasks: &[(&str, &str)]) -> Survey {
    let classes: Vec<String> = classes.iter().map(|&class| class.into()).collect();
    let task = |&(name, _): &(&str, &str)| Task {
        name: name.into(),
        classes: classes.clone(),
        merged: (0..classes.len()).collect(),
    };
    Survey {
        title: "your own".into(),
        tasks: tasks.iter().map(task).collect(),
        classes,
        items: Vec::new(),
        is_of_thesis: false,
        warnings: Vec::new(),
        readers: vec![UNNAMED.into()],
        montages: Default::default(),
    }
}

/// `survey` has all but the recordings and the readers. `of_sampling` goes on from "A recording of more than 100 s".
pub(super) fn survey(
    shelf: &Shelf,
    paths: &[PathBuf],
    mut survey: Survey,
    of_sampling: Option<&str>,
) -> Result<Survey, Error> {
    let catalog = Catalog::of(shelf, paths)?;
    let mut found: Vec<(&Listed, &String)> = catalog
        .people
        .iter()
        .flat_map(|person| person.recordings.iter().map(|listed| (listed, &person.name)))
        .collect();
    found.sort_by_key(|(listed, _)| &listed.path);
    ensure(!found.is_empty(), "There is no recording among these files.")?;
    let item = |(listed, person): &(&Listed, &String)| Item {
        path: listed.path.clone(),
        class: 0,
        person: (!person.is_empty()).then(|| (*person).clone()),
        marks: Vec::new(),
        class_list: None,
    };
    survey.items = found.iter().map(item).collect();

    let lists: BTreeSet<&PathBuf> =
        catalog.unpaired.iter().chain(found.iter().flat_map(|(listed, _)| &listed.annotation_files)).collect();
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut unused: Vec<String> =
        catalog.others.iter().map(|(path, why)| format!("{} ({})", name(path), why.trim_end_matches('.'))).collect();
    for list in lists {
        let named = (0..found.len()).filter_map(|item| Some((item, reader_of(list, &found[item].0.path)?)));
        let paired = (0..found.len()).filter(|&item| found[item].0.annotation_files.contains(list));
        let owners = named
            .min_by_key(|(_, reader)| reader.len())
            .map_or_else(|| paired.map(|item| (item, String::new())).collect(), |only| vec![only]);
        unused.extend(owners.is_empty().then(|| format!("{} (it is named after no recording)", name(list))));
        for (item, reader) in owners {
            let reader = if reader.is_empty() { UNNAMED.into() } else { reader };
            survey.readers.extend((!survey.readers.contains(&reader)).then(|| reader.clone()));
            survey.items[item]
                .marks
                .extend(survey.readers.iter().position(|known| *known == reader).map(|reader| (reader, list.clone())));
        }
    }
    ensure(
        survey.readers.len() <= MOST_READERS,
        format!(
            "What follows a recording's name in an annotation file's is taken for a reader's, and there are more than {MOST_READERS}: {}.",
            some_of(&survey.readers[1..])
        ),
    )?;
    let room = seconds::room(found.len());
    let is_sampled =
        found.iter().any(|(listed, _)| listed.size.is_some_and(|(seconds, _)| seconds > room as f64 + 1.0));
    survey.warnings.extend((!unused.is_empty()).then(|| format!("Files that are not used: {}.", some_of(&unused))));
    survey.warnings.extend(
        of_sampling
            .filter(|_| is_sampled)
            .map(|of_sampling| format!("A recording of more than {room} s {of_sampling}")),
    );
    Ok(survey)
}
