//! The thesis's method for spikes, against closed forms.

use std::f64::consts::TAU;

use afterwave_methods::spike::{
    thesis::{Agreement, BlandAltman, Described, NAMES, Preparer, neighbours, on_three_leads, to_1_khz},
    weight_of,
};
use learn::Random;
use recording::{Recording, montage};
use testkit::Edf;

/// Straight lines through milliseconds and microvolts. The main peak's sides cross zero at 460 and 530.
const CORNERS: [(usize, f32); 16] = [
    (0, 0.0),
    (100, 0.0),
    (120, 20.0),
    (160, -70.0),
    (200, 0.0),
    (420, 0.0),
    (440, -60.0),
    (500, 120.0),
    (550, -80.0),
    (570, 0.0),
    (700, 0.0),
    (750, 50.0),
    (800, 0.0),
    (850, -100.0),
    (900, 0.0),
    (1000, 0.0),
];

fn cornered() -> Vec<f32> {
    let side = |pair: &[(usize, f32)]| {
        let [(from, first), (to, last)] = [pair[0], pair[1]];
        (from..to).map(move |ms| first + (last - first) * (ms - from) as f32 / (to - from) as f32)
    };
    CORNERS.windows(2).flat_map(side).collect()
}

#[track_caller]
fn assert_described(signal: &[f32], first: usize, expected: &[(&str, f64)]) {
    let values = Described::of(signal, first).unwrap().values;
    for &(symbol, wanted) in expected {
        let got = f64::from(values[NAMES.iter().position(|(own, _)| *own == symbol).unwrap()]);
        // The wavelet places the wave's ends to the nearest sample.
        let tolerance = if symbol == "T" { 2.0 } else { 1e-4 * wanted.abs().max(1.0) };
        assert!((got - wanted).abs() <= tolerance, "{symbol} is {got}, not {wanted}");
    }
}

fn of_shape() -> Vec<(&'static str, f64)> {
    let degrees = |run: f64, rise: f64| (run / rise).atan().to_degrees();
    vec![
        ("Amax", 120.0),
        ("Bmin", -100.0),
        ("DifAB", 220.0),
        ("Tdif", 350.0),
        ("Amax_pts", 120.0),
        ("Bmin_pts", -80.0),
        ("DifAB_pts", 200.0),
        ("Tdif_pts", 50.0),
        ("T", 110.0),
        ("dbase", 70.0),
        ("dpos", 40.0),
        ("trp", 40_f64.hypot(120.0)),
        ("tgp", 40.0 / 120.0),
        ("ang_pos", degrees(40.0, 120.0)),
        ("dneg", 20.0),
        ("trn", 20_f64.hypot(80.0)),
        ("tgn", 20.0 / 80.0),
        ("ang_neg", degrees(20.0, 80.0)),
        ("ang_pico", degrees(40.0, 120.0) + degrees(30.0, 120.0)),
        ("Amax_i", 20.0),
        ("DifA_i", 100.0),
        ("tA_i", 380.0),
        ("Bmin_i", -70.0),
        ("DifB_i", 10.0),
        ("tB_i", 390.0),
        ("Amax_f", 50.0),
        ("DifA_f", 70.0),
        ("tA_f", 250.0),
        ("Bmin_f", -100.0),
        ("DifB_f", -20.0),
        ("tB_f", 300.0),
    ]
}

#[test]
fn each_descriptor_of_shape_has_the_value_that_geometry_gives() {
    assert!(of_shape().iter().map(|(symbol, _)| symbol).eq(NAMES[..31].iter().map(|(symbol, _)| symbol)));
    assert_described(&cornered(), 0, &of_shape());
}

#[test]
fn each_statistic_has_its_closed_form_on_two_steps() {
    // 100 samples of 40 are in the 300 ms, and 100 of -20 beyond them.
    let steps: Vec<f32> = (0..1000).map(|ms| [0.0, 0.0, 0.0, 0.0, 40.0, 0.0, 0.0, 0.0, -20.0, 0.0][ms / 100]).collect();
    let whole: f64 = (100.0 * 1600.0 + 100.0 * 400.0 - 1000.0 * 4.0) / 999.0;
    let part: f64 = (100.0 * 1600.0 - 4000.0 * 4000.0 / 300.0) / 299.0;
    let entropy = -0.8 * 0.008_f64.ln() - 0.2 * 0.002_f64.ln();
    let values = [
        [whole.sqrt(), 6.0, whole, whole.sqrt() / 6.0, 60.0 / whole.sqrt(), entropy / 1000_f64.ln()],
        [part.sqrt(), 40.0 / 3.0, part, part.sqrt() * 3.0 / 40.0, 40.0 / part.sqrt(), 100_f64.ln() / 300_f64.ln()],
    ];
    let expected: Vec<_> = NAMES[31..].iter().map(|(symbol, _)| *symbol).zip(values.concat()).collect();
    assert_eq!(expected.len(), 12);
    assert_described(&steps, 0, &expected);
}

#[test]
fn a_wave_that_points_down_is_measured_alike() {
    let upside_down: Vec<f32> = cornered().iter().map(|value| -value).collect();
    let expected = [("Amax", 100.0), ("Amax_pts", 80.0), ("T", 110.0), ("dbase", 70.0), ("dpos", 20.0), ("dneg", 40.0)];
    assert_described(&upside_down, 0, &expected);
}

