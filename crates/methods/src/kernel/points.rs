/// The rows of an epoch. They are held as columns, which copies nothing and lets every loop run along memory.
pub struct Points<'a> {
    pub(super) columns: Vec<&'a [f32]>,
}

impl<'a> Points<'a> {
    /// There must be a lead or more, of one length.
    pub fn across(leads: &'a [Vec<f32>]) -> Self {
        Self { columns: leads.iter().map(Vec::as_slice).collect() }
    }

    /// Each row is so many consecutive samples, from 1 to all of them.
    pub fn lagged(lead: &'a [f32], lags: usize) -> Self {
        Self { columns: (0..lags).map(|lag| &lead[lag..][..lead.len() - lags + 1]).collect() }
    }

    pub fn count(&self) -> usize {
        self.columns[0].len()
    }

    pub fn row(&self, index: usize) -> impl Iterator<Item = f32> {
        self.columns.iter().map(move |column| column[index])
    }

    /// From each row, squared.
    pub(super) fn distances(&self, to: &[f32], distances: &mut [f32]) {
        distances.fill(0.0);
        for (column, &own) in self.columns.iter().zip(to) {
            distances.iter_mut().zip(*column).for_each(|(sum, value)| *sum += (value - own) * (value - own));
        }
    }
}
