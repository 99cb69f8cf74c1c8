//! A tree alone, a random forest (Breiman, 2001), and gradient boosting (Friedman, 2001).

use serde::{Deserialize, Serialize};

use super::{
    Labels,
    descent::add,
    logits_for, softmax,
    tree::{Grower, Tree},
};
use crate::{Random, Training};

fn of_classes(
    training: &Training,
    labels: Labels,
    members: Vec<u32>,
    most_splits: usize,
    random: Option<Random>,
) -> Tree {
    let shares = |members: &[u32]| {
        let of_rows: Vec<usize> = members.iter().map(|&row| labels.of_rows[row as usize]).collect();
        Labels { of_rows: &of_rows, ..labels }.counts().into_iter().map(|count| count / members.len() as f64).collect()
    };
    let (targets, outputs) = (&labels.one_hot(), labels.classes);
    Grower { training, targets, outputs, most_splits, deepest: usize::MAX, random }.grow(members, shares)
}

fn all_rows(training: &Training) -> Vec<u32> {
    (0..training.rows.count() as u32).collect()
}

pub(super) fn single(training: &Training, labels: Labels, splits: usize) -> Tree {
    of_classes(training, labels, all_rows(training), splits, None)
}

pub(super) fn forest(training: &Training, labels: Labels, trees: usize, random: &mut Random) -> Vec<Tree> {
    let count = training.rows.count();
    let tree = |_| {
        let drawn = (0..count).map(|_| random.below(count) as u32).collect();
        of_classes(training, labels, drawn, usize::MAX, Some(random.fork()))
    };
    (0..trees).map(tree).collect()
}

pub(super) fn mean_leaf(trees: &[Tree], row: &[f32], classes: usize) -> Vec<f64> {
    let mut shares = vec![0.0; classes];
    trees.iter().for_each(|tree| add(&mut shares, 1.0 / trees.len() as f64, tree.leaf(row)));
    shares
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Boosted {
    start: Vec<f64>,
    /// For each round, one for each logit.
    trees: Vec<Tree>,
}

impl Boosted {
    pub fn fit(training: &Training, labels: Labels, rounds: usize, rate: f64, deepest: usize) -> Self {
        let (counts, outputs) = (labels.counts(), logits_for(labels.classes));
        // Of two classes, only the second has a logit.
        let first = labels.classes - outputs;
        let start: Vec<f64> = counts[first..].iter().map(|count| libm::log(count / counts[0])).collect();
        let pace = if outputs == 1 { rate } else { rate * (outputs - 1) as f64 / outputs as f64 };
        let (mut logits, mut trees) = (vec![start.clone(); training.rows.count()], Vec::new());
        for _ in 0..rounds {
            let chances: Vec<Vec<f64>> = logits.iter().map(|logits| softmax(logits)).collect();
            for class in first..labels.classes {
                let residual = |(chances, &own): (&Vec<f64>, &usize)| f64::from(own == class) - chances[class];
                let targets: &Vec<f64> = &chances.iter().zip(labels.of_rows).map(residual).collect();
                let newton_step = |members: &[u32]| {
                    let own = || members.iter().map(|&row| targets[row as usize]);
                    let curve: f64 = own().map(|residual| residual.abs() * (1.0 - residual.abs())).sum();
                    vec![pace * own().sum::<f64>() / curve.max(1e-12)]
                };
                let grower = Grower { training, targets, outputs: 1, most_splits: usize::MAX, deepest, random: None };
                let tree = grower.grow(all_rows(training), newton_step);
                logits
                    .iter_mut()
                    .zip(training.rows.iter())
                    .for_each(|(logits, row)| logits[class - first] += tree.leaf(row)[0]);
                trees.push(tree);
            }
        }
        Self { start, trees }
    }

    pub fn logits(&self, row: &[f32]) -> Vec<f64> {
        let mut logits = self.start.clone();
        self.trees.iter().zip((0..logits.len()).cycle()).for_each(|(tree, output)| logits[output] += tree.leaf(row)[0]);
        logits
    }

    pub fn suits(&self, width: usize, outputs: usize) -> bool {
        self.start.len() == outputs && self.trees.iter().all(|tree| tree.suits(width, 1))
    }
}
