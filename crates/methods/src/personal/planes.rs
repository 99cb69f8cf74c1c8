//! A linear Gaussian classifier of the seizures against each of several kinds of other signal.
//!
//! Sleep, waking and chewing lie far apart, and one mean for them all would let the largest pass for a seizure. So the
//! background is clustered, and each rejected finding is a kind of its own. A seizure must beat every kind.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::{Error, bands::BANDS};
use crate::kernel::{Choice, Dictionary, Kernel, Points};

const SHRINKAGE: f64 = 0.5;
const MOST_KINDS: usize = 8;
const EPOCHS_FOR_A_KIND: usize = 100;
/// Of the background, which is thinned evenly.
const MOST_EPOCHS: usize = 4000;
/// The log-odds at the seizures' mean.
const STEEPNESS: f32 = 4.0;

pub(super) type Group<'a> = Vec<&'a [f32]>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Planes {
    /// Of the background. It stands in for a flat lead.
    centre: Vec<f32>,

    /// For each kind, weights of what is left after the centre, and a bias. They give 1 at the seizures' mean, and -1 at the kind's.
    planes: Vec<(Vec<f32>, f32)>,
}

fn mean_of<'a>(rows: impl Iterator<Item = &'a [f32]>, width: usize, value: impl Fn(usize, f32) -> f32) -> Vec<f32> {
    let mut sums = vec![[0.0_f64; 2]; width];
    for row in rows {
        for (place, (sums, &own)) in sums.iter_mut().zip(row).enumerate().filter(|(_, (_, own))| !own.is_nan()) {
            *sums = [sums[0] + f64::from(value(place, own)), sums[1] + 1.0];
        }
    }
    sums.into_iter().map(|[sum, count]| (sum / count.max(1.0)) as f32).collect()
}

fn centred(row: &[f32], centre: &[f32]) -> Vec<f32> {
    row.iter().zip(centre).map(|(own, centre)| if own.is_nan() { 0.0 } else { own - centre }).collect()
}

fn columns(rows: &[Vec<f32>]) -> Vec<Vec<f32>> {
    (0..rows[0].len()).map(|place| rows.iter().map(|row| row[place]).collect()).collect()
}

fn kinds(rows: Vec<Vec<f32>>) -> Vec<Vec<Vec<f32>>> {
    let count = (rows.len() / EPOCHS_FOR_A_KIND).clamp(1, MOST_KINDS);
    let centres =
        Dictionary::choose(&Points::across(&columns(&rows)), count, (Choice::Means, Kernel::Rbf { sigma: 1.0 }), 0)
            .rows;
    let mut kinds = vec![Vec::new(); count];
    for row in rows {
        let nearness = |centre: &Vec<f32>| 2.0 * dsp::dot(centre, &row) - dsp::dot(centre, centre);
        kinds[learn::best(&centres.iter().map(nearness).collect::<Vec<_>>())].push(row);
    }
    kinds
}

impl Planes {
    pub fn fit(seizure: &Group, background: &Group, rejected: &[Group]) -> Result<Self, Error> {
        if seizure.len() < 2 {
            return Err(Error::NoSeizure);
        } else if background.len() + rejected.iter().map(Vec::len).sum::<usize>() < 5 {
            return Err(Error::NoBackground);
        }
        let background: Group =
            background.iter().copied().step_by(background.len().div_ceil(MOST_EPOCHS).max(1)).collect();
        let (width, others) = (seizure[0].len(), || background.iter().chain(rejected.iter().flatten()).copied());
        let centre = mean_of(others(), width, |_, own| own);
        let variances =
            mean_of(others().chain(seizure.iter().copied()), width, |place, own| (own - centre[place]).powi(2));
        let spreads: Vec<f32> = variances.into_iter().map(|variance| variance.sqrt().max(0.1)).collect();
        let scaled = |group: &Group| -> Vec<Vec<f32>> {
            group
                .iter()
                .map(|row| centred(row, &centre).iter().zip(&spreads).map(|(own, spread)| own / spread).collect())
                .collect()
        };
        let mut groups = vec![scaled(seizure)];
        groups.extend(if background.is_empty() { Vec::new() } else { kinds(scaled(&background)) });
        groups.extend(rejected.iter().map(scaled));
        groups.retain(|group| !group.is_empty());

        let means: Vec<Vec<f32>> =
            groups.iter().map(|group| mean_of(group.iter().map(Vec::as_slice), width, |_, own| own)).collect();
        let within: Vec<Vec<f32>> =
            groups.iter().zip(&means).flat_map(|(group, mean)| group.iter().map(|row| centred(row, mean))).collect();
        let (count, within) = (within.len() as f64, columns(&within));
        let variance =
            (within.iter().map(|own| f64::from(dsp::dot(own, own))).sum::<f64>() / count / width as f64).max(1e-3);
        let lower = |a: usize, b: usize| {
            if b > a {
                0.0
            } else {
                (1.0 - SHRINKAGE) * f64::from(dsp::dot(&within[a], &within[b])) / count
                    + SHRINKAGE * variance * f64::from(a == b)
            }
        };
        let factors = DMatrix::from_fn(width, width, lower).cholesky().ok_or(Error::NoDifference)?;
        let vector = |mean: &Vec<f32>| DVector::from_iterator(width, mean.iter().map(|&own| f64::from(own)));
        let plane = |mean: &Vec<f32>| {
            let (step, middle) = (vector(&means[0]) - vector(mean), (vector(&means[0]) + vector(mean)) / 2.0);
            let weights = factors.solve(&step);
            let weights = &weights * (2.0 / Some(weights.dot(&step)).filter(|&distance| distance > 1e-6)?);
            Some((
                weights.iter().zip(&spreads).map(|(&weight, spread)| weight as f32 / spread).collect(),
                -weights.dot(&middle) as f32,
            ))
        };
        let planes = means[1..].iter().map(plane).collect::<Option<_>>().ok_or(Error::NoDifference)?;
        Ok(Self { centre, planes })
    }

    pub fn suits(&self, leads: usize) -> bool {
        let mut all = self.planes.iter().map(|plane| &plane.0).chain([&self.centre]);
        !self.planes.is_empty() && all.all(|own| own.len() == leads * BANDS)
    }

    /// From 0 to 1. NaN if every lead is flat.
    pub fn score(&self, row: &[f32]) -> f32 {
        let own = centred(row, &self.centre);
        let least = self.planes.iter().map(|(weights, bias)| dsp::dot(weights, &own) + bias).fold(f32::MAX, f32::min);
        if row.iter().all(|own| own.is_nan()) { f32::NAN } else { 1.0 / (1.0 + libm::expf(-STEEPNESS * least)) }
    }
}
