//! Scaling and principal components, learned from training rows alone.

use serde::{Deserialize, Serialize};

use crate::{Rows, rows::dot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preparation {
    /// To unit variance. Columns are always centred.
    pub scale: bool,
    /// No more are kept than the rows have.
    pub components: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prepared {
    pub(crate) means: Vec<f32>,
    pub(crate) spreads: Vec<f32>,
    pub(crate) axes: Option<Rows>,
}

impl Preparation {
    pub fn fit(self, rows: &Rows) -> Prepared {
        let mean_of = |value: &dyn Fn(usize, f32) -> f64| -> Vec<f64> {
            let mut sums = vec![0.0; rows.width()];
            for row in rows.iter() {
                sums.iter_mut().zip(row).enumerate().for_each(|(column, (sum, &x))| *sum += value(column, x));
            }
            sums.into_iter().map(|sum| sum / rows.count() as f64).collect()
        };
        let means = mean_of(&|_, x| x.into());
        let variances = mean_of(&|column, x| (f64::from(x) - means[column]).powi(2));
        let spread = |(variance, mean): (&f64, &f64)| {
            if self.scale && *variance > 1e-14 * mean * mean {
                (variance.sqrt() as f32).max(f32::MIN_POSITIVE)
            } else {
                1.0
            }
        };
        let spreads = variances.iter().zip(&means).map(spread).collect();
        let mut prepared = Prepared { means: means.into_iter().map(|mean| mean as f32).collect(), spreads, axes: None };
        prepared.axes = self.components.map(|count| principal_axes(&prepared.apply_all(rows), count));
        prepared
    }
}

/// From whichever product of the centred rows is the smaller. Each axis has its largest entry positive.
fn principal_axes(rows: &Rows, count: usize) -> Rows {
    let (matrix, is_wide) = (rows.matrix(), rows.width() > rows.count());
    let factor = if is_wide { matrix.clone() } else { matrix.transpose() };
    let eigen = factor.tr_mul(&factor).symmetric_eigen();
    let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    order.retain(|&index| eigen.eigenvalues[index] >= 1e-10 * eigen.eigenvalues.max());
    let axis = |index: usize| -> Vec<f32> {
        let vector = eigen.eigenvectors.column(index);
        let axis = if is_wide { &matrix * vector } else { vector.into_owned() };
        let scale = axis[axis.iamax()].signum() / axis.norm().max(1e-300);
        axis.iter().map(|value| (value * scale) as f32).collect()
    };
    order.into_iter().take(count.max(1)).map(axis).collect()
}

impl Prepared {
    fn scaled(&self, row: &[f32]) -> Vec<f32> {
        row.iter().zip(&self.means).zip(&self.spreads).map(|((x, mean), spread)| (x - mean) / spread).collect()
    }

    /// From the centre of the training rows, after scaling.
    pub fn distance(&self, row: &[f32]) -> f32 {
        self.scaled(row).into_iter().fold(0.0, libm::hypotf)
    }

    pub fn apply(&self, row: &[f32]) -> Vec<f32> {
        let scaled = self.scaled(row);
        self.axes.as_ref().map(|axes| axes.iter().map(|axis| dot(axis, &scaled)).collect()).unwrap_or(scaled)
    }

    pub fn apply_all(&self, rows: &Rows) -> Rows {
        rows.iter().map(|row| self.apply(row)).collect()
    }

    /// How long the rows that it gives are, if it suits rows of this `width`.
    pub fn width_from(&self, width: usize) -> Option<usize> {
        let suits = [self.means.len(), self.spreads.len(), self.axes.as_ref().map_or(width, Rows::width)] == [width; 3];
        (suits && self.spreads.iter().all(|&spread| spread > 0.0))
            .then(|| self.axes.as_ref().map_or(width, Rows::count))
    }
}
