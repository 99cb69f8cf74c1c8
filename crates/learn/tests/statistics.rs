//! Against SciPy, scikit-learn and pingouin, by scripts/lab_references.py.

use afterwave_learn::{
    Random,
    metrics::{Bootstrap, Matrix, Metric, Roc, wilson},
    stats::{self, Repeated, Test},
};
use serde_json::Value;

fn cases(kind: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(include_str!("statistics.json")).unwrap()[kind].as_array().unwrap().clone()
}

fn field<T: serde::de::DeserializeOwned>(case: &Value, name: &str) -> T {
    serde_json::from_value(case[name].clone()).unwrap()
}

#[track_caller]
fn agrees(case: &Value, name: &str, ours: &[f64], tolerance: f64) {
    let theirs: Vec<f64> = case[name].as_f64().map_or_else(|| field(case, name), |only| vec![only]);
    let is_near = ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() <= tolerance * b.abs().max(1e-3));
    assert!(is_near && ours.len() == theirs.len(), "{name}: {ours:?} against {theirs:?}");
}

#[test]
fn metrics_are_scikit_learns() {
    for case in cases("scores") {
        let (truth, predicted): (Vec<usize>, Vec<usize>) = (field(&case, "truth"), field(&case, "predicted"));
        let matrix = Matrix::new(truth.iter().max().unwrap() + 1, truth.iter().copied().zip(predicted));
        Metric::ALL.into_iter().for_each(|(metric, name, _)| agrees(&case, name, &[matrix.get(metric).unwrap()], 1e-7));
        agrees(&case, "wilson", &wilson(matrix.get(Metric::Accuracy).unwrap(), 80.0), 1e-6);
        let values = field::<Vec<f64>>(&case, "values").into_iter().zip(truth.iter().map(|&class| class == 1));
        agrees(&case, "auc", &[Roc::new(values.collect()).unwrap().auc()], 1e-7);
    }
}

#[test]
fn an_interval_is_near_wilsons_and_testing_again_does_not_narrow_it() {
    let interval = |wrong: usize, times: usize| {
        let outcomes: Vec<_> =
            (0..200 * times).map(|n| n % 200).map(|n| [n, n % 2, (n + usize::from(n < wrong)) % 2]).collect();
        Bootstrap::new(2, &outcomes, &mut Random::new(1)).interval(Metric::Accuracy).unwrap()
    };
    assert!(interval(40, 1).into_iter().zip(wilson(0.8, 200.0)).all(|(a, b)| (a - b).abs() < 0.015));
    assert_eq!((interval(40, 5), interval(0, 5)), (interval(40, 1), wilson(1.0, 200.0)));
    // At an area of one half, the variance is that of Mann and Whitney's U.
    let [low, _] = Roc(vec![(0.0, 0.0), (1.0, 1.0)]).interval(20.0, 30.0);
    assert!((0.5 - low - 1.96 * (51.0 / (12.0 * 600.0_f64)).sqrt()).abs() < 1e-4);
}

#[test]
fn eight_people_without_a_mistake_prove_little() {
    let outcomes: Vec<_> = (0..8).map(|person| [person, person % 2, person % 2]).collect();
    let lowest = |metric| Bootstrap::new(2, &outcomes, &mut Random::new(1)).interval(metric).unwrap()[0];
    // Wilson's lower end for no mistake in n is n / (n + z²).
    let [of_eight, of_four] = [8.0, 4.0].map(|n| n / (n + 3.8415));
    let auc = Roc(vec![(0.0, 0.0), (0.0, 1.0), (1.0, 1.0)]).interval(4.0, 4.0)[0];
    let pairs = [(lowest(Metric::Kappa), 2.0 * of_eight - 1.0), (lowest(Metric::Sensitivity), of_four), (auc, of_four)];
    assert!(pairs.iter().all(|(got, wanted)| (got - wanted).abs() < 1e-4), "{pairs:?}");
}

#[test]
fn tests_are_scipys_and_pingouins() {
    for case in cases("tests") {
        let methods: Vec<Vec<f64>> = field(&case, "methods");
        let differences: Vec<f64> = methods[0].iter().zip(&methods[1]).map(|(a, b)| a - b).collect();
        let repeated = Repeated::new(&methods).unwrap();
        for (name, test, tolerance) in [
            ("shapiro", stats::shapiro_wilk(&methods[0]), 1e-4),
            ("paired_t", stats::paired_t(&differences), 1e-6),
            ("corrected_t", stats::corrected_t(&differences, 1.0 / 9.0), 1e-6),
            ("wilcoxon", stats::wilcoxon(&differences), 1e-6),
            ("anova", stats::anova(&methods), 1e-6),
            ("friedman", stats::friedman(&methods), 1e-6),
            // pingouin follows R, whose second term has a slightly different constant.
            ("mauchly", repeated.mauchly, 1e-2),
        ] {
            let Test { statistic, p } = test.unwrap();
            agrees(&case, name, &[statistic, p], tolerance);
        }
        let [plain, corrected] = [1.0, repeated.greenhouse_geisser].map(|epsilon| repeated.test(epsilon).unwrap().p);
        agrees(&case, "repeated", &[repeated.f, plain, corrected], 1e-6);
        agrees(&case, "epsilons", &[repeated.greenhouse_geisser, repeated.huynh_feldt], 1e-6);
        agrees(&case, "dunn", &[stats::dunn(&methods, [0, 3]).p], 1e-6);
        agrees(&case, "box_cox", &[stats::box_cox(&methods[3]).unwrap().0], 1e-4);
    }
}

#[test]
fn the_test_is_chosen_by_what_the_scores_look_like() {
    let mut random = Random::new(4);
    let mut normal = |spread: f64| -> Vec<f64> { (0..40).map(|_| 5.0 + spread * f64::from(random.normal())).collect() };
    let (a, b, c, wide) = (normal(0.3), normal(0.3), normal(0.3), normal(0.9));
    let skewed = |scores: &[f64]| -> Vec<f64> { scores.iter().map(|score| (6.0 * (score - 5.0)).exp()).collect() };
    let stepped: Vec<f64> =
        a.iter().enumerate().map(|(split, score)| score + 3.0 * f64::from(split % 8 == 0)).collect();
    for (methods, expected) in [
        (vec![a.clone(), b.clone()], "Paired t-test"),
        (vec![skewed(&a), skewed(&b)], "Paired t-test after Box-Cox"),
        (vec![a.clone(), stepped.clone()], "Wilcoxon's signed ranks"),
        (vec![a.clone(), b.clone(), c], "Repeated-measures ANOVA"),
        (vec![a.clone(), b.clone(), wide], "Repeated-measures ANOVA, Greenhouse-Geisser"),
        (vec![a.clone(), b, stepped], "Friedman's test"),
    ] {
        let found = stats::compare(&methods, 1.0 / 9.0).unwrap();
        assert_eq!(found.test, expected, "{:?}", found.reasons);
        assert!(found.reasons[0].contains("Shapiro-Wilk") && found.pairs.len() == 2 * methods.len() - 3);
    }
    for count in [2, 3] {
        assert!(stats::compare(&vec![a.clone(); count], 1.0).unwrap_err().contains("alike"));
    }
}
