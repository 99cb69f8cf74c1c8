//! Common spatial patterns, plain and regularised.

use super::{
    Matrix, Spread,
    eigen::{self, Factor},
    spread::shrunk,
};

/// It goes into both classes alike, so that a direction with no signal, as a flat channel or an average reference
/// leaves, has the eigenvalue 0.5, and so is seldom at an end.
const LEAST_SHRINKAGE: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Variant {
    Plain,
    Ccsp1,
    Ccsp2,
    Glrcsp,
    DlcspAuto,
    DlcspCv,
    DlcspCvd,
    Srcsp,
    Wtrcsp,
}

/// A variant with its parameters. With all of them zero, it is plain CSP.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Regular {
    pub variant: Variant,
    /// Zeta: the share of other people's covariances.
    pub borrowed: f64,
    /// Phi, for each class. DLCSPauto multiplies Ledoit and Wolf's by it.
    pub loading: [f64; 2],
    /// Alpha.
    pub penalty: f64,
    /// Of SRCSP, on the unit sphere.
    pub radius: f64,
}

/// Another person, with the same channels and classes.
#[derive(Clone, Debug)]
pub struct Peer {
    /// For each class, the mean covariance and the number of trials.
    classes: [(Matrix, f64); 2],
    /// For each row, the mean size of its weight in their own filters.
    usefulness: Vec<f64>,
}

/// Filters come in pairs, the best first: one whose variance is greatest for the first class, and one for the second.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Csp {
    pub filters: Vec<Vec<f64>>,
}

impl Variant {
    pub fn borrows(self) -> bool {
        matches!(self, Self::Ccsp1 | Self::Ccsp2 | Self::Glrcsp | Self::Wtrcsp)
    }

    /// The thesis's ranges. Where two parameters are searched together, each has fewer steps.
    pub fn grid(self) -> Vec<Regular> {
        let (zero, shares) = (Regular::zero(self), || (0..10).map(|step| f64::from(step) / 100.0));
        let two = || shares().step_by(3).flat_map(move |a| shares().step_by(3).map(move |b| [a, b]));
        let penalties = || std::iter::successors(Some(1e-10), |own| Some(own * 10.0)).take(10);
        match self {
            Self::Plain => vec![zero],
            Self::Ccsp1 | Self::Ccsp2 => shares().map(|borrowed| Regular { borrowed, ..zero }).collect(),
            Self::Glrcsp => two().map(|[borrowed, own]| Regular { borrowed, loading: [own; 2], ..zero }).collect(),
            Self::DlcspAuto => vec![Regular { loading: [1.0; 2], ..zero }],
            Self::DlcspCv => shares().map(|own| Regular { loading: [own; 2], ..zero }).collect(),
            Self::DlcspCvd => two().map(|loading| Regular { loading, ..zero }).collect(),
            Self::Srcsp => penalties()
                .skip(1)
                .step_by(2)
                .flat_map(|penalty| [0.3, 0.8].map(|radius| Regular { penalty, radius, ..zero }))
                .collect(),
            Self::Wtrcsp => penalties().map(|penalty| Regular { penalty, ..zero }).collect(),
        }
    }
}

impl Peer {
    /// Each class has a trial or more.
    pub fn new(classes: [&[&Spread]; 2]) -> Self {
        let filters = Csp::plain(classes, 3).filters;
        let size = |row: usize| {
            filters.iter().map(|own| own[row].abs() / eigen::dot(own, own).sqrt().max(1e-150)).sum::<f64>()
        };
        let usefulness = (0..classes[0][0].matrix.nrows()).map(|row| size(row) / filters.len().max(1) as f64).collect();
        Self { classes: classes.map(|own| (Spread::mean(own), own.len() as f64)), usefulness }
    }
}

fn ledoit_wolf(trials: &[&Spread], mean: &Matrix) -> f64 {
    let fourth = trials.iter().map(|own| own.fourth).sum::<f64>() / trials.len() as f64;
    let noise = (fourth - mean.norm_squared()) / trials.iter().map(|own| own.columns as f64).sum::<f64>();
    let distance = mean.norm_squared() - mean.trace().powi(2) / mean.nrows() as f64;
    if distance > 0.0 { (noise / distance).clamp(0.0, 1.0) } else { 0.0 }
}

/// The reciprocal of each other's Kullback-Leibler divergence from `own`.
fn nearness<'a>(own: &Matrix, others: impl Iterator<Item = &'a Matrix>) -> Vec<f64> {
    let (factor, size) = (Factor::of(&shrunk(own, LEAST_SHRINKAGE)), own.nrows());
    let of = |other: &Matrix| {
        let other = shrunk(other, LEAST_SHRINKAGE);
        let trace: f64 = factor.whiten(&other).iter().step_by(size + 1).sum();
        2.0 / (factor.log_determinant() - Factor::of(&other).log_determinant() + trace - size as f64).max(1e-9)
    };
    others.map(of).collect()
}

impl Regular {
    pub fn zero(variant: Variant) -> Self {
        Self { variant, borrowed: 0.0, loading: [0.0; 2], penalty: 0.0, radius: 1.0 }
    }

