// Each test file uses a part of it.
#[allow(dead_code)]
mod common;

use std::{collections::BTreeSet, f64::consts::TAU, fs, path::PathBuf};

use afterwave_lab::{Block, Decoder, Experiment, Focus, Pick, Row, Shelf, lessons};
use common::{conduct, shelved};
use recording::FileSet;
use testkit::{Edf, real_data};

const TRIALS: usize = 16;

fn with(features: &[&str], repeats: u32) -> Experiment {
    let mut experiment = afterwave_lab::preset("motor-imagery").unwrap();
    (experiment.features, experiment.repeats) = (features.iter().map(|&set| set.into()).collect(), repeats);
    experiment.classifiers = vec![Pick::usual("lda")];
    experiment
}

fn accuracy(row: &Row) -> f64 {
    row.scores["accuracy"].unwrap()
}

/// A cue every 6 s from 2 s. The classes take turns, and each quiets the rhythm in one channel. `note` writes a trial's cue.
fn run(channels: &[&str], cues: &[(&str, usize)], seconds: usize, note: impl Fn(usize, &str) -> String) -> Vec<u8> {
    let add = |edf: Edf, (place, name): (usize, &&str)| {
        edf.signal(name, 100, |n| {
            let is_quiet = n % 600 >= 200 && cues[n / 600 % cues.len()].1 == place;
            let noise = f64::from(learn::Random::new((place << 20 | n) as u64).normal());
            if *name == "Oz" {
                0.0
            } else {
                5.0 * noise
                    + if is_quiet { 2.0 } else { 10.0 } * (TAU * (10.0 + 0.37 * place as f64) * n as f64 / 100.0).sin()
            }
        })
    };
    let list = |second: usize| match second % 6 {
        2 => format!("+{second}||\0+{second}|{}|", note(second / 6, cues[second / 6 % cues.len()].0)),
        _ => format!("+{second}||"),
    };
    channels.iter().enumerate().fold(Edf::new(seconds), add).annotations("EDF+C", list).bytes()
}

fn plain(channels: &[&str], cues: &[(&str, usize)]) -> Vec<u8> {
    run(channels, cues, 6 * TRIALS, |_, cue| cue.into())
}

const SOME: [&str; 7] = ["C3..", "C4..", "Cz..", "Fcz.", "Cp3.", "Cp4.", "Oz"];

/// Two people as PhysioNet has them, with a flat channel. Only the first has fists and feet.
fn like_physionet() -> FileSet {
    let (hands, limbs) = ([("T1", 1), ("T2", 0)], [("T1", 3), ("T2", 2)]);
    let runs = [("S001/S001R04", hands), ("S001/S001R06", limbs), ("S002/S002R08", hands), ("S002/S002R03", hands)];
    shelved(runs.map(|(name, cues)| (format!("{name}.edf"), plain(&SOME, &cues))))
}

