//! Features of one channel, after Rodrigues and Barros (USP, 2017), and some that they did not have.
//!
//! Saved models name these, so what a name computes never changes.

mod dynamics;
mod image;

use std::cell::OnceCell;

use dsp::{Emd, Frames, Matches, Moments, Taper, permutation_entropy};
pub use image::{BANDS_HZ, Grey, Image, Pixel};

const WELCH: Frames = Frames { taper: Taper::Hamming, length: 256, step: 128 };
/// Welch's spectrum needs one whole window.
pub const FEWEST_SAMPLES: usize = WELCH.length;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Features {
    Welch,
    ApproximateEntropy,
    Entropies,
    HilbertHuang(Grey),
    Dynamics,
}

impl Features {
    /// Each with its name in files, and for people.
    pub const ALL: [(Self, &str, &str); 6] = [
        (Self::Welch, "welch", "Welch's spectrum"),
        (Self::ApproximateEntropy, "entropy", "Approximate entropy"),
        (Self::Entropies, "entropies", "Three entropies"),
        (Self::HilbertHuang(Grey::OfBand), "hilbert-huang", "Hilbert-Huang"),
        (Self::HilbertHuang(Grey::Fixed), "hilbert-huang-fixed", "Hilbert-Huang, fixed grey"),
        (Self::Dynamics, "dynamics", "Dynamics"),
    ];

    pub fn names(self, rate: f64) -> Vec<String> {
        let entropies = ["approximate", "sample", "permutation"].map(|kind| format!("{kind} entropy"));
        match self {
            Self::Welch => (0..=WELCH.length / 2)
                .map(|bin| format!("log power at {:.1} Hz", bin as f64 * rate / WELCH.length as f64))
                .collect(),
            Self::ApproximateEntropy => entropies[..1].into(),
            Self::Entropies => entropies.into(),
            Self::HilbertHuang(grey) => grey.names(),
            Self::Dynamics => dynamics::names(),
        }
    }
}

/// An epoch, with what several kinds of features share.
pub struct Segment<'a> {
    samples: &'a [f32],
    wide: Vec<f64>,
    rate: f64,
    image: OnceCell<Image>,
}

/// A flat signal has no logarithm, and must still give a number.
fn log(value: f64) -> f64 {
    libm::log10(value.max(1e-12))
}

impl<'a> Segment<'a> {
    pub fn new(samples: &'a [f32], rate: f64) -> Self {
        Self { samples, wide: samples.iter().map(|&sample| sample.into()).collect(), rate, image: OnceCell::new() }
    }

    /// As many as [`Features::names`].
    pub fn measure(&self, features: Features) -> Vec<f32> {
        let entropies = || {
            let matches = Matches::count(self.samples, 2, (0.2 * Moments::of(&self.wide).variance.sqrt()) as f32);
            matches.map_or([0.0; 2], |matches| [matches.approximate_entropy(), matches.sample_entropy()])
        };
        let values = match features {
            Features::Welch => WELCH.welch(&self.wide, self.rate).into_iter().map(log).collect(),
            Features::ApproximateEntropy => entropies()[..1].into(),
            Features::Entropies => [&entropies()[..], &[permutation_entropy(self.samples, 3)]].concat(),
            Features::HilbertHuang(grey) => {
                self.image.get_or_init(|| Image::new(&Emd::default().decompose(&self.wide).0, self.rate)).features(grey)
            }
            Features::Dynamics => dynamics::measure(&self.wide, self.rate),
        };
        values.into_iter().map(|value| value as f32).collect()
    }
}
