//! What a mean spectrum cannot see: how power comes and goes, the waves' shape, and how well they can be predicted.

use dsp::{Frames, Moments, Taper, reflections};

use super::log;

const FRAMES: Frames = Frames { taper: Taper::Hamming, length: 128, step: 64 };
const EDGES_HZ: [f64; 8] = [0.0, 4.0, 8.0, 13.0, 20.0, 30.0, 45.0, 87.0];
const DERIVATIVES: [&str; 3] = ["signal", "slope", "curvature"];
const ORDER: usize = 12;
/// Patterns are of four steps up or down, each of this many samples.
const STRIDES: [usize; 2] = [1, 3];

pub(super) fn names() -> Vec<String> {
    let of_band =
        |band: &[f64]| ["mean", "spread"].map(|what| format!("{what} of log power at {}-{} Hz", band[0], band[1]));
    let of_shape = |of: &str| ["size", "evenness", "skewness", "kurtosis"].map(|what| format!("{what} of the {of}"));
    let steps = |pattern: usize| (0..4).map(|step| ['d', 'u'][pattern >> step & 1]).collect::<String>();
    let of_stride =
        |stride: usize| (0..16).map(move |pattern| format!("steps {} at a lag of {stride}", steps(pattern)));
    (EDGES_HZ.windows(2).flat_map(of_band).chain(DERIVATIVES.into_iter().flat_map(of_shape)))
        .chain((1..=ORDER).map(|lag| format!("partial autocorrelation {lag}")))
        .chain(["prediction error".into()])
        .chain(STRIDES.into_iter().flat_map(of_stride))
        .collect()
}

/// Logarithms and the like bring each value nearer to a normal spread, which suits a kernel's distances.
pub(super) fn measure(samples: &[f64], rate: f64) -> Vec<f64> {
    let (frames, mut values) = (FRAMES.spectrogram(samples, rate), Vec::new());
    for band in EDGES_HZ.windows(2) {
        let [first, end] = [band[0], band[1]]
            .map(|hz| ((hz * FRAMES.length as f64 / rate).ceil() as usize).min(FRAMES.length / 2 + 1));
        let powers: Vec<f64> = frames.iter().map(|frame| log(Moments::of(&frame[first..end]).mean)).collect();
        let Moments { mean, variance, .. } = Moments::of(&powers);
        values.extend([mean, variance.sqrt()]);
    }
    let mut wave = samples.to_vec();
    for _ in DERIVATIVES {
        let Moments { mean, variance, skewness, kurtosis } = Moments::of(&wave);
        let (size, deviation) =
            (log(variance.sqrt()), wave.iter().map(|value| (value - mean).abs()).sum::<f64>() / wave.len() as f64);
        values.extend([size, log(deviation) - size, libm::asinh(3.0 * skewness), log(kurtosis + 3.0)]);
        wave = wave.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    let (partials, error) = reflections(samples, ORDER);
    values.extend(
        partials.into_iter().map(|partial| libm::atanh(partial.clamp(-0.999_999, 0.999_999))).chain([log(error)]),
    );
    for stride in STRIDES {
        let (runs, mut shares) = (samples.windows(4 * stride + 1), [0.0_f64; 16]);
        let each = 1.0 / runs.len() as f64;
        for run in runs {
            shares[(0..4)
                .map(|step| usize::from(run[(step + 1) * stride] > run[step * stride]) << step)
                .sum::<usize>()] += each;
        }
        values.extend(shares.map(f64::sqrt));
    }
    values
}
