//! The 43 descriptors of one second. Amplitudes are in microvolts, times in milliseconds and angles in degrees.

use std::ops::Range;

use super::RATE;

/// In lengths and angles, a millisecond is drawn as long as this many microvolts.
pub const UV_PER_MS: f32 = 1.0;
/// An epoch is shifted until its largest peak is this far from both edges. The segment reaches as far to each side.
const EDGE: usize = 150;
const WAVELET_SCALE: f32 = 5.0;
const WAVELET_REACH: usize = 20;

/// Each with the thesis's symbol.
pub const NAMES: [(&str, &str); 43] = [
    ("Amax", "Maximum"),
    ("Bmin", "Minimum"),
    ("DifAB", "Maximum less minimum"),
    ("Tdif", "Time between them"),
    ("Amax_pts", "Maximum of the 300 ms"),
    ("Bmin_pts", "Minimum of the 300 ms"),
    ("DifAB_pts", "Their difference"),
    ("Tdif_pts", "Time between them"),
    ("T", "Duration of the wave"),
    ("dbase", "Base of the main peak"),
    ("dpos", "Base of the positive peak"),
    ("trp", "Length of its side"),
    ("tgp", "Tangent of its angle"),
    ("ang_pos", "Its angle"),
    ("dneg", "Base of the negative peak"),
    ("trn", "Length of its side"),
    ("tgn", "Tangent of its angle"),
    ("ang_neg", "Its angle"),
    ("ang_pico", "Angle of the main peak"),
    ("Amax_i", "Maximum before the wave"),
    ("DifA_i", "The wave's maximum less that"),
    ("tA_i", "Time between them"),
    ("Bmin_i", "Minimum before the wave"),
    ("DifB_i", "That less the wave's minimum"),
    ("tB_i", "Time between them"),
    ("Amax_f", "Maximum after the wave"),
    ("DifA_f", "The wave's maximum less that"),
    ("tA_f", "Time between them"),
    ("Bmin_f", "Minimum after the wave"),
    ("DifB_f", "That less the wave's minimum"),
    ("tB_f", "Time between them"),
    ("desvio", "Standard deviation"),
    ("media", "Mean size"),
    ("vari", "Variance"),
    ("coef", "Coefficient of variation"),
    ("CF", "Crest factor"),
    ("entrop_nor", "Normalised entropy"),
    ("desvioC", "Standard deviation of the 300 ms"),
    ("mediaC", "Its mean size"),
    ("variC", "Its variance"),
    ("coefC", "Its coefficient of variation"),
    ("CFC", "Its crest factor"),
    ("entrop_norC", "Its normalised entropy"),
];

/// Places are samples of the signal that was given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Described {
    /// In the order of [`NAMES`].
    pub values: Vec<f32>,
    pub epoch: Range<usize>,
    /// The 300 ms around the main peak.
    pub segment: Range<usize>,
    /// The wave's start, main peak and end.
    pub wave: [usize; 3],
    /// Where the main peak's sides cross zero.
    pub base: [f32; 2],
    /// The segment's maximum and its minimum, each with where its outer side crosses zero.
    pub peaks: [(usize, f32); 2],
    /// The maximum and the minimum before the wave, and after it.
    pub beside: [[usize; 2]; 2],
}

/// The first maximum and the first minimum.
fn extremes(signal: &[f32], within: Range<usize>) -> [usize; 2] {
    within.clone().fold([within.start; 2], |[high, low], sample| {
        [
            if signal[sample] > signal[high] { sample } else { high },
            if signal[sample] < signal[low] { sample } else { low },
        ]
    })
}

/// The samples from `peak` to one end of `within`.
fn away(peak: usize, within: &Range<usize>, forwards: bool) -> impl Iterator<Item = usize> + Clone + use<> {
    let steps = if forwards { within.end - 1 - peak } else { peak - within.start };
    (1..=steps).map(move |step| if forwards { peak + step } else { peak - step })
}

/// Between samples. It is the epoch's end if the side never gets there.
fn crossing(signal: &[f32], peak: usize, epoch: &Range<usize>, forwards: bool) -> f32 {
    let mut last = peak;
    for sample in away(peak, epoch, forwards).take_while(|_| signal[peak] != 0.0) {
        if signal[sample] * signal[peak].signum() <= 0.0 {
            return last as f32 + (sample as f32 - last as f32) * signal[last] / (signal[last] - signal[sample]);
        }
        last = sample;
    }
    last as f32
}

/// The wavelet transform by the Gaussian's first derivative, which is a smoothed slope.
fn slope(signal: &[f32], sample: usize, wavelet: &[f32]) -> f32 {
    let at = |offset: usize| signal[(sample + offset).min(signal.len() - 1)] - signal[sample.saturating_sub(offset)];
    wavelet.iter().enumerate().map(|(offset, weight)| weight * at(offset)).sum()
}

