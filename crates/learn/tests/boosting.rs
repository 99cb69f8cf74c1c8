//! Boosted trees, SMOTE and Bayesian optimisation, against closed forms.

use afterwave_learn::{
    Boost, Labels, Random, Rows, best,
    optimise::{Process, propose},
    smote,
};

#[test]
fn one_round_takes_newtons_step_with_both_penalties() {
    let (rows, of_rows): (Rows, Vec<usize>) =
        ((0..20).map(|x| [x as f32]).collect(), (0..20).map(|x| usize::from(x >= 8)).collect());
    for (lambda, alpha) in [(1.0, 0.0), (4.0, 1.5)] {
        let trees =
            Boost { rounds: 1, lambda, alpha, ..Boost::USUAL }.fit(&rows, Labels { of_rows: &of_rows, classes: 2 });
        // Each row has a slope and a curvature of one half, and the two classes' trees mirror each other.
        for (x, class, count) in [(7.4, 0, 8.0), (7.6, 1, 12.0)] {
            let leaf = 0.3 * (count / 2.0 - alpha) / (count / 2.0 + lambda);
            assert!((trees.chances(&[x])[class] - f64::from(1.0 / (1.0 + (-2.0 * leaf).exp()))).abs() < 1e-4);
        }
    }
}

#[test]
fn trees_learn_rings_whatever_the_scale_of_the_columns() {
    let mut random = Random::new(1);
    for (scale, offset) in [(1.0, 0.0), (1e-9, 0.0), (1.0, 5000.0)] {
        let points: Vec<[f32; 2]> = (0..1500).map(|_| [random.normal(), random.normal()]).collect();
        let classes: Vec<usize> = points.iter().map(|[x, y]| (x.hypot(*y) / 0.8).min(2.0) as usize).collect();
        let rows: Vec<[f32; 2]> = points.iter().map(|point| point.map(|value| offset + scale * value)).collect();
        let trees = Boost::USUAL.fit(&rows[..1000].iter().collect(), Labels { of_rows: &classes[..1000], classes: 3 });
        let right = (1000..1500).filter(|&row| best(&trees.chances(&rows[row])) == classes[row]).count();
        assert!(right > 465 && trees.suits(2, 3) && !trees.suits(1, 3), "{right}");
    }
}

#[test]
fn smote_evens_the_classes_with_rows_between_neighbours() {
    // The rare class lies on a line, in two clusters of six that are far apart.
    let rare = (0..12).map(|n| (n / 6 * 100 + n % 6) as f32).map(|x| [x, 2.0 * x + 1.0]);
    let rows: Rows = rare.chain([[-5.0, 0.0]; 40]).chain([[7.0, 7.0]]).collect();
    let of_rows = [vec![1; 12], vec![0; 40], vec![3]].concat();
    let (more, classes) = smote(&rows, Labels { of_rows: &of_rows, classes: 4 }, &mut Random::new(1));
    assert_eq!([0, 1, 2, 3].map(|class| classes.iter().filter(|&&own| own == class).count()), [40, 40, 0, 40]);
    assert!(more.iter().take(53).eq(rows.iter()));
    for (row, _) in more.iter().zip(&classes).skip(53).filter(|(_, class)| **class == 1) {
        assert!(
            (row[1] - 2.0 * row[0] - 1.0).abs() < 1e-3 && row[0] % 100.0 <= 5.0 && row[0].fract() != 0.0,
            "{row:?}"
        );
    }
}

#[test]
fn a_process_of_two_points_has_its_closed_form() {
    let tried = [(vec![0.0], 1.0), (vec![1.0], 3.0)];
    let matern = |distance: f64| {
        (1.0 + 5_f64.sqrt() * distance + 5.0 * distance * distance / 3.0) * (-5_f64.sqrt() * distance).exp()
    };
    let process = Process::new(&tried, 1.0).unwrap();
    let deviation = (1.0 - 2.0 * matern(0.5).powi(2) / (1.01 + matern(1.0))).sqrt();
    let [mean, got] = process.guess(&[0.5]);
    assert!((mean - 2.0).abs() < 1e-9 && (got - deviation).abs() < 1e-9);
    assert!((process.guess(&[1.0])[0] - 2.0 - (1.0 - matern(1.0)) / (1.01 - matern(1.0))).abs() < 1e-9);
    // Far away, the score is normal about 2 with a deviation of 1, and must pass 3: φ(1) - (1 - Φ(1)).
    assert!((process.expected_improvement(&[50.0]) - 0.083_315_470_6).abs() < 1e-8);
}

#[test]
fn bayesian_optimisation_comes_nearer_the_top_than_chance_does() {
    let score = |place: &[f64]| -(place[0] - 0.7).powi(2) - (place[1] - 0.2).powi(2) - (place[2] - 0.5).powi(2);
    let shortfall = |is_guided: bool, seed: u64| {
        let (mut random, mut tried) = (Random::new(seed), Vec::new());
        for _ in 0..20 {
            let place = propose(if is_guided { &tried } else { &[] }, 3, &mut random);
            tried.push((place.clone(), score(&place)));
        }
        -tried.iter().map(|own| own.1).fold(f64::MIN, f64::max)
    };
    let [guided, blind] = [true, false].map(|is_guided| (0..8).map(|seed| shortfall(is_guided, seed)).sum::<f64>());
    assert!(guided < 0.3 * blind, "{guided} {blind}");
}
