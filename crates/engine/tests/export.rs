use std::f64::consts::TAU;

use afterwave_engine::{Annotation, Display, EdfOptions, Event, Export, Job, JobResult, Session, Span, TableFormat};
use methods::{Simulation, seizure::Model};
use recording::Recording;
use testkit::Edf;

fn bytes(session: &Session, export: Export) -> Vec<u8> {
    session.export(export, Model::shipped()).unwrap().flat_map(Result::unwrap).collect()
}

/// The names, and the rows with NaN for an empty cell.
fn table(session: &Session, export: Export) -> (Vec<String>, Vec<Vec<f64>>) {
    let text = String::from_utf8(bytes(session, export)).unwrap();
    let mut lines = text.lines().map(|line| line.split(','));
    let names = lines.next().unwrap().map(String::from).collect();
    (names, lines.map(|cells| cells.map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()).collect())
}

fn sine(hz: f64, uv: f64, rate: f64) -> impl Fn(usize) -> f64 {
    move |n| uv * (TAU * hz * n as f64 / rate).sin()
}

#[test]
fn a_montage_is_written_as_differences_through_the_filters() {
    let chains = ["Fp1", "F7", "T3", "T5", "O1", "Fp2", "F8", "T4", "T6", "O2"].into_iter().zip(1..);
    let edf = chains.fold(Edf::new(40), |edf, (label, step)| {
        edf.signal(label, 256, move |n| 100.0 * f64::from(step) + sine(10.0, 5.0 * f64::from(step * step), 256.0)(n))
    });
    let mut options = EdfOptions::default();
    options.clip = Some(Span::between(10.5, 30.0));
    let session = Session::new(Recording::open(edf.bytes()).unwrap());
    let back = Recording::open(bytes(
        &session,
        Export::Recording { display: Some(Display::first_for(&session.opened().info)), options },
    ))
    .unwrap();
    let (signal, values) = (&back.info().signals[1], back.read(&[(1, 0..u64::MAX)]).unwrap().remove(0));
    assert_eq!((signal.label.as_str(), signal.prefilter.as_str(), values.len()), ("F7-T7", "HP:1Hz LP:70Hz", 4992));
    assert!(values.iter().enumerate().all(|(n, &uv)| (f64::from(uv) - sine(10.0, -25.0, 256.0)(n)).abs() < 0.15));
}

#[test]
fn a_sinusoid_has_half_its_squared_size_in_its_band_and_no_window_spans_a_gap() {
    let edf = Edf::new(13).signal("=C3", 256, |n| 500.0 + sine(10.0, 20.0, 256.0)(n)).signal(
        "Ch2",
        64,
        sine(2.0, 10.0, 64.0),
    );
    let edf = edf
        .whose("label", "EEG 2")
        .annotations("EDF+D", |record| format!("+{}||", record + 100 * usize::from(record >= 7)));
    let session = Session::new(Recording::open(edf.bytes()).unwrap());
    for (window_s, onsets) in [(2.0, &[0.0, 2.0, 4.0, 107.0, 109.0, 111.0][..]), (6.0, &[0.0, 107.0])] {
        let (names, rows) = table(
            &session,
            Export::BandPowers { display: Display::first_for(&session.opened().info), window_s, clip: None },
        );
        assert_eq!([&names[4], &names[7]], ["'=C3 alpha", "EEG 2 delta"]);
        assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>(), onsets);
        assert!(rows.iter().all(|row| (row[4] - 200.0).abs() < 0.5
            && row[3] < 0.01
            && (row[7] - 50.0).abs() < 0.5
            && row[11].is_nan()));
    }
}

#[test]
fn the_table_of_scores_is_the_analysiss_own() {
    let session =
        Session::new(Recording::open(Simulation::new(90, 3).into_edf().flatten().collect::<Vec<u8>>()).unwrap());
    let JobResult::Block { scores, .. } = session.run(Job::Block(0), Model::shipped()).unwrap() else { panic!() };
    let (names, rows) = table(&session, Export::Scores { with_features: true, clip: Some(Span::between(20.0, 50.0)) });
    assert_eq!(
        (rows.len(), names[3].as_str(), names[names.len() - 1].as_str()),
        (30, "Fp1-F7 rise 0.7-1.5 Hz", "Cz-Pz place side")
    );
    assert!(rows.iter().all(|row| row.len() == names.len() && row.iter().all(|value| value.is_finite())));
    assert!(rows.iter().all(|row| (row[2] - f64::from(scores[0].values[row[0] as usize])).abs() < 1e-4));
}

#[test]
fn szcore_gets_one_row_for_a_seizure_however_it_is_marked() {
    let marks =
        [(5.0, None, "Seizure start"), (9.0, None, "Seizure end"), (7.0, None, "nurse"), (20.0, Some(2.0), "sz_gen")];
    let events =
        marks.map(|(onset, duration, text)| Event::of_annotation(Annotation::new(onset, duration, text))).into();
    let session = Session::new(Recording::open(Edf::new(30).signal("C3", 1, |_| 0.0).bytes()).unwrap());
    let text =
        String::from_utf8(bytes(&session, Export::Events { events, format: TableFormat::Szcore, anonymize: true }))
            .unwrap();
    assert_eq!(
        text.lines().skip(1).collect::<Vec<_>>(),
        ["5.00\t4.00\tsz\tn/a\tn/a\tn/a\t30.00", "20.00\t2.00\tsz_gen\tn/a\tn/a\tn/a\t30.00"]
    );
}
