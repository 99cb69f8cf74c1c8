//! The training of one split's network, a step at a time so that it can be watched: first any search, then the epochs.

use learn::{
    Coach, Inception, Labels, Random, Rows,
    metrics::{Matrix, Metric},
    optimise::{self, Tried},
    split::{self, Split},
};
use plots::chart::{ACCENT, Axis, BLUE, Chart, Layer};
use serde::{Deserialize, Serialize};

use crate::{
    Block, Dataset, Network, Table,
    network::{LEARNED, SEARCHED},
    view::percent,
};

/// A trial of the search is judged on one in so many parts of the training side, after as small a part of the epochs.
const SEARCH_PARTS: usize = 3;
const SIZE: (u32, u32) = (Chart::HALF, 280);

/// Examples, as the network is given them.
pub(crate) struct Side {
    inputs: Rows,
    labels: Vec<usize>,
    classes: usize,
    /// What must stay together.
    groups: Vec<usize>,
}

impl Side {
    /// `groups` are of all the dataset's examples.
    pub fn new(dataset: &Dataset, groups: &[usize], examples: &[usize]) -> Self {
        let (place, task) = (dataset.places(LEARNED)[0], &dataset.plan.survey.tasks[0]);
        let own = || examples.iter().map(|&example| &dataset.examples[example]);
        Self {
            inputs: own().map(|example| &example.features.values[place]).collect(),
            labels: own().map(|example| task.merged[example.class]).collect(),
            classes: task.classes.len(),
            groups: examples.iter().map(|&example| groups[example]).collect(),
        }
    }

    fn part(&self, rows: &[usize]) -> Self {
        let [labels, groups] = [&self.labels, &self.groups].map(|all| rows.iter().map(|&row| all[row]).collect());
        Self { inputs: self.inputs.select(rows), labels, groups, ..*self }
    }

