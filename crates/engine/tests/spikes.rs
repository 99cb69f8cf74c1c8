//! The shipped spike detector and the reader's teaching of it. The discharges are drawn here, and share no code with
//! those that it was trained on.

use std::{f64::consts::PI, sync::LazyLock};

use afterwave_engine::{
    Analysis, Detectors, Session, Span,
    probe::{Measured, Probe},
    review::{Answer, GroupName, Item, Mark, Review, Sorting, Spike, Spikes},
    spike::{self, DEFAULT_THRESHOLD, LOWEST_THRESHOLD, Match, Spot},
};
use learn::Random;
use methods::{Scene, Simulation};
use recording::{Electrode, Recording};
use testkit::{Edf, real_data};

const SECONDS: usize = 240;
const RATE: usize = 256;

static BACKGROUND: LazyLock<Vec<(String, Vec<f32>)>> = LazyLock::new(|| {
    let simulation = Simulation::of_scene(Scene::EyesOpen, SECONDS, 5);
    let recording = Recording::open(simulation.into_edf().flatten().collect::<Vec<u8>>()).unwrap();
    let labels = recording.info().signals.iter().map(|signal| signal.label.replace("EEG ", ""));
    labels.zip(recording.read(&(0..21).map(|n| (n, 0..u64::MAX)).collect::<Vec<_>>()).unwrap()).collect()
});

#[derive(Clone, Copy)]
struct Drawn {
    time: f64,
    focus: &'static str,
    uv: f64,
}

/// One every three seconds, at each focus in turn.
fn drawn(foci: &[&'static str], uv: [f32; 2]) -> Vec<Drawn> {
    let mut random = Random::new(2);
    let one = |n: usize| Drawn {
        time: 3.0 * n as f64 + f64::from(random.uniform(1.0, 2.0)),
        focus: foci[n % foci.len()],
        uv: random.uniform(uv[0], uv[1]).into(),
    };
    (0..SECONDS / 3).map(one).collect()
}

fn spike_and_wave(since: f64) -> f64 {
    let arch =
        |from: f64, to: f64| if (from..to).contains(&since) { (PI * (since - from) / (to - from)).sin() } else { 0.0 };
    -(1.0 - if since < 0.0 { -since / 0.025 } else { since / 0.04 }).max(0.0) + 0.35 * arch(0.03, 0.1)
        - 0.5 * arch(0.1, 0.38)
}

fn potential(all: &[Drawn], electrode: usize, sample: usize) -> f64 {
    let ((name, background), time) = (&BACKGROUND[electrode], sample as f64 / RATE as f64);
    let wave = all.get(sample / RATE / 3).filter(|own| (time - own.time).abs() < 0.5).map_or(0.0, |own| {
        let [here, focus] = [name.as_str(), own.focus].map(|name| Electrode::parse(name).unwrap().position());
        own.uv * spike_and_wave(time - own.time) * (3.0 * f64::from(dsp::dot(&here, &focus) - 1.0)).exp()
    });
    f64::from(background[sample]) + wave
}

fn edf(all: &[Drawn], gain: f64) -> Edf {
    let with = |edf: Edf, electrode: usize| {
        edf.signal(&BACKGROUND[electrode].0, RATE, |n| gain * potential(all, electrode, n))
    };
    (0..BACKGROUND.len()).fold(Edf::new(SECONDS), with)
}

struct Analysed {
    session: Session,
    analysis: Analysis,
}

impl Analysed {
    fn of(bytes: Vec<u8>) -> Self {
        let (session, mut detectors) = (Session::new(Recording::open(bytes).unwrap()), Detectors::default());
        detectors.spike = Some(spike::Model::shipped());
        let opened = session.opened();
        let mut analysis = Analysis::new(&opened);
        for job in opened.plan.annotation_jobs().chain(opened.plan.block_jobs()) {
            analysis.add(session.run_with(job, detectors).unwrap());
        }
        Self { session, analysis }
    }

    fn real(path: &str) -> Option<Self> {
        Some(Self::of(std::fs::read(real_data(path)?).unwrap()))
    }

    fn times(&self) -> Vec<f64> {
        self.analysis.spikes(DEFAULT_THRESHOLD).iter().map(|found| found.span.onset).collect()
    }

    fn sorting(&self, threshold: f64) -> Sorting {
        Sorting::new(&self.analysis, &self.session.opened().info, &[], threshold)
    }

    fn sorted(&self, review: &Review) -> Spikes {
        review.spikes(&self.sorting(DEFAULT_THRESHOLD), &[], &[])
    }
}

fn blank() -> Review {
    Review::new("a recording".into())
}

fn judge(review: &mut Review, sorted: &Spikes, spike: &Spike, answer: Answer) {
    review.set(&spike.name(), Some(sorted.candidate(spike).verdict(answer)), 1.0);
}

fn focus_at(all: &[Drawn], time: f64) -> Option<&'static str> {
    all.iter().find(|own| (own.time - time).abs() < 0.03).map(|own| own.focus)
}

