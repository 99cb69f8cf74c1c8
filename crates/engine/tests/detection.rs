//! The shipped detector, through the engine, on simulated signal made awkward in each way that it must survive.

use std::{f64::consts::TAU, ops::Range, sync::LazyLock};

use afterwave_engine::{Analysis, DEFAULT_THRESHOLD, Finding, Job, Session, Span};
use methods::{Simulation, seizure::Model};
use recording::{Annotation, Recording};
use testkit::Edf;

struct Source {
    signals: Vec<(String, Vec<f32>)>,
    seizure: Span,
    /// The temporal electrodes on the seizure's side, from front to back.
    focus: [&'static str; 3],
}

const SECONDS: usize = 300;

static SOURCE: LazyLock<Source> = LazyLock::new(|| {
    let recording = Recording::open(Simulation::new(SECONDS, 7).into_edf().flatten().collect::<Vec<u8>>()).unwrap();
    let labels = recording.info().signals.iter().map(|signal| signal.label.replace("EEG ", ""));
    let signals: Vec<_> =
        labels.zip(recording.read(&(0..21).map(|n| (n, 0..u64::MAX)).collect::<Vec<_>>()).unwrap()).collect();
    let seizure = Annotation::seizures(&recording.annotations().unwrap().annotations)[0];
    let size = |name: &str| {
        let (_, values) = signals.iter().find(|(label, _)| label == name).unwrap();
        dsp::rms(&values[seizure.onset as usize * 256..seizure.end() as usize * 256])
    };
    let focus = if size("T7") > size("T8") { ["F7", "T7", "P7"] } else { ["F8", "T8", "P8"] };
    Source { signals, seizure, focus }
});

/// Some seconds of the source; `change` takes an electrode, a time and a value.
fn copy(seconds: Range<usize>, change: impl Fn(&str, f64, f64) -> f64) -> Edf {
    SOURCE.signals.iter().fold(Edf::new(seconds.len()), |edf, (label, values)| {
        edf.signal(label, 256, |n| change(label, n as f64 / 256.0, values[seconds.start * 256 + n].into()))
    })
}

fn unchanged(seconds: Range<usize>) -> Edf {
    copy(seconds, |_, _, uv| uv)
}

fn value(electrode: &str, index: usize) -> f64 {
    SOURCE.signals.iter().find(|(label, _)| label == electrode).unwrap().1[index].into()
}

fn analyse_in_order(bytes: Vec<u8>, reorder: fn(&mut [Job])) -> Analysis {
    let session = Session::new(Recording::open(bytes).unwrap());
    let opened = session.opened();
    let mut jobs: Vec<Job> = opened.plan.annotation_jobs().chain(opened.plan.block_jobs()).collect();
    reorder(&mut jobs);
    let mut analysis = Analysis::new(&opened);
    jobs.into_iter().for_each(|job| analysis.add(session.run(job, Model::shipped()).unwrap()));
    assert!(analysis.is_complete());
    analysis
}

fn analyse(edf: Edf) -> Analysis {
    analyse_in_order(edf.bytes(), |_| {})
}

#[track_caller]
fn the_one_finding(edf: Edf, seizure: Span) -> Finding {
    let findings = analyse(edf).findings(DEFAULT_THRESHOLD);
    assert!(findings.len() == 1 && findings[0].span.overlaps(&seizure), "{findings:?} {seizure:?}");
    findings[0].clone()
}

fn skipped(edf: Edf) -> Vec<(String, Option<Span>)> {
    analyse(edf).skipped().into_iter().map(|part| (part.reason, part.span)).collect()
}

#[test]
fn the_seizure_is_found_at_its_time_and_on_its_side() {
    let finding = the_one_finding(unchanged(0..SECONDS), SOURCE.seizure);
    assert!(
        (finding.span.onset - SOURCE.seizure.onset).abs() < 10.0
            && (finding.span.end() - SOURCE.seizure.end()).abs() < 10.0
    );
    assert!(SOURCE.focus.iter().any(|electrode| finding.channels[0].contains(electrode)), "{finding:?}");
}

#[test]
fn gain_and_unit_change_nothing() {
    let usual = the_one_finding(unchanged(0..SECONDS), SOURCE.seizure);
    for (unit, low, high) in
        [("uV", "-300", "300"), ("uV", "-60000", "60000"), ("V", "-3000", "3000"), ("nV", "-3", "3")]
    {
        let edf = SOURCE.signals.iter().fold(Edf::new(SECONDS), |edf, (label, _)| {
            edf.signal(label, 256, |n| value(label, n))
                .whose("unit", unit)
                .whose("physical_min", low)
                .whose("physical_max", high)
        });
        assert_eq!(the_one_finding(edf, SOURCE.seizure), usual);
    }
}

#[test]
fn strong_mains_and_offsets_change_next_to_nothing() {
    let usual = the_one_finding(unchanged(0..SECONDS), SOURCE.seizure);
    for hz in [50.0, 60.0] {
        let edf = copy(0..SECONDS, |label, time, uv| {
            uv + f64::from(label.as_bytes()[1] % 5) * (300.0 + 80.0 * (TAU * hz * time).sin())
        });
        let finding = the_one_finding(edf, SOURCE.seizure);
        assert!(
            (finding.span.duration - usual.span.duration).abs() <= 2.0 && (finding.score - usual.score).abs() < 0.01
        );
    }
}

#[test]
fn one_lead_at_100_hz_is_enough_whatever_it_is_called() {
    let [_, middle, back] = SOURCE.focus;
    let at_100_hz = |electrode: &str, n: usize| {
        (0..3).map(|tap| value(electrode, (n * 256 / 100 + tap).min(SECONDS * 256 - 1))).sum::<f64>() / 3.0
    };
    the_one_finding(
        Edf::new(SECONDS).signal(&format!("{middle}-{back}"), 100, |n| at_100_hz(middle, n) - at_100_hz(back, n)),
        SOURCE.seizure,
    );
    the_one_finding(Edf::new(SECONDS).signal("Ch1", 100, |n| at_100_hz(middle, n)), SOURCE.seizure);
}

#[test]
fn a_clip_that_is_seizure_from_end_to_end_is_found() {
    let (onset, end) = (SOURCE.seizure.onset as usize, SOURCE.seizure.end() as usize);
    let whole = Span::between(0.0, (end - onset - 4) as f64);
    assert!(the_one_finding(unchanged(onset + 2..end - 2), whole).span.duration > 0.7 * whole.duration);
}

#[test]
fn five_seconds_are_scored_and_higher_in_a_seizure() {
    let middle = (SOURCE.seizure.onset + SOURCE.seizure.duration / 2.0) as usize;
    let [quiet, ictal] = [20, middle].map(|first| analyse(unchanged(first..first + 5)).scores()[0].values.clone());
    assert!(ictal.len() == 5 && ictal[2] > quiet[2], "{quiet:?} {ictal:?}");
}

#[test]
fn flat_leads_are_passed_over_and_a_flat_spell_is_listed() {
    let dead = |label: &str, time: f64| ["Fz", "Cz", "Pz"].contains(&label) || (200.0..290.0).contains(&time);
    let edf = copy(0..SECONDS, |label, time, uv| if dead(label, time) { 0.0 } else { uv });
    the_one_finding(edf.clone(), SOURCE.seizure);
    let [(reason, Some(span))] = &skipped(edf)[..] else { panic!("one part should be skipped") };
    assert!(reason.contains("flat") && (span.onset - 200.0).abs() <= 1.0 && (span.end() - 290.0).abs() <= 1.0);
    assert_eq!(skipped(copy(0..20, |_, _, _| 0.0)), [("every lead is flat".into(), None)]);
}

#[test]
fn gaps_shift_the_findings_and_a_short_stretch_is_listed() {
    let stamp = |record: usize| record + 1000 * usize::from(record >= 20) + 500 * usize::from(record >= 23);
    let edf = unchanged(0..SECONDS).annotations("EDF+D", |record| format!("+{}||", stamp(record)));
    the_one_finding(edf.clone(), Span { onset: SOURCE.seizure.onset + 1500.0, ..SOURCE.seizure });
    assert_eq!(skipped(edf), [("shorter than 5 s".into(), Some(Span::between(1020.0, 1023.0)))]);
}

#[test]
fn what_cannot_be_analysed_at_all_says_why() {
    for (label, rate, said) in [("ECG", 256, "no signal in the file is scalp EEG"), ("C3", 64, "less than 100 Hz")] {
        let parts = skipped(Edf::new(20).signal(label, rate, |n| value("C3", n)));
        assert!(parts.len() == 1 && parts[0].0.contains(said), "{parts:?}");
    }
}

#[test]
fn sleep_and_artifacts_raise_nothing() {
    let analysis = analyse_in_order(Simulation::without_epilepsy(1200, 3).into_edf().flatten().collect(), |_| {});
    assert_eq!(analysis.findings(DEFAULT_THRESHOLD), []);
}

#[test]
fn the_order_of_the_jobs_changes_nothing() {
    let bytes: Vec<u8> = Simulation::new(1300, 2).into_edf().flatten().collect();
    let (forwards, backwards) = (analyse_in_order(bytes.clone(), |_| {}), analyse_in_order(bytes, <[Job]>::reverse));
    assert!(forwards.scores().len() == 3 && forwards.scores() == backwards.scores());
    assert_eq!(forwards.agreement(&backwards.findings(DEFAULT_THRESHOLD)).unwrap().event.f1, Some(1.0));
}