/// The wave ends where the transform, having shown it falling away, is back at zero.
fn turn(signal: &[f32], peak: usize, epoch: &Range<usize>, forwards: bool, wavelet: &[f32]) -> usize {
    let outwards = signal[peak].signum() * if forwards { -1.0 } else { 1.0 };
    let (is_falling, path) =
        (|&sample: &usize| outwards * slope(signal, sample, wavelet) > 0.0, away(peak, epoch, forwards));
    path.clone()
        .skip_while(|sample| !is_falling(sample))
        .find(|sample| !is_falling(sample))
        .or(path.last())
        .unwrap_or(peak)
}

fn share(part: f32, whole: f32) -> f32 {
    if whole > 1e-12 { part / whole } else { 0.0 }
}

/// The entropy is that of the energy's spread over the samples: 1 if it is even, and 0 if one has it all.
fn statistics(samples: &[f32]) -> [f32; 6] {
    let (count, mean, energy) = (samples.len() as f32, dsp::mean(samples), dsp::dot(samples, samples));
    let (mut variance, mut size, mut entropy) = (0.0, 0.0, 0.0);
    for value in samples {
        let own = share(value * value, energy);
        (variance, size) = (variance + (value - mean).powi(2) / (count - 1.0), size + value.abs() / count);
        entropy -= if own > 0.0 { own * libm::logf(own) } else { 0.0 };
    }
    let ([high, low], deviation) = (extremes(samples, 0..samples.len()), variance.sqrt());
    [
        deviation,
        size,
        variance,
        share(deviation, size),
        share(samples[high] - samples[low], deviation),
        entropy / libm::logf(count),
    ]
}

impl Described {
    /// Of the second that begins at `first`, in a lead at 1 kHz. `None` if the signal does not hold it.
    pub fn of(signal: &[f32], first: usize) -> Option<Self> {
        let [high, low] = extremes(signal, (first + RATE <= signal.len()).then_some(first..first + RATE)?);
        let peak = if -signal[low] > signal[high] { low } else { high };
        let first = first.clamp((peak + EDGE).saturating_sub(RATE), peak.saturating_sub(EDGE)).min(signal.len() - RATE);
        let (epoch, apart) = (first..first + RATE, |a: usize, b: usize| a.abs_diff(b) as f32);
        let segment = peak.saturating_sub(EDGE).max(epoch.start)..epoch.end.min(peak + EDGE);
        let mut values = Vec::with_capacity(NAMES.len());
        for [high, low] in [&epoch, &segment].map(|within| extremes(signal, within.clone())) {
            values.extend([signal[high], signal[low], signal[high] - signal[low], apart(high, low)]);
        }

        let wavelet: [f32; WAVELET_REACH] =
            std::array::from_fn(|offset| offset as f32 / WAVELET_SCALE).map(|t| t * libm::expf(-t * t));
        let [start, end] = [false, true].map(|forwards| turn(signal, peak, &epoch, forwards, &wavelet));
        let base = [false, true].map(|forwards| crossing(signal, peak, &epoch, forwards));
        values.extend([apart(start, end), base[1] - base[0]]);
        let [high, low] = extremes(signal, segment.clone());
        let peaks = [(high, high > low), (low, low > high)]
            .map(|(own, forwards)| (own, crossing(signal, own, &epoch, forwards)));
        let angle = |peak: usize, foot: f32| {
            libm::atan2f(UV_PER_MS * (foot - peak as f32).abs(), signal[peak].abs()).to_degrees()
        };
        for (own, foot) in peaks {
            let (run, rise) = ((foot - own as f32).abs(), signal[own].abs());
            // A peak that barely leaves zero would have a tangent without bound.
            values.extend([
                run,
                libm::hypotf(UV_PER_MS * run, rise),
                share(UV_PER_MS * run, rise).min(100.0),
                angle(own, foot),
            ]);
        }
        values.push(angle(peak, base[0]) + angle(peak, base[1]));

        let [own_high, own_low] = extremes(signal, start..end + 1);
        let beside = [epoch.start..start + 1, end..epoch.end].map(|within| extremes(signal, within));
        for [high, low] in beside {
            values.extend([signal[high], signal[own_high] - signal[high], apart(own_high, high)]);
            values.extend([signal[low], signal[low] - signal[own_low], apart(own_low, low)]);
        }
        values.extend([&epoch, &segment].into_iter().flat_map(|within| statistics(&signal[within.clone()])));
        Some(Self { values, epoch, segment, wave: [start, peak, end], base, peaks, beside })
    }
}
