//! Trains one network, going back again and again to the negatives that it gets wrong.

use learn::{Design, Random, SetNetwork, SetSequence, Trainer};

use super::examples::{Example, STEP};
use crate::spike::features::{FEATURES, MEMBERS};

const BATCH: usize = 96;
const LEARNING_RATE: f32 = 0.003;
const WEIGHT_DECAY: f32 = 0.1;
const FEATURE_NOISE: f32 = 0.12;
/// A negative whose log-odds are above this is shown again.
const HARD: f32 = -2.5;

fn batch(examples: &[&Example], noise: &[f32], random: &mut Random) -> SetSequence {
    let mut input = SetSequence { members: MEMBERS, features: Vec::new(), present: Vec::new() };
    for example in examples {
        let noise = &noise[random.below(noise.len() - MEMBERS * FEATURES)..];
        input
            .features
            .extend(example.features.iter().zip(noise).map(|(&steps, noise)| f32::from(steps) * STEP + noise));
        input.present.extend((0..MEMBERS).map(|member| member * FEATURES < example.features.len()));
        input.features.resize(input.present.len() * FEATURES, 0.0);
    }
    input
}

pub(super) fn network(examples: &[&Example], steps: usize, random: &mut Random) -> SetNetwork {
    let design = Design { features: FEATURES, width: 48, member_dilations: vec![0, 0], pooled_dilations: vec![0] };
    let mut trainer = Trainer::new(SetNetwork::new(&design, random), steps, LEARNING_RATE, WEIGHT_DECAY);
    let (positives, negatives): (Vec<&Example>, Vec<&Example>) =
        examples.iter().partition(|example| example.is_discharge);
    let noise: Vec<f32> = (0..1 << 16).map(|_| FEATURE_NOISE * random.noise()).collect();
    let mut hard: Vec<&Example> = Vec::new();
    for step in 0..steps {
        // A quarter each of discharges and of hard negatives. The rest are any negatives, among which those are found.
        let mut chosen: Vec<&Example> = (0..BATCH / 4).map(|_| *random.pick(&positives)).collect();
        chosen.extend((0..BATCH / 4).map(|_| *random.pick(if hard.len() < 10 * BATCH { &negatives } else { &hard })));
        chosen.extend((0..BATCH / 2).map(|_| *random.pick(&negatives)));
        let targets: Vec<(f32, f32)> = chosen.iter().map(|example| (f32::from(example.is_discharge), 1.0)).collect();
        let logits = trainer.show(&batch(&chosen, &noise, random), &targets);
        let fresh = chosen.iter().zip(logits).skip(BATCH / 2);
        hard.extend(fresh.filter(|(_, logit)| *logit > HARD && step > steps / 20).map(|(example, _)| *example));
        trainer.step();
    }
    trainer.finish()
}
