//! Sensitivity: how many microvolts one millimetre of the screen stands for.

pub const USUAL_UV_PER_MM: f64 = 7.0;
pub const CSS_PX_PER_MM: f64 = 96.0 / 25.4;

pub const UV_PER_MM: [f64; 21] = [
    0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0, 70.0, 100.0, 200.0, 500.0, 1000.0, 2000.0,
    5000.0, 10_000.0,
];

/// The median distance from the baseline that looks right, as a share of a row.
const COMFORTABLE: f64 = 0.13;

/// The step at which traces whose median size is `typical_uv` sit comfortably in rows `row_mm` high.
pub fn fitting(typical_uv: f64, row_mm: f64) -> f64 {
    let ideal = typical_uv / (COMFORTABLE * row_mm.min(21.0));
    let misfit = |step: &f64| (step / ideal).ln().abs();
    UV_PER_MM
        .into_iter()
        .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
        .filter(|_| ideal > 0.0)
        .unwrap_or(USUAL_UV_PER_MM)
}

/// A round number of microvolts that is between 5 and 12.5 mm tall.
pub fn scale_bar_uv(uv_per_mm: f64) -> f64 {
    let most = 12.5 * uv_per_mm;
    let decade = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * decade).find(|&uv| uv <= most).unwrap_or(decade)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitting_follows_the_size_of_the_traces() {
        assert_eq!([0.0, 8.0, 35.0, 0.2].map(|uv| fitting(uv, 9.0)), [7.0, 7.0, 30.0, 0.2]);
    }

    #[test]
    fn the_scale_bar_is_round_and_of_a_handy_height() {
        assert_eq!(scale_bar_uv(7.0), 50.0);
        assert!(UV_PER_MM.iter().all(|&step| (5.0..=12.5).contains(&(scale_bar_uv(step) / step))));
    }
}
