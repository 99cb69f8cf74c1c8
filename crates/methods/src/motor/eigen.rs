//! The few eigenvectors at the ends of a generalised symmetric problem. CSP needs six of a hundred and more, in every
//! split, and a full decomposition takes several times as long.
//!
//! Matrices are symmetric or lower triangular, and are held by rows.

use super::Matrix;

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let sums =
        a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline]
pub(super) fn add(sums: &mut [f64], scale: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value);
}

/// Cholesky's `L`, with the reciprocals of its diagonal in their place.
pub(super) struct Factor {
    size: usize,
    rows: Vec<f64>,
}

impl Factor {
    /// A pivot that rounding has spoiled is held above zero.
    pub fn of(matrix: &Matrix) -> Self {
        let (size, least) = (matrix.nrows(), 1e-15 * matrix.trace() / matrix.nrows() as f64 + 1e-200);
        let mut rows = matrix.as_slice().to_vec();
        for index in 0..size {
            let (done, row) = rows.split_at_mut(index * size);
            solve(done, size, &mut row[..index]);
            row[index] = (row[index] - dot(&row[..index], &row[..index])).max(least).sqrt().recip();
        }
        Self { size, rows }
    }

    pub fn log_determinant(&self) -> f64 {
        self.rows.iter().step_by(self.size + 1).map(|&reciprocal| -2.0 * libm::log(reciprocal)).sum()
    }

    /// The lower triangle of `L^-1 matrix L^-T`.
    pub fn whiten(&self, matrix: &Matrix) -> Vec<f64> {
        let (size, mut half) = (self.size, matrix.clone());
        half.as_mut_slice().chunks_mut(size).for_each(|row| solve(&self.rows, size, row));
        half.transpose_mut();
        let mut whole: Vec<f64> = half.data.into();
        whole.chunks_mut(size).enumerate().for_each(|(index, row)| solve(&self.rows, size, &mut row[..=index]));
        whole
    }

    /// By `L^-T`.
    fn unwhiten(&self, vector: &mut [f64]) {
        for (index, row) in self.rows.chunks(self.size).enumerate().rev() {
            vector[index] *= row[index];
            let own = vector[index];
            add(&mut vector[..index], -own, row);
        }
    }
}

/// Forward substitution, as far as `vector` goes.
#[inline]
fn solve(rows: &[f64], size: usize, vector: &mut [f64]) {
    for (index, row) in rows.chunks_exact(size).take(vector.len()).enumerate() {
        vector[index] = (vector[index] - dot(&row[..index], vector)) * row[index];
    }
}

/// After Householder's reflections, whose vectors are left in the rows.
struct Tridiagonal {
    rows: Vec<f64>,
    diagonal: Vec<f64>,
    /// Each is between its row and the one before.
    beside: Vec<f64>,
}

impl Tridiagonal {
    fn of(mut rows: Vec<f64>, size: usize) -> Self {
        let (mut beside, mut push) = (vec![0.0; size], vec![0.0; size]);
        for last in (1..size).rev() {
            let (above, row) = rows.split_at_mut(last * size);
            let (mirror, push) = (&mut row[..last], &mut push[..last]);
            beside[last] = -dot(mirror, mirror).sqrt().copysign(mirror[last - 1]);
            mirror[last - 1] -= beside[last];
            let scale = Some((2.0 / dot(mirror, mirror)).sqrt()).filter(|scale| *scale < 1e100).unwrap_or(0.0);
            mirror.iter_mut().for_each(|own| *own *= scale);
            for (index, row) in above.chunks_exact(size).enumerate() {
                push[index] = dot(&row[..=index], mirror);
                add(&mut push[..index], mirror[index], row);
            }
            add(push, -0.5 * dot(push, mirror), mirror);
            for (index, row) in above.chunks_exact_mut(size).enumerate() {
                let (a, b) = (mirror[index], push[index]);
                row[..=index]
                    .iter_mut()
                    .zip(&*push)
                    .zip(&*mirror)
                    .for_each(|((own, push), mirror)| *own -= a * push + b * mirror);
            }
        }
        Self { diagonal: rows.iter().step_by(size + 1).copied().collect(), rows, beside }
    }

    /// Those with these places from the lowest, all bisected together by Sturm's count. They lie from 0 to 1.
    fn values(&self, places: &[usize]) -> Vec<f64> {
        let (mut middles, mut reach) = (vec![0.5; places.len()], 0.5);
        let (mut pivots, mut below) = (middles.clone(), middles.clone());
        for _ in 0..40 {
            pivots.fill(1.0);
            below.fill(0.0);
            for (diagonal, beside) in self.diagonal.iter().zip(&self.beside) {
                for ((pivot, below), middle) in pivots.iter_mut().zip(&mut below).zip(&middles) {
                    *pivot = diagonal - middle - beside * beside / *pivot + 1e-150;
                    *below += if *pivot < 0.0 { 1.0 } else { 0.0 };
                }
            }
            reach /= 2.0;
            for ((middle, below), &place) in middles.iter_mut().zip(&below).zip(places) {
                *middle += if *below > place as f64 { -reach } else { reach };
            }
        }
        middles
    }

    /// By inverse iteration, and at right angles to `others`.
    fn vector(&self, value: f64, others: &[Vec<f64>]) -> Vec<f64> {
        let (size, mut last) = (self.diagonal.len(), 1.0);
        let pivot = |(diagonal, beside): (&f64, &f64)| {
            last = diagonal - value - beside * beside / last;
            last = if last.abs() < 1e-14 { 1e-14 } else { last };
            last
        };
        let pivots: Vec<f64> = self.diagonal.iter().zip(&self.beside).map(pivot).collect();
        let mut vector: Vec<f64> = (0..size)
            .map(|index| ((index + 1) as f64 * (0.618 + 0.137 * others.len() as f64)).fract() - 0.45)
            .collect();
        for _ in 0..3 {
            (1..size).for_each(|index| vector[index] -= self.beside[index] / pivots[index - 1] * vector[index - 1]);
            for index in (0..size).rev() {
                vector[index] = (vector[index]
                    - vector.get(index + 1).map_or(0.0, |next| self.beside[index + 1] * next))
                    / pivots[index];
            }
            for other in others {
                let shared = dot(&vector, other);
                add(&mut vector, -shared, other);
            }
            let length = dot(&vector, &vector).sqrt().max(1e-150);
            vector.iter_mut().for_each(|own| *own /= length);
        }
        vector
    }

    fn reflect_back(&self, vector: &mut [f64]) {
        for (index, row) in self.rows.chunks(vector.len()).enumerate() {
            add(vector, -dot(&row[..index], vector), &row[..index]);
        }
    }
}

/// The eigenvalues and eigenvectors of `part w = value whole w` at these places from the lowest, with `w' whole w = 1`.
/// Both are positive definite, and so is `whole - part`.
pub(super) fn at_places(part: &Matrix, whole: &Matrix, places: &[usize]) -> Vec<(f64, Vec<f64>)> {
    let factor = Factor::of(whole);
    let (reduced, mut vectors) = (Tridiagonal::of(factor.whiten(part), part.nrows()), Vec::new());
    let values = reduced.values(places);
    values.iter().for_each(|&value| vectors.push(reduced.vector(value, &vectors)));
    for vector in &mut vectors {
        reduced.reflect_back(vector);
        factor.unwhiten(vector);
    }
    values.into_iter().zip(vectors).collect()
}
