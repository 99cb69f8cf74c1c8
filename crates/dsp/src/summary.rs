//! Single numbers from slices.

const LANES: usize = 8;

/// The sum of products over the shorter slice, kept in lanes so that it compiles to SIMD.
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a[..length].as_chunks::<LANES>(), b[..length].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// Zero for no values.
pub fn mean(values: &[f32]) -> f32 {
    let (lanes, rest) = values.as_chunks::<LANES>();
    let sums = lanes.iter().fold([0.0; LANES], |sums, next| std::array::from_fn(|lane| sums[lane] + next[lane]));
    (sums.iter().sum::<f32>() + rest.iter().sum::<f32>()) / values.len().max(1) as f32
}

/// Zero for no values.
pub fn rms(values: &[f32]) -> f32 {
    (dot(values, values) / values.len().max(1) as f32).sqrt()
}

/// The value with `fraction` of the others below it (NumPy's method `lower`). Reorders `values`.
pub fn quantile(values: &mut [f32], fraction: f32) -> Option<f32> {
    let rank = (values.len().checked_sub(1)? as f32 * fraction) as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}

/// Of the values themselves, with no correction for their being a sample. The kurtosis of a normal curve is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
    pub skewness: f64,
    pub kurtosis: f64,
}

impl Moments {
    /// What is undefined, for no values or for equal ones, is zero.
    pub fn of(values: &[f64]) -> Self {
        let count = values.len().max(1) as f64;
        let mean = values.iter().sum::<f64>() / count;
        let [variance, third, fourth] = values.iter().fold([0.0; 3], |[second, third, fourth], value| {
            let (away, square) = (value - mean, (value - mean) * (value - mean) / count);
            [second + square, third + square * away, fourth + square * away * away]
        });
        if variance <= 1e-24 * mean * mean {
            return Self { mean, ..Self::default() };
        }
        Self {
            mean,
            variance,
            skewness: third / (variance * variance.sqrt()),
            kurtosis: fourth / (variance * variance) - 3.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_agree_with_closed_forms_at_every_length() {
        for n in 1..40 {
            let values: Vec<f32> = (1..=n).map(|value| value as f32).collect();
            assert_eq!(dot(&values, &values), (n * (n + 1) * (2 * n + 1) / 6) as f32);
            assert_eq!(mean(&values), (n + 1) as f32 / 2.0);
        }
    }

    #[test]
    fn quantiles_pick_by_rank() {
        assert_eq!(quantile(&mut [9.0, 1.0, 5.0, 3.0, 7.0], 0.25), Some(3.0));
        assert_eq!(quantile(&mut [], 0.5), None);
    }
}