#[track_caller]
fn assert_finds(all: &[Drawn], edf: Edf, least_share: f64) {
    let times = Analysed::of(edf.bytes()).times();
    let found = times.iter().filter(|&&time| focus_at(all, time).is_some()).count();
    assert!(found as f64 >= least_share * all.len() as f64 && times.len() <= found + 3, "{found} of {}", times.len());
}

/// What is lost and what is new, as a share of the first list.
fn changed(a: &[f64], b: &[f64]) -> f64 {
    let common = a.iter().filter(|&time| b.iter().any(|other| (other - time).abs() <= spike::MARK_TOLERANCE_S)).count();
    (a.len() + b.len()).saturating_sub(2 * common) as f64 / a.len() as f64
}

#[test]
fn clear_discharges_are_found_at_their_peaks_in_any_montage_and_at_any_rate() {
    let all = drawn(&["T7"], [120.0, 180.0]);
    assert_finds(&all, edf(&all, 1.0), 0.95);

    let place = |name: &str| BACKGROUND.iter().position(|(label, _)| label == name).unwrap();
    let chains = ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp2-F8", "F8-T8", "T8-P8", "P8-O2"];
    for rate in [128, 500] {
        let bipolar = chains.iter().fold(Edf::new(SECONDS), |edf, name| {
            let (a, b) = name.split_once('-').map(|(a, b)| (place(a), place(b))).unwrap();
            let at = |sample: usize| {
                potential(&all, a, sample.min(SECONDS * RATE - 1)) - potential(&all, b, sample.min(SECONDS * RATE - 1))
            };
            edf.signal(name, rate, |n| {
                let exact = (n * RATE) as f64 / rate as f64;
                at(exact as usize) * (1.0 - exact.fract()) + at(exact as usize + 1) * exact.fract()
            })
        });
        assert_finds(&all, bipolar, 0.85);
    }
}

#[test]
fn halving_or_doubling_the_gain_changes_fewer_than_one_finding_in_twenty() {
    // Many of these are near the threshold, and each gain is rounded to the file's steps anew.
    let all = drawn(&["T7", "F4"], [25.0, 110.0]);
    let [half, usual, double] = [0.5, 1.0, 2.0].map(|gain| Analysed::of(edf(&all, gain).bytes()).times());
    assert!((20..all.len()).contains(&usual.len()), "{}", usual.len());
    assert!(changed(&usual, &half) < 0.05 && changed(&usual, &double) < 0.05);
}

#[test]
fn each_focus_is_a_group_with_its_place_and_its_mean_wave() {
    let all = drawn(&["T7", "T7", "F4"], [120.0, 180.0]);
    let sorted = Analysed::of(edf(&all, 1.0).bytes()).sorted(&blank());
    for (name, title, focus) in [(0, "Left temporal, T7", "T7"), (1, "Right frontal, F4", "F4")] {
        let group = sorted.group(GroupName::Alike(name)).unwrap();
        assert_eq!(group.title, title);
        assert!(
            group.members.len() > 20 && sorted.members(group).all(|spike| focus_at(&all, spike.time) == Some(focus))
        );
        let downwards: Vec<f32> = group.average.wave.iter().map(|value| -value).collect();
        assert_eq!(learn::best(&downwards), spike::Discharge::PEAK);
    }
}

#[test]
fn ten_verdicts_improve_the_ranking_of_the_rest() {
    // This reader takes those at T7 for discharges, and those beside them at C3 for none.
    let all = drawn(&["T7", "C3"], [45.0, 130.0]);
    let (sorting, mut review) = (Analysed::of(edf(&all, 1.0).bytes()).sorting(LOWEST_THRESHOLD), blank());
    let is_true = |spike: &Spike| focus_at(&all, spike.time) == Some("T7");
    for _ in 0..10 {
        let sorted = review.spikes(&sorting, &[], &[]);
        let next = sorted.findings().find(|spike| spike.answer.is_none()).unwrap();
        judge(&mut review, &sorted, next, if is_true(next) { Answer::Yes } else { Answer::No });
    }
    let sorted = review.spikes(&sorting, &[], &[]);
    let (yes, no): (Vec<&Spike>, Vec<&Spike>) =
        sorted.findings().filter(|spike| spike.answer.is_none()).partition(|spike| is_true(spike));
    let area_under_roc = |merit: fn(&Spike) -> f64| {
        let pairs = yes
            .iter()
            .flat_map(|yes| no.iter().map(move |no| 0.5 + 0.5 * f64::from(merit(yes).total_cmp(&merit(no)) as i8)));
        pairs.sum::<f64>() / (yes.len() * no.len()) as f64
    };
    let (before, after) = (area_under_roc(|spike| spike.score), area_under_roc(|spike| spike.rank));
    println!("The area under the ROC curve of {} others went from {before:.2} to {after:.2}.", yes.len() + no.len());
    assert!(yes.len().min(no.len()) >= 20 && after > 0.9 && after > before + 0.15);
}

