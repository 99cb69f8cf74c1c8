use std::f64::consts::TAU;

use afterwave_engine::{Display, Filters, Job, JobResult, PageRequest, Session, Span, Trends, probe::Probe};
use methods::seizure::Model;
use recording::Recording;
use testkit::Edf;

fn session(edf: Edf) -> Session {
    Session::new(Recording::open(edf.bytes()).unwrap())
}

fn points(session: &Session, onset: f64, duration: f64, columns: u32) -> Vec<(f32, f32)> {
    filtered_points(session, Filters::default(), Span { onset, duration }, columns)
}

fn filtered_points(session: &Session, filters: Filters, span: Span, columns: u32) -> Vec<(f32, f32)> {
    let mut display = Display::first_for(&session.opened().info);
    display.filters = filters;
    let request = PageRequest { display, leads: 0..1, span, columns };
    session.page(&request).unwrap().traces[0].points().collect()
}

fn sine(hz: f64, uv: f64) -> impl Fn(usize) -> f64 {
    move |n| uv * (TAU * hz * n as f64 / 256.0).sin()
}

#[test]
fn a_wave_in_the_pass_band_is_drawn_where_and_as_large_as_it_is() {
    let session = session(Edf::new(30).signal("C3", 256, |n| 900.0 + sine(10.0, 50.0)(n)));
    let drawn: Vec<_> = points(&session, 12.0, 2.0, 1000).into_iter().filter(|(x, _)| !x.is_nan()).collect();
    assert!(drawn.len() >= 512);
    assert!(
        drawn.iter().all(|&(x, uv)| (f64::from(uv) - 50.0 * (TAU * 10.0 * f64::from(x) / 500.0).sin()).abs() < 0.2)
    );
}

#[test]
fn a_spike_is_as_tall_on_a_crowded_page_as_on_an_open_one() {
    let session = session(Edf::new(70).signal("C3", 256, |n| if n == 7777 { -400.0 } else { 0.0 }));
    let lowest = |points: Vec<(f32, f32)>| points.iter().map(|point| point.1).fold(0.0, f32::min);
    let (crowded, open) = (points(&session, 0.0, 60.0, 300), points(&session, 30.0, 1.0, 1000));
    assert!(crowded.len() <= 2 * 300 + 5);
    assert!((lowest(crowded) - lowest(open.clone())).abs() < 0.01 && lowest(open) < -200.0);
}

#[test]
fn moving_the_page_keeps_the_same_samples() {
    let session = session(Edf::new(40).signal("C3", 256, |n| ((n * n) % 97) as f64));
    let times = |onset: f64| -> Vec<i64> {
        let samples =
            points(&session, onset, 10.0, 333).into_iter().map(|(x, _)| (onset + f64::from(x) * 10.0 / 333.0) * 256.0);
        samples.map(|sample| sample.round() as i64).filter(|sample| (16 * 256..19 * 256).contains(sample)).collect()
    };
    assert_eq!(times(10.0), times(13.37));
}

#[test]
fn nothing_is_drawn_or_filtered_across_a_gap() {
    let edf = Edf::new(8).signal("C3", 256, |n| if n < 1024 { -800.0 } else { 800.0 });
    let session = session(edf.annotations("EDF+D", |record| format!("+{}||", record + 2 * usize::from(record >= 4))));
    let drawn = points(&session, 0.0, 10.0, 1000);
    assert_eq!(drawn.iter().filter(|(x, _)| x.is_nan()).count(), 2);
    assert!(drawn.iter().filter(|(x, _)| !x.is_nan()).all(|(x, uv)| !(400.0..599.9).contains(x) && uv.abs() < 0.01));
}

#[test]
fn the_high_filter_is_off_where_the_rate_is_too_low_for_it() {
    let opened = session(Edf::new(1).signal("C3", 140, |_| 0.0).signal("C4", 141, |_| 0.0)).opened();
    assert_eq!(
        Display::first_for(&opened.info)
            .layout(&opened.info)
            .leads
            .iter()
            .map(|lead| lead.filters.high)
            .collect::<Vec<_>>(),
        [None, Some(70.0)]
    );
}

#[test]
fn each_side_of_the_spectrogram_has_its_own_rhythm_at_its_true_power() {
    let session = session(Edf::new(20).signal("C3", 256, sine(10.0, 100.0)).signal("C4", 256, sine(20.0, 10.0)));
    let JobResult::Block { trends, .. } = session.run(Job::Block(0), Model::shipped()).unwrap() else { panic!() };
    for (side, hz, uv) in [(0, 10.0, 100.0_f32), (1, 20.0, 10.0)] {
        let (bin, &level) =
            trends[0].spectrogram(side)[10].iter().enumerate().max_by_key(|(_, level)| **level).unwrap();
        assert_eq!((bin + 1) as f64 * Trends::HZ_PER_BIN, hz);
        // A Hann window of 2 s spreads a sinusoid's power over 0.75 Hz.
        assert!((f32::from(level) + Trends::FLOOR_DB - 10.0 * (uv * uv / 2.0 / 0.75).log10()).abs() <= 0.6);
    }
}

