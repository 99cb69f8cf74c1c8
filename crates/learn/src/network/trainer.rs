//! Weighted cross-entropy, minimised by AdamW (Loshchilov and Hutter 2019) on a cosine schedule.

use std::f32::consts::PI;

use super::{SetNetwork, SetSequence};
use crate::sigmoid;

const WARM_UP_SHARE: f32 = 0.05;

pub struct Trainer {
    network: SetNetwork,
    gradients: Vec<Vec<f32>>,
    /// Running means of each weight's gradient and of its square.
    moments: Vec<Vec<[f32; 2]>>,
    learning_rate: f32,
    weight_decay: f32,
    step: usize,
    steps: usize,
}

impl Trainer {
    /// The learning rate rises to `learning_rate`, then falls to zero at `steps`.
    pub fn new(network: SetNetwork, steps: usize, learning_rate: f32, weight_decay: f32) -> Self {
        let sizes = || network.layers().map(|layer| layer.weights.len());
        let gradients = sizes().map(|size| vec![0.0; size]).collect();
        let moments = sizes().map(|size| vec![[0.0; 2]; size]).collect();
        Self { network, gradients, moments, learning_rate, weight_decay, step: 0, steps }
    }

    /// Adds an example to the batch, with a target and a weight for each step. Returns the network's logits for it.
    pub fn show(&mut self, input: &SetSequence, targets: &[(f32, f32)]) -> Vec<f32> {
        let pass = self.network.forward(input);
        let slope = |(&logit, &(target, weight)): (&f32, &(f32, f32))| weight * (sigmoid(logit) - target);
        let of_logits = pass.logits.iter().zip(targets).map(slope).collect();
        self.network.backward(input, &pass, of_logits, &mut self.gradients);
        pass.logits
    }

    /// Learns from the batch, and empties it.
    pub fn step(&mut self) {
        self.step += 1;
        let progress = self.step as f32 / self.steps as f32;
        let rate = self.learning_rate * (progress / WARM_UP_SHARE).min(1.0) * 0.5 * (1.0 + (PI * progress).cos());
        let decays = [0.9_f32, 0.99];
        let corrections = decays.map(|decay| 1.0 / (1.0 - decay.powi(self.step as i32)));
        for ((layer, gradients), moments) in self.network.layers_mut().zip(&mut self.gradients).zip(&mut self.moments) {
            for ((weight, gradient), [mean, square]) in layer.weights.iter_mut().zip(gradients).zip(moments) {
                // The floors keep unused weights' moments from becoming subnormal, which is very slow.
                *mean += (1.0 - decays[0]) * (*gradient + 1e-20 - *mean);
                *square += (1.0 - decays[1]) * (*gradient * *gradient + 1e-20 - *square);
                let direction = *mean * corrections[0] / ((*square * corrections[1]).sqrt() + 1e-8);
                *weight -= rate * (direction + self.weight_decay * *weight);
                *gradient = 0.0;
            }
        }
    }

    /// Weights are rounded to four decimals, which halves a model file.
    pub fn finish(mut self) -> SetNetwork {
        let weights = self.network.layers_mut().flat_map(|layer| &mut layer.weights);
        weights.for_each(|weight| *weight = (*weight * 1e4).round() / 1e4);
        self.network
    }
}
