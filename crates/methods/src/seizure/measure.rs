//! What one window of one lead looks like: how strong each band is, and how rhythmic and sharp the waves are.

use dsp::{Periodogram, dot, mean};

use crate::prepare::RATE;

pub(super) const WINDOW_S: usize = 4;
const WINDOW: usize = WINDOW_S * RATE;
const POINTS: usize = 512;
const HZ_PER_BIN: f32 = RATE as f32 / POINTS as f32;
pub(super) const BAND_EDGES_HZ: [f32; 13] = [0.7, 1.5, 2.5, 4.0, 5.5, 7.5, 9.5, 12.0, 15.0, 19.0, 24.0, 30.0, 38.0];
pub(super) const BANDS: usize = BAND_EDGES_HZ.len() - 1;
const FIRST_BIN: usize = bin(BAND_EDGES_HZ[0]);
const BINS: usize = bin(BAND_EDGES_HZ[BANDS]);
/// Samples of the signal for each sample of its envelope.
const ENVELOPE_STEP: usize = 4;

/// The levels that follow those of the bands.
pub(super) const OTHER_LEVEL_NAMES: [&str; 4] = ["power", "whitened power", "middle power", "middle slope"];
pub(super) const LEVELS: usize = BANDS + OTHER_LEVEL_NAMES.len();
pub(super) const SHAPE_NAMES: [&str; 15] = [
    "rhythm",
    "whitened rhythm",
    "peak share",
    "period",
    "whitened period",
    "peak frequency",
    "burst rhythm",
    "burst frequency",
    "spread",
    "whitened spread",
    "skew",
    "kurtosis",
    "slope skew",
    "slope kurtosis",
    "steadiness",
];
pub(super) const SHAPES: usize = SHAPE_NAMES.len();
/// The first few shapes measure rhythmicity.
pub(super) const RHYTHM_SHAPES: usize = 3;

