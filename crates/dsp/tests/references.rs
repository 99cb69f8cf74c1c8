//! Against SciPy (`make references` writes scipy.json) and against closed forms.

use std::{collections::HashMap, f64::consts::TAU};

use afterwave_dsp::{Periodogram, Resampler, ZeroPhase, rms};

fn scipy(name: &str) -> Vec<f32> {
    serde_json::from_str::<HashMap<String, Vec<f32>>>(include_str!("scipy.json")).unwrap().remove(name).unwrap()
}

fn sine(hz: f64, rate: f64, count: usize) -> Vec<f32> {
    (0..count).map(|n| (TAU * hz * n as f64 / rate).sin() as f32).collect()
}

fn furthest(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn the_band_pass_agrees_with_sosfiltfilt() {
    let mut samples = scipy("samples");
    ZeroPhase::new(Some(1.0), Some(70.0), 256.0).apply(&mut samples);
    assert!(furthest(&samples, &scipy("filtered")) < 1e-3);
}

#[test]
fn the_periodogram_agrees_with_scipy() {
    let mut density = [0.0; 257];
    Periodogram::new(400, 512, 256.0).density(&scipy("samples")[..400], &mut density);
    for (ours, theirs) in density.iter().zip(scipy("density")) {
        assert!((ours - theirs).abs() < 1e-3 * theirs + 1e-5, "{ours} {theirs}");
    }
}

#[test]
fn a_wave_at_the_stated_cut_off_is_3_db_down_and_not_shifted() {
    for (hz, rate) in [(1.0, 256.0), (70.0, 256.0), (70.0, 2048.0)] {
        let (wave, second) = (sine(hz, rate, 12 * rate as usize), rate as usize);
        let mut filtered = wave.clone();
        ZeroPhase::new(Some(1.0), Some(70.0), rate).apply(&mut filtered);
        let expected: Vec<f32> = wave.iter().map(|value| value * 0.5_f32.sqrt()).collect();
        assert!(furthest(&filtered[5 * second..7 * second], &expected[5 * second..7 * second]) < 1e-3, "{hz} {rate}");
    }
}

#[test]
fn a_filter_at_or_above_half_the_rate_is_off() {
    for rate in [100.0, 140.0] {
        let mut wave = sine(45.0, rate, 500);
        ZeroPhase::new(None, Some(70.0), rate).apply(&mut wave);
        assert_eq!(wave, sine(45.0, rate, 500));
    }
}

#[test]
fn a_piece_with_its_margins_comes_out_as_it_does_in_the_whole() {
    let (mut random, filter) = (fastrand::Rng::with_seed(1), ZeroPhase::new(Some(1.0), Some(70.0), 256.0));
    for _ in 0..10 {
        let mut whole: Vec<f32> = (0..6000).map(|_| 3000.0 + 100.0 * random.f32()).collect();
        let (start, margin) = (random.usize(1000..3000), filter.settling_samples());
        let mut piece = whole[start - margin..start + 500 + margin].to_vec();
        filter.apply(&mut whole);
        filter.apply(&mut piece);
        assert!(furthest(&piece[margin..margin + 500], &whole[start..start + 500]) < 0.01);
    }
}

#[test]
fn resampling_keeps_the_pass_band_and_removes_mains() {
    for rate in [100.0, 128.0, 173.61, 256.0, 500.0, 2048.0] {
        let resampler = Resampler::new(rate, 38.0, 48.0);
        let resampled = |hz: f64| resampler.at(&sine(hz, rate, 6 * rate as usize), 0.0, rate / 100.0, 500);
        for hz in [0.5, 10.0, 37.0] {
            assert!(furthest(&resampled(hz)[100..], &sine(hz, 100.0, 500)[100..]) < 5e-3, "{hz} Hz at {rate}");
        }
        for hz in [50.0, 60.0].into_iter().filter(|&hz| hz < rate / 2.0) {
            assert!(rms(&resampled(hz)[100..]) < 5e-4, "{hz} Hz at {rate}");
        }
    }
}

#[test]
fn the_shortest_inputs_are_no_trouble() {
    for length in 0..4 {
        let mut samples = vec![5.0; length];
        let resampled = Resampler::new(256.0, 38.0, 48.0).at(&samples, 0.0, 2.56, 3);
        assert!(furthest(&resampled, &[if length == 0 { 0.0 } else { 5.0 }; 3]) < 1e-4);
        ZeroPhase::new(Some(1.0), None, 256.0).apply(&mut samples);
        assert!(rms(&samples) < 1e-6);
    }
}

#[test]
fn the_notch_agrees_with_iirnotch_and_is_3_db_down_where_it_says() {
    let (notch, mut samples) = (ZeroPhase::new(None, None, 256.0).with_notch(Some(50.0), 256.0), scipy("samples"));
    notch.apply(&mut samples);
    assert!(furthest(&samples, &scipy("notched")) < 1e-3);
    for (hz, left) in [(50.0, 0.0), (48.5, 0.707), (51.5, 0.707), (30.0, 1.0)] {
        let mut wave = sine(hz, 256.0, 2560);
        notch.apply(&mut wave);
        assert!((rms(&wave[1024..1536]) * 2_f32.sqrt() - left).abs() < 0.01, "{hz}");
    }
}

#[test]
fn welch_agrees_with_scipy() {
    let density = Periodogram::new(256, 256, 256.0).welch([&scipy("samples")[..]]).unwrap();
    assert!(
        density.power.iter().zip(scipy("welch")).all(|(ours, theirs)| (ours - theirs).abs() < 1e-3 * theirs + 1e-5)
    );
    assert_eq!((density.hz_per_bin, density.power.len()), (1.0, 129));
}

#[test]
fn a_band_pass_both_ways_scales_a_sinusoid_by_butterworths_formula_and_never_shifts_it() {
    let warp = |hz: f64| (std::f64::consts::PI * hz / 256.0).tan();
    let wave = |hz: f64, n: usize| (std::f64::consts::TAU * hz * n as f64 / 256.0).sin();
    for order in 1..=7 {
        let tones = [1.5, 2.0, 10.0, 30.0, 45.0];
        let signals = tones.map(|hz| Vec::from_iter((0..9001).map(|n| (3.0 + wave(hz, n)) as f32)));
        let signals = afterwave_dsp::BandPass::new(order, [2.0, 30.0], 256.0).both_ways(&signals);
        for (hz, signal) in tones.into_iter().zip(signals) {
            let beyond = (warp(hz).powi(2) - warp(2.0) * warp(30.0)) / (warp(hz) * (warp(30.0) - warp(2.0)));
            let gain = 1.0 / (1.0 + beyond.powi(2 * order as i32));
            assert!((3000..6000).all(|n| (f64::from(signal[n]) - gain * wave(hz, n)).abs() < 1e-5), "{order} {hz}");
        }
    }
}

#[test]
fn a_band_pass_gives_a_long_signal_the_same_alone_as_in_company() {
    for (order, length) in (1..=7).zip(150_000_usize..) {
        let signal = Vec::from_iter((0..length).map(|n| (n * n % 1009) as f32 / 1009.0 + (n / 5000 % 2) as f32));
        // In the wide band, rounding alone reaches 4.5e-6 at order 7, with or without parts.
        for (band, rounding) in [([1.0, 40.0], 6e-6), ([8.0, 12.0], 5e-7)] {
            let filter = afterwave_dsp::BandPass::new(order, band, 256.0);
            let (alone, two) = (filter.both_ways(&[&signal]), filter.both_ways(&[&signal, &signal]));
            assert!(alone[0].len() == length && furthest(&alone[0], &two[0]) < rounding, "{order} {band:?}");
        }
    }
}

#[test]
fn a_band_pass_forwards_gives_the_same_whatever_follows() {
    let signal = Vec::from_iter((0..400).map(|n| (n * n % 17) as f32));
    for order in [1, 4, 7] {
        let filter = afterwave_dsp::BandPass::new(order, [2.0, 30.0], 256.0);
        let whole = filter.forwards(&[&signal]).remove(0);
        for length in 0..signal.len() {
            assert_eq!(filter.forwards(&[&signal[..length]])[0], whole[..length], "{order} {length}");
        }
    }
}