#[test]
fn physionets_runs_are_told_by_their_numbers_and_every_method_decodes_them() {
    let methods =
        ["csp:1", "ccsp1:0", "ccsp2:1", "glrcsp:0", "dlcsp-auto:1", "dlcsp-cv:0", "dlcsp-cvd:0", "srcsp:1", "wtrcsp:1"];
    let mut experiment =
        with(&[&methods[..], &["csp-search", "filter-bank:0", "tangent:1", "tangent-long:0"]].concat(), 2);
    let outcome = conduct(experiment.clone(), &like_physionet()).unwrap();
    let (rows, warnings) = (outcome.rows(), outcome.warnings().join(" "));
    let schemes: Vec<_> = rows.iter().step_by(9).map(|row| (row.person.as_deref().unwrap(), &*row.task)).collect();
    assert_eq!(schemes, [("S001", "left-right"), ("S001", "fists-feet"), ("S001", "4-class"), ("S002", "left-right")]);
    assert!(
        ["no run of imagined movement", "borrows from other people", "with a flat one"]
            .iter()
            .all(|own| warnings.contains(own)),
        "{warnings}"
    );
    assert_eq!((&*rows[0].features, rows[0].lags, rows[0].channels, rows[5].lags), ("csp", Some(1), Some(7), None));
    assert_eq!(rows[18].classes, ["left", "right", "fists", "feet"]);
    assert!(rows.iter().all(|row| accuracy(row) > 0.8), "{:?}", rows.iter().map(accuracy).collect::<Vec<_>>());

    let titles = |blocks: Vec<Block>| -> Vec<String> {
        blocks
            .into_iter()
            .filter_map(|block| if let Block::Figure { title, .. } = block { Some(title) } else { None })
            .collect()
    };
    let shown = titles(outcome.detail(Focus::default()).scores).join("; ");
    assert!(
        ["Patterns", "Eigenvalues", "Frequency response", "C3, left", "C4, right"]
            .iter()
            .all(|own| shown.contains(own)),
        "{shown}"
    );
    assert_eq!(outcome.signals(&Shelf::new(&like_physionet()), 0, [0, 0], 0).unwrap().1, 1);
    assert_eq!(outcome.dataset.table().rows[1].len(), 4 + 7);

    experiment.tasks = vec!["left-right".into()];
    let rows = conduct(experiment, &like_physionet()).unwrap().rows();
    assert!(rows.len() == 26 && rows.iter().all(|row| accuracy(row) > 0.8));
}

#[test]
fn the_competitions_codes_rejections_and_lists_of_classes_are_read() {
    let names: Vec<String> = (0..22)
        .map(|place| match place {
            7 => "EEG-C3".into(),
            _ => format!("EEG-{}", place.max(1) - 1),
        })
        .collect();
    let names: Vec<&str> = names.iter().map(String::as_str).chain(["EOG-left"]).collect();
    let cues = [("769", 11), ("770", 7), ("771", 9), ("772", 3)];
    let training =
        run(&names, &cues, 6 * TRIALS, |trial, cue| if trial == 5 { format!("{cue}|1023") } else { cue.into() });
    let files = [("A01T.gdf", training), ("A01E.gdf", run(&names, &cues, 6 * TRIALS, |_, _| "783".into()))];
    let with_list = |list: &str| {
        shelved(files.clone().map(|(name, bytes)| (format!("2a/{name}"), bytes)))
            .with("2a/true_labels/A01E.txt", list.as_bytes().to_vec())
    };
    let mut experiment = with(&["srcsp:0"], 1);
    experiment.tasks = vec!["4-class".into()];
    let outcome = conduct(experiment.clone(), &with_list(&"1\n2\n3\n4\n".repeat(4))).unwrap();
    let (row, table) = (outcome.rows().remove(0), outcome.dataset.table().rows);
    assert_eq!((row.person.as_deref(), row.channels, table.len()), (Some("A01"), Some(22), 2 * TRIALS));
    assert!(
        row.classes == ["left", "right", "feet", "tongue"]
            && accuracy(&row) > 0.8
            && table[0][4 + 11].starts_with("C4")
    );
    assert!(
        conduct(experiment, &with_list("1\n2\n")).unwrap_err().0.contains("Its list has 2 classes, and it has 16 cues")
    );
}

#[test]
fn other_cues_can_be_mapped_and_what_cannot_be_run_is_said() {
    let names: Vec<String> = (1..=64).map(|number| format!("EEG {number}")).collect();
    let files = shelved([(
        "p/a.edf".to_owned(),
        plain(&names.iter().map(String::as_str).collect::<Vec<_>>(), &[("S 1", 0), ("S 2", 1)]),
    )]);
    let mut experiment = with(&["csp:5", "tangent:5", "srcsp:0"], 1);
    assert!(conduct(experiment.clone(), &files).unwrap_err().0.contains("known as a cue: S 1; S 2"));
    experiment.cues = "S 1=left, S 2=thumb".into();
    assert!(conduct(experiment.clone(), &files).unwrap_err().0.contains("The classes are"));
    experiment.cues = "s 1 = left, S 2=right".into();
    let outcome = conduct(experiment, &files).unwrap();
    let (rows, warnings) = (outcome.rows(), outcome.warnings().join(" "));
    assert!(rows.len() == 1 && rows[0].scores["auc"].unwrap().is_finite());
    assert!(warnings.contains("384 rows") && warnings.contains("place is known"), "{warnings}");
}