    fn labels(&self) -> Labels<'_> {
        Labels { of_rows: &self.labels, classes: self.classes }
    }

    /// The cross-entropy and the accuracy of the network's own head, with every class counting alike.
    fn judge(&self, network: &Inception) -> [f64; 2] {
        let chances: Vec<Vec<f64>> =
            self.inputs.iter().map(|input| network.chances(&network.features(input))).collect();
        let (weights, cases) = (self.labels().balancing(), || self.labels.iter().zip(&chances));
        let loss: f64 = cases().map(|(&class, chances)| -weights[class] * chances[class].max(1e-30).ln()).sum();
        let matrix = Matrix::new(self.classes, cases().map(|(&class, chances)| (class, learn::best(chances))));
        [loss / chances.len() as f64, matrix.get(Metric::BalancedAccuracy).unwrap_or(0.0)]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Schooling {
    settings: Network,
    seed: u64,
    tried: Vec<Tried>,
    coach: Coach,
    /// What [`Side::judge`] gave on the test side after each epoch, if it was watched. Nothing is decided by it.
    unseen: Vec<[f64; 2]>,
}

impl Schooling {
    pub fn new(dataset: &Dataset, split: usize) -> Self {
        let (settings, seed) =
            (dataset.plan.experiment.network, u64::from(dataset.plan.experiment.seed) << 16 ^ split as u64);
        let coach = settings.coach(dataset.plan.survey.tasks[0].classes.len(), seed);
        Self { settings, seed, tried: Vec::new(), coach, unseen: Vec::new() }
    }

    pub fn completed(mut self, taught: &Side) -> Self {
        while !self.coach.is_done() {
            self.step(taught, None);
        }
        self
    }

    pub fn network(&self) -> &Inception {
        &self.coach.network
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let epochs = f64::from(self.settings.epochs);
        let of_trial = epochs / SEARCH_PARTS as f64;
        (self.tried.len() as f64 * of_trial + self.coach.losses.len() as f64)
            / (f64::from(self.settings.trials) * of_trial + epochs)
    }

    pub fn step(&mut self, taught: &Side, watched: Option<&Side>) {
        if self.tried.len() < self.settings.trials as usize {
            return self.try_settings(taught);
        }
        self.coach.epoch(&taught.inputs, taught.labels());
        self.unseen.extend(watched.map(|side| side.judge(self.network())));
    }

    fn try_settings(&mut self, taught: &Side) {
        let fold = |groups: &[usize]| {
            split::k_fold(&taught.labels, groups, SEARCH_PARTS, &mut Random::new(self.seed)).swap_remove(0)
        };
        // One person cannot be kept apart from themselves.
        let Split { train, test } = Some(fold(&taught.groups))
            .filter(|split| !split.train.is_empty())
            .unwrap_or_else(|| fold(&Vec::from_iter(0..taught.groups.len())));
        let place = optimise::propose(
            &self.tried,
            SEARCHED.len(),
            &mut Random::new(!self.seed ^ (self.tried.len() as u64) << 50),
        );
        let brief = Network { epochs: self.settings.epochs.div_ceil(SEARCH_PARTS as u32), ..self.settings.at(&place) };
        let inner = taught.part(&train);
        let network = brief.coach(taught.classes, self.seed).finish(&inner.inputs, inner.labels());
        self.tried.push((place, taught.part(&test).judge(&network)[1]));
        let best = learn::best(&self.tried.iter().map(|own| own.1).collect::<Vec<_>>());
        self.coach = self.settings.at(&self.tried[best].0).coach(taught.classes, self.seed);
    }

    fn search(&self) -> [Block; 2] {
        let scores = || (1..).map(f64::from).zip(self.tried.iter().map(|own| 100.0 * own.1));
        let best = scores().scan(0.0, |best: &mut f64, (trial, score)| {
            *best = best.max(score);
            Some((trial, *best))
        });
        let axes = (
            Axis::new("Trial", 0.0..f64::from(self.settings.trials + 1)),
            Axis::around("Balanced accuracy (%)", scores().map(|own| own.1)),
        );
        let chart = Chart::new("Bayesian optimisation, within the training side", (Chart::WIDE, 220), axes.0, axes.1)
            .line(ACCENT, best)
            .named("the best so far")
            .with(BLUE, Layer::Dots { points: scores().collect(), radius: 3.5 });
        let row = |(trial, (place, score)): (usize, &Tried)| {
            [(trial + 1).to_string()]
                .into_iter()
                .chain(self.settings.at(place).searched())
                .chain([percent(*score)])
                .collect()
        };
        let head = [&["Trial"][..], &SEARCHED, &["Balanced (%)"]].concat();
        [chart.into(), Table::new("The settings that were tried", &head, self.tried.iter().enumerate().map(row)).into()]
    }

    pub fn blocks(&self) -> Vec<Block> {
        let (losses, epochs) = (&self.coach.losses, || (1..).map(f64::from));
        let unseen = |part: usize, scale: f64| epochs().zip(self.unseen.iter().map(move |own| scale * own[part]));
        let x = || Axis::new("Training epoch (pass over the examples)", 0.0..f64::from(self.settings.epochs) + 0.5);
        let top = losses.iter().copied().chain(unseen(0, 1.0).map(|own| own.1)).fold(0.1, f64::max);
        let mut blocks = vec![Block::heading("The first split's network")];
        let loss = Chart::new("Loss", SIZE, x(), Axis::new("Cross-entropy", 0.0..1.05 * top))
            .line(BLUE, epochs().zip(losses.iter().copied()))
            .dots(BLUE, epochs().zip(losses.iter().copied()))
            .named("training side");
        if let Some([_, right]) = self.unseen.last() {
            let title = format!("The network alone, tested: {} % after epoch {}", percent(*right), losses.len());
            blocks.extend([
                loss.line(ACCENT, unseen(0, 1.0)).dots(ACCENT, unseen(0, 1.0)).named("test side").into(),
                Chart::new(&title, SIZE, x(), Axis::new("Balanced accuracy (%)", 0.0..100.0)).line(ACCENT, unseen(1, 100.0)).dots(ACCENT, unseen(1, 100.0)).into(),
                Block::text("Where the two losses part, the network is learning its examples by heart. The test side is only watched. Settings that you choose by it will look better than they are."),
            ]);
        } else if !losses.is_empty() {
            blocks.push(loss.into());
        }
        blocks.extend((!self.tried.is_empty()).then(|| self.search()).into_iter().flatten());
        blocks
    }
}
