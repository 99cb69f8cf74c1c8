//! Against scikit-learn, by scripts/lab_references.py.

use std::collections::BTreeMap;

use afterwave_learn::{Classifier, Fitted, Kernel, Labels, Preparation, Random, Rows, Training, split};
use serde::Deserialize;

#[derive(Deserialize)]
struct Case {
    rows: Vec<Vec<f32>>,
    labels: Vec<usize>,
    unseen: Vec<Vec<f32>>,
    components: Vec<Vec<f32>>,
    scores: BTreeMap<String, Vec<Vec<f64>>>,
}

fn cases() -> Vec<Case> {
    serde_json::from_str(include_str!("sklearn.json")).unwrap()
}

/// Each with how far a score may be from scikit-learn's. The last two draw their own random numbers.
const ALL: [(&str, Classifier, f64); 15] = [
    ("least-squares", Classifier::LeastSquares { ridge: 0.0 }, 1e-4),
    ("ridge", Classifier::LeastSquares { ridge: 3.0 }, 1e-6),
    ("fisher", Classifier::Fisher { shrinkage: Some(0.2) }, 1e-6),
    ("gaussian", Classifier::Gaussian { shrinkage: Some(0.2) }, 1e-6),
    ("ledoit-wolf", Classifier::Gaussian { shrinkage: None }, 1e-6),
    ("logistic", Classifier::Logistic { c: 0.5 }, 1e-4),
    ("neighbours", Classifier::Neighbours { k: 5 }, 1e-9),
    ("svm-linear", Classifier::Svm { kernel: Kernel::Linear, c: 1.0 }, 1e-2),
    ("svm-quadratic", Classifier::Svm { kernel: Kernel::Polynomial { gamma: 1.0, degree: 2 }, c: 1.0 }, 1e-2),
    ("svm-rbf", Classifier::Svm { kernel: Kernel::Rbf { gamma: 1.0 }, c: 10.0 }, 1e-2),
    ("svm-sigmoid", Classifier::Svm { kernel: Kernel::Sigmoid { gamma: 0.1 }, c: 1.0 }, 1e-2),
    ("tree", Classifier::Tree { splits: 4 }, 1e-8),
    ("boosting", Classifier::Boosting { rounds: 8, rate: 0.1, depth: 2 }, 1e-6),
    ("forest", Classifier::Forest { trees: 1000 }, 0.07),
    ("perceptron", Classifier::Perceptron { hidden: 8, decay: 3.0 }, 0.07),
];

fn fit(classifier: Classifier, rows: &[Vec<f32>], of_rows: &[usize], classes: usize) -> Fitted {
    classifier.fit(&Training::new(rows.iter().collect()), Labels { of_rows, classes }, &mut Random::new(1))
}

