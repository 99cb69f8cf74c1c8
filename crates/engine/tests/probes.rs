use std::f64::consts::TAU;

use afterwave_engine::{
    Display, Session, Span,
    probe::{Measured, Probe, ScalpMap},
};
use recording::{Electrode, Recording};
use testkit::Edf;

const NAMES: &str = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2";

/// A minute; `uv` takes an electrode and a time.
fn session(uv: impl Fn(&str, f64) -> f64) -> Session {
    let edf = NAMES.split(' ').fold(Edf::new(60), |edf, name| edf.signal(name, 256, |n| uv(name, n as f64 / 256.0)));
    Session::new(Recording::open(edf.bytes()).unwrap())
}

fn wave(hz: f64, time: f64) -> f64 {
    (TAU * hz * time).sin()
}

fn noise(name: &str, time: f64) -> f64 {
    let seed = name.bytes().fold((time * 256.0) as u64, |seed, byte| seed * 131 + u64::from(byte));
    20.0 * (fastrand::Rng::with_seed(seed).f64() - 0.5)
}

fn greatest(map: &ScalpMap) -> &str {
    &map.sites.iter().max_by(|a, b| a.value.total_cmp(&b.value)).unwrap().name
}

#[test]
fn a_selection_has_the_power_and_the_course_of_its_rhythms() {
    let session =
        session(|name, time| if name == "O1" { 40.0 * wave(if time < 15.0 { 10.0 } else { 20.0 }, time) } else { 0.0 });
    let measure = |span| match session.probe(&Probe::Selection {
        display: Display::first_for(&session.opened().info),
        leads: vec!["P7-O1".into()],
        span,
    }) {
        Ok(Measured::Selection(selection)) => selection,
        other => panic!("{other:?}"),
    };
    let alpha = measure(Span::between(2.0, 8.0)).unwrap();
    assert!(
        (alpha.bands[2] - 800.0).abs() < 2.0 && alpha.bands[3] < 0.1 && alpha.peak_hz == Some(10.0),
        "{:?}",
        alpha.bands
    );
    let both = measure(Span::between(10.0, 20.0)).unwrap();
    let peak_bin = |column: usize| (0..80).max_by_key(|&bin| both.spectrogram()[column][bin]).unwrap();
    assert_eq!([peak_bin(20), peak_bin(140)], [19, 39]);
    assert_eq!(measure(Span::between(2.0, 2.01)), None);
}

#[test]
fn a_map_passes_through_its_electrodes_with_right_on_the_right() {
    let session = session(|name, time| {
        50.0 * f64::from(Electrode::parse(name).unwrap().position()[0]) * wave(10.0, time - 0.225 + 0.025)
    });
    let Ok(Measured::Map(Some(map))) =
        session.probe(&Probe::Voltage { display: Display::first_for(&session.opened().info), time: 30.225 })
    else {
        panic!()
    };
    assert_eq!(greatest(&map), "T8");
    for site in &map.sites {
        let [column, row] = [site.x, -site.y].map(|place| ((place + 1.0) / 2.0 * ScalpMap::SIZE as f32) as usize);
        assert!((map.grid[row * ScalpMap::SIZE + column] - site.value).abs() < 2.5, "{site:?}");
        assert!((site.value - 50.0 * Electrode::parse(&site.name).unwrap().position()[0]).abs() < 1.0, "{site:?}");
    }
}

#[test]
fn a_map_of_band_power_leaves_out_a_bad_electrode() {
    let session = session(|name, time| {
        [("O2", 30.0), ("F3", 900.0)].iter().find(|own| own.0 == name).map_or(0.0, |own| own.1) * wave(10.0, time)
    });
    let Ok(Measured::Map(Some(map))) =
        session.probe(&Probe::BandPower { bad: vec!["F3".into()], span: Span::between(0.0, 8.0), band: 2 })
    else {
        panic!()
    };
    assert_eq!((greatest(&map), map.sites.len()), ("O2", 18));
}

#[test]
fn a_finding_is_explained_by_its_size_rhythm_and_place() {
    let session = session(|name, time| {
        noise(name, time)
            + if name == "T8" && time >= 30.0 { 60.0 * wave(if time < 42.0 { 7.0 } else { 3.0 }, time) } else { 0.0 }
    });
    let Ok(Measured::Why(Some(why))) =
        session.probe(&Probe::Why { bad: Vec::new(), span: Span::between(30.0, 54.0), lead: "F8-T8".into() })
    else {
        panic!()
    };
    assert!(why.sentences[0].contains("times as large as before: 42 against 3 µV"), "{:?}", why.sentences);
    assert_eq!(
        (why.sentences[1].as_str(), greatest(&why.map.unwrap())),
        ("Its strongest rhythm goes from 7.0 Hz to 3.0 Hz.", "T8")
    );
}

#[test]
fn mains_is_suggested_only_where_there_is_some() {
    for hz in [Some(50.0), Some(60.0), None] {
        let session = session(|name, time| {
            noise(name, time)
                + hz.map_or(0.0, |hz| f64::from(name.bytes().fold(0, |sum: u8, b| (sum + b) % 17)) * wave(hz, time))
        });
        assert_eq!(session.probe(&Probe::Mains).unwrap(), Measured::Mains(hz));
    }
}

#[test]
fn bipolar_chains_that_do_not_connect_map_their_power_on_both_sides_and_no_voltage() {
    let chains = ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp2-F8", "F8-T8", "T8-P8", "P8-O2"];
    let edf = chains.into_iter().fold(Edf::new(10), |edf, name| {
        edf.signal(name, 200, move |n| if name == "F8-T8" { 50.0 } else { 5.0 } * wave(10.0, n as f64 / 200.0))
    });
    let session = Session::new(Recording::open(edf.bytes()).unwrap());
    let Ok(Measured::Map(Some(map))) =
        session.probe(&Probe::BandPower { bad: Vec::new(), span: Span::between(0.0, 8.0), band: 2 })
    else {
        panic!()
    };
    assert_eq!((greatest(&map), map.sites.iter().filter(|site| site.x > 0.0).count()), ("F8-T8", 4));
    let display = Display::first_for(&session.opened().info);
    assert_eq!(session.probe(&Probe::Voltage { display, time: 3.0 }).unwrap(), Measured::Map(None));
}