#[test]
fn a_mapping_never_turns_physionets_feet_into_a_hand() {
    let mut experiment = with(&["tangent:0"], 2);
    experiment.cues = "T1=left, T2=right".into();
    let outcome = conduct(experiment, &like_physionet()).unwrap();
    assert!(outcome.warnings().join(" ").contains("S001R06.edf (By its name, its T1 is “fists”"));
    assert_eq!(outcome.rows()[0].confusion.0.iter().flatten().sum::<u64>(), TRIALS as u64);
}

#[test]
fn a_classifier_that_is_always_certain_still_ranks_the_trials() {
    let mut experiment = with(&["tangent:1"], 1);
    experiment.classifiers = vec![Pick { setting: 0.0, ..Pick::usual("lda") }, Pick::usual("logistic")];
    let outcome = conduct(experiment, &like_physionet()).unwrap();
    for row in 0..2 {
        let played =
            replay(&outcome.decoder(row).unwrap(), "a.edf", plain(&SOME, &[("left", 1), ("right", 0)])).unwrap();
        let distinct = BTreeSet::from_iter(played.steps.iter().map(|step| step.1[1].to_bits()));
        assert!(distinct.len() > played.steps.len() / 2 && played.cues.iter().all(|cue| cue.class == cue.decoded));
    }
}

#[test]
fn runs_with_more_channels_are_read_in_those_that_all_have() {
    let (cues, more) = ([("left", 1), ("right", 0)], [&SOME[..3], &["Fz", "Pz", "T7", "T8"]].concat());
    let files = shelved([("p/1.edf".to_owned(), plain(&more, &cues)), ("p/2.edf".into(), plain(&SOME[..3], &cues))]);
    let outcome = conduct(with(&["csp:0"], 1), &files).unwrap();
    assert!(outcome.rows()[0].channels == Some(3) && outcome.what_was_done().starts_with("32 trials, from 2 runs"));
}

fn replay(decoder: &Decoder, name: &str, bytes: Vec<u8>) -> Result<afterwave_lab::Replay, afterwave_lab::Error> {
    let files = shelved([(name.to_owned(), bytes)]);
    decoder.replay(&Shelf::new(&files), &files.paths())
}

#[test]
fn a_saved_decoder_replays_a_run_without_seeing_what_comes_next() {
    let outcome = conduct(with(&["csp:1"], 1), &like_physionet()).unwrap();
    let (decoder, cues) =
        (Decoder::from_json(&outcome.trained(0).unwrap()).unwrap(), [("T2", 0), ("T2", 0), ("T1", 1)]);
    let whole = replay(&decoder, "S001R12.edf", plain(&SOME, &cues)).unwrap();
    assert!(whole.cues.len() == TRIALS && whole.cues.iter().all(|cue| cue.class == cue.decoded), "{:?}", whole.cues);
    let beginning = replay(&decoder, "any.edf", run(&SOME, &cues, 70, |_, cue| cue.into())).unwrap();
    assert!(beginning.steps.len() == 273 && whole.steps.starts_with(&beginning.steps) && beginning.cues.is_empty());
    assert!(replay(&decoder, "a.edf", plain(&SOME[1..], &cues)).unwrap_err().0.contains("lacks the channels C3."));
    assert!(Decoder::from_json(&decoder.to_json().replace("\"lags\":1", "\"lags\":2")).is_err());
    let four = Decoder::from_json(&outcome.trained(2).unwrap()).unwrap();
    assert!(
        replay(&four, "S001R10.edf", plain(&SOME, &[("T2", 2), ("T1", 3)]))
            .unwrap()
            .cues
            .iter()
            .all(|cue| cue.class == cue.decoded)
    );
}

