//! What a reader has made of a recording: marks, verdicts and notes. This is the stored format, in the browser and in a
//! file alike.
//!
//! Each item has a name of its own and the time of its last change, and one that is deleted leaves that time behind. So
//! two copies can be merged in either order, and neither overwrites the other.

mod agreement;
mod candidates;
mod hours;
mod sorting;
mod spikes;

use std::collections::BTreeMap;

pub use agreement::{Agreement, Comparison};
pub use candidates::Candidate;
pub use hours::Hour;
use recording::{Annotation, PatientWords, Span, export::Event};
use serde::{Deserialize, Serialize};
pub use sorting::Sorting;
pub use spikes::{Group, GroupName, Spike, Spikes};

use crate::stored::{self, StoredError};

const FORMAT: &str = "afterwave-review";
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Review {
    /// The recording's fingerprint.
    pub recording: String,
    entries: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Entry {
    /// In milliseconds since 1970.
    changed: f64,
    item: Option<Item>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Item {
    Mark(Mark),
    Verdict(Verdict),
    Notes(String),
    BadElectrode(String),
    Threshold(f64),
    /// The unit of the EEG, where the header has it wrong.
    Unit(String),
    /// The sample rate, likewise.
    Rate(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// Of no duration for an instant.
    pub span: Span,
    pub label: String,
    /// Empty for all.
    pub channels: Vec<String>,
    pub doubtful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Yes,
    No,
    Maybe,
}

/// It keeps the finding that it is about, so that it outlives a change of the threshold or of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub label: String,
    pub span: Span,
    pub channels: Vec<String>,
    pub score: f64,
    pub answer: Answer,
}

fn event(span: Span, label: &str, channels: &[String], source: &str, score: Option<f64>) -> Event {
    let mut annotation = Annotation::new(span.onset, Some(span.duration).filter(|&seconds| seconds > 0.0), label);
    annotation.channels = channels.into();
    Event { annotation, source: source.into(), score }
}

impl Mark {
    /// A question mark is how a doubt is written where there is no other place for it.
    pub fn text(&self) -> String {
        format!("{}{}", self.label, if self.doubtful { "?" } else { "" })
    }

    pub fn event(&self) -> Event {
        event(self.span, &self.text(), &self.channels, "reader", None)
    }
}

impl Item {
    fn is_sound(&self) -> bool {
        let is_span = |span: &Span| span.onset.abs() < 1e10 && (0.0..1e10).contains(&span.duration);
        match self {
            Self::Mark(Mark { span, .. }) | Self::Verdict(Verdict { span, .. }) => is_span(span),
            Self::Threshold(threshold) => (0.01..1.0).contains(threshold),
            Self::Rate(rate) => *rate > 0.0,
            _ => true,
        }
    }
}

impl Review {
    pub fn new(recording: String) -> Self {
        Self { recording, entries: BTreeMap::new() }
    }

    pub fn is_in(json: &str) -> bool {
        json.contains(FORMAT) && json.trim_start_matches('\u{feff}').trim_start().starts_with('{')
    }

    /// `patient` fills in the names that [`Self::to_json`] kept out.
    pub fn from_json(json: &str, patient: &PatientWords) -> Result<Self, StoredError> {
        let review: Self = stored::read(json, FORMAT, FORMAT_VERSION)?;
        if let Some((name, _)) = review.items().find(|(_, item)| !item.is_sound()) {
            return Err(StoredError::Damaged(format!("{name:?} has a number that cannot be")));
        }
        Ok(review.with_texts(|text| patient.unseal(text)))
    }

    pub fn to_json(&self, patient: &PatientWords) -> String {
        stored::write(&self.clone().with_texts(|text| patient.seal(text)), FORMAT, FORMAT_VERSION)
    }

    fn with_texts(mut self, change: impl Fn(&str) -> String) -> Self {
        for entry in self.entries.values_mut() {
            if let Some(Item::Mark(Mark { label: text, .. }) | Item::Notes(text)) = &mut entry.item {
                *text = change(text);
            }
        }
        self
    }

    pub fn get(&self, name: &str) -> Option<&Item> {
        self.entries.get(name)?.item.as_ref()
    }

    /// `None` deletes. Returns what was there.
    pub fn set(&mut self, name: &str, item: Option<Item>, now_ms: f64) -> Option<Item> {
        // A change must win over what it replaces, even if that came from a computer whose clock is ahead.
        let changed = self.entries.get(name).map_or(now_ms, |earlier| now_ms.max(earlier.changed + 1.0));
        self.entries.insert(name.into(), Entry { changed, item })?.item
    }

    /// How many items it has, or has had.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// Those items alone, as a copy that can be merged with the whole.
    pub fn part<'a>(&self, names: impl Iterator<Item = &'a String>) -> Self {
        let entries = names.filter_map(|name| Some((name.clone(), self.entries.get(name)?.clone())));
        Self { recording: self.recording.clone(), entries: entries.collect() }
    }

    /// Whether merging `other` would change it.
    pub fn is_behind(&self, other: &Self) -> bool {
        other.entries.iter().any(|(name, entry)| self.entries.get(name).is_none_or(|own| own.changed < entry.changed))
    }

    /// Takes each item from whichever copy changed it last.
    pub fn merge(&mut self, other: Self) {
        for (name, entry) in other.entries {
            if self.entries.get(&name).is_none_or(|own| own.changed < entry.changed) {
                self.entries.insert(name, entry);
            }
        }
    }

    pub fn items(&self) -> impl Iterator<Item = (&str, &Item)> {
        self.entries.iter().filter_map(|(name, entry)| Some((name.as_str(), entry.item.as_ref()?)))
    }

    /// By onset, each with its name.
    pub fn marks(&self) -> Vec<(&str, &Mark)> {
        let mut marks: Vec<_> = self
            .items()
            .filter_map(|(name, item)| if let Item::Mark(mark) = item { Some((name, mark)) } else { None })
            .collect();
        marks.sort_by(|a, b| a.1.span.onset.total_cmp(&b.1.span.onset));
        marks
    }

    fn verdicts(&self) -> impl Iterator<Item = (&str, &Verdict)> {
        self.items()
            .filter_map(|(name, item)| if let Item::Verdict(verdict) = item { Some((name, verdict)) } else { None })
    }

    pub fn bad_electrodes(&self) -> Vec<String> {
        self.items()
            .filter_map(|(_, item)| if let Item::BadElectrode(name) = item { Some(name.clone()) } else { None })
            .collect()
    }

    /// What the reader holds to be there: the marks, and the findings that were not rejected. Sorted by onset.
    pub fn events(&self) -> Vec<Event> {
        let stands = |(name, verdict): &(&str, &Verdict)| {
            verdict.answer != Answer::No && self.get(&candidates::name_of_bounds(name)).is_none()
        };
        let judged = self.verdicts().filter(stands).map(|(_, verdict)| {
            let text = format!("{}{}", verdict.label, if verdict.answer == Answer::Maybe { "?" } else { "" });
            event(verdict.span, &text, &verdict.channels, "detector and reader", Some(verdict.score))
        });
        let mut events: Vec<Event> = self.marks().into_iter().map(|(_, mark)| mark.event()).chain(judged).collect();
        events.sort_by(|a, b| a.annotation.onset.total_cmp(&b.annotation.onset));
        events
    }

    pub fn annotations(&self) -> Vec<Annotation> {
        self.events().into_iter().map(|event| event.annotation).collect()
    }
}
