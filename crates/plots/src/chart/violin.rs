use super::{Axis, Chart, INK, Layer, colour_of};

const STEPS: usize = 40;

/// Of values in ascending order, as NumPy's.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    sorted[place as usize] + place.fract() * (sorted[place.ceil() as usize] - sorted[place as usize])
}

/// A Gaussian kernel's, with Scott's width, at `STEPS + 1` heights from the lowest value to the highest.
fn density(sorted: &[f64]) -> Vec<(f64, f64)> {
    let (count, low, high) = (sorted.len() as f64, sorted[0], sorted[sorted.len() - 1]);
    let mean = sorted.iter().sum::<f64>() / count;
    let width = ((sorted.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt() * count.powf(-0.2))
        .max(1e-300);
    let at = |height: f64| (sorted.iter().map(|value| (-0.5 * ((value - height) / width).powi(2)).exp()).sum(), height);
    (0..=STEPS).map(|step| at(low + (high - low) * step as f64 / STEPS as f64)).collect()
}

impl Chart {
    /// A violin for each group, and in it a box from quartile to quartile, with the median, and whiskers to the last
    /// value within one and a half boxes.
    pub fn violins(title: &str, size: (u32, u32), label: &str, groups: Vec<(String, Vec<f64>)>) -> Self {
        let (names, groups): (Vec<String>, Vec<Vec<f64>>) = groups.into_iter().unzip();
        let mut chart =
            Self::new(title, size, Axis::around(label, groups.concat()), Axis::of_names("", names).reversed());
        for (index, mut sorted) in groups.into_iter().enumerate().filter(|(_, values)| !values.is_empty()) {
            sorted.sort_by(f64::total_cmp);
            let (row, outline) = (index as f64, density(&sorted));
            let scale = 0.42 / outline.iter().map(|point| point.0).fold(1e-9, f64::max);
            let side = |sign: f64| outline.iter().map(move |&(width, value)| (value, row + sign * scale * width));
            let [first, median, third] = [0.25, 0.5, 0.75].map(|share| quantile(&sorted, share));
            sorted
                .retain(|value| (2.5 * first - 1.5 * third - 1e-9..=2.5 * third - 1.5 * first + 1e-9).contains(value));
            chart = chart
                .with(
                    colour_of(index),
                    Layer::Shape { corners: side(1.0).chain(side(-1.0).rev()).collect(), opacity: 0.3 },
                )
                .line(INK, sorted.first().into_iter().chain(sorted.last()).map(|&value| (value, row)))
                .rectangle(colour_of(index), first..third, row - 0.1..row + 0.1, 1.0)
                .with(INK, Layer::Line { points: vec![(median, row - 0.22), (median, row + 0.22)], width: 2.0 });
        }
        chart
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_is_at_the_quartiles_and_the_whiskers_leave_out_an_outlier() {
        let chart = Chart::violins("", (400, 200), "", vec![("a".into(), vec![4.0, 1.0, 50.0, 2.0, 3.0, 5.0])]);
        let along = |layer: usize| match &chart.layers[layer].1 {
            Layer::Line { points, .. } | Layer::Shape { corners: points, .. } => [points[0].0, points[1].0],
            other => panic!("{other:?}"),
        };
        assert_eq!([along(1), along(2), along(3)], [[1.0, 5.0], [2.25, 4.75], [3.5, 3.5]]);
    }
}