#[test]
fn a_no_sinks_its_group_and_taking_it_back_restores_all() {
    let analysed = Analysed::of(edf(&drawn(&["T7", "F4"], [120.0, 180.0]), 1.0).bytes());
    let (mut review, before) = (blank(), analysed.sorted(&blank()));
    let first = &before.all[before.groups[0].members[0]];
    judge(&mut review, &before, first, Answer::No);
    let after = analysed.sorted(&review);
    let sunk = after.group(before.groups[0].name).unwrap();
    assert_eq!(after.groups[0].name, before.groups[1].name);
    assert_eq!(
        after.members(sunk).last().map(|spike| (spike.time, spike.answer)),
        Some((first.time, Some(Answer::No)))
    );
    assert_eq!(after.without_rejected(sunk).members.len() + 1, sunk.members.len());
    assert_eq!((review.candidates(&[]), Spike::time_in_name(&first.name())), (Vec::new(), Some(first.time)));
    review.set(&first.name(), None, 2.0);
    assert!(analysed.sorted(&review) == before);
}

#[test]
fn a_confirmed_spike_keeps_its_group_at_any_threshold() {
    let analysed = Analysed::of(edf(&drawn(&["T7", "F4"], [50.0, 130.0]), 1.0).bytes());
    let (mut review, usual) = (blank(), analysed.sorted(&blank()));
    usual.members(&usual.groups[0]).for_each(|spike| judge(&mut review, &usual, spike, Answer::Yes));
    for threshold in [LOWEST_THRESHOLD, 0.999_99] {
        let sorted = review.spikes(&analysed.sorting(threshold), &[], &[]);
        let same = sorted.group(usual.groups[0].name).unwrap();
        let confirmed = sorted.members(same).filter(|spike| spike.answer.is_some()).count();
        assert_eq!((&same.title, confirmed), (&usual.groups[0].title, usual.groups[0].members.len()));
    }
}

#[test]
fn a_verdict_outlives_the_finding_that_it_was_given_to() {
    let all = drawn(&["T7"], [120.0, 180.0]);
    let (found, mut review) = (Analysed::of(edf(&all, 1.0).bytes()).sorted(&blank()), blank());
    judge(&mut review, &found, &found.all[3], Answer::Yes);
    let quiet = Analysed::of(edf(&[], 1.0).bytes());
    let spots = quiet.sorted(&review).unmeasured;
    let Measured::Waves(waves) = quiet.session.probe(&Probe::Waves { bad: Vec::new(), spots }).unwrap() else {
        panic!()
    };
    let sorted = review.spikes(&quiet.sorting(DEFAULT_THRESHOLD), &Vec::from_iter(waves.into_iter().flatten()), &[]);
    let kept = &sorted.all[sorted.at(found.all[3].time).unwrap()];
    assert_eq!(
        (kept.answer, kept.group, kept.name()),
        (Some(Answer::Yes), Some(GroupName::Taught), found.all[3].name())
    );
}

#[test]
fn a_search_from_a_mark_finds_its_like_among_what_the_detector_passed_over() {
    let mut all = drawn(&["T7", "P4"], [45.0, 70.0]);
    all[0].uv = 90.0;
    let analysed = Analysed::of(edf(&all, 1.0).bytes());
    let mark = Mark {
        span: Span { onset: all[0].time + 0.04, duration: 0.0 },
        label: "spike".into(),
        channels: Vec::new(),
        doubtful: false,
    };
    let mut matches = analysed.session.find_alike(&mark.spot(), 0).unwrap().unwrap();
    Match::keep_best(&mut matches, 25);
    assert!(matches[0].likeness > 0.99 && (matches[0].discharge.time - all[0].time).abs() < 0.02);
    assert!(matches.len() == 25 && matches.iter().all(|found| focus_at(&all, found.discharge.time) == Some("T7")));

    let mut review = blank();
    review.set("mark", Some(Item::Mark(mark)), 1.0);
    let sorted = review.spikes(&analysed.sorting(0.999_9), &[], &matches);
    assert_eq!((sorted.groups[0].name, sorted.groups[0].members.len()), (GroupName::Matches, 25));
    assert!(sorted.members(&sorted.groups[0]).skip(1).all(|spike| spike.rank > spike.score), "the mark teaches too");
}

