//! Classifiers for rows of features. [`Fitted`] is part of a stored format, so its fields keep their names.

mod descent;
mod ensemble;
mod inputs;
mod linear;
mod momentum;
mod newton;
mod perceptron;
mod smo;
mod stepwise;
mod svm;
mod tree;

pub use inputs::Inputs;
pub use newton::{Boost, Trees};
use serde::{Deserialize, Serialize};
pub use svm::Kernel;

use crate::{Random, Rows, Training};
use linear::Layer;

/// The score of a class that training had no example of.
const NEVER: f64 = -1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Classifier {
    /// On one-hot targets.
    LeastSquares {
        ridge: f64,
    },
    /// The nearest class mean along the discriminant directions. Without a `shrinkage`, Ledoit and Wolf's is taken.
    Fisher {
        shrinkage: Option<f64>,
    },
    /// The likeliest class under one pooled covariance, with the classes' shares as priors.
    Gaussian {
        shrinkage: Option<f64>,
    },
    Logistic {
        c: f64,
    },
    Neighbours {
        k: usize,
    },
    /// One against one.
    Svm {
        kernel: Kernel,
        c: f64,
    },
    /// By Gini, best split first.
    Tree {
        splits: usize,
    },
    Forest {
        trees: usize,
    },
    Boosting {
        rounds: usize,
        rate: f64,
        depth: usize,
    },
    /// One hidden layer of tanh units.
    Perceptron {
        hidden: usize,
        decay: f64,
    },
    /// The same network, taught by back-propagation with momentum until held-out rows stop gaining. Every class counts alike.
    Momentum {
        hidden: usize,
        inputs: Inputs,
    },
    /// The nearest class mean by Mahalanobis distance, in columns that are chosen step by step. One enters if its F test
    /// has a p below this, and leaves above twice this.
    Stepwise {
        p_to_enter: f64,
    },
    Newton(Boost),
}

#[derive(Clone, Copy)]
pub struct Labels<'a> {
    /// For each row, below `classes`.
    pub of_rows: &'a [usize],
    pub classes: usize,
}

