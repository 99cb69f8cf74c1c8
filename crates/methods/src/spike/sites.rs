//! From what the leads show to the potential at each electrode, so that a field looks alike in any montage.

use nalgebra::DMatrix;
use recording::{Electrode, montage::Lead};

/// Scalp potentials are alike within about this many radians.
const SMOOTH_RADIANS: f32 = 0.7;
/// The share of an electrode's variance that is its own.
const OWN_SHARE: f32 = 0.12;
const LEAD_NOISE: f64 = 0.01;
/// With fewer, the median is no quiet level to count from.
pub(super) const FEWEST_FOR_A_FIELD: usize = 6;

/// An electrode, or a lead that names none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    pub name: String,
    pub electrode: Option<Electrode>,
}

/// In the order in which the leads first name them.
pub fn sites(leads: &[Lead]) -> Vec<Site> {
    let mut sites: Vec<Site> = Vec::new();
    for lead in leads {
        let on_scalp = || lead.electrodes.iter().filter(|electrode| !electrode.is_ear());
        if on_scalp().next().is_none() {
            sites.push(Site { name: lead.name.clone(), electrode: None });
        }
        for &electrode in on_scalp() {
            if sites.iter().all(|site| site.electrode != Some(electrode)) {
                sites.push(Site { name: electrode.to_string(), electrode: Some(electrode) });
            }
        }
    }
    sites
}

/// The smoothest field that gives the leads their values: a Gaussian process, observed through differences. It
/// bridges bipolar chains that never meet.
pub(super) struct Scalp {
    pub positions: Vec<Option<[f32; 3]>>,
    /// For each lead, the site that it adds and the one that it subtracts.
    pub ends: Vec<[Option<usize>; 2]>,
    /// For each site, a weight for each lead.
    pub weights: Vec<Vec<f32>>,
    /// The inverse of the leads' covariance, row by row.
    precision: Vec<Vec<f32>>,
}

impl Scalp {
    pub fn new(leads: &[Lead]) -> Self {
        let sites = sites(leads);
        let mut unnamed = (0..sites.len()).filter(|&site| sites[site].electrode.is_none());
        let ends_of = |lead: &Lead| {
            let site = |end: usize| {
                sites.iter().position(|site| site.electrode.is_some_and(|own| lead.electrodes.get(end) == Some(&own)))
            };
            Some([site(0), site(1)]).filter(|ends| *ends != [None; 2]).unwrap_or_else(|| [unnamed.next(), None])
        };
        let ends: Vec<[Option<usize>; 2]> = leads.iter().map(ends_of).collect();
        let positions: Vec<_> = sites.iter().map(|site| site.electrode.map(Electrode::position)).collect();
        // The last node is the reference of the leads that name one electrode.
        let reference = sites.len();
        let prior = DMatrix::from_fn(reference + 1, reference + 1, |a, b| {
            let [first, second] = [a, b].map(|node| positions.get(node).copied().flatten());
            f64::from(match first.zip(second) {
                _ if a == b => {
                    if a == reference {
                        0.3
                    } else {
                        1.0
                    }
                }
                Some((first, second)) => {
                    (1.0 - OWN_SHARE) * libm::expf((dsp::dot(&first, &second) - 1.0) / SMOOTH_RADIANS.powi(2))
                }
                None => 0.0,
            })
        });
        let incidence = DMatrix::from_fn(leads.len(), reference + 1, |lead, node| {
            let [added, subtracted] = ends[lead].map(|end| f64::from(end.unwrap_or(reference) == node));
            added - subtracted
        });
        let identity = DMatrix::identity(leads.len(), leads.len());
        let covariance = &incidence * &prior * incidence.transpose() + &identity * LEAD_NOISE;
        let precision = covariance.cholesky().map_or(identity, |factors| factors.inverse());
        let rows = |matrix: &DMatrix<f64>, count: usize| -> Vec<Vec<f32>> {
            matrix.row_iter().take(count).map(|row| row.iter().map(|&value| value as f32).collect()).collect()
        };
        let weights = rows(&(prior * incidence.transpose() * &precision), reference);
        Self { positions, ends, weights, precision: rows(&precision, leads.len()) }
    }

    pub fn placed(&self) -> usize {
        self.positions.iter().flatten().count()
    }

    /// At each site, counted from the median where there are enough of them.
    pub fn potentials(&self, leads: &[f32]) -> Vec<f32> {
        let mut potentials: Vec<f32> = self.weights.iter().map(|weights| dsp::dot(weights, leads)).collect();
        if self.placed() >= FEWEST_FOR_A_FIELD {
            let median = dsp::quantile(&mut potentials.clone(), 0.5).unwrap_or(0.0);
            potentials.iter_mut().for_each(|potential| *potential -= median);
        }
        potentials
    }

    /// High for a field that changes abruptly from one electrode to the next. It does not depend on the size.
    pub fn roughness(&self, leads: &[f32]) -> f32 {
        let weighted: Vec<f32> = self.precision.iter().map(|row| dsp::dot(row, leads)).collect();
        dsp::dot(&weighted, leads) / dsp::dot(leads, leads).max(f32::MIN_POSITIVE)
    }

    /// Nearest first. Empty for a site that has no place.
    pub fn around(&self, site: usize) -> Vec<usize> {
        let closeness = |other: usize| Some((other, dsp::dot(&self.positions[site]?, &self.positions[other]?)));
        let mut others: Vec<_> =
            (0..self.positions.len()).filter(|&other| other != site).filter_map(closeness).collect();
        others.sort_by(|a, b| b.1.total_cmp(&a.1));
        others.into_iter().take_while(|(_, cosine)| *cosine > 0.6).map(|(other, _)| other).collect()
    }
}

/// Discharges are negative on the scalp, so a positive site is the focus only if it is far the larger.
pub(super) fn focus(potentials: &[f32]) -> usize {
    let claims: Vec<f32> = potentials.iter().map(|&potential| (-1.7 * potential).max(potential)).collect();
    learn::best(&claims)
}