#[test]
fn no_damage_to_a_file_makes_the_engine_panic() {
    let edf = Edf::new(6).signal("C3", 128, sine(3.0, 50.0)).signal("C4-P4", 100, sine(9.0, 5.0));
    let sound = edf.annotations("EDF+D", |record| format!("+{record}||\0+1~2|seizure|")).bytes();
    let fields = ["0", "-1", "99999999", "1e-9", "1e30", "0.001", "NaN", "", "1", "7", "+9e9\x14\x14"];
    let (mut random, mut opened_count) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut bytes = sound.clone();
        for _ in 0..random.usize(1..4) {
            let places = [
                184,
                236,
                244,
                568 + 8 * random.usize(..12),
                904 + 8 * random.usize(..3),
                1480 + 576 * random.usize(..6),
                random.usize(..1024),
            ];
            let (at, field) = (random.choice(places).unwrap(), random.choice(fields).unwrap());
            bytes.splice(at..at + 8, format!("{field:8}").bytes());
        }
        bytes.truncate(if random.u8(..8) == 0 { random.usize(..bytes.len()) } else { usize::MAX });
        let Ok(recording) = Recording::open(bytes) else { continue };
        let session = Session::new(recording);
        let opened = session.opened();
        let mut analysis = afterwave_engine::Analysis::new(&opened);
        for job in opened.plan.annotation_jobs().chain(opened.plan.block_jobs()) {
            analysis.add(session.run(job, Model::shipped()).unwrap());
        }
        analysis.agreement(&analysis.findings(0.05));
        let display = Display::first_for(&opened.info);
        let leads = 0..display.layout(&opened.info).leads.len();
        let (span, lead) = (Span::between(1.0, 4.0), "C3".into());
        for probe in [
            Probe::Mains,
            Probe::Selection { display: display.clone(), leads: Vec::new(), span },
            Probe::Why { bad: Vec::new(), span, lead },
        ] {
            session.probe(&probe).unwrap();
        }
        session.page(&PageRequest { display, leads, span: Span::between(0.0, 10.0), columns: 100 }).unwrap();
        opened_count += 1;
    }
    assert!(opened_count > 500, "only {opened_count} got past the header");
}

#[test]
fn a_page_is_as_if_the_whole_recording_had_been_filtered() {
    let drifting = |n: usize| sine(0.07, 400.0)(n) + sine(50.0, 80.0)(n) + ((n * n) % 53) as f64;
    let session = session(Edf::new(200).signal("C3", 256, drifting));
    for (low, high, notch) in
        [(Some(0.1), Some(15.0), None), (Some(5.0), None, Some(50.0)), (None, Some(100.0), Some(60.0))]
    {
        let mut whole: Vec<f32> = (0..200 * 256).map(|n| ((10.0 * drifting(n)).round() / 10.0) as f32).collect();
        dsp::ZeroPhase::new(low, high, 256.0).with_notch(notch, 256.0).apply(&mut whole);
        let page = filtered_points(&session, Filters { low, high, notch }, Span::between(90.0, 92.0), 512);
        let errors = page
            .iter()
            .filter(|(x, _)| !x.is_nan())
            .map(|(x, uv)| (uv - whole[(90.0 * 256.0 + x).round() as usize]).abs());
        assert!(errors.fold(0.0, f32::max) < 0.1, "{low:?}");
    }
}

#[test]
fn amplitude_and_asymmetry_have_their_closed_forms_and_a_bad_electrode_leaves_them() {
    let edf = Edf::new(20).signal("C3", 256, sine(6.0, 20.0)).signal("C4", 256, sine(6.0, 40.0)).signal(
        "P4",
        256,
        sine(6.0, 900.0),
    );
    let session = Session::without(Recording::open(edf.bytes()).unwrap(), vec!["P4".into()]);
    let JobResult::Block { trends, .. } = session.run(Job::Block(0), Model::shipped()).unwrap() else { panic!() };
    assert!(
        [(0, 40.0), (1, 80.0)]
            .iter()
            .all(|&(side, uv)| (trends[0].amplitude_uv(side).nth(10).unwrap() / uv - 1.0).abs() < 0.04)
    );
    assert_eq!(
        (trends[0].asymmetry().nth(10), session.opened().plan.lead_names),
        (Some(0.6), vec!["C3".into(), "C4".into()])
    );
    assert_eq!(trends[0].spectrogram(3), trends[0].spectrogram(1), "the second lead is all of the right side");
}
