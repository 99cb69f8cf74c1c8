//! Slices in, slices out: filters, resampling and spectra. Knows nothing of EEG.

mod filter;
mod resample;
mod spectrum;
mod summary;

pub use filter::{Biquad, ZeroPhase};
pub use resample::Resampler;
pub use spectrum::{Density, Periodogram};
pub use summary::{dot, mean, quantile, rms};
