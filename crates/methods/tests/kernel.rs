//! The reference values are from `scripts/kernel_references.py`.

use std::collections::BTreeMap;

use afterwave_methods::kernel::{Choice, Dictionary, Kernel, Points, Set, Settings, triangle};
use learn::Random;
use nalgebra::DMatrix;

const KERNELS: [Kernel; 4] = [
    Kernel::Rbf { sigma: 20.0 },
    Kernel::Rbf { sigma: 500.0 },
    Kernel::Polynomial { degree: 1, offset: 0.01 },
    Kernel::Polynomial { degree: 3, offset: 10.0 },
];

fn wandering(seed: u64) -> Vec<f32> {
    let mut random = Random::new(seed);
    (0..200).scan(0.0, |level, _| Some(std::mem::replace(level, 0.9 * *level + 20.0 * random.normal()))).collect()
}

#[test]
fn all_fifteen_sets_agree_with_numpy() {
    #[derive(serde::Deserialize)]
    struct Reference {
        settings: Settings,
        epoch: Vec<Vec<f32>>,
        sets: BTreeMap<String, Vec<f32>>,
    }
    let Reference { settings, epoch, sets } = serde_json::from_str(include_str!("kernel.json")).unwrap();
    assert_eq!((Set::all().len(), sets.len()), (15, 15));
    for (set, name, _) in Set::all() {
        let (ours, theirs) = (set.measure(&settings, &epoch), &sets[&name]);
        let names = set.feature_names(&settings, &["a", "b", "c"].map(String::from));
        assert_eq!([ours.len(), names.len()], [theirs.len(); 2], "{name}");
        let largest = theirs.iter().fold(0.0, |most: f32, own| most.max(own.abs()));
        assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-5 * largest), "{name}: {ours:?}");
    }
}

#[test]
fn kernel_matrices_are_positive_semi_definite_and_as_long_as_their_vectors() {
    for (seed, kernel) in (0..24).zip(KERNELS.into_iter().cycle()) {
        let (lead, size) = (wandering(seed), 3 + seed as usize);
        for (choice, ..) in Choice::ALL {
            let values = Dictionary::choose(&Points::lagged(&lead, 1 + seed as usize % 7), size, (choice, kernel), 100)
                .matrix(kernel);
            let matrix = DMatrix::from_iterator(size, size, values.iter().map(|&own| f64::from(own)));
            let eigenvalues = matrix.symmetric_eigenvalues();
            assert!(matrix == matrix.transpose() && eigenvalues.min() > -1e-6 * eigenvalues.max(), "{eigenvalues}");
            let length = triangle(&values).iter().map(|&own| f64::from(own).powi(2)).sum::<f64>().sqrt();
            assert!((length / matrix.norm() - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn no_swap_lowers_the_entropy() {
    for (seed, kernel) in (0..8).zip(KERNELS.into_iter().cycle()) {
        let lead = wandering(seed);
        let after =
            |swaps| Dictionary::choose(&Points::lagged(&lead, 5), 9, (Choice::Renyi, kernel), swaps).entropy(kernel);
        let entropies: Vec<f64> = (0..150).map(after).collect();
        assert!(
            entropies.windows(2).all(|pair| pair[1] >= pair[0] - 1e-5) && entropies[149] > entropies[0],
            "{entropies:?}"
        );
    }
}

#[test]
fn flat_and_clipped_leads_give_sound_numbers() {
    let clipped: Vec<f32> = wandering(1).iter().map(|own| own.clamp(-5.0, 5.0)).collect();
    let square = (0..200).map(|n| if n % 2 == 0 { 3000.0 } else { -3000.0 }).collect();
    for epoch in [vec![vec![0.0; 200]; 2], vec![vec![0.0; 200], clipped, square]] {
        for (set, name, _) in Set::all() {
            let values = set.measure(&Settings::default(), &epoch);
            assert!(values.iter().all(|own| own.is_finite()), "{name}");
            // Every row of a flat lead is like every other.
            assert!(!name.starts_with("kernel-intra-rbf") || values[..2] == [1.0, std::f32::consts::SQRT_2], "{name}");
        }
    }
}
