use std::{f64::consts::TAU, sync::Arc};

use rustfft::{Fft, FftPlannerScalar, num_complex::Complex64};

/// An oscillation at one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instant {
    pub amplitude: f64,
    /// The step of the unwrapped phase to the next sample, in cycles.
    pub cycles: f64,
}

/// The Hilbert transform of signals of one length.
pub struct Hilbert([Arc<dyn Fft<f64>>; 2]);

impl Hilbert {
    pub fn new(length: usize) -> Self {
        let mut planner = FftPlannerScalar::new();
        Self([planner.plan_fft_forward(length), planner.plan_fft_inverse(length)])
    }

    fn analytic(&self, samples: &[f64]) -> Vec<Complex64> {
        let (length, mut analytic): (_, Vec<Complex64>) =
            (samples.len(), samples.iter().map(Complex64::from).collect());
        self.0[0].process(&mut analytic);
        for (bin, value) in analytic.iter_mut().enumerate() {
            let weight = if bin == 0 || 2 * bin == length { 1.0 } else { 2.0 * f64::from(2 * bin < length) };
            *value *= weight / length as f64;
        }
        self.0[1].process(&mut analytic);
        analytic
    }

    /// The amplitude and the phase at each sample. A peak has the phase 0.
    pub fn polar(&self, samples: &[f64]) -> Vec<[f64; 2]> {
        self.analytic(samples).iter().map(|value| [value.norm_sqr().sqrt(), libm::atan2(value.im, value.re)]).collect()
    }

    /// One for each sample but the last.
    pub fn instants(&self, samples: &[f64]) -> Vec<Instant> {
        let instant = |pair: &[Complex64]| {
            let turn = pair[1] * pair[0].conj();
            Instant { amplitude: pair[0].norm_sqr().sqrt(), cycles: libm::atan2(turn.im, turn.re) / TAU }
        };
        self.analytic(samples).windows(2).map(instant).collect()
    }
}
