//! The reference values are from `scripts/motor_references.py`.

use std::{collections::BTreeMap, sync::LazyLock};

use afterwave_methods::motor::{Csp, Matrix, Method, Peer, Regular, Spread, Tangent, Variant};
use learn::Random;

#[derive(serde::Deserialize)]
struct Reference {
    /// By person, trial and channel. The classes take turns.
    people: Vec<Vec<Vec<Vec<f64>>>>,
    positions: Vec<[f32; 3]>,
    filters: BTreeMap<String, Vec<Vec<f64>>>,
    eigenvalues: Vec<f64>,
    tangent: Vec<Vec<f64>>,
    impulse: Vec<f64>,
}

static REFERENCE: LazyLock<Reference> = LazyLock::new(|| serde_json::from_str(include_str!("motor.json")).unwrap());

fn spreads(trials: &[Vec<Vec<f64>>], lags: usize) -> Vec<Spread> {
    trials.iter().map(|trial| Spread::of(&trial.iter().map(Vec::as_slice).collect::<Vec<_>>(), lags)).collect()
}

fn with_classes<T>(spreads: &[Spread], act: impl FnOnce([&[&Spread]; 2]) -> T) -> T {
    let [a, b] = [0, 1].map(|class| spreads[class..].iter().step_by(2).collect::<Vec<_>>());
    act([&a, &b])
}

fn fitted(regular: Regular) -> Vec<Vec<f64>> {
    let peers: Vec<Peer> = REFERENCE.people[1..].iter().map(|own| with_classes(&spreads(own, 1), Peer::new)).collect();
    with_classes(&spreads(&REFERENCE.people[0], 1), |classes| {
        Csp::fit(classes, 2, regular, &peers, &REFERENCE.positions).filters
    })
}

/// But for their lengths and signs.
fn are_alike(ours: &[Vec<f64>], theirs: &[Vec<f64>]) -> bool {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(a, b)| dot(a, b).powi(2) / (dot(a, a) * dot(b, b)) > 1.0 - 1e-9)
}

fn are_near(ours: impl IntoIterator<Item = f64>, theirs: &[f64], slack: f64) -> bool {
    let ours = Vec::from_iter(ours);
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < slack)
}

fn variants() -> impl Iterator<Item = (Variant, &'static str)> {
    Method::ALL
        .into_iter()
        .filter_map(|(method, name, _)| if let Method::Csp(variant) = method { Some((variant, name)) } else { None })
}

#[test]
fn the_band_pass_is_scipys() {
    // Signals go in fours, and nine leave one over.
    let impulse = Vec::from_iter((1..10).map(|size| Vec::from_iter((0..60).map(|n| f32::from(n == 1) * size as f32))));
    let impulse = dsp::BandPass::new(5, [8.0, 30.0], 160.0).forwards(&impulse);
    assert!((1..10).zip(impulse).all(|(size, own)| are_near(
        own.iter().map(|&own| f64::from(own) / f64::from(size)),
        &REFERENCE.impulse,
        1e-6
    )));
}

#[test]
fn csp_and_each_variant_agree_with_scipy() {
    for (variant, name) in variants() {
        let mut regular = Regular::zero(variant);
        match variant {
            Variant::Ccsp1 | Variant::Ccsp2 => regular.borrowed = 0.2,
            Variant::Glrcsp => (regular.borrowed, regular.loading) = (0.2, [0.05, 0.1]),
            Variant::DlcspAuto => regular.loading = [1.0; 2],
            Variant::DlcspCv | Variant::DlcspCvd => regular.loading = [0.05, 0.1],
            Variant::Srcsp | Variant::Wtrcsp => (regular.penalty, regular.radius) = (0.01, 0.8),
            _ => {}
        }
        let theirs = &REFERENCE.filters[if name == "dlcsp-cv" { "dlcsp-cvd" } else { name }];
        assert!(are_alike(&fitted(regular), theirs), "{name}");
        assert_eq!(are_alike(theirs, &REFERENCE.filters["csp"]), name == "csp");
    }
    assert!(are_near(with_classes(&spreads(&REFERENCE.people[0], 1), Csp::eigenvalues), &REFERENCE.eigenvalues, 1e-8));
}

