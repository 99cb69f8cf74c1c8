//! A person's discharges recur with one field and shape, so a doubtful wave gains from clear ones that are like it.

use super::Signature;

/// In log-odds. No number of clear waves adds more.
const MOST_GAIN: f32 = 2.0;
/// So many identical and wholly clear waves give half of that.
const HALF_SUPPORT: f32 = 2.0;
/// A wave lends support from the threshold up, and in full from these log-odds.
const CLEAR: f32 = 2.0;
/// Support falls to 1/e at a likeness this far below 1.
const REACH: f32 = 0.2;
/// Waves nearer than this may be parts of one artifact.
const APART_S: f64 = 2.0;

/// A time, log-odds above the threshold, and a signature.
pub(super) type Wave<'a> = (f64, f32, &'a Signature);

/// What each wave gains, in log-odds.
pub(super) fn gains(waves: &[Wave]) -> Vec<f32> {
    let clear: Vec<&Wave> = waves.iter().filter(|(_, logit, _)| *logit > 0.0).collect();
    let gain = |&(time, _, signature): &Wave| {
        let others = clear.iter().filter(|(other, ..)| (other - time).abs() >= APART_S);
        let support: f32 = others
            .map(|(_, logit, other)| (logit / CLEAR).min(1.0) * libm::expf((other.likeness(signature) - 1.0) / REACH))
            .sum();
        MOST_GAIN * support / (support + HALF_SUPPORT)
    };
    waves.iter().map(gain).collect()
}