const fn bin(hz: f32) -> usize {
    (hz / HZ_PER_BIN + 0.5) as usize
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Measures {
    /// Logarithms of powers, so that a change of gain adds the same to each.
    pub levels: [f32; LEVELS],
    /// Independent of gain, and scaled to lie mostly between -2 and 2.
    pub shapes: [f32; SHAPES],
}

pub(super) struct Measurer {
    periodogram: Periodogram,
}

impl Measurer {
    pub fn new() -> Self {
        Self { periodogram: Periodogram::new(WINDOW, POINTS, RATE as f32) }
    }

    /// One entry for each second of `lead`, which must be at least a window long.
    pub fn measure(&mut self, lead: &[f32]) -> Vec<Measures> {
        // Fourth powers overflow or vanish in odd units, so work on a lead of size 1 and add its level back.
        let size = lead.iter().fold(f32::MIN_POSITIVE, |size, value| size.max(value.abs()));
        let lead: Vec<f32> = lead.iter().map(|v| v / size).map(|v| if v.abs() < 1e-8 { 0.0 } else { v }).collect();
        let slope: Vec<f32> = std::iter::once(0.0).chain(lead.windows(2).map(|pair| pair[1] - pair[0])).collect();
        let envelope: Vec<f32> = slope.chunks_exact(ENVELOPE_STEP).map(dsp::rms).collect();
        let measure = |second: usize| {
            let start = (second * RATE + RATE / 2).saturating_sub(WINDOW / 2).min(lead.len() - WINDOW);
            let (window, middle) = (start..start + WINDOW, second * RATE..(second + 1) * RATE);
            let mut power = [0.0; BINS];
            self.periodogram.density(&lead[window.clone()], &mut power);
            power[..FIRST_BIN].fill(0.0);
            // EEG falls off as about 1/f; undoing that lets a rhythm stand out at any frequency.
            let whitened: [f32; BINS] = std::array::from_fn(|bin| power[bin] * bin as f32 * HZ_PER_BIN);

            let mut levels = [0.0; LEVELS];
            for (level, edges) in levels.iter_mut().zip(BAND_EDGES_HZ.windows(2)) {
                *level = power[bin(edges[0])..bin(edges[1])].iter().sum();
            }
            let (of_middle, of_slope) = (&lead[middle.clone()], &slope[middle]);
            levels[BANDS..].copy_from_slice(&[
                mean(&power),
                mean(&whitened),
                dot(of_middle, of_middle),
                dot(of_slope, of_slope),
            ]);

            let (rhythm, period) = periodicity(self.periodogram.autocorrelation(&power));
            let (whitened_rhythm, whitened_period) = periodicity(self.periodogram.autocorrelation(&whitened));
            let (peak_share, peak_hz) = peak(&whitened);
            let (burst_rhythm, burst_hz) = bursts(&envelope[start / ENVELOPE_STEP..][..WINDOW / ENVELOPE_STEP]);
            let ((skew, kurtosis), (slope_skew, slope_kurtosis)) =
                (moments(&lead[window.clone()]), moments(&slope[window.clone()]));
            let shapes = [
                5.0 * (rhythm - 0.3),
                5.0 * (whitened_rhythm - 0.25),
                2.0 * (peak_share.ln() + 1.6),
                1.5 * (period.ln() + 1.2),
                1.5 * (whitened_period.ln() + 1.4),
                1.5 * (peak_hz.ln() - 1.7),
                6.0 * (burst_rhythm - 0.25),
                1.5 * (burst_hz.ln() - 0.9),
                1.5 * (spread(&power).ln() + 1.9),
                2.0 * (spread(&whitened).ln() + 1.3),
                3.0 * ((1.0 + skew.abs()).ln() - 0.2),
                2.0 * (kurtosis.ln() - 1.2),
                4.0 * ((1.0 + slope_skew.abs()).ln() - 0.15),
                2.0 * (slope_kurtosis.ln() - 1.25),
                2.5 * (steadiness(&lead[window]).ln() + 0.6),
            ];
            Measures { levels: levels.map(|level| (level + TINY).ln() + 2.0 * size.ln()), shapes }
        };
        (0..lead.len() / RATE).map(measure).collect()
    }
}

/// Keeps ratios and logarithms finite in a silent window.
const TINY: f32 = 1e-24;

/// How well the signal repeats, as the highest autocorrelation beyond its first dip, and after how many seconds.
fn periodicity(autocorrelation: &[f32]) -> (f32, f32) {
    let lags = &autocorrelation[..POINTS - WINDOW];
    let dip = lags.windows(2).position(|pair| pair[1] > pair[0]).unwrap_or(lags.len() - 1).max(1);
    let (height, lag) = highest(lags[dip..].iter().copied());
    (height, (dip + lag) as f32 / RATE as f32)
}

fn highest(values: impl Iterator<Item = f32>) -> (f32, usize) {
    values.zip(0..).fold((-1.0, 0), |best, next| if next.0 > best.0 { next } else { best })
}

/// The share of the power that lies in the strongest hertz, and where that is.
fn peak(power: &[f32]) -> (f32, f32) {
    let (strongest, first) = highest(power.windows(5).map(|hertz| hertz.iter().sum()));
    ((strongest + TINY) / (mean(power) * power.len() as f32 + TINY), (first + 2) as f32 * HZ_PER_BIN)
}

/// The share of the band that the power would fill if it were even.
fn spread(power: &[f32]) -> f32 {
    let scale = 1.0 / (mean(power) + TINY);
    let relative: [f32; BINS] = std::array::from_fn(|bin| power[bin] * scale);
    BINS as f32 / dot(&relative, &relative).max(BINS as f32)
}

/// How regularly fast activity comes in bursts, as in trains of spikes, clonic jerks and chewing, and how often.
fn bursts(envelope: &[f32]) -> (f32, f32) {
    const LAGS: std::ops::Range<usize> = 4..32;
    let offset = mean(envelope);
    let centred: [f32; WINDOW / ENVELOPE_STEP] = std::array::from_fn(|index| envelope[index] - offset);
    let mut lowest = f32::MAX;
    // A single burst also correlates at short lags; only a rise after a dip is a repetition.
    let rise = |lag: usize| {
        let correlation = dot(&centred, &centred[lag..]);
        lowest = lowest.min(correlation);
        correlation - lowest
    };
    let (height, lag) = highest((LAGS.start - 2..LAGS.end).map(rise).skip(2));
    (0.6 * height / (dot(&centred, &centred) + TINY), (RATE / ENVELOPE_STEP) as f32 / (LAGS.start + lag) as f32)
}

/// Skewness and kurtosis about zero, which is the mean of a high-passed signal.
fn moments(window: &[f32]) -> (f32, f32) {
    let scale = 1.0 / (dsp::rms(window) + 1e-12);
    let squares: [f32; WINDOW] = std::array::from_fn(|index| (window[index] * scale).powi(2));
    (dot(&squares, window) * scale / WINDOW as f32, (dot(&squares, &squares) / WINDOW as f32).max(1.0))
}

/// The quietest second's size over the loudest's.
fn steadiness(window: &[f32]) -> f32 {
    let (quietest, loudest) =
        window.chunks_exact(RATE).map(dsp::rms).fold((f32::MAX, 1e-12_f32), |(q, l), size| (q.min(size), l.max(size)));
    (quietest / loudest).max(0.02)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use learn::Random;

    use super::*;

    #[test]
    fn a_sinusoid_has_its_closed_form_measures() {
        let wave: Vec<f32> = (0..1000).map(|n| 30.0 * (TAU * 5.0 * n as f32 / 100.0).sin()).collect();
        let (skew, kurtosis) = moments(&wave[..WINDOW]);
        assert!(skew.abs() < 1e-3 && (kurtosis - 1.5).abs() < 1e-3);
        let measures = Measurer::new().measure(&wave)[5];
        let power: f32 = measures.levels[..BANDS].iter().map(|level| level.exp() * HZ_PER_BIN).sum();
        assert!((power - 450.0).abs() < 1.0, "{power}");
        assert!(((measures.shapes[3] / 1.5 - 1.2).exp() - 0.2).abs() < 1e-3, "the period");
    }

    #[test]
    fn a_rhythm_is_more_rhythmic_than_noise_by_every_measure() {
        let mut random = Random::new(1);
        let noise: Vec<f32> = (0..1000).map(|_| random.normal()).collect();
        let rhythm: Vec<f32> = noise.iter().zip(0..).map(|(noise, n)| noise + 4.0 * (0.25 * n as f32).sin()).collect();
        let [noise, rhythm] = [noise, rhythm].map(|lead| Measurer::new().measure(&lead)[5].shapes);
        assert!((0..RHYTHM_SHAPES).all(|shape| rhythm[shape] > noise[shape] + 0.5), "{rhythm:?} {noise:?}");
    }

    #[test]
    fn silence_and_extreme_units_give_finite_measures() {
        for size in [0.0, 1e-25, 1e15] {
            let lead: Vec<f32> = (0..1000).map(|n| if n == 50 { size } else { 0.0 }).collect();
            let measures = Measurer::new().measure(&lead);
            assert!(measures.iter().all(|m| m.levels.iter().chain(&m.shapes).all(|value| value.is_finite())));
        }
    }
}
