//! Against SciPy and antropy, by scripts/lab_references.py, and against closed forms.

use std::f64::consts::TAU;

use afterwave_methods::screening::{Features, Grey, Image, Segment};
use dsp::{Emd, Matches, Moments, permutation_entropy, reflections};
use learn::Random;

const RATE: f64 = 173.61;

fn reference(name: &str) -> Vec<f64> {
    let all: serde_json::Value = serde_json::from_str(include_str!("screening.json")).unwrap();
    serde_json::from_value(all[name].clone()).unwrap()
}

#[track_caller]
fn agrees<T: Into<f64>>(name: &str, ours: impl IntoIterator<Item = T>) {
    let (ours, theirs): (Vec<f64>, _) = (ours.into_iter().map(T::into).collect(), reference(name));
    assert_eq!(ours.len(), theirs.len());
    ours.iter()
        .zip(theirs)
        .for_each(|(a, b)| assert!((a - b).abs() < 1e-5 * b.abs().max(1.0), "{name}: {a} against {b}"));
}

fn narrow(samples: &[f64]) -> Vec<f32> {
    samples.iter().map(|&sample| sample as f32).collect()
}

#[test]
fn features_are_scipys_and_antropys() {
    let (wide, samples) = (reference("samples"), narrow(&reference("samples")));
    let segment = Segment::new(&samples, RATE);
    agrees("welch", segment.measure(Features::Welch));
    agrees("entropies", segment.measure(Features::Entropies));
    agrees("hilbert_huang", segment.measure(Features::HilbertHuang(Grey::OfBand)));
    agrees("reflections", reflections(&wide, 12).0);
    agrees("first_mode", Emd::default().decompose(&wide).0.swap_remove(0));
    let matches = Matches::count(&samples, 3, 0.2 * Moments::of(&wide).variance.sqrt() as f32).unwrap();
    agrees(
        "entropies_of_3_and_4",
        [matches.approximate_entropy(), matches.sample_entropy(), permutation_entropy(&samples, 4)],
    );
}

#[test]
fn two_tones_part_into_two_modes_at_their_own_frequency_and_size() {
    let tone = |hz: f64, n: usize| (TAU * hz * n as f64 / RATE).sin();
    let samples: Vec<f64> = (0..2000).map(|n| 10.0 * tone(20.0, n) + 40.0 * tone(2.5, n)).collect();
    let image = Image::new(&Emd::default().decompose(&samples).0[..2], RATE);
    for (band, hz, size) in [([12.0, 30.0], 20.0, 10.0), ([0.0, 4.0], 2.5, 40.0)] {
        let pixels: Vec<_> =
            image.band(band, Grey::Fixed).filter(|(pixel, _)| (200..1800).contains(&pixel.sample)).collect();
        let mean = |of: fn(&afterwave_methods::screening::Pixel) -> f64| {
            pixels.iter().map(|(pixel, _)| of(pixel)).sum::<f64>() / 1600.0
        };
        assert!(
            (mean(|pixel| pixel.hz) / hz - 1.0).abs() < 0.02
                && (mean(|pixel| pixel.amplitude) / size - 1.0).abs() < 0.03
        );
    }
}

#[test]
fn only_the_fixed_grey_scale_knows_the_gain() {
    let means = |gain: f32, grey: Grey| {
        let samples: Vec<f32> = narrow(&reference("samples")).into_iter().map(|sample| gain * sample).collect();
        Segment::new(&samples, RATE).measure(Features::HilbertHuang(grey))[8]
    };
    assert_eq!(means(8.0, Grey::OfBand), means(1.0, Grey::OfBand));
    assert!((means(8.0, Grey::Fixed) - means(1.0, Grey::Fixed) - 255.0 * 8_f32.log10() / 4.5).abs() < 0.3);
}

#[test]
fn any_signal_is_the_sum_of_its_modes_and_has_a_finite_value_for_each_name() {
    for seed in 0..30 {
        let mut random = Random::new(seed);
        // Coarse steps make flat tops, and the coarsest a flat line.
        let (step, mut level) = ([0.01, 5.0, 1e4][seed as usize % 3], 0.0);
        let wander = |_| {
            level = 0.9 * level + f64::from(random.normal()) * 4.0;
            (level / step).round() * step
        };
        let samples: Vec<f64> = (0..256 + 37 * seed).map(wander).collect();
        let (modes, rest) = Emd::default().decompose(&samples);
        assert!(
            (0..samples.len())
                .all(|n| (modes.iter().map(|mode| mode[n]).sum::<f64>() + rest[n] - samples[n]).abs() < 1e-9)
        );
        let rate = [64.0, RATE, 1000.0][seed as usize / 10];
        for (features, name, _) in Features::ALL {
            let values = Segment::new(&narrow(&samples), rate).measure(features);
            assert!(
                values.len() == features.names(rate).len() && values.iter().all(|value| value.is_finite()),
                "{name}"
            );
        }
    }
}
