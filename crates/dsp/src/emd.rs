//! Empirical mode decomposition (Huang and others, 1998).

use wide::f64x2;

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

/// The places of maxima and minima in turn, and whether the first is a maximum. Of a flat top, its last sample.
fn extrema(samples: &[f64]) -> (Vec<i32>, bool) {
    let starts_rising = samples.windows(2).find(|pair| pair[0] != pair[1]).is_some_and(|pair| pair[1] > pair[0]);
    let (mut places, mut was_rising) = (Vec::with_capacity(samples.len() / 2), u64::from(starts_rising));
    // A bit for each step, since no branch on one could be foreseen.
    for first in (0..samples.len().saturating_sub(1)).step_by(64) {
        let run = &samples[first..samples.len().min(first + 65)];
        let ([mut rising, falling], all) = (steps(run), u64::MAX >> (65 - run.len()));
        for flat in ones(all & !(rising | falling)) {
            rising |= (rising << 1 | was_rising) & 1 << flat;
        }
        places.extend(ones(all & (rising ^ (rising << 1 | was_rising))).map(|step| first as i32 + step));
        was_rising = rising >> 63;
    }
    (places, starts_rising)
}

/// Which of up to 64 steps from one sample to the next go up, and which go down.
fn steps(run: &[f64]) -> [u64; 2] {
    let mut padded = [0.0; 65];
    let run = run.as_array().unwrap_or_else(|| {
        padded.fill(run[run.len() - 1]);
        padded[..run.len()].copy_from_slice(run);
        &padded
    });
    (0..32).fold([0, 0], |[up, down], pair| {
        let [from, to] = [2 * pair, 2 * pair + 1].map(|first| f64x2::from_array([run[first], run[first + 1]]));
        [
            up | u64::from(to.simd_gt(from).to_bitmask()) << (2 * pair),
            down | u64::from(to.simd_lt(from).to_bitmask()) << (2 * pair),
        ]
    })
}

/// The places of the bits that are set, from the lowest.
fn ones(mut bits: u64) -> impl Iterator<Item = i32> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros();
        bits &= bits - 1;
        place as i32
    })
}

/// Through every other one of `places`, from the first.
fn envelope(samples: &[f64], places: &[i32]) -> Vec<f64> {
    let (last, knots) =
        (samples.len() as i32 - 1, places.iter().step_by(2).map(|&place| (place, samples[place as usize])));
    let mut all = Vec::with_capacity(knots.len() + 2 * MIRRORED);
    all.extend(knots.clone().take(MIRRORED).rev().map(|(place, value)| (-place, value)));
    all.extend(knots.clone());
    all.extend(knots.rev().take(MIRRORED).map(|(place, value)| (2 * last - place, value)));
    spline::through(&all, samples.len())
}

/// Of what `value` makes of each two, in lanes so that it compiles to SIMD.
fn energy(a: &[f64], b: &[f64], value: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest), square) = (a.as_chunks::<8>(), b.as_chunks::<8>(), |a, b| value(a, b) * value(a, b));
    let sums = a
        .iter()
        .zip(b)
        .fold([0.0; 8], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + square(a[lane], b[lane])));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| square(a, b))).sum()
}

impl Sift {
    /// `None` for what has too few extrema to be an oscillation.
    fn of(samples: &[f64]) -> Option<Self> {
        let (places, starts_high) = Some(extrema(samples)).filter(|(places, _)| places.len() >= 4)?;
        let [upper, lower] = [!starts_high, starts_high].map(|skips| envelope(samples, &places[usize::from(skips)..]));
        let after = samples
            .iter()
            .zip(&upper)
            .zip(&lower)
            .map(|((sample, upper), lower)| sample - 0.5 * (upper + lower))
            .collect();
        let change =
            0.25 * energy(&upper, &lower, |upper, lower| upper + lower) / energy(samples, samples, |own, _| own);
        Some(Self { upper, lower, after, change })
    }

    pub fn extrema(&self) -> usize {
        extrema(&self.after).0.len()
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

#[cfg(test)]
mod tests {
    use super::extrema;

    #[test]
    fn extrema_are_where_the_direction_changes_whatever_is_flat() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..300 {
            let samples: Vec<f64> = (0..length).map(|_| f64::from(random.u8(0..9) / (1 + length as u8 % 8))).collect();
            let steps: Vec<(i32, bool)> = (0..)
                .zip(samples.windows(2))
                .filter(|(_, two)| two[0] != two[1])
                .map(|(place, two)| (place, two[1] > two[0]))
                .collect();
            let turns = steps.windows(2).filter(|two| two[0].1 != two[1].1).map(|two| two[1].0).collect();
            assert_eq!(extrema(&samples), (turns, steps.first().is_some_and(|step| step.1)));
        }
    }
}
