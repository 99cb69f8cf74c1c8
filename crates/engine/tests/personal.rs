//! A patient's own detector, on signal whose seizures the test lays in.

use std::f64::consts::TAU;

use afterwave_engine::{
    Annotation, DEFAULT_THRESHOLD, Finding, Session, Span,
    personal::{self, Error, Marks, Model},
    review::{Answer, Review},
};
use recording::Recording;
use testkit::Edf;

const LEADS: [&str; 4] = ["F7-T7", "T7-P7", "F8-T8", "T8-P8"];

/// Each rhythm has an onset, lasts 20 s, and is on the left, at 6 Hz with some 18 Hz if it is no seizure.
fn recording(leads: &[&str], rate: usize, rhythms: &[(f64, bool)], seed: u64) -> Session {
    let add = |edf: Edf, (place, &lead): (usize, &&str)| {
        edf.signal(lead, rate, |n| {
            let (time, noise) =
                (n as f64 / rate as f64, learn::Random::new(seed << 40 | (place as u64) << 30 | n as u64).normal());
            let rhythm = rhythms.iter().find(|own| (own.0..own.0 + 20.0).contains(&time) && lead.contains("T7"));
            let rhythm = rhythm.map_or(0.0, |own| {
                40.0 * (TAU * 6.0 * time).sin() + if own.1 { 0.0 } else { 25.0 * (TAU * 18.0 * time).sin() }
            });
            rhythm + f64::from(noise) * (rate as f64).sqrt()
        })
    };
    Session::new(Recording::open(leads.iter().enumerate().fold(Edf::new(240), add).bytes()).unwrap())
}

fn note(onset: f64, text: &str) -> Annotation {
    Annotation::new(onset, Some(20.0), text)
}

fn learn(earlier: Option<&Model>, session: &Session, notes: &[Annotation]) -> Result<Model, Error> {
    let leads = LEADS.map(String::from);
    let evidence =
        earlier.into_iter().flat_map(|model| model.evidence().to_vec()).chain(session.evidence(&leads, notes)?);
    Model::learn(leads.into(), evidence.collect())
}

fn found(model: &Model, session: &Session) -> Vec<Finding> {
    personal::findings(&session.search_with(model, drop).unwrap(), DEFAULT_THRESHOLD)
}

fn onsets(findings: &[Finding]) -> Vec<f64> {
    findings.iter().map(|finding| (finding.span.onset / 20.0).round() * 20.0).collect()
}

#[test]
fn one_seizure_finds_the_next_at_another_rate_and_two_give_an_estimate() {
    let (first, second) = (recording(&LEADS, 256, &[(60.0, true)], 1), recording(&LEADS, 100, &[(140.0, true)], 2));
    let model = learn(None, &first, &[note(60.0, "seizure")]).unwrap();
    assert!(model.estimate().to_string().starts_with("One seizure is too few"));
    let findings = found(&model, &second);
    assert_eq!((onsets(&findings), findings[0].label), (vec![140.0], personal::LABEL));

    let model = Model::from_json(&model.to_json()).unwrap();
    let both = learn(Some(&model), &second, &[note(140.0, "seizure")]).unwrap();
    assert!(
        both.estimate().to_string().contains("found 2 of 2 seizures, with 0 false findings in 6.9 min"),
        "{}",
        both.estimate()
    );
    assert_eq!(learn(Some(&both), &second, &[note(140.0, "seizure")]).unwrap(), both);
}

#[test]
fn the_estimate_owns_up_to_seizures_that_are_like_nothing_else() {
    let session = recording(&LEADS, 128, &[(40.0, true), (120.0, true)], 1);
    let estimate =
        learn(None, &session, &[40.0, 120.0, 200.0].map(|onset| note(onset, "seizure"))).unwrap().estimate().clone();
    assert_eq!((estimate.tested, estimate.found), (3, 2));
}

#[test]
fn a_rejected_finding_teaches_it_to_pass_over_others_like_that() {
    let taught = recording(&LEADS, 128, &[(40.0, true), (160.0, false)], 1);
    let unseen = recording(&LEADS, 128, &[(60.0, false), (180.0, true)], 2);
    let after = |text: &str| {
        onsets(&found(&learn(None, &taught, &[note(40.0, "seizure"), note(160.0, text)]).unwrap(), &unseen))
    };
    assert_eq!([after("seizure?"), after("not seizure (personal)")], [vec![60.0, 180.0], vec![180.0]]);
}

#[test]
fn what_it_cannot_learn_from_or_search_is_refused_with_the_cause() {
    let session = recording(&LEADS, 128, &[(60.0, true)], 1);
    let why = |notes: &[Annotation]| learn(None, &session, notes).unwrap_err().to_string();
    assert!(why(&[note(60.0, "seizure?")]).contains("no seizure to learn from"));
    assert!(why(&[Annotation::new(0.0, Some(240.0), "seizure")]).contains("both kinds"));
    let model = learn(None, &session, &[note(60.0, "seizure")]).unwrap();
    let error = recording(&["T3-T5", "F8-T8"], 128, &[], 1).search_with(&model, drop).unwrap_err();
    assert!(error.to_string().ends_with(": F7-T7, T8-P8."), "{error}");
    assert!(Model::from_json(&model.to_json().replace("\"F7-T7\",", "")).is_err());
}

#[test]
fn an_instant_is_no_example_and_an_answer_holds_for_both_detectors() {
    assert!(Marks::of(&[Annotation::new(5.0, None, "seizure")]).seizures.is_empty());
    let session = recording(&LEADS, 128, &[(60.0, true)], 1);
    let personal = found(&learn(None, &session, &[note(60.0, "seizure")]).unwrap(), &session).remove(0);
    let (mut general, mut review) = (personal.clone(), Review::default());
    (general.label, general.span) = ("seizure", Span::between(55.0, 85.0));
    let first = review.candidates(std::slice::from_ref(&general)).remove(0);
    review.set(&first.name, Some(first.verdict(Answer::Yes)), 1.0);
    let both: Vec<_> =
        review.candidates(&[general, personal]).iter().map(|own| (own.is_personal(), own.answer)).collect();
    assert_eq!((both, review.events().len()), (vec![(false, Some(Answer::Yes)), (true, Some(Answer::Yes))], 1));
}
