//! Learning from the evidence, and judging that on seizures that were left out.

use std::{collections::BTreeMap, fmt};

use recording::Span;
use serde::{Deserialize, Serialize};

use super::{
    EPOCH_S, Error, Evidence,
    evidence::Role,
    planes::{Group, Planes},
};
use crate::seizure::{self, DEFAULT_THRESHOLD, Scores};

const MOST_FOLDS: usize = 10;

struct Epoch {
    /// A place in the evidence.
    recording: usize,
    onset: f64,
    role: Role,
    row: Vec<f32>,
}

/// Of all the evidence.
pub(super) struct Epochs(Vec<Epoch>);

/// Displays as a sentence or two.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// That were learned from.
    pub seizures: usize,
    pub rejected: usize,
    /// Of the seizures, those that a detector which had not seen them was tried on, and those that it found.
    pub tested: usize,
    pub found: usize,
    pub false_findings: usize,
    /// Of the other signal that those detectors were tried on.
    pub other_s: usize,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seizures, tested, found, false_findings, other_s, .. } = self;
        let (ending, minutes) = (if *false_findings == 1 { "" } else { "s" }, *other_s as f64 / 60.0);
        match (seizures, tested) {
            (1, _) => write!(f, "One seizure is too few for an estimate of how well it does."),
            (_, 0) => {
                write!(f, "With a seizure left out, there is too little signal for an estimate of how well it does.")
            }
            _ => write!(
                f,
                "With each left out in turn, it found {found} of {tested} seizures, with {false_findings} false finding{ending} in {minutes:.1} min of other signal."
            ),
        }
    }
}

impl Epochs {
    pub fn of(evidence: &[Evidence], leads: usize) -> Self {
        let mut all = Vec::new();
        for (recording, run) in
            evidence.iter().enumerate().flat_map(|(place, own)| own.runs.iter().map(move |run| (place, run)))
        {
            let epochs = run
                .roles()
                .zip(run.rows(leads))
                .enumerate()
                .filter(|(_, (_, row))| row.iter().any(|own| !own.is_nan()));
            all.extend(epochs.map(|(epoch, (role, row))| Epoch {
                recording,
                onset: run.onset + (epoch * EPOCH_S) as f64,
                role,
                row,
            }));
        }
        Self(all)
    }

    /// From those whose place `is_taught`.
    pub fn fit(&self, is_taught: impl Fn(usize) -> bool) -> Result<Planes, Error> {
        let (mut seizure, mut background, mut rejected) = (Group::new(), Group::new(), BTreeMap::<_, Group>::new());
        for (_, Epoch { recording, role, row, .. }) in self.0.iter().enumerate().filter(|(place, _)| is_taught(*place))
        {
            match role {
                Role::Seizure(_) => seizure.push(row),
                Role::Rejected(finding) => rejected.entry((recording, finding)).or_default().push(row),
                Role::Background => background.push(row),
                Role::Unsure => {}
            }
        }
        Planes::fit(&seizure, &background, &rejected.into_values().collect::<Vec<_>>())
    }

    /// Each with its recording.
    fn stretches(&self, number: fn(Role) -> Option<usize>) -> Vec<(usize, Span)> {
        let mut all = BTreeMap::new();
        for (epoch, number) in self.0.iter().filter_map(|epoch| Some((epoch, number(epoch.role)?))) {
            let span = all.entry((epoch.recording, number)).or_insert(Span { onset: epoch.onset, duration: 0.0 });
            *span = Span::between(span.onset, epoch.onset + EPOCH_S as f64);
        }
        all.into_iter().map(|((recording, _), span)| (recording, span)).collect()
    }

    /// A seizure is left out together with all the signal that is nearer to it than to any other.
    pub fn estimate(&self) -> Estimate {
        let seizures = self.stretches(|role| if let Role::Seizure(number) = role { Some(number) } else { None });
        let rejected = self.stretches(|role| if let Role::Rejected(number) = role { Some(number) } else { None }).len();
        let (count, mut estimate) =
            (seizures.len().min(MOST_FOLDS), Estimate { seizures: seizures.len(), rejected, ..Estimate::default() });
        let fold_of = |epoch: &Epoch| {
            let distance = |span: Span| (span.onset - epoch.onset).max(epoch.onset + EPOCH_S as f64 - span.end());
            let own = (0..seizures.len()).filter(|&seizure| seizures[seizure].0 == epoch.recording);
            own.min_by(|&a, &b| distance(seizures[a].1).total_cmp(&distance(seizures[b].1))).unwrap_or(epoch.recording)
                % count.max(1)
        };
        let folds: Vec<usize> = self.0.iter().map(fold_of).collect();
        for fold in 0..count {
            let Ok(planes) = self.fit(|place| folds[place] != fold) else { continue };
            let tested: Vec<&Epoch> =
                self.0.iter().zip(&folds).filter(|(_, own)| **own == fold).map(|own| own.0).collect();
            for epochs in tested.chunk_by(|a, b| a.recording == b.recording) {
                let span = |epoch: &Epoch| Span { onset: epoch.onset, duration: EPOCH_S as f64 };
                let scores: Vec<Scores> = epochs
                    .iter()
                    .map(|epoch| Scores::new(span(epoch), vec![planes.score(&epoch.row); EPOCH_S]))
                    .collect();
                let found = seizure::findings(&scores, &[], DEFAULT_THRESHOLD);
                for (_, seizure) in seizures.iter().skip(fold).step_by(count).filter(|own| own.0 == epochs[0].recording)
                {
                    estimate.tested += 1;
                    estimate.found += usize::from(found.iter().any(|found| found.span.overlaps(seizure)));
                }
                let is_other = |epoch: &&&Epoch| matches!(epoch.role, Role::Background | Role::Rejected(_));
                let is_false = |found: Span| {
                    epochs.iter().filter(|epoch| span(epoch).overlaps(&found)).all(|epoch| is_other(&epoch))
                };
                estimate.false_findings += found.iter().filter(|found| is_false(found.span)).count();
                estimate.other_s += EPOCH_S * epochs.iter().filter(is_other).count();
            }
        }
        estimate
    }
}