#[test]
fn every_classifier_scores_as_scikit_learn_does() {
    let mut wrong = Vec::new();
    for (index, case) in cases().iter().enumerate() {
        for (name, expected) in &case.scores {
            let (_, classifier, tolerance) = ALL.into_iter().find(|known| known.0 == name).unwrap();
            let fitted = fit(classifier, &case.rows, &case.labels, expected[0].len());
            let scores = case.unseen.iter().flat_map(|row| fitted.scores(row));
            let worst = scores.zip(expected.concat()).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap();
            wrong.extend((worst.is_nan() || worst > tolerance).then_some((index, name.clone(), worst)));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn scaled_principal_components_are_scikit_learns() {
    for case in cases() {
        let prepared = Preparation { scale: true, components: Some(3) }.fit(&case.rows.iter().collect());
        let ours = case.unseen.iter().flat_map(|row| prepared.apply(row));
        assert!(ours.zip(case.components.concat()).all(|(a, b)| (a - b).abs() < 1e-4));
        assert_eq!(prepared.width_from(case.rows[0].len()), Some(3));
    }
}

#[test]
fn a_model_that_is_saved_scores_the_same_and_knows_its_width() {
    let case = &cases()[1];
    for (name, classifier, _) in ALL {
        let fitted = fit(classifier, &case.rows, &case.labels, 3);
        let read: Fitted = serde_json::from_str(&serde_json::to_string(&fitted).unwrap()).unwrap();
        assert!(read == fitted && read.suits(5, 3) && !read.suits(1, 3) && !read.suits(5, 2), "{name}");
    }
}

#[test]
fn equal_rows_missing_classes_and_single_examples_give_finite_scores() {
    let awkward = [
        (vec![vec![1.0, 1.0]; 4], vec![0, 2, 0, 2]),
        (vec![vec![0.0, 0.0]; 3], vec![0, 1, 2]),
        (vec![vec![1.0, 2.0], vec![3.0, 2.0]], vec![2, 1]),
        (vec![vec![1.0, 2.0]], vec![1]),
    ];
    for ((name, classifier, _), (rows, labels)) in
        ALL.into_iter().flat_map(|one| awkward.iter().map(move |case| (one, case)))
    {
        let prepared = Preparation { scale: true, components: Some(5) }.fit(&rows.iter().collect());
        let rows: Vec<Vec<f32>> = rows.iter().map(|row| prepared.apply(row)).collect();
        let (fitted, row) = (fit(classifier, &rows, labels, 3), prepared.apply(&[2.0, 5.0]));
        assert!(fitted.scores(&row).iter().all(|score| score.is_finite()), "{name} on {labels:?}");
        assert!(labels.contains(&fitted.predict(&row)), "{name} on {labels:?}");
    }
}

#[test]
fn folds_test_each_example_once_evenly_and_keep_groups_whole() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let (count, folds) = (30 + random.below(60), 2 + random.below(8));
        let strata: Vec<usize> = (0..count).map(|_| random.below(3)).collect();
        let people: Vec<usize> = (0..count).map(|_| random.below(12)).collect();
        let known: Vec<_> = people.iter().copied().map(Some).collect();
        for (groups, are_apart) in [((0..count).collect(), false), (people, true)] {
            let splits = split::k_fold(&strata, &groups, folds, &mut Random::new(seed));
            assert_eq!(splits, split::k_fold(&strata, &groups, folds, &mut Random::new(seed)));
            let mut tested: Vec<usize> = splits.iter().flat_map(|split| split.test.clone()).collect();
            tested.sort_unstable();
            assert_eq!(tested, Vec::from_iter(0..count));
            assert!(splits.iter().all(|split| !split.test.is_empty() && split.train.len() + split.test.len() == count));
            assert_eq!(splits.iter().any(|split| split.divides(&known)), !are_apart);
            let of_first = || splits.iter().map(|split| split.test.iter().filter(|&&row| strata[row] == 0).count());
            assert!(are_apart || of_first().max().unwrap() - of_first().min().unwrap() <= 1);
        }
    }
}

#[test]
fn a_hold_out_takes_its_share_of_each_class() {
    let strata = [vec![0; 40], vec![1; 10], vec![2; 2]].concat();
    let split = split::hold_out(&strata, 0.2, &mut Random::new(3));
    assert_eq!([0, 1, 2].map(|class| split.test.iter().filter(|&&row| strata[row] == class).count()), [8, 2, 1]);
}

#[test]
fn a_search_finds_the_kernel_that_can_part_a_ring() {
    let mut random = Random::new(5);
    let rows: Rows = (0..120).map(|_| [random.normal(), random.normal()]).collect();
    let of_rows: Vec<usize> = rows.iter().map(|row| usize::from(row[0].hypot(row[1]) > 1.2)).collect();
    let candidates = [Kernel::Linear, Kernel::Rbf { gamma: 1.0 }].map(|kernel| Classifier::Svm { kernel, c: 1.0 });
    let (plain, labels) = (Preparation { scale: true, components: None }, Labels { of_rows: &of_rows, classes: 2 });
    assert_eq!(split::search(&candidates, plain, &rows, labels, &Vec::from_iter(0..120), &mut random), 1);
}
