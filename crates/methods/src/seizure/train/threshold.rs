//! Chooses how sure the networks must be before a finding is made.

use learn::sigmoid;

use super::{
    corpus::Person,
    trial::{Tally, Trial},
};
use crate::seizure::Scores;

/// In real people who have no seizures.
pub(super) const MOST_FALSE_FINDINGS_AN_HOUR: f64 = 0.25;
/// Of the other seconds of people who do have seizures.
pub(super) const MOST_FLAGGED_SHARE: f64 = 0.06;

/// The lowest log-odds, from 0 to 4, that keeps both limits on scores from networks that never saw these people.
pub(super) fn offset(unseen: &[(&Person, &Trial, Vec<Scores>)]) -> f32 {
    let keeps_limits = |offset: &f32| {
        let tally = |patients: bool| -> Tally {
            let group =
                unseen.iter().filter(|(person, ..)| !person.is_simulated() && (person.seizures() > 0) == patients);
            group.map(|(_, trial, scores)| trial.tally(scores, sigmoid(*offset).into())).sum()
        };
        let (patients, others) = (tally(true), tally(false));
        patients.other_s_flagged as f64 <= MOST_FLAGGED_SHARE * patients.other_s as f64
            && others.false_findings as f64 <= MOST_FALSE_FINDINGS_AN_HOUR * others.other_s as f64 / 3600.0
    };
    (0..40).map(|tenths| tenths as f32 / 10.0).find(keeps_limits).unwrap_or(4.0)
}