impl Labels<'_> {
    pub(crate) fn counts(self) -> Vec<f64> {
        let mut counts = vec![0.0; self.classes];
        self.of_rows.iter().for_each(|&class| counts[class] += 1.0);
        counts
    }

    /// For each class, the weight of one of its rows that makes all classes count alike. Their mean over the rows is 1.
    pub fn balancing(self) -> Vec<f64> {
        let counts = self.counts();
        let present = counts.iter().filter(|&&count| count > 0.0).count() as f64;
        counts.iter().map(|count| self.of_rows.len() as f64 / (present * count.max(1.0))).collect()
    }

    fn one_hot(self) -> Vec<f64> {
        self.of_rows.iter().flat_map(|&own| (0..self.classes).map(move |class| f64::from(class == own))).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fitted {
    classes: usize,
    /// The classes that the model knows, in its own order.
    seen: Vec<usize>,
    model: Model,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Model {
    Constant,
    Linear(Layer),
    /// With tanh between them, and then softmax.
    Layers(Vec<Layer>),
    Neighbours {
        k: usize,
        rows: Rows,
        labels: Vec<usize>,
    },
    Svm(svm::Machine),
    Forest(Vec<tree::Tree>),
    Boosted(ensemble::Boosted),
    Newton(Trees),
}

/// The first of the highest scores.
pub fn best<T: PartialOrd>(scores: &[T]) -> usize {
    (0..scores.len()).fold(0, |best, class| if scores[class] > scores[best] { class } else { best })
}

/// A single logit is that of the second of two classes.
pub(crate) fn softmax(logits: &[f64]) -> Vec<f64> {
    let logits = if let [only] = *logits { &[0.0, only] } else { logits };
    let highest = logits[best(logits)];
    let odds: Vec<f64> = logits.iter().map(|logit| libm::exp(logit - highest)).collect();
    let total: f64 = odds.iter().sum();
    odds.into_iter().map(|odds| odds / total).collect()
}

fn logits_for(classes: usize) -> usize {
    if classes == 2 { 1 } else { classes }
}

impl Classifier {
    /// Does the work that [`Training`] shares among classifiers, so that none of them is timed for it.
    pub fn warm(self, training: &Training) {
        match self {
            Self::Svm { .. } => _ = training.products(),
            Self::Tree { .. } | Self::Boosting { .. } => _ = training.sorted(),
            _ => {}
        }
    }

    pub fn fit(self, training: &Training, labels: Labels, random: &mut Random) -> Fitted {
        let (classes, rows) = (labels.classes, &training.rows);
        let seen: Vec<usize> = (0..classes).filter(|class| labels.of_rows.contains(class)).collect();
        let own: Vec<usize> = labels.of_rows.iter().map(|class| seen.partition_point(|other| other < class)).collect();
        let labels = Labels { of_rows: &own, classes: seen.len() };
        let model = match self {
            _ if seen.len() < 2 => Model::Constant,
            Self::LeastSquares { ridge } => Model::Linear(linear::least_squares(rows, labels, ridge)),
            Self::Fisher { shrinkage } => Model::Layers(vec![linear::discriminant(rows, labels, shrinkage, false)]),
            Self::Gaussian { shrinkage } => Model::Layers(vec![linear::discriminant(rows, labels, shrinkage, true)]),
            Self::Logistic { c } => Model::Layers(perceptron::fit(rows, labels, None, 1.0 / c, random)),
            Self::Perceptron { hidden, decay } => {
                Model::Layers(perceptron::fit(rows, labels, Some(hidden), decay, random))
            }
            Self::Momentum { hidden, inputs } => {
                let first = inputs.layer(rows, labels);
                let mut layers = momentum::fit(&first.apply_all(rows), labels, hidden, random);
                layers[0] = layers[0].after(&first);
                Model::Layers(layers)
            }
            Self::Stepwise { p_to_enter } => {
                let first = inputs::standardised(rows, &stepwise::choose(rows, labels, p_to_enter));
                Model::Layers(vec![
                    linear::discriminant(&first.apply_all(rows), labels, Some(0.0), false).after(&first),
                ])
            }
            Self::Neighbours { k } => Model::Neighbours { k, rows: rows.clone(), labels: own.clone() },
            Self::Svm { kernel, c } => Model::Svm(svm::Machine::fit(training, labels, kernel, c)),
            Self::Newton(boost) => Model::Newton(boost.fit(rows, labels)),
            Self::Tree { splits } => Model::Forest(vec![ensemble::single(training, labels, splits)]),
            Self::Forest { trees } => Model::Forest(ensemble::forest(training, labels, trees, random)),
            Self::Boosting { rounds, rate, depth } => {
                Model::Boosted(ensemble::Boosted::fit(training, labels, rounds, rate, depth))
            }
        };
        Fitted { classes, seen, model }
    }
}

impl Fitted {
    /// One for each class; the [`best`] is the prediction. They are probabilities or shares of votes, except from least
    /// squares and an SVM.
    pub fn scores(&self, row: &[f32]) -> Vec<f64> {
        let (known, input) = (self.seen.len(), || row.iter().map(|&x| f64::from(x)).collect::<Vec<_>>());
        let own = match &self.model {
            Model::Constant => vec![1.0],
            Model::Linear(layer) => layer.apply(&input()),
            Model::Layers(layers) => softmax(&perceptron::logits(layers, input())),
            Model::Neighbours { k, rows, labels } => votes(*k, rows, Labels { of_rows: labels, classes: known }, row),
            Model::Svm(machine) => machine.scores(row, known),
            Model::Forest(trees) => ensemble::mean_leaf(trees, row, known),
            Model::Boosted(boosted) => softmax(&boosted.logits(row)),
            Model::Newton(trees) => trees.chances(row),
        };
        let mut scores = vec![NEVER; self.classes];
        self.seen.iter().zip(own).for_each(|(&class, score)| scores[class] = score);
        scores
    }

    /// What [`Self::scores`] are the softmax of, for a model that has seen every class and has such.
    pub fn logits(&self, row: &[f32]) -> Option<Vec<f64>> {
        let Model::Layers(layers) = &self.model else { return None };
        let logits = perceptron::logits(layers, row.iter().map(|&x| x.into()).collect());
        (self.seen.len() == self.classes).then(|| if let [only] = logits[..] { vec![0.0, only] } else { logits })
    }

    pub fn predict(&self, row: &[f32]) -> usize {
        best(&self.scores(row))
    }

    /// Empty unless it is an SVM.
    pub fn support_vectors(&self) -> Vec<&[f32]> {
        if let Model::Svm(machine) = &self.model { machine.vectors.iter().collect() } else { Vec::new() }
    }

    /// Whether an SVM's solver was stopped at its limit of steps.
    pub fn was_cut_short(&self) -> bool {
        matches!(&self.model, Model::Svm(machine) if machine.was_cut_short)
    }

    /// Whether a model that was read from a file can score rows of this `width`.
    pub fn suits(&self, width: usize, classes: usize) -> bool {
        let known = self.seen.len();
        let outputs = |layers: &[Layer]| layers.iter().try_fold(width, |width, layer| layer.outputs_from(width));
        let is_sound = match &self.model {
            Model::Constant => known == 1,
            Model::Linear(layer) => layer.outputs_from(width) == Some(known),
            Model::Layers(layers) => [Some(known), Some(logits_for(known))].contains(&outputs(layers)),
            Model::Neighbours { rows, labels, .. } => {
                rows.width() == width && rows.count() == labels.len() && labels.iter().all(|&class| class < known)
            }
            Model::Svm(machine) => machine.suits(width, known),
            Model::Forest(trees) => trees.iter().all(|tree| tree.suits(width, known)),
            Model::Boosted(boosted) => boosted.suits(width, logits_for(known)),
            Model::Newton(trees) => trees.suits(width, known),
        };
        is_sound && known > 0 && self.classes == classes && self.seen.iter().all(|&class| class < classes)
    }
}

fn votes(k: usize, rows: &Rows, labels: Labels, row: &[f32]) -> Vec<f64> {
    let distance = |other: &[f32]| other.iter().zip(row).map(|(a, b)| (a - b) * (a - b)).sum::<f32>();
    let mut near: Vec<(f32, usize)> = rows.iter().map(distance).zip(labels.of_rows.iter().copied()).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    let nearest: Vec<usize> = near.into_iter().take(k.max(1)).map(|(_, class)| class).collect();
    Labels { of_rows: &nearest, ..labels }.counts().into_iter().map(|count| count / nearest.len() as f64).collect()
}
