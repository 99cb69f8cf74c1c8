//! Empirical mode decomposition (Huang and others, 1998).

use crate::spline;

/// Extrema that are mirrored beyond each end, to hold the envelopes there.
const MIRRORED: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Emd {
    /// A mode is done when a sift takes out less than this share of its energy, and its extrema and zero crossings
    /// differ by one at most.
    pub change: f64,
    pub most_sifts: usize,
    pub most_modes: usize,
}

impl Default for Emd {
    fn default() -> Self {
        Self { change: 0.1, most_sifts: 20, most_modes: 10 }
    }
}

/// One subtraction of the envelopes' mean.
#[derive(Clone, Debug)]
pub struct Sift {
    pub upper: Vec<f64>,
    pub lower: Vec<f64>,
    pub after: Vec<f64>,
    /// The mean's energy, over that of what it was taken from.
    pub change: f64,
}

/// The places of the maxima and of the minima. Of a flat top, its last sample.
fn extrema(samples: &[f64]) -> [Vec<usize>; 2] {
    let (mut found, mut was_rising) = ([Vec::new(), Vec::new()], None);
    for (place, pair) in samples.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
        let is_rising = pair[1] > pair[0];
        if was_rising.replace(is_rising) == Some(!is_rising) {
            found[usize::from(is_rising)].push(place);
        }
    }
    found
}

fn envelope(samples: &[f64], places: &[usize]) -> Vec<f64> {
    let last = (samples.len() - 1) as f64;
    let before = places.iter().take(MIRRORED).rev().map(|&place| (-(place as f64), samples[place]));
    let after = places.iter().rev().take(MIRRORED).map(|&place| (2.0 * last - place as f64, samples[place]));
    let knots: Vec<_> = before.chain(places.iter().map(|&place| (place as f64, samples[place]))).chain(after).collect();
    spline::through(&knots, samples.len())
}

impl Sift {
    /// `None` for what has too few extrema to be an oscillation.
    fn of(samples: &[f64]) -> Option<Self> {
        let places = Some(extrema(samples)).filter(|places| places.iter().all(|places| places.len() >= 2))?;
        let [upper, lower] = places.map(|places| envelope(samples, &places));
        let means = || upper.iter().zip(&lower).map(|(upper, lower)| 0.5 * (upper + lower));
        let after = samples.iter().zip(means()).map(|(sample, mean)| sample - mean).collect();
        let change = means().map(|mean| mean * mean).sum::<f64>() / samples.iter().map(|x| x * x).sum::<f64>();
        Some(Self { upper, lower, after, change })
    }

    pub fn extrema(&self) -> usize {
        extrema(&self.after).iter().map(Vec::len).sum()
    }

    pub fn zero_crossings(&self) -> usize {
        self.after.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count()
    }
}

impl Emd {
    /// The last one's result is the fastest mode of `samples`.
    pub fn sifts(self, samples: &[f64]) -> impl Iterator<Item = Sift> + use<> {
        let mut left = self.most_sifts;
        std::iter::successors(Sift::of(samples), move |last| {
            left = left.saturating_sub(1);
            let is_mode = last.change < self.change && last.extrema().abs_diff(last.zero_crossings()) <= 1;
            if is_mode || left == 0 { None } else { Sift::of(&last.after) }
        })
    }

    /// The modes from fastest to slowest, and what is left. Together they add up to `samples`.
    pub fn decompose(self, samples: &[f64]) -> (Vec<Vec<f64>>, Vec<f64>) {
        let mut rest = samples.to_vec();
        let next = || {
            let mode = self.sifts(&rest).last()?.after;
            rest.iter_mut().zip(&mode).for_each(|(rest, mode)| *rest -= mode);
            Some(mode)
        };
        (std::iter::from_fn(next).take(self.most_modes).collect(), rest)
    }
}