#[test]
fn a_second_whose_peak_is_near_its_edge_is_shifted() {
    let signal = [vec![0.0; 1000], cornered(), vec![0.0; 1000]].concat();
    assert_eq!(Described::of(&signal, 1480).unwrap().epoch, 1350..2350);
    assert_eq!(Described::of(&signal, 520).unwrap().epoch, 650..1650);
    assert_described(&signal, 1480, &of_shape()[4..19]);
}

#[test]
fn any_second_gives_43_finite_values_and_a_short_one_none() {
    let mut random = Random::new(3);
    for _ in 0..300 {
        let (gain, offset, held) = (*random.pick(&[0.0, 1e-9, 1.0, 1e6]), random.normal(), 1 + random.below(400));
        let levels: Vec<f32> = (0..1200).map(|_| gain * (offset + random.normal())).collect();
        let signal: Vec<f32> = (0..1200).map(|ms| levels[ms / held]).collect();
        let values = Described::of(&signal, random.below(201)).unwrap().values;
        assert!(values.len() == 43 && values.iter().all(|value| value.is_finite()), "{values:?}");
    }
    assert_eq!(Described::of(&[0.0; 999], 0), None);
}

fn sine(hz: f64, rate: f64) -> Vec<f32> {
    (0..(20.0 * rate) as usize).map(|n| (TAU * hz * n as f64 / rate).sin() as f32).collect()
}

/// Of the middle ten seconds at 1 kHz, from `gain` times the sine.
fn departure(signal: &[f32], hz: f64, gain: f32) -> f32 {
    let differences = signal.iter().zip(sine(hz, 1000.0)).map(|(got, wanted)| (got - gain * wanted).abs());
    differences.skip(5000).take(10_000).fold(0.0, f32::max)
}

#[test]
fn preparing_gives_each_frequency_its_gain_and_shifts_none() {
    for rate in [200.0, 256.0, 2048.0] {
        for (hz, gain) in
            [(0.05, 0.0), (3.0, 0.6), (4.5, 0.6), (7.5, 0.8), (12.0, 1.0), (30.0, 1.0), (50.0, 0.0), (60.0, 0.0)]
        {
            let off = departure(&Preparer::new(rate).apply(sine(hz, rate)), hz, gain);
            assert!(off < 0.03, "{hz} Hz at {rate} Hz is off by {off}");
        }
    }
}

#[test]
fn resampling_gives_the_samples_that_1_khz_would_have_had() {
    assert!(departure(&to_1_khz(&sine(31.0, 100.0), 100.0), 31.0, 1.0) < 0.01);
}

#[test]
fn bland_altman_limits_are_those_of_the_logarithms() {
    let found = BlandAltman::of([(1.0, 1.0), (-8.0, -4.0), (12.0, 3.0), (1.0, -1.0)]).unwrap();
    assert_eq!(found.points[2], (6.0, 4.0));
    let expected = [2.0, 2_f64.powf(1.0 - 1.96), 2_f64.powf(1.0 + 1.96)];
    assert!(
        [found.bias, found.limits[0], found.limits[1]]
            .iter()
            .zip(expected)
            .all(|(got, want)| (got - want).abs() < 1e-9)
    );
    assert_eq!(BlandAltman::of([(1.0, 1.0)]), None);
}

#[test]
fn a_doubtful_mark_weighs_half() {
    let found = Agreement::of(&[(1.0, 1.0), (0.5, 0.0), (0.0, 1.0), (0.0, 0.0), (0.0, 0.0)]);
    assert_eq!((found.sensitivity, found.specificity), (Some(1.0 / 1.5), Some(2.5 / 3.5)));
    assert!((found.correlation.unwrap() - 0.4 / (0.8_f64 * 1.2).sqrt()).abs() < 1e-12);
    let unmarked = Agreement::of(&[(0.0, 1.0), (0.0, 0.0)]);
    assert_eq!((unmarked.sensitivity, unmarked.specificity, unmarked.correlation), (None, Some(0.5), None));

    let texts =
        ["Spike", "sharp wave?", "possible IED", "spike-and-wave", "no spikes", "vertex sharp", "sharpen", "died"];
    assert_eq!(texts.map(weight_of), [1.0, 0.5, 0.5, 1.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn three_leads_count_only_if_they_are_neighbours() {
    let names = ["F7", "T7", "P7", "F8", "P8"];
    let edf = names.iter().fold(Edf::new(1), |edf, name| edf.signal(name, 100, |_| 0.0));
    let beside = neighbours(&montage::as_recorded(Recording::open(edf.bytes()).unwrap().info()));
    assert_eq!(beside, [0b010, 0b101, 0b010, 0, 0]);
    assert_eq!(on_three_leads(&[0.9, 0.8, 0.7, 0.1, 0.1], &beside), 0.7);
    assert_eq!(on_three_leads(&[0.9, 0.2, 0.1, 0.9, 0.9], &beside), 0.1);
    assert_eq!(on_three_leads(&[0.6], &[0]), 0.6);
}
