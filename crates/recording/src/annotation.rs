use serde::{Deserialize, Serialize};

use crate::{Span, text};

/// A note in a recording, timed in seconds from the first sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Annotation {
    pub onset: f64,
    pub duration: Option<f64>,
    pub text: String,
}

/// The annotations of a part of a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AnnotationScan {
    /// Sorted by onset.
    pub annotations: Vec<Annotation>,
    /// Entries that were left out because their time could not be read.
    pub unreadable: u32,
}

impl AnnotationScan {
    pub fn merge(&mut self, other: AnnotationScan) {
        self.annotations.extend(other.annotations);
        self.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        self.unreadable += other.unreadable;
    }

    pub fn warning(&self) -> Option<String> {
        (self.unreadable > 0).then(|| {
            format!("{} of the annotations had a time that could not be read, and were left out.", self.unreadable)
        })
    }
}

const SEIZURE_WORDS: [&str; 5] = ["seizure", "seizures", "seiz", "sz", "ictal"];
const DENIALS: [&str; 9] = ["no", "non", "not", "pre", "post", "inter", "free", "without", "after"];
const ENDINGS: [&str; 7] = ["end", "ends", "ended", "offset", "stop", "stops", "over"];

impl Annotation {
    /// Whether the text speaks of a seizure: "Seizure" and "sz_foc" do, "no seizure" and "post-ictal" do not.
    pub fn names_a_seizure(&self) -> bool {
        self.says_any(&SEIZURE_WORDS) && !self.says_any(&DENIALS)
    }

    fn says_any(&self, wanted: &[&str]) -> bool {
        text::words(&self.text).iter().any(|word| wanted.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit())))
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
        seizures
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(onset: f64, duration: Option<f64>, text: &str) -> Annotation {
        Annotation { onset, duration, text: text.into() }
    }

    #[test]
    fn seizures_come_from_durations_and_from_pairs_of_instants() {
        let notes = [
            note(1.0, Some(5.0), "Seizure (left)"),
            note(10.0, Some(5.0), "non-seizure"),
            note(15.0, Some(5.0), "Post-ictal"),
            note(20.0, None, "SZ2 onset"),
            note(25.0, None, "eyes closed"),
            note(32.0, None, "Seizure ends"),
            note(40.0, Some(2.0), "sz_foc_ia"),
            note(50.0, None, "seizure?"),
        ];
        let expected = [Span::between(1.0, 6.0), Span::between(20.0, 32.0), Span::between(40.0, 42.0)];
        assert_eq!(Annotation::seizures(&notes), expected);
    }
}
