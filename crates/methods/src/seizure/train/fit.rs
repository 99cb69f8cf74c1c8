//! Trains one network on short crops of the examples.

use std::ops::Range;

use learn::{Design, Random, SetNetwork, Trainer};

use super::examples::{Example, Origin};
use crate::seizure::features::{BREVITY, FEATURES, PLACE};

const BATCH: usize = 16;
const LEARNING_RATE: f32 = 0.004;
const WEIGHT_DECAY: f32 = 0.1;
const FEATURE_NOISE: f32 = 0.3;
/// How many of the latest mistakes on signal without a seizure are kept, to be shown again.
const REMEMBERED_MISTAKES: usize = 400;

fn design() -> Design {
    Design { features: FEATURES, width: 24, member_dilations: vec![2, 4], pooled_dilations: vec![3, 8] }
}

/// One example's seconds around `centre`.
#[derive(Clone, Copy)]
struct Spot<'a> {
    example: &'a Example,
    centre: usize,
}

pub(super) fn network(examples: &[&Example], steps: usize, random: &mut Random) -> SetNetwork {
    let [real, simulated, quiet] = [Origin::RealSeizure, Origin::SimulatedSeizure, Origin::Background]
        .map(|origin| examples.iter().copied().filter(|example| example.origin == origin).collect::<Vec<_>>());
    let mut trainer = Trainer::new(SetNetwork::new(&design(), random), steps, LEARNING_RATE, WEIGHT_DECAY);
    let mut mistakes: Vec<Spot> = Vec::new();
    for step in 0..steps {
        for _ in 0..BATCH {
            // In a hundred: real seizures, simulated ones, the signal around seizures, mistakes, and the rest quiet.
            let spot = match random.below(100) {
                0..28 => draw(&real, 1.0, random),
                28..31 => draw(&simulated, 1.0, random),
                31..46 => draw(&real, 0.0, random),
                46..61 => mistakes.get(random.below(REMEMBERED_MISTAKES)).copied(),
                _ => None,
            };
            let Some(spot) = spot.or_else(|| draw(&quiet, 0.0, random)) else { continue };
            let (seconds, leads) = crop(spot, random);
            let mut input = spot.example.input.select(seconds.clone(), &leads);
            // Neither may be relied on: leads can be unnamed, and a long recording can be seizure throughout.
            let [brevity, place] = [0.75, 0.7].map(|kept| f32::from(random.chance(kept)));
            for features in input.features.chunks_exact_mut(FEATURES) {
                features[..BREVITY].iter_mut().for_each(|feature| *feature += FEATURE_NOISE * random.noise());
                features[BREVITY] *= brevity;
                features[PLACE..].iter_mut().for_each(|feature| *feature *= place);
            }
            let targets = &spot.example.targets[seconds.clone()];
            let logits = trainer.show(&input, targets);
            if spot.example.origin == Origin::Background && step > steps / 10 {
                if let Some(second) = logits.iter().position(|&logit| logit > -0.5) {
                    mistakes.push(Spot { centre: seconds.start + second, ..spot });
                }
                mistakes.drain(..mistakes.len().saturating_sub(REMEMBERED_MISTAKES));
            }
        }
        trainer.step();
    }
    trainer.finish()
}

/// Any second of any example whose target is `target`.
fn draw<'a>(examples: &[&'a Example], target: f32, random: &mut Random) -> Option<Spot<'a>> {
    let example = *examples.get(random.below(examples.len()))?;
    let seconds: Vec<usize> =
        (0..example.targets.len()).filter(|&second| example.targets[second].0 == target).collect();
    Some(Spot { example, centre: *seconds.get(random.below(seconds.len()))? })
}

/// From a few seconds of one lead to most of a minute of all of them.
fn crop(Spot { example, centre }: Spot, random: &mut Random) -> (Range<usize>, Vec<usize>) {
    let total = example.targets.len();
    let length = if random.chance(0.15) { 5 + random.below(15) } else { 40 }.min(total);
    let start = centre.saturating_sub(length / 4 + random.below(length / 2)).min(total - length);
    let mut leads = example.leads_by_rise.clone();
    if random.chance(0.5) {
        // A focal seizure is not in every lead, so keep one that is likely to show it.
        let pool = if example.origin == Origin::Background { leads.len() } else { leads.len().div_ceil(3) };
        leads.swap(0, random.below(pool));
        random.shuffle(&mut leads[1..]);
        leads.truncate(random.log_uniform(1.0, leads.len() as f32 + 1.0) as usize);
    }
    (start..start + length, leads)
}
