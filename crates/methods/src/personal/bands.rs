use dsp::Periodogram;

/// The edges of the bands.
pub const BANDS_HZ: [usize; 9] = [1, 3, 5, 8, 12, 16, 22, 30, 45];
pub(super) const BANDS: usize = BANDS_HZ.len() - 1;
/// An epoch's features are the mean of its own and of this many on each side, as far as there is no gap.
pub const CONTEXT: usize = 2;

/// Log band powers, by Welch's windows of a second.
pub struct Bands(Periodogram);

impl Bands {
    /// `rate` is 90 or more.
    pub fn new(rate: usize) -> Self {
        Self(Periodogram::new(rate, rate, rate as f32))
    }

    pub fn of(&mut self, epoch: &[f32]) -> [f32; BANDS] {
        let density = self.0.welch([epoch]);
        let power = |band: usize| {
            density.as_ref().map_or(0.0, |own| own.power[BANDS_HZ[band]..BANDS_HZ[band + 1]].iter().sum())
        };
        std::array::from_fn(|band| libm::logf((power(band) + 1e-3).min(1e30)))
    }
}
