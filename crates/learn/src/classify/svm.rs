//! Support vector machines for any number of classes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Labels, smo};
use crate::{Rows, Training, rows::dot};

/// Each `gamma` is in units of one over the features' number and variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kernel {
    Linear,
    /// `(gamma x.y + 1)^degree`
    Polynomial {
        gamma: f32,
        degree: u8,
    },
    Rbf {
        gamma: f32,
    },
    /// `tanh(gamma x.y)`
    Sigmoid {
        gamma: f32,
    },
}

impl Kernel {
    /// From two rows' product and the sum of their squared lengths.
    #[inline]
    fn at(self, unit: f32, product: f32, squares: f32) -> f32 {
        match self {
            Self::Linear => product,
            Self::Polynomial { gamma, degree } => (0..degree).map(|_| gamma * unit * product + 1.0).product(),
            // The floor keeps out subnormal numbers, which are very slow.
            Self::Rbf { gamma } => libm::expf((gamma * unit * (2.0 * product - squares)).clamp(-60.0, 0.0)),
            Self::Sigmoid { gamma } => libm::tanhf(gamma * unit * product),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Machine {
    kernel: Kernel,
    unit: f32,
    pub vectors: Rows,
    duels: Vec<Duel>,
    pub was_cut_short: bool,
}

/// Its value is positive for the first class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Duel {
    classes: [usize; 2],
    /// A support vector and its weight.
    terms: Vec<(usize, f64)>,
    bias: f64,
}

impl Machine {
    pub fn fit(training: &Training, labels: Labels, kernel: Kernel, c: f64) -> Self {
        let (rows, count, products) = (&training.rows, training.rows.count(), training.products());
        let squares: Vec<f32> = rows.iter().map(|row| dot(row, row)).collect();
        let mean =
            rows.iter().map(|row| f64::from(row.iter().sum::<f32>())).sum::<f64>() / (count * rows.width()) as f64;
        let spread = squares.iter().map(|&square| f64::from(square)).sum::<f64>() / count as f64
            - rows.width() as f64 * mean * mean;
        let unit = if spread > 1e-30 { (1.0 / spread) as f32 } else { 1.0 };
        let between = |a: usize, b: usize| {
            let product = products.map_or_else(|| dot(rows.row(a), rows.row(b)), |products| products[a * count + b]);
            kernel.at(unit, product, squares[a] + squares[b])
        };
        let (mut supports, mut places, mut duels, mut was_cut_short) = (Vec::new(), BTreeMap::new(), Vec::new(), false);
        for classes in (0..labels.classes).flat_map(|a| (a + 1..labels.classes).map(move |b| [a, b])) {
            let members: Vec<usize> = (0..count).filter(|&row| classes.contains(&labels.of_rows[row])).collect();
            let signs: Vec<f64> =
                members.iter().map(|&row| if labels.of_rows[row] == classes[0] { 1.0 } else { -1.0 }).collect();
            let diagonal: Vec<f32> = members.iter().map(|&row| between(row, row)).collect();
            let solution =
                smo::solve(&signs, &diagonal, c, |own| members.iter().map(|&row| between(members[own], row)).collect());
            let mut place = |row: usize| {
                *places.entry(row).or_insert_with(|| {
                    supports.push(row);
                    supports.len() - 1
                })
            };
            let used = members.iter().zip(solution.weights).filter(|(_, weight)| *weight != 0.0);
            duels.push(Duel {
                classes,
                terms: used.map(|(&row, weight)| (place(row), weight)).collect(),
                bias: solution.bias,
            });
            was_cut_short |= solution.was_cut_short;
        }
        Self { kernel, unit, vectors: rows.select(&supports), duels, was_cut_short }
    }

    /// For two classes, the decision value. For more, the duels won, with the margins to break a tie.
    pub fn scores(&self, row: &[f32], classes: usize) -> Vec<f64> {
        let (own, needs_lengths) = (dot(row, row), matches!(self.kernel, Kernel::Rbf { .. }));
        let against = |vector: &[f32]| {
            self.kernel.at(self.unit, dot(row, vector), if needs_lengths { own + dot(vector, vector) } else { 0.0 })
        };
        let likeness: Vec<f32> = self.vectors.iter().map(against).collect();
        let (mut wins, mut margins) = (vec![0.0; classes], vec![0.0; classes]);
        for Duel { classes, terms, bias } in &self.duels {
            let value = bias + terms.iter().map(|&(vector, weight)| weight * f64::from(likeness[vector])).sum::<f64>();
            wins[classes[usize::from(value < 0.0)]] += 1.0;
            margins[classes[0]] += value;
            margins[classes[1]] -= value;
        }
        let ranked = |(wins, margin): (f64, &f64)| wins + margin / (3.0 * (margin.abs() + 1.0));
        if classes == 2 { margins } else { wins.into_iter().zip(&margins).map(ranked).collect() }
    }

    pub fn suits(&self, width: usize, classes: usize) -> bool {
        let is_sound = |duel: &Duel| {
            duel.classes.iter().all(|&class| class < classes)
                && duel.terms.iter().all(|term| term.0 < self.vectors.count())
        };
        self.vectors.width() == width && self.duels.iter().all(is_sound)
    }
}
