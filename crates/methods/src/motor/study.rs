//! One person's trials, measured once, and what a method learns from any of them.

use learn::{Classifier, Labels, Random, Rows, Training, split};
use serde::{Deserialize, Serialize};

use super::{Csp, Matrix, Method, Peer, Regular, Spread, Tangent, Variant, View};

const PAIRS: usize = 3;
const MOST_PAIRS: usize = 6;
const INNER_FOLDS: usize = 3;
/// Of a filter bank: the pairs of each band, and how many of all those are kept.
const BANK_PAIRS: [usize; 2] = [2, 3];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Extractor {
    /// Each with its band.
    Filters(Vec<(usize, Vec<f64>)>),
    Tangent(Tangent),
}

/// What turns a trial into features. Part of a decoder's file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    /// Those that it parts; empty for all.
    pub(super) classes: Vec<usize>,
    pub view: View,
    extractor: Extractor,
}

impl Stage {
    /// From one for each of its view's bands.
    pub fn features(&self, spreads: &[Spread]) -> Vec<f32> {
        match &self.extractor {
            Extractor::Filters(filters) => {
                filters.iter().map(|(band, filter)| spreads[*band].log_variance(filter)).collect()
            }
            Extractor::Tangent(tangent) => tangent.vector(&spreads[0]),
        }
    }

    /// Each with its band. A tangent space has none.
    pub fn filters(&self) -> &[(usize, Vec<f64>)] {
        if let Extractor::Filters(filters) = &self.extractor { filters } else { &[] }
    }

    /// The number of its features, if one that was read from a file can be run.
    pub(super) fn width(&self, channels: usize, rate: f64) -> Option<usize> {
        let rows = channels * (Some(self.view.lags).filter(|_| self.view.is_sound(rate))? + 1);
        match &self.extractor {
            Extractor::Filters(all) => {
                all.iter().all(|own| own.0 < self.view.bands_hz.len() && own.1.len() == rows).then_some(all.len())
            }
            Extractor::Tangent(tangent) => tangent.suits(rows).then_some(rows * (rows + 1) / 2),
        }
    }
}

pub struct Study {
    method: Method,
    views: Vec<View>,
    /// By view, trial and band.
    spreads: Vec<Vec<Vec<Spread>>>,
    /// For a tangent space, of each trial.
    logarithms: Vec<Matrix>,
    pub(super) labels: Vec<usize>,
    pub(super) classes: usize,
    /// For each of [`Self::duels`].
    peers: Vec<Vec<Peer>>,
    /// Of the channels, for SRCSP.
    pub positions: Vec<[f32; 3]>,
}

/// How well the best of a pair's two features parts the classes, by Fisher's ratio.
fn merit(filters: &[(usize, Vec<f64>)], sides: &[Vec<&Vec<Spread>>; 2]) -> f64 {
    let of = |(band, filter): &(usize, Vec<f64>)| {
        let [a, b] = sides.each_ref().map(|side| {
            dsp::Moments::of(&side.iter().map(|own| own[*band].log_variance(filter).into()).collect::<Vec<_>>())
        });
        (a.mean - b.mean).powi(2) / (a.variance + b.variance + 1e-12)
    };
    filters.iter().map(of).fold(0.0, f64::max)
}

impl Study {
    /// Each trial has two channels or more, from [`super::BEFORE_S`] before its cue to [`super::AFTER_S`] after it.
    pub fn new(method: Method, lags: usize, trials: &[Vec<&[f32]>], labels: Labels, rate: f64) -> Self {
        let views = method.views(trials[0].len(), lags);
        let mut spreads = vec![Vec::new(); views.len()];
        for trial in trials {
            let filtered = views[0].filter(trial, rate, false);
            spreads
                .iter_mut()
                .zip(&views)
                .for_each(|(own, view)| own.push(view.spreads(&filtered, view.first(rate), rate)));
        }
        let logarithms =
            spreads[0].iter().filter(|_| method.is_tangent()).map(|own| Tangent::logarithm(&own[0])).collect();
        let (classes, labels) = (labels.classes, labels.of_rows.into());
        let mut study =
            Self { method, views, spreads, logarithms, labels, classes, peers: Vec::new(), positions: Vec::new() };
        study.peers = vec![Vec::new(); study.duels().len()];
        study
    }

    fn duels(&self) -> Vec<[usize; 2]> {
        (0..self.classes).flat_map(|a| (a + 1..self.classes).map(move |b| [a, b])).collect()
    }

    fn sides(&self, (view, band): (usize, usize), duel: [usize; 2], trials: &[usize]) -> [Vec<&Spread>; 2] {
        duel.map(|class| {
            trials
                .iter()
                .filter(|&&trial| self.labels[trial] == class)
                .map(|&trial| &self.spreads[view][trial][band])
                .collect()
        })
    }

    /// Every trial of the first two classes, in that stage's view and that band.
    pub fn first_classes(&self, stage: &Stage, band: usize) -> [Vec<&Spread>; 2] {
        self.sides((self.place_of(stage), band), [0, 1], &Vec::from_iter(0..self.labels.len()))
    }

    /// The other's method, lags, channels and classes are this one's, and it has trials of each class.
    pub fn borrow_from(&mut self, other: &Self) {
        for (peers, duel) in self.peers.iter_mut().zip(other.duels()) {
            let [a, b] = other.sides((0, 0), duel, &Vec::from_iter(0..other.labels.len()));
            peers.push(Peer::new([&a, &b]));
        }
    }

