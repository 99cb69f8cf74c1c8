//! An experiment and its recordings, cut into parts for the workers.

use std::{ops::Range, path::PathBuf};

use recording::{AnnotationFile, Overrides, Recording};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Experiment, Shelf, decoding, ensure,
    subjects::{self, Survey, Wanted},
};

const ITEMS_IN_PART: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub experiment: Experiment,
    pub(crate) survey: Survey,
    /// The sets of features, one for each row.
    pub(crate) sets: Vec<String>,
}

/// `rate` is for a file that gives none.
pub(crate) fn open(
    shelf: &Shelf,
    path: &std::path::Path,
    rate: f64,
    unit: &Option<String>,
) -> Result<Recording, Error> {
    let (paths, mut overrides) = ([path.into()], Overrides::default());
    overrides.unit.clone_from(unit);
    let mut recording = Recording::open_in(shelf, &paths, &overrides).or_else(|error| {
        overrides.rate = Some(rate);
        if matches!(error, recording::Error::NeedsRate(_)) {
            Recording::open_in(shelf, &paths, &overrides)
        } else {
            Err(error)
        }
    })?;
    recording.assume_plausible_unit();
    Ok(recording)
}

impl Plan {
    pub fn new(experiment: Experiment, shelf: &Shelf, given: &[PathBuf]) -> Result<Self, Error> {
        experiment.check()?;
        ensure(experiment.simulated || !given.is_empty(), "There are no files to learn from.")?;
        let mut survey = experiment.subject()?.survey(&experiment, shelf, &shelf.list(given)?)?;
        // Data that is not the subject's own brings its one task with it.
        if survey.tasks.len() > 1 {
            survey.tasks.retain(|task| experiment.tasks.contains(&task.name));
        }
        let sets = if experiment.is_of_imagery() { decoding::sets(&experiment) } else { experiment.features.clone() };
        Ok(Self { experiment, survey, sets })
    }

    pub fn parts(&self) -> usize {
        self.survey.items.len().div_ceil(self.items_in_part())
    }

    /// Fewer where every lead is read, so that the workers' shares are even.
    fn items_in_part(&self) -> usize {
        if self.survey.montages.is_empty() { ITEMS_IN_PART } else { self.survey.items.len().div_ceil(100).max(2) }
    }

    /// With the leads and the rate at which that recording is read.
    pub(crate) fn experiment_of(&self, item: usize) -> Experiment {
        let (mut experiment, montages) = (self.experiment.clone(), &self.survey.montages);
        if let Some((leads, rate)) = montages.get(&self.survey.items[item].person).or(montages.get(&None)) {
            (experiment.lead, experiment.rate) = (leads.join(", "), *rate);
        }
        experiment
    }

    pub(crate) fn items_of(&self, part: usize) -> Range<usize> {
        part * self.items_in_part()..((part + 1) * self.items_in_part()).min(self.survey.items.len())
    }

    /// Which of the given files a part reads: its own, their zips, and those of the same name, as BrainVision has.
    pub(crate) fn files_of(&self, part: usize, given: &[PathBuf]) -> Vec<usize> {
        let own: Vec<_> = self.survey.items[self.items_of(part)]
            .iter()
            .flat_map(|item| item.marks.iter().map(|(_, path)| path).chain([&item.path]).chain(&item.class_list))
            .collect();
        let is_read =
            |path: &PathBuf| own.iter().any(|own| Shelf::holder(own) == path || own.file_stem() == path.file_stem());
        (0..given.len()).filter(|&index| is_read(&given[index])).collect()
    }

    pub(crate) fn open(&self, shelf: &Shelf, item: usize) -> Result<Recording, Error> {
        let Experiment { simulated, rate, unit, .. } = &self.experiment;
        if *simulated {
            self.experiment.subject()?.simulate(&self.experiment, item)
        } else {
            open(shelf, &self.survey.items[item].path, *rate, unit)
        }
    }

    /// With what was wrong with the annotation files.
    pub(crate) fn wanted(
        &self,
        shelf: &Shelf,
        item: usize,
        recording: &Recording,
    ) -> Result<(Wanted, Vec<String>), Error> {
        let (mut marks, mut warnings) = (vec![None; self.survey.readers.len()], Vec::new());
        for (reader, path) in &self.survey.items[item].marks {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let read =
                AnnotationFile::read(shelf, path, &Overrides::default()).and_then(|file| file.place(recording.info()));
            let file = read.map_err(|error| Error(format!("{name}: {error}")))?;
            warnings.extend(file.warnings.iter().map(|warning| format!("{name}: {}", warning.trim_end_matches('.'))));
            marks[*reader].get_or_insert_with(Vec::new).extend(file.annotations);
        }
        if let Some((first, others)) = marks.split_first_mut() {
            // Where others have read it, a recording that marks nothing is no reader who found nothing.
            let own = recording.annotations()?.annotations;
            if others.iter().all(Option::is_none) || own.iter().any(|note| methods::spike::weight_of(&note.text) > 0.0)
            {
                first.get_or_insert_with(Vec::new).extend(own);
            }
        }
        Ok((
            Wanted {
                marks,
                recordings: self.survey.items.len(),
                path: self.survey.items[item].path.clone(),
                listed: self.survey.items[item]
                    .class_list
                    .as_ref()
                    .map_or(Ok(Vec::new()), |list| subjects::read_class_list(shelf, list))?,
                ..Wanted::default()
            },
            warnings,
        ))
    }

    /// Without the folders above it, which differ from one computer to the next.
    pub(crate) fn name_of(&self, item: usize) -> String {
        let (items, path) = (&self.survey.items, &self.survey.items[item].path);
        let root = path
            .ancestors()
            .skip(1)
            .find(|root| [&items[0], &items[items.len() - 1]].iter().all(|other| other.path.starts_with(root)));
        root.and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path).to_string_lossy().replace('\\', "/")
    }
}
