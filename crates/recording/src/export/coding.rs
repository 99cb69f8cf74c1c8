//! Which integers stand for a signal's values. The header has only eight characters for each end of the range.

use crate::storage::Scale;

const FIELD: usize = 8;
/// How far beyond the samples to look for an integer whose physical value can be written exactly.
const SEARCH_STEPS: usize = 4000;

/// What a first pass has seen of a signal.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub low: f32,
    pub high: f32,
    pub is_whole: bool,
}

impl Extent {
    pub const NOTHING: Self = Self { low: f32::MAX, high: f32::MIN, is_whole: true };

    pub fn take_in(&mut self, values: &[f32]) {
        for &value in values {
            (self.low, self.high) = (self.low.min(value), self.high.max(value));
            self.is_whole &= value as i32 as f32 == value;
        }
    }
}

#[derive(Clone)]
pub(super) struct Coding {
    pub digital: [i32; 2],
    pub physical: [String; 2],
    /// From a value as it is read to the integer that is written, before rounding; `None` where they are the same.
    recode: Option<(f64, f64)>,
    /// The most by which a sample changes, in its unit.
    pub error: f64,
}

fn limits(sample_bytes: usize) -> [i32; 2] {
    [-1 << (8 * sample_bytes - 1), (1 << (8 * sample_bytes - 1)) - 1]
}

impl Coding {
    pub fn spanning(physical: [String; 2], sample_bytes: usize) -> Self {
        Self { digital: limits(sample_bytes), physical, recode: None, error: 0.0 }
    }

    /// For values that `scale` makes physical.
    pub fn new(scale: Scale, extent: Extent, sample_bytes: usize) -> Self {
        let ([lowest, highest], seen) = (limits(sample_bytes), [extent.low, extent.high].map(f64::from));
        let fits = extent.is_whole && seen[0] >= f64::from(lowest) && seen[1] <= f64::from(highest);
        let kept = fits
            .then(|| Self::as_declared(scale, seen, sample_bytes).or_else(|| Self::around(scale, seen, sample_bytes)));
        kept.flatten().unwrap_or_else(|| Self::rounded(scale, seen, sample_bytes))
    }

    /// The header's own ranges, if they are legal and hold the samples: other readers clip to them.
    pub fn as_declared(scale: Scale, seen: [f64; 2], sample_bytes: usize) -> Option<Self> {
        let [mut digital, mut physical] = scale.ranges?;
        if digital[0] > digital[1] {
            digital.reverse();
            physical.reverse();
        }
        let [lowest, highest] = limits(sample_bytes).map(f64::from);
        let is_legal = digital.iter().all(|end| end.fract() == 0.0 && (lowest..=highest).contains(end));
        let written = physical.map(|end| nearest(end).filter(|(_, value)| *value == end).map(|(text, _)| text));
        let [Some(low), Some(high)] = written else { return None };
        let coding = Self { digital: digital.map(|end| end as i32), ..Self::spanning([low, high], sample_bytes) };
        (is_legal && digital[0] <= seen[0] && seen[1] <= digital[1]).then_some(coding)
    }

    /// Keeps the integers, with ends of the range that can be written as exactly as may be.
    fn around(scale: Scale, seen: [f64; 2], sample_bytes: usize) -> Option<Self> {
        let [lowest, highest] = limits(sample_bytes);
        let best = |ends: &mut dyn Iterator<Item = i32>| {
            let mut best: Option<(f64, i32, String)> = None;
            for end in ends.take(SEARCH_STEPS) {
                let wanted = scale.physical(end.into());
                let (text, value) = nearest(wanted)?;
                let error = Some((value - wanted).abs()).filter(|error| *error > 1e-13 * wanted.abs()).unwrap_or(0.0);
                if best.as_ref().is_none_or(|best| error < best.0) {
                    best = Some((error, end, text));
                }
                if error == 0.0 {
                    break;
                }
            }
            best
        };
        let low = (seen[0] as i32).min(highest - 1);
        let (low, high) = (best(&mut (lowest..=low).rev())?, best(&mut ((seen[1] as i32).max(low + 1)..=highest))?);
        let error = low.0.max(high.0);
        (low.2 != high.2 && error < scale.gain.abs()).then_some(Self {
            digital: [low.1, high.1],
            physical: [low.2, high.2],
            recode: None,
            error,
        })
    }

    fn rounded(scale: Scale, seen: [f64; 2], sample_bytes: usize) -> Self {
        let [a, b] = seen.map(|value| scale.physical(value));
        let ((low_text, low), (high_text, high)) = outwards(a.min(b), a.max(b));
        let digital = limits(sample_bytes);
        let step = (high - low) / f64::from(digital[1] - digital[0]);
        let recode = (scale.gain / step, (scale.zero - low) / step + f64::from(digital[0]));
        // Samples are held as `f32`, whose own rounding counts too.
        let held = f64::from(f32::EPSILON) * seen[0].abs().max(seen[1].abs()) * scale.gain.abs();
        Self { digital, physical: [low_text, high_text], recode: Some(recode), error: step / 2.0 + held }
    }

    pub fn keeps_integers(&self) -> bool {
        self.recode.is_none()
    }

    pub fn write(&self, values: &[f32], sample_bytes: usize, bytes: &mut Vec<u8>) {
        let digital = |value: f32| match self.recode {
            Some((gain, zero)) => {
                ((f64::from(value) * gain + zero).round() as i32).clamp(self.digital[0], self.digital[1])
            }
            None => value as i32,
        };
        match sample_bytes {
            2 => bytes.extend(values.iter().flat_map(|&value| (digital(value) as i16).to_le_bytes())),
            _ => values.iter().for_each(|&value| bytes.extend(&digital(value).to_le_bytes()[..3])),
        }
    }
}

/// The nearest number that fits a field, as text and as it will be read.
pub(super) fn nearest(value: f64) -> Option<(String, f64)> {
    let plain = (0..FIELD).rev().map(|places| format!("{value:.places$}"));
    let mut trimmed = plain
        .map(|text| if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text });
    let fits = |text: &String| text.len() <= FIELD;
    let forms = [trimmed.find(fits), (0..FIELD).rev().map(|places| format!("{value:.places$e}")).find(fits)];
    let read = forms.into_iter().flatten().filter_map(|text| Some((text.clone(), text.parse::<f64>().ok()?)));
    read.min_by(|a, b| (a.1 - value).abs().total_cmp(&(b.1 - value).abs()))
}

/// Two different numbers that fit their fields, and hold the range between them.
fn outwards(low: f64, high: f64) -> ((String, f64), (String, f64)) {
    let size = Some(low.abs().max(high.abs())).filter(|&size| size > 1e-30).unwrap_or(1.0);
    let beyond = |value: f64, direction: f64| {
        let mut nudged = (0..40).filter_map(|step| nearest(value + direction * size * 1e-8 * 2_f64.powi(step)));
        nudged
            .find(|(_, written)| (written - value) * direction > 0.0)
            .unwrap_or((format!("{direction}e38"), direction * 1e38))
    };
    (beyond(low, -1.0), beyond(high, 1.0))
}