    /// The ratio of the largest eigenvalue of the mean covariance to the smallest.
    pub fn condition(&self) -> f64 {
        let all: Vec<&Spread> = self.spreads[self.views.len() - 1].iter().map(|own| &own[0]).collect();
        let values = Spread::mean(&all).symmetric_eigenvalues();
        values.max() / values.min().max(1e-300)
    }

    fn place_of(&self, stage: &Stage) -> usize {
        self.views.iter().position(|view| *view == stage.view).unwrap_or(0)
    }

    /// For every trial.
    pub fn features(&self, stage: &Stage) -> Rows {
        self.spreads[self.place_of(stage)].iter().map(|own| stage.features(own)).collect()
    }

    /// One for each pair of classes, or one for all. They have seen `train` alone, which has every class.
    pub fn stages(&self, train: &[usize], random: &mut Random) -> Vec<Stage> {
        if self.method.is_tangent() {
            let tangent = Tangent::at(&train.iter().map(|&trial| &self.logarithms[trial]).collect::<Vec<_>>());
            return vec![Stage {
                classes: Vec::new(),
                view: self.views[0].clone(),
                extractor: Extractor::Tangent(tangent),
            }];
        }
        let of_duel = |(place, duel): (usize, [usize; 2])| {
            let train: Vec<usize> = train.iter().copied().filter(|&trial| duel.contains(&self.labels[trial])).collect();
            let (view, regular, pairs) = self.choose((place, duel), &train, random);
            let filters = match self.method {
                Method::FilterBank => self.bank(duel, &train),
                _ => self.filters((view, 0), (place, duel), &train, pairs, regular),
            };
            Stage { classes: duel.into(), view: self.views[view].clone(), extractor: Extractor::Filters(filters) }
        };
        self.duels().into_iter().enumerate().map(of_duel).collect()
    }

    fn filters(
        &self,
        at: (usize, usize),
        (place, duel): (usize, [usize; 2]),
        train: &[usize],
        pairs: usize,
        regular: Regular,
    ) -> Vec<(usize, Vec<f64>)> {
        let [a, b] = self.sides(at, duel, train);
        Csp::fit([&a, &b], pairs, regular, &self.peers[place], &self.positions)
            .filters
            .into_iter()
            .map(|filter| (at.1, filter))
            .collect()
    }

    fn bank(&self, duel: [usize; 2], train: &[usize]) -> Vec<(usize, Vec<f64>)> {
        let of_band = |band| self.filters((0, band), (0, duel), train, BANK_PAIRS[0], Regular::zero(Variant::Plain));
        let all: Vec<_> = (0..self.views[0].bands_hz.len()).flat_map(of_band).collect();
        let sides = duel.map(|class| {
            train.iter().filter(|&&trial| self.labels[trial] == class).map(|&trial| &self.spreads[0][trial]).collect()
        });
        let mut pairs: Vec<_> = all.chunks(2).map(|pair| (merit(pair, &sides), pair)).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs.into_iter().take(BANK_PAIRS[1]).flat_map(|own| own.1).cloned().collect()
    }

    /// The view, the parameters and the pairs with which Fisher's discriminant is right most often, within `train`.
    /// A tie goes to the plainest.
    fn choose(
        &self,
        (place, duel): (usize, [usize; 2]),
        train: &[usize],
        random: &mut Random,
    ) -> (usize, Regular, usize) {
        let grid = if let Method::Csp(variant) = self.method { variant } else { Variant::Plain }.grid();
        let counts = if self.method == Method::Search { Vec::from_iter(1..=MOST_PAIRS) } else { vec![PAIRS] };
        let candidates: Vec<(usize, Regular)> =
            (0..self.views.len()).flat_map(|view| grid.iter().map(move |&regular| (view, regular))).collect();
        let (labels, mut hits): (Vec<usize>, _) = (
            train.iter().map(|&trial| usize::from(self.labels[trial] == duel[1])).collect(),
            vec![0; candidates.len() * counts.len()],
        );
        let folds = if hits.len() > 1 { split::k_fold(&labels, train, INNER_FOLDS, random) } else { Vec::new() };
        for fold in folds {
            let (taught, of_rows): (Vec<usize>, Vec<usize>) =
                fold.train.iter().map(|&row| (train[row], labels[row])).unzip();
            if !(of_rows.contains(&0) && of_rows.contains(&1)) {
                continue;
            }
            for (&(view, regular), hits) in candidates.iter().zip(hits.chunks_mut(counts.len())) {
                let filters = self.filters((view, 0), (place, duel), &taught, counts[counts.len() - 1], regular);
                let of_trial = |&trial: &usize| {
                    filters.iter().map(|own| self.spreads[view][trial][0].log_variance(&own.1)).collect()
                };
                let rows: Vec<Vec<f32>> = train.iter().map(of_trial).collect();
                for (hits, pairs) in hits.iter_mut().zip(&counts) {
                    let row = |row: usize| &rows[row][..filters.len().min(2 * pairs)];
                    let training = Training::new(fold.train.iter().map(|&own| row(own)).collect());
                    let fitted = Classifier::Fisher { shrinkage: Some(0.05) }.fit(
                        &training,
                        Labels { of_rows: &of_rows, classes: 2 },
                        random,
                    );
                    *hits += fold.test.iter().filter(|&&own| fitted.predict(row(own)) == labels[own]).count();
                }
            }
        }
        let best = learn::best(&hits);
        (candidates[best / counts.len()].0, candidates[best / counts.len()].1, counts[best % counts.len()])
    }
}
