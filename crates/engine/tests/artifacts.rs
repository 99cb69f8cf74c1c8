//! The shipped artifact model, through the engine.

use std::{f64::consts::TAU, fs, path::Path, sync::LazyLock};

use afterwave_engine::{
    Analysis, DEFAULT_THRESHOLD, Detectors, Display, MontageChoice, Session, Span, Standard, Trends,
    artifact::{Class, Model},
    probe::{Measured, Probe},
    spike,
};
use methods::{Scene, Simulation};
use recording::Recording;
use testkit::{Edf, real_data};

const SECONDS: usize = 40;

static CALM: LazyLock<Vec<(String, Vec<f32>)>> = LazyLock::new(|| {
    let recording = simulated(Simulation::of_scene(Scene::EyesClosed, SECONDS, 4));
    let labels = recording.info().signals.iter().map(|signal| signal.label.replace("EEG ", ""));
    labels.zip(recording.read(&(0..21).map(|n| (n, 0..u64::MAX)).collect::<Vec<_>>()).unwrap()).collect()
});

fn simulated(simulation: Simulation) -> Recording {
    Recording::open(simulation.into_edf().flatten().collect::<Vec<u8>>()).unwrap()
}

/// `change` takes an electrode, a time and a value.
fn changed(change: impl Fn(&str, f64, f64) -> f64) -> Recording {
    let add = |edf: Edf, (label, values): &(String, Vec<f32>)| {
        edf.signal(label, 256, |n| change(label, n as f64 / 256.0, values[n].into()))
    };
    Recording::open(CALM.iter().fold(Edf::new(SECONDS), add).bytes()).unwrap()
}

/// Written apart from the simulator: a blink in second 10, muscle in 20 to 22, and a pop in 30.
fn three_artifacts(electrode: &str, time: f64, uv: f64) -> f64 {
    let blink = match electrode {
        "Fp1" | "Fp2" => 220.0,
        "F7" | "F3" | "Fz" | "F4" | "F8" => 60.0,
        _ => 0.0,
    };
    let hiss = |seed: f64| {
        (20..110).map(|hz| (TAU * (f64::from(hz) + 0.37) * time + seed * f64::from(hz * hz)).sin()).sum::<f64>()
    };
    let muscle = if electrode == "T8" && (20.0..23.0).contains(&time) { 8.0 * hiss(1.7) } else { 0.0 };
    let pop = if electrode == "P3" && time >= 30.3 { 350.0 * (-(time - 30.3) / 0.15).exp() } else { 0.0 };
    uv + blink * (-((time - 10.5) / 0.1).powi(2)).exp() + muscle + pop
}

fn analyse_with(recording: &Recording, detectors: Detectors) -> Analysis {
    let session = Session::new(recording.clone());
    let opened = session.opened();
    let mut analysis = Analysis::new(&opened);
    let jobs: Vec<_> = opened.plan.annotation_jobs().chain(opened.plan.block_jobs()).collect();
    jobs.into_iter().rev().for_each(|job| analysis.add(session.run_with(job, detectors).unwrap()));
    analysis
}

fn analyse(recording: &Recording) -> Analysis {
    let mut detectors = Detectors::default();
    detectors.artifact = Some(Model::shipped());
    analyse_with(recording, detectors)
}

fn leads_with(analysis: &Analysis, label: &str, time: f64) -> Vec<String> {
    let found = analysis.artifacts(Some(Span { onset: time, duration: 0.0 }));
    found.into_iter().filter(|found| found.label == label).flat_map(|found| found.channels).collect()
}

fn spoiled_share(analysis: &Analysis) -> f64 {
    analysis.quality().iter().map(|lead| 1.0 - lead.share(Class::Clean)).sum::<f64>() / analysis.quality().len() as f64
}

#[test]
fn each_artifact_is_named_in_its_own_leads_and_seconds() {
    let analysis = analyse(&changed(three_artifacts));
    let eyes = leads_with(&analysis, "eye", 10.5);
    assert!(eyes.len() >= 4 && eyes.iter().all(|lead| lead.starts_with('F')), "{eyes:?}");
    assert_eq!(leads_with(&analysis, "muscle", 21.5), ["F8-T8", "T8-P8"]);
    assert_eq!(leads_with(&analysis, "electrode", 30.5), ["C3-P3", "P3-O1"]);
    let all = analysis.artifacts(None);
    assert!(all.iter().any(|found| found.label == "muscle" && found.span == Span::between(20.0, 23.0)), "{all:?}");
    let covered: f64 = all.iter().map(|found| found.span.duration * found.channels.len() as f64).sum();
    assert!(
        (covered / (18 * SECONDS) as f64 - spoiled_share(&analysis)).abs() < 1e-9 && spoiled_share(&analysis) < 0.05
    );

    let around = analysis.artifacts_at(Span::between(19.0, 23.0));
    assert_eq!(around.shares(&["F8-T8".into()]), [(Class::Muscle, 0.75)]);
    let on = |contacts: &[&str]| around.on_lead("another", &contacts.iter().map(|&own| own.into()).collect::<Vec<_>>());
    assert_eq!(on(&["T8"]), [(Span::between(20.0, 23.0), Class::Muscle)]);
    assert!(on(&["C4", "T8"]) == on(&["T8"]) && on(&["F8"]).is_empty() && on(&["ECG"]).is_empty());
}

