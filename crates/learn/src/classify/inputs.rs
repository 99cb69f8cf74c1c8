//! What a network is given in place of the rows themselves. Each is one linear layer.

use nalgebra::DMatrix;

use super::{Labels, Layer, stepwise};
use crate::{Preparation, Rows};

const P_TO_ENTER: f64 = 0.05;
const MOST_SWEEPS: usize = 50;

/// All are standardised. Components are those of the correlation matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Inputs {
    All,
    /// The components whose eigenvalue is above 1.
    Kaiser {
        varimax: bool,
    },
    /// The fewest components that hold 95 % of the variance.
    MostVariance {
        varimax: bool,
    },
    /// The columns that stepwise discriminant analysis chooses.
    Stepwise,
}

pub(super) fn standardised(rows: &Rows, columns: &[usize]) -> Layer {
    let (prepared, width) = (Preparation { scale: true, components: None }.fit(rows), rows.width());
    let mut layer = Layer { weights: vec![0.0; columns.len() * width], biases: Vec::new() };
    for (output, &column) in columns.iter().enumerate() {
        let scale = f64::from(prepared.spreads[column]).recip();
        layer.weights[output * width + column] = scale;
        layer.biases.push(-scale * f64::from(prepared.means[column]));
    }
    layer
}

/// The rotation that makes each column of `loadings` as uneven as it can be, by Kaiser's turning of pairs, with each row
/// brought to length 1.
fn varimax(mut loadings: DMatrix<f64>) -> DMatrix<f64> {
    loadings.row_iter_mut().for_each(|mut row| row /= row.norm().max(1e-12));
    let (count, factors) = (loadings.nrows() as f64, loadings.ncols());
    let mut rotation = DMatrix::identity(factors, factors);
    for _ in 0..MOST_SWEEPS {
        let mut largest: f64 = 0.0;
        for (first, second) in (0..factors).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let [a, b, c, d] = loadings.row_iter().fold([0.0; 4], |[a, b, c, d], row| {
                let (u, v) = (row[first] * row[first] - row[second] * row[second], 2.0 * row[first] * row[second]);
                [a + u, b + v, c + u * u - v * v, d + 2.0 * u * v]
            });
            let angle = libm::atan2(d - 2.0 * a * b / count, c - (a * a - b * b) / count) / 4.0;
            let (sin, cos) = libm::sincos(angle);
            for mut row in loadings.row_iter_mut().chain(rotation.row_iter_mut()) {
                (row[first], row[second]) =
                    (cos * row[first] + sin * row[second], cos * row[second] - sin * row[first]);
            }
            largest = largest.max(angle.abs());
        }
        if largest < 1e-6 {
            break;
        }
    }
    rotation
}

/// `kept` says how many, given the eigenvalues from the largest down.
fn components(rows: &Rows, is_rotated: bool, kept: impl Fn(&[f64]) -> usize) -> Layer {
    let prepared = Preparation { scale: true, components: Some(usize::MAX) }.fit(rows);
    let scores = prepared.apply_all(rows).matrix();
    let eigenvalues: Vec<f64> =
        scores.row_iter().map(|own| (own.norm_squared() / rows.count() as f64).max(1e-12)).collect();
    let (count, axes) =
        (kept(&eigenvalues).clamp(1, eigenvalues.len()), prepared.axes.clone().unwrap_or_default().matrix());
    let scaled = |scale: fn(f64) -> f64| {
        DMatrix::from_fn(rows.width(), count, |row, column| axes[(row, column)] * scale(eigenvalues[column]))
    };
    let rotation = if is_rotated { varimax(scaled(f64::sqrt)) } else { DMatrix::identity(count, count) };
    let mut weights = scaled(|eigenvalue| eigenvalue.sqrt().recip()).transpose().tr_mul(&rotation);
    weights.row_iter_mut().zip(&prepared.spreads).for_each(|(mut row, &spread)| row /= f64::from(spread));
    let bias = |column: usize| {
        -weights.column(column).iter().zip(&prepared.means).map(|(weight, &mean)| weight * f64::from(mean)).sum::<f64>()
    };
    Layer { biases: (0..count).map(bias).collect(), weights: weights.as_slice().into() }
}

impl Inputs {
    pub(super) fn layer(self, rows: &Rows, labels: Labels) -> Layer {
        match self {
            Self::All => standardised(rows, &Vec::from_iter(0..rows.width())),
            Self::Stepwise => standardised(rows, &stepwise::choose(rows, labels, P_TO_ENTER)),
            Self::Kaiser { varimax } => {
                components(rows, varimax, |eigenvalues| eigenvalues.partition_point(|&value| value > 1.0))
            }
            Self::MostVariance { varimax } => components(rows, varimax, |eigenvalues| {
                let wanted = 0.95 * eigenvalues.iter().sum::<f64>();
                (1..eigenvalues.len())
                    .find(|&count| eigenvalues[..count].iter().sum::<f64>() >= wanted)
                    .unwrap_or(eigenvalues.len())
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn varimax_turns_a_simple_structure_back() {
        let simple = DMatrix::from_row_slice(5, 2, &[0.9, 0.0, 0.7, 0.0, 0.5, 0.0, 0.0, 0.8, 0.0, 0.6]);
        let (sin, cos) = 0.5_f64.sin_cos();
        let turned = &simple * DMatrix::from_row_slice(2, 2, &[cos, sin, -sin, cos]);
        assert!((&turned * varimax(turned.clone()) - simple).amax() < 1e-6);
    }

    #[test]
    fn components_are_counted_by_either_rule_and_stay_uncorrelated_when_rotated() {
        let mut random = Random::new(1);
        // Two causes with three columns each: eigenvalues of 2.6 twice and 0.2 four times, which sum to 93 % at four.
        let row = |_| {
            let causes = [random.normal(), random.normal()];
            std::array::from_fn::<f32, 6, _>(|column| {
                (column + 1) as f32 * (causes[column / 3] + 0.5 * random.normal()) + 7.0
            })
        };
        let (rows, labels): (Rows, _) = ((0..4000).map(row).collect(), Labels { of_rows: &[], classes: 2 });
        for (inputs, count) in [
            (Inputs::Kaiser { varimax: true }, 2),
            (Inputs::MostVariance { varimax: false }, 5),
            (Inputs::MostVariance { varimax: true }, 5),
        ] {
            let scores = inputs.layer(&rows, labels).apply_all(&rows).matrix();
            assert!(
                (&scores * scores.transpose() / 4000.0 - DMatrix::identity(count, count)).amax() < 1e-3,
                "{inputs:?}"
            );
        }
        let weights = Inputs::Kaiser { varimax: true }.layer(&rows, labels).weights;
        assert_eq!(
            weights.iter().zip((1..=6).cycle()).filter(|&(weight, size)| weight.abs() * f64::from(size) > 0.03).count(),
            6
        );
    }
}