/// The fixture is as small as can be: C3 less loud than C4 is "right".
#[test]
fn a_decoder_in_format_1_still_works() {
    let decoder = Decoder::from_json(include_str!("fixtures/decoder-1.json")).unwrap();
    let played = replay(&decoder, "a.edf", plain(&SOME, &[("left", 1), ("right", 0)])).unwrap();
    assert!(played.cues.len() == TRIALS && played.cues.iter().all(|cue| cue.class == cue.decoded));
}

#[test]
fn simulated_imagery_is_replayed_and_lags_solve_what_plain_csp_cannot() {
    let cues = Decoder::replay_simulated().unwrap().cues;
    assert!(cues.len() == 16 && cues.iter().filter(|cue| cue.class == cue.decoded).count() >= 13, "{cues:?}");
    let right = |settings: &str| -> f64 {
        let figure = |block: Block| {
            if let Block::Figure { title, .. } = block {
                title.strip_prefix("Unseen trials: ")?.strip_suffix(" % correct")?.parse().ok()
            } else {
                None
            }
        };
        lessons::show("csp", settings, None).unwrap().blocks.into_iter().find_map(figure).unwrap()
    };
    assert!(right("") > 90.0);
    for difference in ["rhythm", "delay"] {
        let [without, with] = [0, 2].map(|lags| right(&format!("difference={difference}&lags={lags}")));
        assert!(without < 68.0 && with > 90.0, "{difference}: {without} {with}");
    }
}

fn real_runs() -> Option<(PathBuf, FileSet)> {
    let folder = real_data("motor-imagery")?;
    let within = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = within(folder.clone())
        .flat_map(within)
        .map(|path| (path.to_string_lossy().into_owned(), fs::read(&path).unwrap()));
    Some((folder.clone(), shelved(files)))
}

#[test]
fn csp_matches_the_baseline_and_the_default_beats_it_by_four_points() {
    let Some((_, files)) = real_runs() else { return };
    let mut experiment = afterwave_lab::preset("motor-imagery").unwrap();
    (experiment.features, experiment.lags) = (vec!["csp".into(), "tangent-long:0".into()], vec![0, 1, 2, 3]);
    experiment.tasks.pop();
    let rows = conduct(experiment, &files).unwrap().rows();
    let csp = || rows.iter().filter(|row| row.features == "csp" && row.classifier == "lda");
    let ours = csp().filter(|row| row.task == "left-right").map(|row| 100.0 * accuracy(row));
    assert!(
        ours.zip([61.6, 57.7, 62.0, 62.6, 87.8, 79.7, 81.6, 79.3]).all(|(ours, theirs)| (ours - theirs).abs() < 4.0)
    );
    let (plain, default): (f64, f64) = (
        csp().filter(|row| row.lags == Some(0)).map(accuracy).sum(),
        rows.iter().filter(|row| row.default).map(accuracy).sum(),
    );
    assert!((default - plain) / 8.0 >= 0.04, "{plain} {default}");
}

#[test]
fn the_shipped_decoder_decodes_its_persons_unseen_run() {
    let decoder = Decoder::shipped().unwrap();
    assert!(decoder.card.to_string().contains("30 trials of S002R04.edf, S002R08.edf"));
    let Some((folder, _)) = real_runs() else { return };
    let cues = replay(&decoder, "S002R12.edf", fs::read(folder.join("S002/S002R12.edf")).unwrap()).unwrap().cues;
    assert!(cues.len() == 15 && cues.iter().filter(|cue| cue.class == cue.decoded).count() >= 11, "{cues:?}");
}