#[test]
fn one_lead_at_100_hz_or_cut_at_40_hz_is_enough() {
    for (rate, top_hz) in [(100, 45), (250, 40), (500, 110)] {
        let signal = |n: usize| {
            let time = n as f64 / rate as f64;
            let tones = |from: i32, to: i32, size: &dyn Fn(f64) -> f64| {
                (from..to)
                    .map(f64::from)
                    .map(|hz| size(hz) * (TAU * (hz + 0.31 * hz.sin()) * time + hz * hz).sin())
                    .sum::<f64>()
            };
            let muscle = if (20.0..23.0).contains(&time) { tones(18, top_hz, &|_| 9.0) } else { 0.0 };
            tones(1, 35, &|hz| 12.0 / (hz + 1.0)) + muscle + 180.0 * (-((time - 10.5) / 0.1).powi(2)).exp()
        };
        let analysis = analyse(&Recording::open(Edf::new(30).signal("Fp1", rate, signal).bytes()).unwrap());
        assert_eq!([leads_with(&analysis, "eye", 10.5), leads_with(&analysis, "muscle", 21.5)], [["Fp1"]; 2], "{rate}");
        assert!(spoiled_share(&analysis) < 0.25, "{:?}", analysis.artifacts(None));
    }
}

#[test]
fn flat_clipped_and_mains_ridden_electrodes_are_suspected() {
    let analysis = analyse(&changed(|electrode, time, uv| match electrode {
        "C3" => 0.0,
        "T8" => (uv + 6000.0 * (TAU * 1.3 * time).sin()).clamp(-3000.0, 3000.0),
        "O1" => uv + 150.0 * (TAU * 50.0 * time).sin(),
        _ => uv,
    }));
    let suspects: Vec<_> = analysis.suspects().into_iter().map(|own| (own.contact, own.trouble)).collect();
    assert_eq!(suspects, [("C3".into(), "flat"), ("T8".into(), "clipped"), ("O1".to_owned(), "full of mains")]);
    assert!(analyse(&changed(three_artifacts)).suspects().is_empty());
}

#[test]
fn spectra_and_trends_can_leave_artifacts_out() {
    let [calm, spoiled] = [changed(|_, _, uv| uv), changed(three_artifacts)];
    let (analysis, span) = (analyse(&spoiled), Span::between(14.0, 28.0));
    let probe = Probe::Selection {
        display: Display::new(MontageChoice::Standard(Standard::Recorded)),
        leads: vec!["T8".into()],
        span,
    };
    let gamma = |recording: &Recording, probe: &Probe| match Session::new(recording.clone()).probe(probe).unwrap() {
        Measured::Selection(Some(selection)) => selection.bands[4],
        other => panic!("{other:?}"),
    };
    let without = Probe::Without(analysis.artifacts_at(span), probe.clone().into());
    let [truth, whole, cleaned] = [gamma(&calm, &probe), gamma(&spoiled, &probe), gamma(&spoiled, &without)];
    assert!(whole > 10.0 * truth && (cleaned / truth - 1.0).abs() < 0.3, "{truth} {whole} {cleaned}");

    let calm = analyse(&calm);
    let at_25_hz = |trends: &Trends| i32::from(trends.spectrogram(1)[21][44..54].iter().copied().max().unwrap());
    let [truth, whole, cleaned] =
        [&calm.trends()[0], &analysis.trends()[0], analysis.trends()[0].without_artifacts()].map(at_25_hz);
    assert!(whole > truth + 6 && (cleaned - truth).abs() <= 2, "{truth} {whole} {cleaned}");
}

#[test]
fn seizures_and_spikes_are_the_same_with_and_without_the_model() {
    let (recording, mut without) = (simulated(Simulation::new(200, 7)), Detectors::shipped());
    without.artifact = None;
    let [with, without] = [Detectors::shipped(), without].map(|detectors| {
        let analysis = analyse_with(&recording, detectors);
        (analysis.findings(DEFAULT_THRESHOLD), analysis.spikes(spike::DEFAULT_THRESHOLD))
    });
    assert!(with == without && !with.0.is_empty() && !with.1.is_empty());
}

#[test]
fn what_is_flat_throughout_is_said_to_be_skipped() {
    let analysis = analyse(&changed(|_, time, uv| if time < 20.0 { uv } else { 0.0 }));
    let [part] = &analysis.artifacts_skipped()[..] else { panic!("{:?}", analysis.artifacts_skipped()) };
    assert!(part.reason.contains("flat") && part.span.is_some_and(|span| span.duration > 17.0 && span.end() == 40.0));
    assert!(analysis.artifacts(Some(Span::between(23.0, 40.0))).is_empty());
}

fn open(path: &Path) -> Recording {
    Recording::open(fs::read(path).unwrap()).unwrap()
}

#[test]
fn cued_seconds_are_named_with_a_balanced_accuracy_of_three_quarters() {
    let Some(folder) = real_data("artifacts/cued") else { return };
    let (cues, mut tally) = ([("none", 0), ("blink", 1), ("eye_up", 1), ("jaw_cln", 2)], [[0.0; 2]; 3]);
    for person in 1..=7 {
        let analysis = analyse(&open(&folder.join(format!("P{person}/P{person}.edf"))));
        for note in analysis.annotations() {
            let Some(&(_, class)) = cues.iter().find(|cue| cue.0 == note.text) else { continue };
            let found = analysis.artifacts(Some(Span { onset: note.onset, duration: 1.0 }));
            tally[class]
                [usize::from(found.first().map_or("clean", |found| found.label) == Class::ALL[class].label())] += 1.0;
        }
    }
    assert!(tally.iter().map(|[wrong, right]| right / (wrong + right)).sum::<f64>() / 3.0 >= 0.75, "{tally:?}");
}

#[test]
fn under_a_tenth_of_a_clean_recording_is_called_artifact() {
    let Some(path) = real_data("examples/eegmat_Subject01_2.edf") else { return };
    let share = spoiled_share(&analyse(&open(&path)));
    assert!(share < 0.1, "{share}");
}