#[test]
fn a_clear_discharge_has_its_points_and_meets_the_criteria() {
    let all = drawn(&["T7"], [170.0, 180.0]);
    let session = Session::new(Recording::open(edf(&all, 1.0).bytes()).unwrap());
    for own in &all[..10] {
        let Measured::Discharge(Some(examined)) =
            session.probe(&Probe::Discharge { bad: Vec::new(), time: own.time }).unwrap()
        else {
            panic!()
        };
        let met = examined.criteria.iter().filter(|criterion| criterion.is_met == Some(true)).count();
        let ms = 2 * (examined.points[2] - examined.points[0]);
        assert!(examined.lead.contains('7') && (65..160).contains(&ms), "{} {ms}", examined.lead);
        assert!(examined.points.len() == 5 && examined.criteria.len() == 6 && met >= 4, "{:?}", examined.criteria);
    }
}

#[test]
fn any_spot_in_any_small_file_gives_a_wave_or_none() {
    let mut random = Random::new(4);
    for _ in 0..60 {
        let (rate, gain, seconds) =
            (*random.pick(&[50, 100, 173, 1000]), *random.pick(&[0.0, 1.0, 1.0]), 1 + random.below(6));
        let names = &["C3", "Ch1", "T7-P7", "O1", "A1", "Fz", "Cz"][..1 + random.below(7)];
        let with =
            |edf: Edf, name: &&str| edf.signal(name, rate, |n| gain * ((n * n * name.len() * 7919) % 211) as f64);
        let analysed = Analysed::of(names.iter().fold(Edf::new(seconds), with).bytes());
        let anywhere = f64::from(random.uniform(-1.0, 7.0));
        let time = *random.pick(&[0.0, seconds as f64, anywhere]);
        let matches = analysed.session.find_alike(&Spot::around(time, 0.1), 0).unwrap();
        let examined = analysed.session.probe(&Probe::Discharge { bad: Vec::new(), time }).unwrap();
        if rate < 100 || seconds < 3 || gain == 0.0 {
            assert!(
                matches.is_none()
                    && examined == Measured::Discharge(None)
                    && !analysed.analysis.spikes_skipped().is_empty()
            );
        }
        assert!(!format!("{matches:?} {examined:?}").contains("NaN"));
    }
}

#[test]
fn half_of_the_real_marked_discharges_are_found_and_little_in_the_control() {
    let Some(patient) = Analysed::real("spikes/marked/P143/P143.edf") else { return };
    let [found, marked] = patient.sorted(&blank()).against(patient.analysis.annotations());
    assert!(marked == 32 && found >= 16, "{found}");
    let control = Analysed::real("spikes/marked/control64/control64.edf").unwrap();
    let (timeline, times) = (control.session.opened().info.timeline, control.times());
    let holds = |span: Span| times.iter().any(|time| (span.onset..span.end()).contains(time));
    assert!(
        timeline.stretches().len() == 32 && timeline.stretches().iter().filter(|piece| holds(piece.span)).count() <= 3
    );
}

#[test]
fn the_two_real_samples_show_what_they_are_known_to_hold() {
    let Some(single) = Analysed::real("spikes/ifcn6_sample.edf") else { return };
    let mut findings = single.analysis.spikes(DEFAULT_THRESHOLD);
    findings.sort_by(|a, b| b.score.total_cmp(&a.score));
    assert!(findings.iter().take(3).any(|found| (found.span.onset - 508.0).abs() < 1.0), "{findings:?}");
    let sorted = Analysed::real("spikes/spikenet_sample.edf").unwrap().sorted(&blank());
    assert!(
        sorted.groups[0].title.starts_with("Left") && sorted.groups[0].members.len() > 10,
        "{}",
        sorted.groups[0].title
    );
}

#[test]
fn gain_changes_next_to_nothing_in_a_real_recording() {
    let Some(path) = real_data("spikes/spikenet_sample.edf") else { return };
    let recording = Recording::open(std::fs::read(path).unwrap()).unwrap();
    let (info, seconds) = (recording.info(), recording.info().timeline.duration_s() as usize);
    let values = recording.read(&(0..info.signals.len()).map(|n| (n, 0..u64::MAX)).collect::<Vec<_>>()).unwrap();
    let [half, usual, double] = [0.5, 1.0, 2.0].map(|gain| {
        let edf = info.signals.iter().zip(&values).fold(Edf::new(seconds), |edf, (signal, values)| {
            edf.signal(&signal.label, signal.sample_rate as usize, |n| {
                (gain * f64::from(values[n])).clamp(-3000.0, 3000.0)
            })
        });
        Analysed::of(edf.bytes()).times()
    });
    println!("Of {} findings, {} and {} changed.", usual.len(), changed(&usual, &half), changed(&usual, &double));
    assert!(usual.len() > 20 && changed(&usual, &half) < 0.05 && changed(&usual, &double) < 0.05);
}
