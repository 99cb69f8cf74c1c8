//! How two readers' marks compare.

use std::collections::BTreeMap;

use methods::szcore;
use recording::{Annotation, Span, Timeline};

/// Two readers put the same spike this far apart.
const TOLERANCE_S: f64 = 0.15;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Agreement {
    pub by_label: Vec<Comparison>,
    /// Cohen's kappa for whether each second is seizure; `None` if neither marks one.
    pub seizure_kappa: Option<f64>,
}

/// Marks of one label agree if they overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    pub label: String,
    /// How many of mine the other has too.
    pub both: usize,
    pub only_mine: Vec<Span>,
    pub only_theirs: Vec<Span>,
}

/// Every way of writing a seizure is one label, and letter case and doubt do not count.
fn by_label(annotations: &[Annotation]) -> BTreeMap<String, Vec<Span>> {
    let mut spans: BTreeMap<String, Vec<Span>> = BTreeMap::new();
    for note in annotations.iter().filter(|note| !note.names_a_seizure() && note.text != "bckg") {
        let label = note.text.trim_end_matches('?').trim().to_lowercase();
        spans.entry(label).or_default().push(Span { onset: note.onset, duration: note.duration.unwrap_or(0.0) });
    }
    spans.extend(
        Some(Annotation::seizures(annotations)).filter(|all| !all.is_empty()).map(|all| ("seizure".into(), all)),
    );
    spans
}

/// Both are sorted by onset.
fn without_a_match(spans: &[Span], others: &[Span]) -> Vec<Span> {
    let latest_end = others.iter().scan(f64::MIN, |latest, other| {
        *latest = other.end().max(*latest);
        Some(*latest)
    });
    let latest_end: Vec<f64> = latest_end.collect();
    let has_match = |span: &Span| {
        let begun = others.partition_point(|other| other.onset <= span.end() + TOLERANCE_S);
        begun > 0 && latest_end[begun - 1] >= span.onset - TOLERANCE_S
    };
    spans.iter().filter(|span| !has_match(span)).copied().collect()
}

impl Agreement {
    /// Both are sorted by onset. Labels that both readers use come first.
    pub fn between(mine: &[Annotation], theirs: &[Annotation], timeline: &Timeline) -> Self {
        let (mine, theirs) = (by_label(mine), by_label(theirs));
        let of = |spans: &BTreeMap<String, Vec<Span>>, label: &str| spans.get(label).cloned().unwrap_or_default();
        let compare = |label: &String| {
            let (own, other) = (of(&mine, label), of(&theirs, label));
            let only_mine = without_a_match(&own, &other);
            Comparison {
                label: label.clone(),
                both: own.len() - only_mine.len(),
                only_mine,
                only_theirs: without_a_match(&other, &own),
            }
        };
        let mut by_label: Vec<Comparison> =
            mine.keys().chain(theirs.keys().filter(|label| !mine.contains_key(*label))).map(compare).collect();
        by_label.sort_by_key(|each| {
            (each.label != "seizure", !(mine.contains_key(&each.label) && theirs.contains_key(&each.label)))
        });

        let seconds = szcore::score(&of(&mine, "seizure"), &of(&theirs, "seizure"), timeline).sample;
        let [both, only_mine, only_theirs, neither] = [
            seconds.true_positives,
            seconds.false_negatives,
            seconds.false_positives,
            seconds.true_negatives.unwrap_or(0),
        ]
        .map(|count| count as f64);
        let spread = (both + only_mine) * (only_mine + neither) + (both + only_theirs) * (only_theirs + neither);
        Self {
            by_label,
            seizure_kappa: (spread > 0.0).then(|| 2.0 * (both * neither - only_mine * only_theirs) / spread),
        }
    }
}