#[test]
fn each_variant_is_plain_csp_when_its_parameter_is_zero_or_next_to_it() {
    for ((variant, name), tiny) in variants().flat_map(|own| [(own, 0.0), (own, 1e-12)]) {
        let mut regular = Regular::zero(variant);
        (regular.borrowed, regular.loading, regular.penalty) = (tiny, [tiny; 2], tiny);
        assert!(are_alike(&fitted(regular), &REFERENCE.filters["csp"]), "{name} {tiny}");
    }
}

#[test]
fn the_tangent_space_agrees_with_pyriemann() {
    let spreads = spreads(&REFERENCE.people[0], 1);
    let logarithms: Vec<Matrix> = spreads[..6].iter().map(Tangent::logarithm).collect();
    let tangent = Tangent::at(&logarithms.iter().collect::<Vec<_>>());
    assert!(are_near(
        spreads[6..].iter().flat_map(|own| tangent.vector(own)).map(f64::from),
        &REFERENCE.tangent.concat(),
        1e-5
    ));
}

/// The first channel is larger in the first class.
fn noisy(channels: usize, seed: u64) -> Vec<Vec<Vec<f64>>> {
    let random = &mut Random::new(seed);
    let size = |trial: usize, channel: usize| if trial.is_multiple_of(2) && channel == 0 { 3.0 } else { 1.0 };
    (0..12)
        .map(|trial| {
            (0..channels)
                .map(|channel| (0..200).map(|_| size(trial, channel) * f64::from(random.normal())).collect())
                .collect()
        })
        .collect()
}

/// Each trial's log variance through each of three pairs.
fn features(trials: &[Vec<Vec<f64>>], lags: usize) -> Vec<Vec<f64>> {
    let spreads = spreads(trials, lags);
    let filters = with_classes(&spreads, |classes| Csp::plain(classes, 3).filters);
    spreads.iter().map(|own| filters.iter().map(|filter| own.log_variance(filter).into()).collect()).collect()
}

#[test]
fn filters_solve_their_eigenproblem_at_any_size() {
    for (seed, channels) in (0..12).zip([2, 3, 5, 9].into_iter().cycle()) {
        let spreads = spreads(&noisy(channels, seed), seed as usize % 6);
        let ([a, b], filters) =
            with_classes(&spreads, |classes| (classes.map(Spread::mean), Csp::plain(classes, 3).filters));
        for filter in filters.into_iter().map(nalgebra::DVector::from_vec) {
            let value = filter.dot(&(&a * &filter));
            assert!((&a * &filter - value * (&a + &b) * &filter).norm() < 1e-7, "{seed}");
        }
    }
}

#[test]
fn a_flat_channel_and_an_average_reference_play_no_part_and_nothing_gives_nan() {
    let (trials, with) = (noisy(8, 1), |change: &dyn Fn(&mut Vec<Vec<f64>>)| {
        let mut trials = noisy(8, 1);
        trials.iter_mut().for_each(change);
        trials
    });
    let flat = with(&|trial| trial.push(vec![0.0; 200]));
    assert!(are_near(features(&flat, 1).concat(), &features(&trials, 1).concat(), 1e-3));
    let averaged =
        with(&|trial| trial.push((0..200).map(|at| -trial.iter().map(|own| own[at]).sum::<f64>()).collect()));
    assert!(
        features(&averaged, 2)
            .chunks(2)
            .all(|pair| pair[0][0] > pair[1][0] + 1.0 && pair[1].iter().all(|own| *own > -5.0))
    );
    let (silent, same) = (with(&|trial| trial.fill(vec![0.0; 200])), vec![trials[0].clone(); 12]);
    for odd in [flat, averaged, silent, same] {
        let spreads = spreads(&odd, 1);
        let vector = Tangent::at(&[&Tangent::logarithm(&spreads[0])]).vector(&spreads[1]);
        assert!(
            features(&odd, 5).concat().iter().all(|own| own.is_finite()) && vector.iter().all(|own| own.is_finite())
        );
    }
}
