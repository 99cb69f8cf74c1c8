//! Examples as rows of numbers.

use std::{
    cell::OnceCell,
    iter::Sum,
    ops::{Add, Mul},
};

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// The products of more rows than this would take above 64 MB, and are worked out as they are needed.
const MOST_WITH_PRODUCTS: usize = 4000;

/// In lanes, so that it compiles to SIMD and adds in the same order everywhere.
pub(crate) fn dot<T: Copy + Default + Add<Output = T> + Mul<Output = T> + Sum>(a: &[T], b: &[T]) -> T {
    let ((a, a_tail), (b, b_tail)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let add = |sums: [T; 8], (a, b): (&[T; 8], &[T; 8])| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    let lanes = a.iter().zip(b).fold([T::default(); 8], add);
    lanes.into_iter().sum::<T>() + a_tail.iter().zip(b_tail).map(|(&a, &b)| a * b).sum()
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rows {
    width: usize,
    values: Vec<f32>,
}

/// The rows must be equally long.
impl<R: AsRef<[f32]>> FromIterator<R> for Rows {
    fn from_iter<T: IntoIterator<Item = R>>(rows: T) -> Self {
        let mut all = Self::default();
        for row in rows {
            all.width = row.as_ref().len();
            all.values.extend(row.as_ref());
        }
        all
    }
}

impl Rows {
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn count(&self) -> usize {
        self.iter().len()
    }

    pub fn row(&self, index: usize) -> &[f32] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks_exact(self.width.max(1))
    }

    pub fn select(&self, indices: &[usize]) -> Self {
        indices.iter().map(|&index| self.row(index)).collect()
    }

    /// With a column for each row.
    pub(crate) fn matrix(&self) -> DMatrix<f64> {
        DMatrix::from_iterator(self.width, self.count(), self.values.iter().map(|&value| f64::from(value)))
    }
}

/// Rows to learn from, with what several classifiers would each work out from them.
pub struct Training {
    pub rows: Rows,
    products: OnceCell<Vec<f32>>,
    sorted: OnceCell<Vec<(f32, u32)>>,
}

impl Training {
    pub fn new(rows: Rows) -> Self {
        Self { rows, products: OnceCell::new(), sorted: OnceCell::new() }
    }

    /// Of each row with each, if there are few enough.
    pub(crate) fn products(&self) -> Option<&[f32]> {
        let count = Some(self.rows.count()).filter(|&count| count <= MOST_WITH_PRODUCTS)?;
        Some(self.products.get_or_init(|| {
            let mut products = vec![0.0; count * count];
            for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                products[a * count + b] = dot(self.rows.row(a), self.rows.row(b));
                products[b * count + a] = products[a * count + b];
            }
            products
        }))
    }

    /// For each column in turn, its values in ascending order, each with its row.
    pub(crate) fn sorted(&self) -> &[(f32, u32)] {
        self.sorted.get_or_init(|| {
            (0..self.rows.width).flat_map(|column| self.sort(column, 0..self.rows.count() as u32)).collect()
        })
    }

    pub(crate) fn sort(&self, column: usize, members: impl Iterator<Item = u32>) -> Vec<(f32, u32)> {
        let mut values: Vec<_> = members.map(|row| (self.rows.row(row as usize)[column], row)).collect();
        values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        values
    }
}
