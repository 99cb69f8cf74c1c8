use afterwave_engine::{
    Analysis, Annotation, PatientWords, Session, Span, Timeline,
    review::{Agreement, Answer, Item, Mark, Review},
    stored::StoredError,
};
use methods::{Simulation, seizure::Model};
use recording::Recording;
use testkit::Edf;

const FORMAT_1: &str = include_str!("fixtures/review-1.json");

fn patient(field: &str) -> PatientWords {
    PatientWords::of(
        Recording::open(Edf::new(1).with("patient", field).signal("C3", 1, |_| 0.0).bytes()).unwrap().info(),
    )
}

fn mark(label: &str, onset: f64, duration: f64) -> Option<Item> {
    let (label, doubtful) = (label.trim_end_matches('?').into(), label.ends_with('?'));
    Some(Item::Mark(Mark { span: Span { onset, duration }, label, channels: Vec::new(), doubtful }))
}

#[test]
fn a_review_in_format_1_opens_whole() {
    let review = Review::from_json(FORMAT_1, &patient("X F X Haagse")).unwrap();
    assert_eq!(
        review.annotations().iter().map(|note| (note.onset, &*note.text)).collect::<Vec<_>>(),
        [(12.5, "spike?"), (100.0, "seizure")]
    );
    assert_eq!(
        (review.get("notes"), review.bad_electrodes()),
        (Some(&Item::Notes("Haagse was drowsy.".into())), vec!["T7".into()])
    );
    assert_eq!(review.to_json(&patient("X F X Haagse")), FORMAT_1.trim_end());
}

#[test]
fn one_that_cannot_be_used_says_why() {
    let error = |json: &str| Review::from_json(json, &PatientWords::default()).unwrap_err();
    assert_eq!(error(&FORMAT_1.replace("_version\":1", "_version\":7")), StoredError::TooNew(7));
    assert!(matches!(error("{}"), StoredError::OtherFormat(_)));
    assert!(
        [&FORMAT_1[..200], &FORMAT_1.replace("40.0", "-40.0")]
            .iter()
            .all(|json| matches!(error(json), StoredError::Damaged(_)))
    );
}

#[test]
fn the_patients_name_is_kept_out_and_comes_back() {
    let (mut review, patient) = (Review::default(), patient("77123 F X HAAGSE_Ann"));
    review.set("notes", Some(Item::Notes("Ann Haagse (77123), HAAGSE, annular".into())), 1.0);
    let json = review.to_json(&patient);
    assert!(["Ann ", "aagse", "AAGSE", "77123"].iter().all(|word| !json.contains(word)), "{json}");
    assert_eq!(Review::from_json(&json, &patient).unwrap(), review);
}

#[test]
fn copies_merge_to_the_same_in_either_order_and_lose_no_change() {
    for seed in 0..50 {
        let (mut random, mut copies, mut one) =
            (fastrand::Rng::with_seed(seed), [Review::default(), Review::default()], Review::default());
        for step in 0..40 {
            let (name, item) =
                (format!("mark {}", random.u8(..8)), mark("a", step.into(), 1.0).filter(|_| random.u8(..4) > 0));
            copies[random.usize(..2)].set(&name, item.clone(), 10.0 * f64::from(step));
            one.set(&name, item, 10.0 * f64::from(step));
        }
        let [mut a, mut b] = copies.clone();
        a.merge(copies[1].clone());
        b.merge(copies[0].clone());
        assert!(a == one && b == one);
    }
}

#[test]
fn a_verdict_follows_its_finding_through_a_new_threshold_and_outlives_it() {
    let session =
        Session::new(Recording::open(Simulation::new(300, 3).into_edf().flatten().collect::<Vec<u8>>()).unwrap());
    let (opened, mut review) = (session.opened(), Review::default());
    let mut analysis = Analysis::new(&opened);
    opened.plan.block_jobs().for_each(|job| analysis.add(session.run(job, Model::shipped()).unwrap()));
    let found = review.candidates(&analysis.findings(0.5)).remove(0);
    review.set(&found.name, Some(found.verdict(Answer::Yes)), 1.0);
    for (findings, is_raised) in [(analysis.findings(0.3), true), (Vec::new(), false)] {
        let [candidate] = &review.candidates(&findings)[..] else { panic!("{findings:?}") };
        assert_eq!((candidate.answer, candidate.span, candidate.is_raised), (Some(Answer::Yes), found.span, is_raised));
    }
}

