//! A few rows that stand for all of an epoch's, and their kernel matrix.

use wide::f32x8;

use super::Points;

const MOST_ROUNDS: usize = 10;
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kernel {
    Rbf { sigma: f32 },
    Polynomial { degree: u32, offset: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    /// The centroids of k-means.
    Means,
    /// The rows that are nearest those.
    Nearest,
    /// Rows of a high quadratic Renyi entropy, by swaps.
    Renyi,
}

impl Choice {
    /// Each with its name and its title.
    pub const ALL: [(Self, &str, &str); 3] = [
        (Self::Means, "means", "k-means"),
        (Self::Nearest, "nearest", "nearest rows"),
        (Self::Renyi, "renyi", "Renyi"),
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dictionary {
    pub rows: Vec<Vec<f32>>,
}

/// For what is not above zero, to within two parts in ten million.
#[inline]
fn exp(power: f32x8) -> f32x8 {
    const ROUNDER: f32 = 12_582_912.0;
    let power = power.fast_max(f32x8::splat(-60.0));
    let shifted = power * std::f32::consts::LOG2_E + ROUNDER;
    let whole = shifted - ROUNDER;
    let rest = power - whole * 0.693_359_4 + whole * 2.121_944_4e-4;
    let series = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]
        .iter()
        .fold(f32x8::splat(1.0 / 720.0), |sum, &term| sum * rest + term);
    series * f32x8::from_bits((shifted.to_bits() + 127) << 23)
}

impl Kernel {
    /// Of one row with eight others, whose values come column by column.
    #[inline]
    fn with_eight(self, row: &[f32], others: &[f32x8]) -> f32x8 {
        let pairs = others.iter().zip(row);
        match self {
            Self::Rbf { sigma } => exp(pairs
                .fold(f32x8::ZERO, |sum, (&other, &own)| sum + (other - own) * (other - own))
                * (-0.5 / (sigma * sigma))),
            Self::Polynomial { degree, offset } => {
                let base = pairs.fold(f32x8::ZERO, |sum, (&other, &own)| sum + other * own) + offset;
                (0..degree).fold(f32x8::ONE, |product, _| product * base)
            }
        }
    }
}

/// A dictionary's rows in eights, and its kernel matrix.
struct Table {
    kernel: Kernel,
    size: usize,
    /// By eight rows, then column.
    eights: Vec<f32x8>,
    /// Each row is padded with zeros to whole eights.
    matrix: Vec<f32>,
}

impl Table {
    fn new(rows: &[Vec<f32>], kernel: Kernel) -> Self {
        let (size, padded) = (rows.len(), rows.len().next_multiple_of(LANES));
        let mut table = Self {
            kernel,
            size,
            eights: vec![f32x8::ZERO; padded / LANES * rows[0].len()],
            matrix: vec![0.0; size * padded],
        };
        let mut values = vec![0.0; padded];
        for (slot, row) in rows.iter().enumerate() {
            table.against(row, slot, &mut values);
            table.put(row, slot, &values);
        }
        table
    }

    /// What the matrix would have in that slot's row, if `row` took the slot.
    #[inline]
    fn against(&self, row: &[f32], slot: usize, values: &mut [f32]) {
        let with_itself = match self.kernel {
            Kernel::Rbf { .. } => 1.0,
            Kernel::Polynomial { degree, offset } => {
                let base = row.iter().map(|own| own * own).sum::<f32>() + offset;
                (0..degree).fold(1.0, |product, _| product * base)
            }
        };
        for (eight, values) in values.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let own = self.kernel.with_eight(row, &self.eights[eight * row.len()..][..row.len()]);
            let places = f32x8::from_array([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + (eight * LANES) as f32;
            let own = places.simd_eq(slot as f32).select(f32x8::splat(with_itself), own);
            *values = (own & places.simd_lt(self.size as f32)).to_array();
        }
    }

    fn put(&mut self, row: &[f32], slot: usize, values: &[f32]) {
        self.eights[slot / LANES * row.len()..]
            .iter_mut()
            .zip(row)
            .for_each(|(eight, &own)| eight.as_mut_array()[slot % LANES] = own);
        self.matrix[slot * values.len()..][..values.len()].copy_from_slice(values);
        self.matrix.chunks_exact_mut(values.len()).zip(values).for_each(|(row, &value)| row[slot] = value);
    }
}

/// What a slot's row and column add to the matrix's sum.
#[inline]
fn share_of(values: &[f32], slot: usize) -> f32 {
    let sums = values
        .as_chunks::<LANES>()
        .0
        .iter()
        .fold([0.0; LANES], |sums, eight| std::array::from_fn(|lane| sums[lane] + eight[lane]));
    2.0 * sums.iter().sum::<f32>() - values[slot]
}

impl Dictionary {
    /// `size` is from 1 to the number of rows. Every way starts from evenly spaced rows, so an epoch always has the
    /// same dictionary.
    pub fn choose(points: &Points, size: usize, (choice, kernel): (Choice, Kernel), swaps: usize) -> Self {
        let mut chosen: Vec<usize> = (0..size).map(|slot| (2 * slot + 1) * points.count() / (2 * size)).collect();
        let of = |chosen: &[usize]| Self { rows: chosen.iter().map(|&index| points.row(index).collect()).collect() };
        match choice {
            Choice::Means => return of(&chosen).centred_on(points),
            Choice::Nearest => {
                let mut distances = vec![0.0; points.count()];
                for (centre, index) in of(&chosen).centred_on(points).rows.iter().zip(&mut chosen) {
                    points.distances(centre, &mut distances);
                    *index = (0..distances.len())
                        .fold(0, |best, row| if distances[row] < distances[best] { row } else { best });
                }
            }
            Choice::Renyi => swap(points, Table::new(&of(&chosen).rows, kernel), &mut chosen, swaps),
        }
        of(&chosen)
    }

    /// By Lloyd's algorithm. A centre that no row is nearest to stays where it is.
    fn centred_on(mut self, points: &Points) -> Self {
        let (mut distances, mut owners) = (vec![0.0; points.count()], vec![0_u32; points.count()]);
        for _ in 0..MOST_ROUNDS {
            let (before, mut least) = (self.clone(), vec![f32::MAX; points.count()]);
            for (slot, centre) in (0..).zip(&self.rows) {
                points.distances(centre, &mut distances);
                for ((least, owner), &distance) in least.iter_mut().zip(&mut owners).zip(&distances) {
                    let is_nearer = distance < *least;
                    (*least, *owner) =
                        (if is_nearer { distance } else { *least }, if is_nearer { slot } else { *owner });
                }
            }
            let mut counts = vec![0.0_f32; self.rows.len()];
            owners.iter().for_each(|&owner| counts[owner as usize] += 1.0);
            for (place, column) in points.columns.iter().enumerate() {
                let mut sums = vec![0.0; counts.len()];
                owners.iter().zip(*column).for_each(|(&owner, value)| sums[owner as usize] += value);
                for ((centre, sum), count) in
                    self.rows.iter_mut().zip(sums).zip(&counts).filter(|(_, count)| **count > 0.0)
                {
                    centre[place] = sum / count;
                }
            }
            if self == before {
                break;
            }
        }
        self
    }

    /// By each row's sum, so that like epochs have like matrices.
    pub fn in_order(mut self) -> Self {
        self.rows.sort_by(|a, b| a.iter().sum::<f32>().total_cmp(&b.iter().sum()));
        self
    }

    /// By rows.
    pub fn matrix(&self, kernel: Kernel) -> Vec<f32> {
        let Table { size, matrix, .. } = Table::new(&self.rows, kernel);
        matrix.chunks(size.next_multiple_of(LANES)).flat_map(|row| &row[..size]).copied().collect()
    }

    /// Quadratic Renyi entropy.
    pub fn entropy(&self, kernel: Kernel) -> f64 {
        let matrix = self.matrix(kernel);
        -libm::log((matrix.iter().map(|&value| f64::from(value)).sum::<f64>() / matrix.len() as f64).max(1e-300))
    }
}

/// A swap changes one row and column, so only those are summed. The draws are a linear congruential generator's, which
/// a reference can repeat.
fn swap(points: &Points, mut table: Table, chosen: &mut [usize], swaps: usize) {
    let (mut state, mut is_chosen) = (1_u32, vec![false; points.count()]);
    let mut below = |count: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((u64::from(state) * count as u64) >> 32) as usize
    };
    chosen.iter().for_each(|&index| is_chosen[index] = true);
    let (mut row, mut values) = (vec![0.0; points.columns.len()], vec![0.0; chosen.len().next_multiple_of(LANES)]);
    for _ in 0..swaps {
        let (index, slot) = (below(points.count()), below(chosen.len()));
        if is_chosen[index] {
            continue;
        }
        row.iter_mut().zip(points.row(index)).for_each(|(own, value)| *own = value);
        table.against(&row, slot, &mut values);
        if share_of(&values, slot) < share_of(&table.matrix[slot * values.len()..][..values.len()], slot) {
            table.put(&row, slot, &values);
            (is_chosen[chosen[slot]], is_chosen[index], chosen[slot]) = (false, true, index);
        }
    }
}
