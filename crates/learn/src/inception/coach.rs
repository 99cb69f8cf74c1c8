//! Trains by Adam, one epoch at a time, so that it can be watched and stopped. Every class counts alike.

use serde::{Deserialize, Serialize};

use super::{Inception, Shape};
use crate::{Labels, Random, Rows};

const DECAYS: [f32; 2] = [0.9, 0.99];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    pub epochs: usize,
    pub batch: usize,
    /// At first. It falls to zero along half a cosine.
    pub rate: f32,
    /// The share of the features that the head does not see.
    pub dropout: f32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Coach {
    pub network: Inception,
    schedule: Schedule,
    seed: u64,
    /// Running means of each weight's slope and of its square, and what they would be for slopes of 1.
    moments: Vec<[f32; 2]>,
    filled: [f32; 2],
    /// The mean cross-entropy of each epoch so far.
    pub losses: Vec<f64>,
}

impl Coach {
    pub fn new(shape: Shape, schedule: Schedule, seed: u64) -> Self {
        let network = Inception::new(shape, &mut Random::new(seed));
        Self {
            moments: vec![[0.0; 2]; network.weights.len()],
            network,
            schedule,
            seed,
            filled: [0.0; 2],
            losses: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.losses.len() >= self.schedule.epochs
    }

    pub fn epoch(&mut self, inputs: &Rows, labels: Labels) {
        let (Schedule { epochs, batch, rate, dropout }, done) = (self.schedule, self.losses.len());
        let (mut random, mut order) =
            (Random::new(self.seed ^ (done as u64 + 1) << 48), Vec::from_iter(0..inputs.count()));
        random.shuffle(&mut order);
        let (weights, mut slopes, mut total) = (labels.balancing(), vec![0.0; self.moments.len()], 0.0);
        for (step, rows) in order.chunks(batch).enumerate() {
            for &row in rows {
                let kept = |_| if random.chance(dropout) { 0.0 } else { 1.0 / (1.0 - dropout) };
                let (kept, class): (Vec<f32>, _) =
                    ((0..self.network.shape.filters).map(kept).collect(), labels.of_rows[row]);
                let target = (class, weights[class] as f32 / batch as f32);
                total += weights[class] * self.network.backpropagate(inputs.row(row), target, &kept, &mut slopes);
            }
            let progress = (done as f32 + (step * batch) as f32 / order.len() as f32) / epochs as f32;
            self.step(0.5 * rate * (1.0 + libm::cosf(std::f32::consts::PI * progress)), &mut slopes);
        }
        self.losses.push(total / order.len().max(1) as f64);
    }

    fn step(&mut self, rate: f32, slopes: &mut [f32]) {
        self.filled = [0, 1].map(|order| self.filled[order] + (1.0 - DECAYS[order]) * (1.0 - self.filled[order]));
        let [pace, scale] = [rate / self.filled[0], self.filled[1].recip()];
        for ((weight, slope), [mean, square]) in self.network.weights.iter_mut().zip(slopes).zip(&mut self.moments) {
            // The floors keep the moments of dead filters from becoming subnormal, which is very slow.
            *mean += (1.0 - DECAYS[0]) * (*slope + 1e-20 - *mean);
            *square += (1.0 - DECAYS[1]) * (*slope * *slope + 1e-20 - *square);
            *weight -= pace * *mean / ((*square * scale).sqrt() + 1e-7);
            *slope = 0.0;
        }
    }

    /// Does the epochs that are left. Weights are rounded to four decimals, which halves a model file.
    pub fn finish(mut self, inputs: &Rows, labels: Labels) -> Inception {
        while !self.is_done() {
            self.epoch(inputs, labels);
        }
        self.network.weights.iter_mut().for_each(|weight| *weight = (*weight * 1e4).round() / 1e4);
        self.network
    }
}