#[test]
fn a_seizure_is_counted_once_and_its_minutes_go_to_their_hours() {
    let mut review = Review::default();
    let marks = [
        mark("seizure", 3570.0, 90.0),
        mark("Seizure, left", 3580.0, 10.0),
        mark("seizure?", 100.0, 9.0),
        mark("spike", 5.0, 0.0),
    ];
    marks.into_iter().enumerate().for_each(|(index, mark)| drop(review.set(&index.to_string(), mark, 1.0)));
    let hours = review.hours(&[], &Timeline::new([Span::between(0.0, 4000.0), Span::between(36_000.0, 36_060.0)]), 0.0);
    let rows: Vec<_> = hours
        .iter()
        .map(|hour| (hour.span.onset, hour.recorded_s, hour.seizures, hour.seizure_s, hour.doubtful))
        .collect();
    assert_eq!(rows, [(0.0, 3600.0, 1, 30.0, 1), (3600.0, 400.0, 0, 60.0, 0), (36_000.0, 60.0, 0, 0.0, 0)]);
}

#[test]
fn two_readers_are_compared_by_label_and_by_kappa() {
    let note = Annotation::new;
    let mine = [note(3.0, None, "Spike?"), note(10.0, Some(25.0), "seizure"), note(70.0, None, "spike")];
    let theirs = [note(3.1, None, "spike"), note(15.0, Some(30.0), "sz_foc"), note(80.0, None, "spike")];
    let agreement = Agreement::between(&mine, &theirs, &Timeline::new([Span::between(0.0, 100.0)]));
    let rows: Vec<_> = agreement
        .by_label
        .iter()
        .map(|row| (&*row.label, row.both, row.only_mine.len(), row.only_theirs.len()))
        .collect();
    assert_eq!(rows, [("seizure", 1, 0, 0), ("spike", 1, 1, 1)]);
    // They agree on 85 s of 100, and chance would give 0.25 × 0.3 + 0.75 × 0.7 = 0.6.
    assert!((agreement.seizure_kappa.unwrap() - (0.85 - 0.6) / (1.0 - 0.6)).abs() < 1e-12);
}

#[test]
fn a_part_of_a_review_brings_an_older_copy_up_to_date() {
    let (mut review, note) = (Review::new("a".into()), |text: &str| Some(Item::Notes(text.into())));
    ["kept", "changed", "deleted"].into_iter().for_each(|name| _ = review.set(name, note(name), 1.0));
    let mut older = review.clone();
    review.set("changed", note("anew"), 2.0);
    review.set("deleted", None, 2.0);
    let part = review.part(["changed".into(), "deleted".into()].iter());
    assert!(part.size() == 2 && older.is_behind(&part) && !review.is_behind(&part));
    older.merge(part);
    assert_eq!(older, review);
}

#[test]
fn the_job_at_a_time_is_the_one_whose_block_holds_it() {
    let mut info = recording::Info::default();
    info.timeline =
        recording::Timeline::new([(0.0, 700.0), (5000.0, 1700.0)].map(|(onset, duration)| Span { onset, duration }));
    let mut plan = afterwave_engine::Plan::new(&info, 8, &[]);
    plan.blocks = 4;
    let at = |time| plan.jobs_at(&info.timeline, time);
    use afterwave_engine::Job::{Annotations, Block};
    assert_eq!([0.0, 601.0, 5499.0, 5501.0, 9e9].map(|time| at(time)[1]), [0, 1, 1, 2, 3].map(Block));
    assert_eq!(at(5501.0)[0], Annotations(4));
}
