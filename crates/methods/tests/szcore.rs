//! Against `timescoring` (`make references` writes timescoring.json).

use afterwave_methods::szcore::{Score, score};
use recording::{Span, Timeline};

#[derive(serde::Deserialize)]
struct Case {
    length: f64,
    reference: Vec<(f64, f64)>,
    detected: Vec<(f64, f64)>,
    event: [Option<f64>; 7],
    sample: [Option<f64>; 7],
}

fn spans(events: &[(f64, f64)]) -> Vec<Span> {
    events.iter().map(|&(onset, end)| Span::between(onset, end)).collect()
}

fn figures(score: Score) -> [Option<f64>; 7] {
    let [found, wrong, missed] =
        [score.true_positives, score.false_positives, score.false_negatives].map(|n| Some(n as f64));
    [found, wrong, missed, score.sensitivity, score.precision, score.f1, score.false_positives_per_day]
}

#[test]
fn event_and_sample_scores_agree_with_timescoring() {
    let cases: Vec<Case> = serde_json::from_str(include_str!("timescoring.json")).unwrap();
    assert!(cases.len() >= 100);
    for (index, case) in cases.iter().enumerate() {
        let scores =
            score(&spans(&case.reference), &spans(&case.detected), &Timeline::new([Span::between(0.0, case.length)]));
        for (ours, theirs) in [(figures(scores.event), case.event), (figures(scores.sample), case.sample)] {
            let same = |(a, b): (&Option<f64>, Option<f64>)| (a.unwrap_or(-1.0) - b.unwrap_or(-1.0)).abs() < 1e-5;
            assert!(ours.iter().zip(theirs).all(same), "case {index}: {ours:?} {theirs:?}");
        }
    }
}

#[test]
fn a_gap_is_neither_right_nor_wrong() {
    let timeline = Timeline::new(spans(&[(0.0, 60.0), (1000.0, 1040.0)]));
    let seconds = score(&spans(&[(990.0, 1020.0)]), &spans(&[(1010.0, 1030.0)]), &timeline).sample;
    let counts = (seconds.true_positives, seconds.false_negatives, seconds.false_positives, seconds.true_negatives);
    assert_eq!(counts, (10, 10, 10, Some(70)));
}

#[test]
fn order_and_overlap_within_a_list_change_nothing() {
    let (timeline, detected) = (Timeline::new(spans(&[(0.0, 3600.0)])), spans(&[(120.0, 150.0)]));
    let untidy = spans(&[(900.0, 950.0), (110.0, 120.0), (100.0, 140.0)]);
    assert_eq!(
        score(&untidy, &detected, &timeline),
        score(&spans(&[(100.0, 140.0), (900.0, 950.0)]), &detected, &timeline)
    );
}
