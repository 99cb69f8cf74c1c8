//! Slices in, slices out: filters, resampling, spectra, entropy and EMD. Knows nothing of EEG.

mod bandpass;
mod emd;
mod entropy;
mod filter;
mod frames;
mod hilbert;
mod prediction;
mod resample;
mod spectrum;
mod spline;
mod summary;

pub use bandpass::BandPass;
pub use emd::{Emd, Sift};
pub use entropy::{Matches, ordinal_patterns, permutation_entropy};
pub use filter::{Biquad, ZeroPhase};
pub use frames::{Frames, Taper};
pub use hilbert::{Hilbert, Instant};
pub use prediction::reflections;
pub use resample::Resampler;
pub use spectrum::{Density, Periodogram};
pub use summary::{Moments, dot, mean, quantile, rms};
