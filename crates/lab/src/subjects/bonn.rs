//! The five sets of Andrzejak and others (2001), known by their files' names wherever they lie.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::{Item, Survey, Task};

pub(super) const SETS: [&str; 5] = ["Z", "O", "N", "F", "S"];
const FILES_IN_SET: usize = 100;

pub(super) fn tasks() -> Vec<Task> {
    let task = |name: &str, classes: &[&str], merged: [usize; 5]| Task {
        name: name.into(),
        classes: classes.iter().map(|&class| class.into()).collect(),
        merged: merged.into(),
    };
    vec![
        task("2-class", &["healthy", "epileptic"], [0, 0, 1, 1, 1]),
        task("3-class", &["healthy", "interictal", "ictal"], [0, 0, 1, 1, 2]),
        task("5-class", &SETS, [0, 1, 2, 3, 4]),
    ]
}

/// The set and the number in a name such as `N017.TXT`.
fn identity(path: &Path) -> Option<(usize, u32)> {
    let name = path.file_name()?.to_str()?.to_uppercase();
    let (letter, number) = name.trim_end_matches(".GZ").strip_suffix(".TXT")?.split_at_checked(1)?;
    Some((SETS.iter().position(|set| *set == letter)?, number.parse().ok().filter(|_| number.len() == 3)?))
}

/// `None` unless the files are of two sets or more, and are a fair part of all that were given.
pub(super) fn survey(paths: &[PathBuf]) -> Option<Survey> {
    let named: Vec<_> = paths.iter().filter_map(|path| Some((identity(path)?, path))).collect();
    let files: BTreeMap<_, _> = named.iter().rev().copied().collect();
    (files.first_key_value()?.0.0 != files.last_key_value()?.0.0 && 4 * named.len() >= paths.len()).then_some(())?;
    let mut warnings = vec![
        "Bonn's segments come from five healthy people and five patients, and do not say whose each is. So the same people \
         are on both sides of every split, and new people would score lower. The healthy sets are from the scalp and the \
         others from inside the skull, which is easier to tell apart than epilepsy."
            .to_owned(),
    ];
    let (twice, others) = (named.len() - files.len(), paths.len() - named.len());
    warnings.extend((twice > 0).then(|| format!("Files that were given twice are used once: {twice}.")));
    warnings.extend((others > 0).then(|| format!("Files that are not named as Bonn's are left out: {others}.")));
    let is_of_thesis = files.len() == SETS.len() * FILES_IN_SET;
    let title = if is_of_thesis { "the Bonn data" } else { "the Bonn kind, by their names" }.into();
    let items = files
        .into_iter()
        .map(|((class, _), path)| Item { path: path.clone(), class, person: None, marks: Vec::new(), class_list: None })
        .collect();
    Some(Survey {
        title,
        classes: SETS.map(String::from).into(),
        items,
        tasks: tasks(),
        is_of_thesis,
        warnings,
        readers: Vec::new(),
        montages: Default::default(),
    })
}
