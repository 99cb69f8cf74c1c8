//! Tries a model on a person's recordings, exactly as the app would analyse them.

use std::{fmt, iter::Sum, ops::Range};

use learn::{Random, SetSequence};
use recording::{Recording, Span, Timeline, montage::Lead};

use super::{
    TrainError,
    corpus::Person,
    splice::{self, Reel},
};
use crate::{
    prepare::{Piece, Prepared, blocks},
    seizure::{Model, Scores, features, findings},
    szcore,
};

/// How much of a recording the detector is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Condition {
    Whole,
    /// This many leads, drawn at random for each file.
    Leads(usize),
    /// Each seizure cut out with nothing before or after it.
    SeizureAlone,
    /// Each seizure spliced after the person's other signal, since few clips run across an onset.
    SeizureEmbedded,
    /// The signal without seizures in clips of half a minute, each analysed alone.
    QuietClips,
}

impl Condition {
    pub const ALL: [Self; 6] =
        [Self::Whole, Self::Leads(4), Self::Leads(1), Self::SeizureEmbedded, Self::SeizureAlone, Self::QuietClips];
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => write!(f, "The whole recording"),
            Self::Leads(1) => write!(f, "One lead, drawn at random"),
            Self::Leads(count) => write!(f, "{count} leads, drawn at random"),
            Self::QuietClips => write!(f, "Clips of 30 s without a seizure, each alone"),
            Self::SeizureAlone => write!(f, "Each seizure alone, with nothing before or after it"),
            Self::SeizureEmbedded => write!(f, "Each seizure spliced after the patient's other signal"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    pub seizures: u64,
    /// Seizures that a finding overlaps.
    pub found: u64,
    /// Findings that overlap no seizure.
    pub false_findings: u64,
    pub seizure_s: u64,
    pub seizure_s_flagged: u64,
    pub other_s: u64,
    pub other_s_flagged: u64,
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |a, b| Self {
            seizures: a.seizures + b.seizures,
            found: a.found + b.found,
            false_findings: a.false_findings + b.false_findings,
            seizure_s: a.seizure_s + b.seizure_s,
            seizure_s_flagged: a.seizure_s_flagged + b.seizure_s_flagged,
            other_s: a.other_s + b.other_s,
            other_s_flagged: a.other_s_flagged + b.other_s_flagged,
        })
    }
}

fn clips(timeline: &Timeline) -> impl Iterator<Item = Span> {
    timeline.stretches().iter().flat_map(|stretch| {
        let clip = |index: u32| Span { onset: stretch.span.onset + 30.0 * f64::from(index), duration: 30.0 };
        (0..(stretch.span.duration / 30.0) as u32).map(clip)
    })
}

/// A recording's features, which are the same for every model.
pub(super) struct Trial {
    timeline: Timeline,
    seizures: Vec<Span>,
    pieces: Vec<(Span, Range<usize>, SetSequence)>,
}

impl Trial {
    pub fn of_person(person: &Person, condition: Condition, random: &mut Random) -> Result<Vec<Self>, TrainError> {
        let mut trials = Vec::new();
        for file in &person.files {
            if condition == Condition::SeizureEmbedded {
                for &seizure in &file.seizures {
                    trials.extend(splice::embedded(person, file, seizure, random)?.and_then(Self::of_reel));
                }
                continue;
            }
            let (recording, mut leads) = (file.recording(), file.leads.clone());
            if let Condition::Leads(count) = condition {
                random.shuffle(&mut leads);
                leads.truncate(count);
            }
            let whole = &recording.info().timeline;
            let views = match condition {
                Condition::SeizureAlone => {
                    file.seizures.iter().map(|&seizure| (whole.cut(seizure), vec![seizure])).collect()
                }
                Condition::QuietClips => {
                    let quiet = clips(whole).filter(|clip| !file.seizures.iter().any(|seizure| seizure.overlaps(clip)));
                    quiet.map(|clip| (whole.cut(clip), Vec::new())).collect()
                }
                _ => vec![(whole.clone(), file.seizures.clone())],
            };
            for (timeline, seizures) in views {
                trials.push(Self::new(recording, &leads, timeline, seizures).map_err(|error| file.unreadable(error))?);
            }
        }
        Ok(trials)
    }

    fn of_reel(reel: Reel) -> Option<Self> {
        let (first, last) = (reel.ictal.iter().position(|&ictal| ictal)?, reel.ictal.iter().rposition(|&ictal| ictal)?);
        let whole = Span::between(0.0, reel.ictal.len() as f64);
        let input = features::of_block(&[Prepared::from_resampled(reel.signals)], &reel.leads).pop()??;
        let seizures = vec![Span::between(first as f64, last as f64 + 1.0)];
        Some(Self { timeline: Timeline::new([whole]), seizures, pieces: vec![(whole, 0..input.steps(), input)] })
    }

    fn new(
        recording: &Recording,
        leads: &[Lead],
        timeline: Timeline,
        seizures: Vec<Span>,
    ) -> Result<Self, recording::Error> {
        let mut pieces = Vec::new();
        for block in blocks(&timeline) {
            let read = |piece: &Piece| Prepared::read(recording, leads, piece);
            let prepared = block.iter().map(read).collect::<Result<Vec<_>, _>>()?;
            for ((piece, prepared), input) in block.iter().zip(&prepared).zip(features::of_block(&prepared, leads)) {
                pieces.extend(input.map(|input| (piece.span(), prepared.core.clone(), input)));
            }
        }
        Ok(Self { timeline, seizures, pieces })
    }

    pub fn scores(&self, model: &Model) -> Vec<Scores> {
        let score = |(span, core, input): &(Span, Range<usize>, SetSequence)| {
            Scores::new(*span, model.score_seconds(input)[core.clone()].to_vec())
        };
        self.pieces.iter().map(score).collect()
    }

    pub fn tally(&self, scores: &[Scores], threshold: f64) -> Tally {
        let detected: Vec<Span> = findings(scores, &[], threshold).iter().map(|finding| finding.span).collect();
        let touching = |these: &[Span], those: &[Span]| {
            these.iter().filter(|a| those.iter().any(|b| a.overlaps(b))).count() as u64
        };
        let seconds = szcore::score(&self.seizures, &detected, &self.timeline).sample;
        Tally {
            seizures: self.seizures.len() as u64,
            found: touching(&self.seizures, &detected),
            false_findings: detected.len() as u64 - touching(&detected, &self.seizures),
            seizure_s: seconds.true_positives + seconds.false_negatives,
            seizure_s_flagged: seconds.true_positives,
            other_s: seconds.false_positives + seconds.true_negatives.unwrap_or(0),
            other_s_flagged: seconds.false_positives,
        }
    }
}
