//! The classifiers on offer, each with the one setting that matters most. Experiment files name them, so what a name
//! means never changes.

use learn::{Boost, Classifier, Inputs, Kernel};
use serde::{Deserialize, Serialize};

use crate::{Error, ensure};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pick {
    pub name: String,
    pub setting: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassifierOffer {
    pub usual: Pick,
    pub title: String,
    pub setting: String,
}

pub(crate) struct Kind {
    name: &'static str,
    pub title: &'static str,
    pub setting: &'static str,
    range: [f64; 2],
    /// What a nested search tries. The first is the usual one.
    pub grid: &'static [f64],
    pub make: fn(f64) -> Classifier,
}

const fn svm(name: &'static str, title: &'static str, grid: &'static [f64], make: fn(f64) -> Classifier) -> Kind {
    Kind { name, title, setting: "C", range: [1e-4, 1e4], grid, make }
}

const fn discriminant(name: &'static str, title: &'static str, make: fn(f64) -> Classifier) -> Kind {
    Kind { name, title, setting: "shrinkage", range: [0.0, 1.0], grid: &[0.05, 0.005, 0.2, 0.5], make }
}

const fn counted(
    name: &'static str,
    title: &'static str,
    setting: &'static str,
    grid: &'static [f64],
    make: fn(f64) -> Classifier,
) -> Kind {
    Kind { name, title, setting, range: [1.0, 1000.0], grid, make }
}

const fn network(name: &'static str, title: &'static str, make: fn(f64) -> Classifier) -> Kind {
    counted(name, title, "hidden units", &[10.0, 6.0, 14.0], make)
}

fn momentum(hidden: f64, inputs: Inputs) -> Classifier {
    Classifier::Momentum { hidden: hidden as usize, inputs }
}

const COSTS: &[f64] = &[1.0, 0.01, 0.1, 10.0];

static ALL: [Kind; 23] = [
    svm("svm-linear", "Linear SVM", COSTS, |c| Classifier::Svm { kernel: Kernel::Linear, c }),
    svm("svm-quadratic", "Quadratic SVM", COSTS, |c| Classifier::Svm {
        kernel: Kernel::Polynomial { gamma: 1.0, degree: 2 },
        c,
    }),
    svm("svm-cubic", "Cubic SVM", COSTS, |c| Classifier::Svm {
        kernel: Kernel::Polynomial { gamma: 1.0, degree: 3 },
        c,
    }),
    svm("svm-rbf", "RBF SVM", &[10.0, 1.0, 100.0], |c| Classifier::Svm { kernel: Kernel::Rbf { gamma: 1.0 }, c }),
    svm("svm-sigmoid", "Sigmoid SVM", &[10.0, 1.0, 100.0], |c| Classifier::Svm {
        kernel: Kernel::Sigmoid { gamma: 0.1 },
        c,
    }),
    counted("tree", "Decision tree", "splits", &[100.0, 4.0, 20.0], |splits| Classifier::Tree {
        splits: splits as usize,
    }),
    counted("forest", "Random forest", "trees", &[100.0], |trees| Classifier::Forest { trees: trees as usize }),
    counted("boosting", "Gradient boosting", "rounds", &[50.0, 15.0], |rounds| Classifier::Boosting {
        rounds: rounds as usize,
        rate: 0.2,
        depth: 3,
    }),
    counted("xgboost", "Boosted trees, as XGBoost", "rounds", &[100.0, 25.0], |rounds| {
        Classifier::Newton(Boost { rounds: rounds as usize, ..Boost::USUAL })
    }),
    counted("knn", "Nearest neighbours", "k", &[5.0, 1.0, 15.0], |k| Classifier::Neighbours { k: k as usize }),
    counted("mlp", "Multilayer perceptron", "hidden units", &[16.0, 4.0], |hidden| Classifier::Perceptron {
        hidden: hidden as usize,
        decay: 1.0,
    }),
    svm("logistic", "Logistic regression", COSTS, |c| Classifier::Logistic { c }),
    discriminant("lda", "Fisher's discriminant", |shrinkage| Classifier::Fisher { shrinkage: Some(shrinkage) }),
    discriminant("gaussian", "Gaussian discriminant", |shrinkage| Classifier::Gaussian { shrinkage: Some(shrinkage) }),
    Kind {
        grid: &[0.5, 0.05, 0.2, 0.8],
        ..discriminant("mahalanobis", "Linear Gaussian (Mahalanobis)", |shrinkage| Classifier::Fisher {
            shrinkage: Some(shrinkage),
        })
    },
    Kind {
        name: "least-squares",
        title: "Least squares",
        setting: "ridge",
        range: [0.0, 1e6],
        grid: &[1.0, 0.0, 10.0, 100.0],
        make: |ridge| Classifier::LeastSquares { ridge },
    },
    network("momentum-mlp", "Perceptron with momentum", |hidden| momentum(hidden, Inputs::All)),
    network("pca-mlp", "Components (eigenvalue > 1), perceptron", |hidden| {
        momentum(hidden, Inputs::Kaiser { varimax: false })
    }),
    network("varimax-mlp", "Varimax (eigenvalue > 1), perceptron", |hidden| {
        momentum(hidden, Inputs::Kaiser { varimax: true })
    }),
    network("pca95-mlp", "Components (95 %), perceptron", |hidden| {
        momentum(hidden, Inputs::MostVariance { varimax: false })
    }),
    network("varimax95-mlp", "Varimax (95 %), perceptron", |hidden| {
        momentum(hidden, Inputs::MostVariance { varimax: true })
    }),
    Kind {
        name: "stepwise-lda",
        title: "Stepwise discriminant",
        setting: "p to enter",
        range: [1e-6, 0.5],
        grid: &[0.05, 0.01, 0.15],
        make: |p_to_enter| Classifier::Stepwise { p_to_enter },
    },
    network("lda-mlp", "Stepwise choice, perceptron", |hidden| momentum(hidden, Inputs::Stepwise)),
];

pub(crate) fn offers() -> Vec<ClassifierOffer> {
    let offer = |kind: &Kind| ClassifierOffer {
        usual: Pick::usual(kind.name),
        title: kind.title.into(),
        setting: kind.setting.into(),
    };
    ALL.iter().map(offer).collect()
}

impl Pick {
    pub fn usual(name: &str) -> Self {
        Self { name: name.into(), setting: ALL.iter().find(|kind| kind.name == name).map_or(0.0, |kind| kind.grid[0]) }
    }

    pub(crate) fn kind(&self) -> Result<&'static Kind, Error> {
        let known = || ALL.iter().map(|kind| kind.name).collect::<Vec<_>>().join(", ");
        let kind = ALL.iter().find(|kind| kind.name == self.name);
        let kind =
            kind.ok_or_else(|| Error(format!("There is no classifier “{}”. There are {}.", self.name, known())))?;
        let Kind { title, setting, range: [low, high], .. } = kind;
        ensure((*low..=*high).contains(&self.setting), format!("{title}: {setting} must be from {low} to {high}."))?;
        Ok(kind)
    }

    pub(crate) fn title(&self) -> &str {
        self.kind().map_or(&self.name, |kind| kind.title)
    }
}