    fn covariance(self, class: usize, trials: &[&Spread], peers: &[Peer]) -> Matrix {
        let (own, count, zeta) = (Spread::mean(trials), trials.len() as f64, self.borrowed);
        let others = || peers.iter().map(|peer| &peer.classes[class]);
        let loading =
            self.loading[class] * if self.variant == Variant::DlcspAuto { ledoit_wolf(trials, &own) } else { 1.0 };
        let theirs: f64 = others().map(|other| other.1).sum();
        let (weight, weights): (f64, Vec<f64>) = match self.variant {
            _ if zeta == 0.0 || peers.is_empty() => (1.0, Vec::new()),
            Variant::Ccsp2 => {
                let nearness = nearness(&own, others().map(|other| &other.0));
                (1.0 - zeta, nearness.iter().map(|own| zeta * own / nearness.iter().sum::<f64>()).collect())
            }
            _ => {
                let total =
                    if self.variant == Variant::Ccsp1 { count + theirs } else { (1.0 - zeta) * count + zeta * theirs };
                ((1.0 - zeta) * count / total, others().map(|other| zeta * other.1 / total).collect())
            }
        };
        let blend = others().zip(weights).fold(own * weight, |sum, (other, weight)| sum + &other.0 * weight);
        shrunk(&blend, loading.max(LEAST_SHRINKAGE))
    }

    /// Alpha times K. A lag's rows are neighbours only of each other.
    fn penalties(self, size: usize, peers: &[Peer], positions: &[[f32; 3]]) -> Option<Matrix> {
        let count = positions.len();
        let kinship = |a: usize, b: usize| {
            let distance: f32 =
                positions[a % count].iter().zip(positions[b % count]).map(|(a, b)| (a - b) * (a - b)).sum();
            if a / count == b / count { libm::exp(-f64::from(distance) / (self.radius * self.radius)) } else { 0.0 }
        };
        let usefulness = |row: usize| peers.iter().map(|peer| peer.usefulness[row]).sum::<f64>() / peers.len() as f64;
        let matrix = match self.variant {
            _ if self.penalty == 0.0 => return None,
            Variant::Srcsp if count > 0 => {
                let kinships = Matrix::from_fn(size, size, kinship);
                Matrix::from_diagonal(&kinships.column_sum()) - kinships
            }
            Variant::Wtrcsp if !peers.is_empty() => {
                Matrix::from_fn(size, size, |a, b| if a == b { 1.0 / usefulness(a).max(1e-9) } else { 0.0 })
            }
            _ => return None,
        };
        Some(matrix * self.penalty)
    }
}

/// In pairs. A direction whose variance is all shrinkage is passed over, as long as there are others.
fn at_ends(part: &Matrix, whole: &Matrix, pairs: usize) -> Vec<(f64, Vec<f64>)> {
    let size = part.nrows();
    let places = |count: usize| (0..pairs).flat_map(move |pair| [count - 1 - pair, pair]);
    let has_signal = |own: &(f64, Vec<f64>)| 2.0 * LEAST_SHRINKAGE * eigen::dot(&own.1, &own.1) < 0.99 * size as f64;
    let found = eigen::at_places(part, whole, &Vec::from_iter(places(size)));
    if found.iter().all(has_signal) {
        return found;
    }
    let live: Vec<_> = eigen::at_places(part, whole, &Vec::from_iter(0..size)).into_iter().filter(has_signal).collect();
    if live.len() < 2 * pairs { found } else { places(live.len()).map(|place| live[place].clone()).collect() }
}

impl Csp {
    pub fn plain(classes: [&[&Spread]; 2], pairs: usize) -> Self {
        Self::fit(classes, pairs, Regular::zero(Variant::Plain), &[], &[])
    }

    /// Each class has a trial or more. `positions` are the channels'. With few rows there are fewer pairs.
    pub fn fit(
        classes: [&[&Spread]; 2],
        pairs: usize,
        regular: Regular,
        peers: &[Peer],
        positions: &[[f32; 3]],
    ) -> Self {
        let [a, b] = [0, 1].map(|class| regular.covariance(class, classes[class], peers));
        let (size, both) = (a.nrows(), &a + &b);
        let pairs = pairs.min(size / 2);
        let found = match regular.penalties(size, peers, positions) {
            None => at_ends(&a, &both, pairs),
            Some(penalties) => {
                let (whole, highest) = (both + penalties, Vec::from_iter((size - pairs..size).rev()));
                let [first, second] = [a, b].map(|own| eigen::at_places(&own, &whole, &highest));
                first.into_iter().zip(second).flat_map(<[_; 2]>::from).collect()
            }
        };
        Self { filters: found.into_iter().map(|own| own.1).collect() }
    }

    /// All of plain CSP's, from the highest: the first class's share of each filter's variance.
    pub fn eigenvalues(classes: [&[&Spread]; 2]) -> Vec<f64> {
        let [a, b] = classes.map(|own| shrunk(&Spread::mean(own), LEAST_SHRINKAGE));
        eigen::at_places(&a, &(&a + b), &Vec::from_iter((0..a.nrows()).rev())).into_iter().map(|own| own.0).collect()
    }
}
