//! A reader's verdicts move the scores of the discharges that are like those judged.

use super::Signature;

/// In log-odds, the most that verdicts can move a score.
const STRENGTH: f32 = 7.0;
/// A verdict's weight falls to 1/e at a likeness this far below 1.
const REACH: f32 = 0.15;
/// The weight of the detector's own opinion.
const PRIOR: f32 = 0.5;
/// In log-odds. A no says less of a wave that scores far higher, and a yes less of one that scores far lower.
const SCORE_REACH: f32 = 8.0;
/// Of each answer. More, as when a whole group is answered, are stood for by an even sample.
const MOST_EXAMPLES: usize = 60;

struct Example {
    signature: Signature,
    logit: f32,
    /// 1 for yes, 0 for maybe and -1 for no.
    sign: f32,
    weight: f32,
}

pub struct Teaching(Vec<Example>);

fn logit(score: f64) -> f32 {
    let score = score.clamp(0.0005, 0.9995) as f32;
    (score / (1.0 - score)).ln()
}

impl Teaching {
    /// Each discharge that was judged, with the detector's score.
    pub fn new(yes: &[(&Signature, f64)], maybe: &[(&Signature, f64)], no: &[(&Signature, f64)]) -> Self {
        let mut examples = Vec::new();
        for (judged, sign, weight) in [(yes, 1.0, 1.0), (maybe, 0.0, super::DOUBTFUL), (no, -1.0, 1.0)] {
            let step = judged.len().div_ceil(MOST_EXAMPLES).max(1);
            let example = |&(signature, score): &(&Signature, f64)| Example {
                signature: signature.clone(),
                logit: logit(score),
                sign,
                weight: weight * step as f32,
            };
            examples.extend(judged.iter().step_by(step).map(example));
        }
        Self(examples)
    }

    /// A yes pushes the detector's `score` up, a no pushes it down, and a maybe draws it towards one half.
    pub fn score(&self, signature: &Signature, score: f64) -> f64 {
        if self.0.is_empty() {
            return score;
        }
        let (own, mut push, mut total) = (logit(score), 0.0, PRIOR);
        for example in &self.0 {
            let beyond = (example.sign * (example.logit - own)).max(0.0);
            let weight =
                example.weight * ((example.signature.likeness(signature) - 1.0) / REACH - beyond / SCORE_REACH).exp();
            push += weight * if example.sign == 0.0 { -own } else { STRENGTH * example.sign };
            total += weight;
        }
        1.0 / (1.0 + f64::from(-own - push / total).exp())
    }
}
