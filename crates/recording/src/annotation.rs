use serde::{Deserialize, Serialize};

use crate::{Span, limits};

/// A note in a recording, timed in seconds from the first sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Annotation {
    pub onset: f64,
    pub duration: Option<f64>,
    pub text: String,
    /// The leads that it is about; empty for all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub channels: Vec<String>,
}

/// The annotations of a part of a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnnotationScan {
    /// Sorted by onset.
    pub annotations: Vec<Annotation>,
    /// Entries that were left out because their time could not be read.
    pub unreadable: u32,
    /// Whether there were more than can be held, so that only the first are here.
    pub overflowed: bool,
}

impl AnnotationScan {
    pub(crate) fn push(&mut self, annotation: Annotation) {
        self.overflowed |= self.annotations.len() == limits::ANNOTATIONS;
        self.annotations.extend((!self.overflowed).then_some(annotation));
    }

    pub fn merge(&mut self, other: AnnotationScan) {
        self.annotations.extend(other.annotations);
        self.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        self.overflowed |= other.overflowed || self.annotations.len() > limits::ANNOTATIONS;
        self.annotations.truncate(limits::ANNOTATIONS);
        self.unreadable = self.unreadable.saturating_add(other.unreadable);
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> + use<> {
        let unreadable = (self.unreadable > 0).then(|| {
            format!("{} of the annotations had a time that could not be read, and were left out.", self.unreadable)
        });
        let most = limits::ANNOTATIONS;
        let overflow =
            self.overflowed.then(|| format!("There are more than {most} annotations. The rest are not read."));
        unreadable.into_iter().chain(overflow)
    }
}

/// With Temple's codes for the kinds of epileptic seizure.
const SEIZURE_WORDS: [&str; 15] = [
    "seizure", "seizures", "seiz", "sz", "ictal", "fnsz", "gnsz", "spsz", "cpsz", "absz", "tnsz", "cnsz", "tcsz",
    "atsz", "mysz",
];
/// "Candidate" is how findings are written into a recording, where they must not pass for somebody's marks.
const DENIALS: [&str; 10] = ["candidate", "no", "non", "not", "pre", "post", "inter", "free", "without", "after"];
const ENDINGS: [&str; 7] = ["end", "ends", "ended", "offset", "stop", "stops", "over"];

impl Annotation {
    pub fn new(onset: f64, duration: Option<f64>, text: &str) -> Self {
        Self { onset, duration, text: text.chars().take(limits::TEXT_CHARS).collect(), channels: Vec::new() }
    }

    /// Whether any of it lies within `span`.
    pub fn touches(&self, span: Span) -> bool {
        self.onset < span.end() && (self.onset >= span.onset || self.onset + self.duration.unwrap_or(0.0) > span.onset)
    }

    /// Whether the text speaks of a seizure: "Seizure" and "sz_foc" do, "no seizure" and "post-ictal" do not.
    pub fn names_a_seizure(&self) -> bool {
        self.says_any(&SEIZURE_WORDS) && !self.says_any(&DENIALS)
    }

    fn says_any(&self, wanted: &[&str]) -> bool {
        let mut words = self.text.split(|c: char| !c.is_alphabetic());
        words.any(|word| wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(word)))
    }

    /// The seizures in a sorted list: those with a duration, and pairs such as "Seizure start" and "Seizure end".
    /// A lone instant has no length to score, and is left out.
    pub fn seizures(annotations: &[Annotation]) -> Vec<Span> {
        let mut seizures = Vec::new();
        let mut begun = None;
        for note in annotations.iter().filter(|note| note.names_a_seizure()) {
            if note.says_any(&ENDINGS) {
                seizures.extend(begun.take().map(|onset| Span::between(onset, note.onset)));
            } else if let Some(duration) = note.duration.filter(|&duration| duration > 0.0) {
                seizures.push(Span { onset: note.onset, duration });
                begun = None;
            } else {
                begun = Some(note.onset);
            }
        }
        // One seizure may be marked on each of its leads, or by two files.
        seizures.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        seizures.dedup_by(|next, last| {
            let joins = next.onset < last.end();
            if joins {
                last.duration = last.duration.max(next.end() - last.onset);
            }
            joins
        });
        seizures
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seizures_come_from_durations_and_from_pairs_of_instants() {
        let note = Annotation::new;
        let notes = [
            note(1.0, Some(5.0), "Seizure (left)"),
            note(10.0, Some(5.0), "non-seizure"),
            note(15.0, Some(5.0), "Post-ictal"),
            note(20.0, None, "SZ2 onset"),
            note(25.0, None, "eyes closed"),
            note(32.0, None, "Seizure ends"),
            note(40.0, Some(2.0), "sz_foc_ia"),
            note(41.0, Some(0.5), "fnsz"),
            note(50.0, None, "seizure?"),
        ];
        let expected = [Span::between(1.0, 6.0), Span::between(20.0, 32.0), Span::between(40.0, 42.0)];
        assert_eq!(Annotation::seizures(&notes), expected);
    }
}
