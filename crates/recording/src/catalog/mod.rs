//! What a folder holds: recordings by person, each with its annotation files.

mod person;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    ops::Range,
    path::{Path, PathBuf},
};

use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

use crate::{
    AnnotationFile, Error, Files, Overrides,
    formats::{self, Content, Input},
    limits, marks, study,
};

/// Marks a folder of a detector's tables, such as `a.edf.tsv`. They are passed over, so that none is taken for the truth.
pub const RUN_FILE: &str = "afterwave-run.json";
/// Files that lie further apart than this are of different admissions.
const LONGEST_PAUSE_S: f64 = 48.0 * 3600.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Catalog {
    pub people: Vec<Person>,
    /// Annotation files that go with none of the recordings.
    pub unpaired: Vec<PathBuf>,
    /// Each file that is neither, with a sentence that says why.
    pub others: Vec<(PathBuf, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Person {
    /// The name of the folder above the person's, such as `chbmit`.
    pub set: String,
    /// Empty where nothing says whose the recordings are.
    pub name: String,
    /// In order of time where that is known, and otherwise of name.
    pub recordings: Vec<Listed>,
    /// The runs of two or more recordings that can be read as one.
    pub studies: Vec<Range<usize>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Listed {
    pub path: PathBuf,
    pub format: String,
    pub start: Option<NaiveDateTime>,
    /// The seconds of signal and the number of signals; `None` until a file has been unpacked.
    pub size: Option<(f64, usize)>,
    pub annotation_files: Vec<PathBuf>,
}

/// A recording, with what is needed to group it.
#[derive(Default)]
struct Found {
    listed: Listed,
    patient: String,
    span_s: f64,
    /// Equal for recordings that can be joined; `None` for one that cannot be.
    signature: Option<Vec<(String, u64, usize)>>,
}

enum Kind {
    Recording(Box<Found>),
    Annotations,
}

impl Catalog {
    /// Reads only how each file begins, and the lists that name recordings.
    pub fn of(files: &dyn Files, paths: &[PathBuf]) -> Result<Self, Error> {
        if paths.len() > limits::FILES {
            return Err(Error::too_many("files", limits::FILES));
        }
        let mut catalog = Self::default();
        let (mut found, mut lists, mut companions) = (Vec::new(), Vec::new(), HashSet::new());
        for (done, path) in paths.iter().enumerate() {
            files.progress(done as f64 / paths.len() as f64);
            match look_at(files, path, &mut companions) {
                Ok(Kind::Recording(recording)) => found.push(*recording),
                Ok(Kind::Annotations) => lists.push(path.clone()),
                Err(error) => catalog.others.push((path.clone(), error.to_string())),
            }
        }
        found.retain(|found| !companions.contains(&found.listed.path));
        lists.retain(|path| !companions.contains(path));
        catalog.others.retain(|(path, _)| !companions.contains(path));
        let of_runs: Vec<&Path> =
            paths.iter().filter(|path| path.ends_with(RUN_FILE)).filter_map(|path| path.parent()).collect();
        let is_result = |path: &Path| {
            let is_named_so = path.ends_with(RUN_FILE)
                || path.with_extension("").extension().is_some()
                    && path.extension().is_some_and(|ending| ending == "tsv");
            is_named_so && of_runs.iter().any(|folder| path.starts_with(folder))
        };
        lists.retain(|path| !is_result(path));
        catalog.others.retain(|(path, _)| !is_result(path));
        catalog.unpaired = pair(files, &mut found, lists);

        let owners =
            person::owners(&found.iter().map(|found| (&*found.listed.path, &*found.patient)).collect::<Vec<_>>());
        let mut people: BTreeMap<_, Vec<Found>> = BTreeMap::new();
        for (owner, found) in owners.into_iter().zip(found) {
            people.entry((person::natural(&owner.0), person::natural(&owner.1), owner)).or_default().push(found);
        }
        catalog.people = people.into_iter().map(|((.., (set, name)), found)| Person::new(set, name, found)).collect();
        Ok(catalog)
    }

    pub fn recordings(&self) -> impl Iterator<Item = &Listed> {
        self.people.iter().flat_map(|person| &person.recordings)
    }
}

fn look_at(files: &dyn Files, path: &Path, companions: &mut HashSet<PathBuf>) -> Result<Kind, Error> {
    let input = Input::open(files, path)?;
    let content = Content::of(&input.head, None);
    let unopened = |format: &str| {
        let listed = Listed { path: path.into(), format: format.into(), ..Listed::default() };
        Ok(Kind::Recording(Found { listed, ..Found::default() }.into()))
    };
    let info = match content {
        Content::Annotations => return Ok(Kind::Annotations),
        Content::Uci => return unopened("UCI trial"),
        Content::Columns => return unopened("Text"),
        Content::BrainVisionHeader => {
            companions.extend(formats::companions(&input));
            if !formats::is_ready_to_read(&input) {
                return unopened("BrainVision");
            }
            formats::read(&input, content, &Overrides::default())
        }
        // The header is in the first few bytes, and says all but the length.
        Content::Edf | Content::Gdf if input.is_packed => {
            let beginning = crate::FileSet::default().with(path, input.beginning(2 << 20)?);
            formats::read(&Input::open(&beginning, path)?, content, &Overrides::default())
        }
        Content::Edf | Content::Gdf => formats::read(&input, content, &Overrides::default()),
        _ => return Err(content.refusal(path)),
    };
    let info = match info {
        Err(Error::NeedsRate(_)) => return unopened("Rate unknown"),
        info => info?.info,
    };
    if info.signals.is_empty() {
        return Ok(Kind::Annotations);
    }
    let size = Some((info.timeline.duration_s(), info.signals.len())).filter(|_| !input.is_packed);
    let signature = Some(study::eeg_signature(&info)).filter(|_| info.timeline.span_s() > 0.0);
    let listed = Listed { path: path.into(), start: info.real_start(), format: info.format, size, ..Listed::default() };
    Ok(Kind::Recording(Found { listed, patient: info.patient, span_s: info.timeline.span_s(), signature }.into()))
}

/// Gives each annotation file to the recordings that it is named after or that it names, and returns those left over.
fn pair(files: &dyn Files, found: &mut [Found], lists: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, found) in found.iter().enumerate() {
        by_name.entry(marks::recording_key(&crate::source::file_name(&found.listed.path))).or_default().push(index);
    }
    let mut unpaired = Vec::new();
    for list in lists {
        // Of recordings that share a name, the one beside the list is meant.
        let called = |name: &str| {
            let all = by_name.get(&marks::recording_key(name)).map_or(&[][..], Vec::as_slice);
            let beside: Vec<usize> =
                all.iter().copied().filter(|&i| found[i].listed.path.parent() == list.parent()).collect();
            if beside.is_empty() && all.len() == 1 { all.to_vec() } else { beside }
        };
        let mut owners = called(&crate::source::file_name(&list));
        if owners.is_empty()
            && let Ok(file) = AnnotationFile::read(files, &list, &Overrides::default())
        {
            owners = file.recordings().iter().flat_map(|name| called(name)).collect();
            owners.sort_unstable();
            owners.dedup();
        }
        owners.iter().for_each(|&index| found[index].listed.annotation_files.push(list.clone()));
        unpaired.extend(owners.is_empty().then_some(list));
    }
    unpaired
}

impl Person {
    fn new(set: String, name: String, mut found: Vec<Found>) -> Self {
        found.sort_by_cached_key(|found| person::natural(&found.listed.path.to_string_lossy()));
        if found.iter().all(|found| found.listed.start.is_some()) {
            found.sort_by_key(|found| found.listed.start);
        }
        let follows = |last: &Found, next: &Found| {
            let (start, next_start) = (last.listed.start, next.listed.start);
            let is_next = match study::pause(start, last.span_s, next_start) {
                Some(pause) => pause <= LONGEST_PAUSE_S,
                // Files that were given one and the same start say nothing of their order.
                None => !name.is_empty() && (start.is_none() || next_start.is_none() || start == next_start),
            };
            is_next && last.signature.is_some() && last.signature == next.signature
        };
        let place = |end: &mut usize, run: &[Found]| Some(std::mem::replace(end, *end + run.len())..*end);
        let studies = found.chunk_by(follows).scan(0, place).filter(|run| run.len() > 1).collect();
        Self { set, name, studies, recordings: found.into_iter().map(|found| found.listed).collect() }
    }
}
