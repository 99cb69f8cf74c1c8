//! Levels over time as pixels. Back ends draw single pixels slowly, so the caller lays this picture into the figure.

use std::ops::Range;

use crate::TimeAxis;

/// The levels that the two ends of the colour map stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LevelRange {
    pub lowest: u8,
    pub highest: u8,
}

impl LevelRange {
    /// Leaves out the extremes, so that one artifact does not wash out the rest. Level 0 is no signal.
    pub fn covering<'a>(levels: impl Iterator<Item = &'a u8>) -> Option<Self> {
        let mut counts = [0_u32; 256];
        levels.for_each(|&level| counts[usize::from(level)] += 1);
        let total: u32 = counts[1..].iter().sum();
        let at = |share: f64| {
            let mut seen = 0;
            (1..=u8::MAX).find(|&level| {
                seen += counts[usize::from(level)];
                f64::from(seen) > share * f64::from(total)
            })
        };
        let lowest = at(0.03)?.min(u8::MAX - 10);
        Some(Self { lowest, highest: at(0.995)?.max(lowest + 10) })
    }
}

/// Perceptually even colour maps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Rising,
    /// From blue through white to red.
    Signed,
}

impl Scale {
    /// From 0 to 1.
    pub fn colour(self, share: f64) -> [u8; 3] {
        match self {
            Self::Rising => colorous::VIRIDIS.eval_continuous(share.clamp(0.0, 1.0)).into_array(),
            Self::Signed => colorous::RED_BLUE.eval_continuous(1.0 - share.clamp(0.0, 1.0)).into_array(),
        }
    }

    pub fn rgba(self, share: f64) -> [u8; 4] {
        let [red, green, blue] = self.colour(share);
        [red, green, blue, 255]
    }
}

/// The mean level of each of `BINS` rows in each pixel column.
pub struct Heat<const BINS: usize> {
    sums: Vec<[u32; BINS]>,
    counts: Vec<u32>,
}

impl<const BINS: usize> Heat<BINS> {
    pub fn new(width: usize) -> Self {
        Self { sums: vec![[0; BINS]; width], counts: vec![0; width] }
    }

    /// Spreads `columns` evenly over those seconds.
    pub fn add(&mut self, columns: &[[u8; BINS]], seconds: Range<f64>, axis: &TimeAxis) {
        let places = columns.iter().zip(axis.pixels(&seconds, columns.len(), self.counts.len()));
        for (column, pixels) in places.filter(|(column, _)| column.iter().any(|&level| level > 0)) {
            for x in pixels {
                self.sums[x].iter_mut().zip(column).for_each(|(sum, &level)| *sum += u32::from(level));
                self.counts[x] += 1;
            }
        }
    }

    /// Rows of RGBA from the top, with the first bin at the bottom. Columns without signal are transparent.
    pub fn rgba(&self, height: usize, range: LevelRange) -> Vec<u8> {
        let colours: [[u8; 3]; 256] = std::array::from_fn(|index| Scale::Rising.colour(index as f64 / 255.0));
        let (lowest, scale) = (f32::from(range.lowest), 255.0 / f32::from(range.highest - range.lowest));
        let mut pixels = Vec::with_capacity(4 * height * self.counts.len());
        for bin in (0..height).rev().map(|row| (2 * row + 1) * BINS / (2 * height)) {
            for (sums, &count) in self.sums.iter().zip(&self.counts) {
                let [red, green, blue] =
                    colours[usize::from(((sums[bin] as f32 / count as f32 - lowest) * scale) as u8)];
                pixels.extend([red, green, blue, if count > 0 { 255 } else { 0 }]);
            }
        }
        pixels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_land_at_their_time_with_low_bins_at_the_bottom() {
        let mut heat = Heat::<2>::new(4);
        heat.add(&[[50, 10]], 0.5..0.5001, &TimeAxis::new([(0.0, 1.0)]));
        let rgba = heat.rgba(2, LevelRange { lowest: 10, highest: 50 });
        let pixels = rgba.as_chunks::<4>().0;
        assert_eq!(pixels.iter().map(|pixel| pixel[3]).collect::<Vec<_>>(), [0, 0, 255, 0, 0, 0, 255, 0]);
        assert_eq!(
            (&pixels[2][..3], &pixels[6][..3]),
            (&Scale::Rising.colour(0.0)[..], &Scale::Rising.colour(1.0)[..])
        );
    }

    #[test]
    fn the_range_ignores_outliers_and_silence() {
        let levels = [vec![0; 500], vec![100; 500], vec![130; 500], vec![250]].concat();
        assert_eq!(LevelRange::covering(levels.iter()), Some(LevelRange { lowest: 100, highest: 130 }));
        assert_eq!(LevelRange::covering([0].iter()), None);
    }
}
