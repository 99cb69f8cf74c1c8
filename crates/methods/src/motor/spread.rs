use super::eigen::{add, dot};

pub type Matrix = nalgebra::DMatrix<f64>;

/// One trial's covariance. Its rows are the channels, then the channels one sample earlier, and so on.
#[derive(Clone, Debug)]
pub struct Spread {
    pub matrix: Matrix,
    /// Above zero, even if every channel is flat.
    pub(super) trace: f64,
    /// For Ledoit and Wolf's shrinkage: the mean fourth power of a column's length over the trace's square, and their number.
    pub(super) fourth: f64,
    pub(super) columns: usize,
}

impl Spread {
    /// The channels are band-passed, and longer than the lags.
    pub fn of(channels: &[&[f64]], lags: usize) -> Self {
        let columns = channels[0].len() - lags;
        let rows: Vec<&[f64]> =
            (0..=lags).flat_map(|lag| channels.iter().map(move |own| &own[lags - lag..][..columns])).collect();
        let (mut matrix, mut lengths) = (Matrix::zeros(rows.len(), rows.len()), vec![0.0; columns]);
        for (index, row) in rows.iter().enumerate() {
            (0..=index).for_each(|other| matrix[(other, index)] = dot(row, rows[other]) / columns as f64);
            lengths.iter_mut().zip(*row).for_each(|(sum, own)| *sum += own * own);
        }
        matrix.fill_lower_triangle_with_upper_triangle();
        let trace = matrix.trace().max(1e-100);
        Self { matrix, trace, fourth: dot(&lengths, &lengths) / columns as f64 / (trace * trace), columns }
    }

    /// Each is brought to a trace of 1 first.
    pub fn mean(all: &[&Self]) -> Matrix {
        let mut mean = Matrix::zeros(all[0].matrix.nrows(), all[0].matrix.nrows());
        all.iter()
            .for_each(|own| add(mean.as_mut_slice(), 1.0 / (own.trace * all.len() as f64), own.matrix.as_slice()));
        mean
    }

    /// Of what a filter gives.
    pub fn log_variance(&self, filter: &[f64]) -> f32 {
        let rows = self.matrix.as_slice().chunks_exact(filter.len()).zip(filter).enumerate();
        let variance: f64 =
            rows.map(|(index, (row, own))| own * (2.0 * dot(&row[..index], filter) + own * row[index])).sum();
        libm::log(variance.max(1e-20)) as f32
    }
}

/// Drawn by `share` towards a sphere of the same trace.
pub(super) fn shrunk(matrix: &Matrix, share: f64) -> Matrix {
    let (mut shrunk, size) = (matrix * (1.0 - share), matrix.nrows());
    let load = share * (matrix.trace() / size as f64).max(1e-100);
    shrunk.as_mut_slice().iter_mut().step_by(size + 1).for_each(|own| *own += load);
    shrunk
}
