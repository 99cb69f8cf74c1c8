//! Where a wave begins, peaks and ends, and where the slow wave after it does.

use dsp::ZeroPhase;

/// Samples a second.
pub(super) const RATE: usize = 500;
/// A turn back by less than this share of the wave's height so far is a notch in its side, not its foot.
const NOTCH: f32 = 0.15;
/// A side has ended once it is within this share of its height from the bottom.
const FOOT: f32 = 0.03;
/// So has one that falls no further for this long.
const LEVEL_MS: usize = 24;
const SLOW_HZ: f64 = 7.0;

pub(super) const fn samples(ms: usize) -> usize {
    ms * RATE / 1000
}

pub(super) fn slow_part(signal: &[f32]) -> Vec<f32> {
    let mut slow = signal.to_vec();
    ZeroPhase::new(None, Some(SLOW_HZ), RATE as f64).apply(&mut slow);
    slow
}

/// The foot of the side that falls away from `top` along `path`.
fn foot(signal: &[f32], top: usize, path: impl Iterator<Item = usize> + Clone, least_notch: f32) -> usize {
    let mut lowest = top;
    for sample in path.clone() {
        if lowest != top && sample.abs_diff(lowest) > samples(LEVEL_MS) {
            break;
        } else if signal[sample] < signal[lowest] {
            lowest = sample;
        } else if signal[sample] - signal[lowest] > (NOTCH * (signal[top] - signal[lowest])).max(least_notch) {
            break;
        }
    }
    let level = signal[lowest] + FOOT * (signal[top] - signal[lowest]);
    path.into_iter().find(|&sample| signal[sample] <= level).unwrap_or(lowest)
}

/// A wave that points up, by its samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wave {
    pub start: usize,
    pub peak: usize,
    pub end: usize,
}

impl Wave {
    /// Neither side is longer than `reach`.
    pub fn around(signal: &[f32], peak: usize, reach: usize) -> Self {
        let (before, after) = (peak.saturating_sub(reach)..peak, peak + 1..signal.len().min(peak + reach + 1));
        // A ripple on the very top is no foot.
        let least_notch =
            0.05 * signal[before.start..after.end].iter().fold(0.0, |most: f32, value| most.max(signal[peak] - value));
        Self { start: foot(signal, peak, before.rev(), least_notch), peak, end: foot(signal, peak, after, least_notch) }
    }

    /// The wave of the same sign that follows this one, in the slow part of the signal.
    pub fn slow_wave(self, signal: &[f32]) -> Option<Self> {
        // The spike is taken out, or it would leak into what follows.
        let mut rest = signal.to_vec();
        rest[..self.end].fill(signal[self.end]);
        let (slow, within) = (slow_part(&rest), self.end..signal.len().min(self.end + samples(350)));
        let peak = within.start + learn::best(&slow[within.clone()]);
        (within.start < peak && peak + 1 < within.end)
            .then(|| Self { start: self.end, ..Self::around(&slow, peak, samples(400)) })
    }

    /// Each wave that is the highest within 20 ms, and so no ripple.
    pub fn all(signal: &[f32], reach: usize) -> Vec<Self> {
        let near = samples(20);
        let is_peak = |&sample: &usize| learn::best(&signal[sample - near..=sample + near]) == near;
        (near..signal.len().saturating_sub(near))
            .filter(is_peak)
            .map(|peak| Self::around(signal, peak, reach))
            .collect()
    }

    pub fn ms(self) -> f32 {
        ((self.end - self.start) * 1000 / RATE) as f32
    }

    /// Of its rise and of its fall.
    pub fn sides(self, signal: &[f32]) -> [f32; 2] {
        [self.start, self.end].map(|foot| signal[self.peak] - signal[foot])
    }

    pub fn height(self, signal: &[f32]) -> f32 {
        dsp::mean(&self.sides(signal))
    }

    /// How far its peak stands above what is 12 ms to either side.
    pub fn point(self, signal: &[f32]) -> f32 {
        let beside = [self.peak.saturating_sub(samples(12)), (self.peak + samples(12)).min(signal.len() - 1)];
        signal[self.peak] - dsp::mean(&beside.map(|sample| signal[sample]))
    }
}
