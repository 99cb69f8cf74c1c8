use std::f32::consts::TAU;

use libm::{cosf, expf, logf};

/// Seeded draws that are the same natively and in wasm.
#[derive(Clone, Debug)]
pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        // Neighbouring seeds would otherwise give streams that begin alike.
        Self(fastrand::Rng::with_seed(fastrand::Rng::with_seed(seed).u64(..)))
    }

    /// An independent stream, so that parallel work does not depend on its order.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.u64(..))
    }

    #[inline]
    pub fn uniform(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (self.0.u32(..) >> 8) as f32 / (1 << 24) as f32
    }

    /// Uniform in the logarithm, for sizes and frequencies.
    pub fn log_uniform(&mut self, low: f32, high: f32) -> f32 {
        expf(self.uniform(logf(low), logf(high)))
    }

    pub fn normal(&mut self) -> f32 {
        (-2.0 * logf(self.uniform(1e-7, 1.0))).sqrt() * cosf(self.uniform(0.0, TAU))
    }

    /// Uniform with mean 0 and variance 1: as good as [`Random::normal`] once filtered, and far cheaper.
    #[inline]
    pub fn noise(&mut self) -> f32 {
        self.uniform(-1.732_050_8, 1.732_050_8)
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.uniform(0.0, 1.0) < probability
    }

    pub fn sign(&mut self) -> f32 {
        if self.0.bool() { 1.0 } else { -1.0 }
    }

    /// From 0 up to but not including `count`; 0 if `count` is 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.u32(..count.max(1) as u32) as usize
    }

    /// `choices` must not be empty.
    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_and_normal_draws_have_mean_zero_and_variance_one() {
        let mut random = Random::new(1);
        for draw in [Random::noise, Random::normal] {
            let values: Vec<f32> = (0..20_000).map(|_| draw(&mut random)).collect();
            assert!((values.iter().sum::<f32>() / 20_000.0).abs() < 0.03);
            assert!((values.iter().map(|v| v * v).sum::<f32>() / 20_000.0 - 1.0).abs() < 0.03);
        }
    }
}
