//! The Hilbert-Huang image: each mode's amplitude, at its frequency of the moment.

use dsp::{Hilbert, Moments};

/// From zero to half the sample rate.
const ROWS: usize = 1024;
pub const BANDS_HZ: [[f64; 2]; 5] = [[0.0, 4.0], [4.0, 8.0], [8.0, 12.0], [12.0, 30.0], [30.0, 50.0]];
/// Black and white of the fixed scale, as powers of ten of a microvolt.
const FIXED_DECADES: [f64; 2] = [-1.0, 3.5];

/// How an amplitude becomes one of 256 greys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grey {
    /// In proportion to the band's brightest pixel, as in the thesis. That loses the signal's size.
    OfBand,
    /// By its logarithm, alike for every band and recording.
    Fixed,
}

impl Grey {
    pub(super) fn names(self) -> Vec<String> {
        let scale = if self == Self::Fixed { "fixed grey" } else { "grey" };
        let of_band = |[low, high]: [f64; 2]| {
            ["mean", "variance", "skewness", "kurtosis"].map(|moment| format!("{moment} of {scale} at {low}-{high} Hz"))
        };
        BANDS_HZ.into_iter().flat_map(of_band).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    pub sample: usize,
    pub hz: f64,
    pub amplitude: f64,
}

/// Only the pixels that are not zero.
pub struct Image(pub Vec<Pixel>);

impl Image {
    /// A phase that runs backwards has no frequency, and is left out.
    pub fn new(modes: &[Vec<f64>], rate: f64) -> Self {
        let hilbert = modes.first().map(|mode| Hilbert::new(mode.len()));
        let instants: Vec<_> = modes.iter().filter_map(|mode| Some(hilbert.as_ref()?.instants(mode))).collect();
        let mut pixels: Vec<Pixel> = Vec::new();
        for sample in 0..instants.first().map_or(0, Vec::len) {
            let column = pixels.len();
            for instant in instants
                .iter()
                .map(|mode| mode[sample])
                .filter(|at| (0.0..0.5).contains(&at.cycles) && at.amplitude > 0.0)
            {
                let hz = ((instant.cycles * 2.0 * ROWS as f64).floor() + 0.5) * rate / (2 * ROWS) as f64;
                match pixels[column..].iter_mut().find(|pixel| pixel.hz == hz) {
                    Some(pixel) => pixel.amplitude += instant.amplitude,
                    None => pixels.push(Pixel { sample, hz, amplitude: instant.amplitude }),
                }
            }
        }
        Self(pixels)
    }

    /// A band's pixels, each with its grey.
    pub fn band(&self, [low, high]: [f64; 2], grey: Grey) -> impl Iterator<Item = (&Pixel, f64)> {
        let pixels = self.0.iter().filter(move |pixel| (low..high).contains(&pixel.hz));
        let (brightest, [black, white]) =
            (pixels.clone().map(|pixel| pixel.amplitude).fold(0.0, f64::max), FIXED_DECADES);
        let share = move |amplitude: f64| match grey {
            Grey::OfBand => amplitude / brightest,
            Grey::Fixed => ((libm::log10(amplitude) - black) / (white - black)).clamp(0.0, 1.0),
        };
        pixels.map(move |pixel| (pixel, (255.0 * share(pixel.amplitude)).round()))
    }

    /// For each band, the mean, variance, skewness and kurtosis of its greys.
    pub fn features(&self, grey: Grey) -> Vec<f64> {
        let of_band = |band: [f64; 2]| {
            let Moments { mean, variance, skewness, kurtosis } =
                Moments::of(&self.band(band, grey).map(|(_, grey)| grey).collect::<Vec<_>>());
            [mean, variance, skewness, kurtosis]
        };
        BANDS_HZ.into_iter().flat_map(of_band).collect()
    }
}
