mod common;

use std::io::Write;

use afterwave_lab::{
    Block, Experiment, Focus, Model, Outcome, Pick, Row, Shelf, Validation,
    message::{self, Reply, Request},
};
use common::{conduct, like_bonn, segment, shelved, small};
use recording::FileSet;
use testkit::Edf;

fn accuracy(row: &Row) -> f64 {
    row.scores["accuracy"].unwrap()
}

/// Scaling would raise the noise of 120 bins to the level of the few that hold a rhythm.
fn unscaled() -> Experiment {
    let mut experiment = small();
    (experiment.scale, experiment.classifiers) = (false, vec![Pick::usual("svm-linear")]);
    experiment
}

fn warns(outcome: &Outcome, words: &str) -> bool {
    outcome.warnings().iter().any(|warning| warning.contains(words))
}

fn zip(files: &[(String, String)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (path, text) in files {
        let (mut entry, config) =
            archive.new_file(path.as_str()).compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// Twelve people, each with a rhythm of their own that says nothing of their class.
fn strangers() -> FileSet {
    let file = |n: usize| {
        let (person, class) = (n / 3, ["ill", "well"][n / 3 % 2]);
        (format!("study/{class}/p{person}/{n}.txt"), segment(4.0 + 4.0 * person as f32, 1200, n as u64))
    };
    shelved((0..36).map(file))
}

#[test]
fn every_preset_learns_its_stand_in_and_falls_to_chance_with_shuffled_labels() {
    let Ok((Reply::Contents(contents), _)) = message::answer(Request::Contents, &[], &FileSet::default(), &[]) else {
        panic!()
    };
    for preset in contents.subjects.into_iter().flat_map(|subject| subject.presets) {
        let run = |shuffle_labels: bool| {
            let mut experiment = preset.experiment.clone();
            (experiment.simulated, experiment.repeats, experiment.shuffle_labels) = (true, 1, shuffle_labels);
            (experiment.network.filters, experiment.network.epochs, experiment.mixed_folds) = (16, 3, None);
            if experiment.is_of_imagery() {
                (experiment.repeats, experiment.lags) = (4, vec![0]);
            }
            experiment.network.trials = experiment.network.trials.min(2);
            let outcome = conduct(experiment, &FileSet::default()).unwrap();
            assert!(warns(&outcome, "simulated") && !warns(&outcome, "both sides"));
            let above_chance = |row: &Row| row.scores["balanced_accuracy"].unwrap() - 1.0 / row.classes.len() as f64;
            outcome
                .rows()
                .iter()
                .inspect(|row| assert_eq!(row.thesis_accuracy, None))
                .map(above_chance)
                .collect::<Vec<_>>()
        };
        let (real, shuffled, mean) = (run(false), run(true), |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64);
        // That one's stand-in has nothing to learn, which is its lesson.
        let is_learned = mean(&real) > 0.2 && real.iter().any(|&excess| excess > 0.35);
        assert!(is_learned || preset.offer.name == "alcoholism", "{} {real:?}", preset.offer.name);
        // A simulated person has 32 trials of a task, so chance itself is wider there.
        let slack = if preset.experiment.is_of_imagery() { 0.09 } else { 0.04 };
        assert!(
            mean(&shuffled).abs() < slack && shuffled.iter().all(|excess| excess.abs() < 0.25),
            "{} {shuffled:?}",
            preset.offer.name
        );
    }
}

#[test]
fn zips_as_they_are_downloaded_give_what_folders_give() {
    let features = |files: &FileSet| {
        let outcome = conduct(unscaled(), files).unwrap();
        let rows = outcome.dataset.table().rows.into_iter().map(|row| row[2..].to_vec());
        (rows.collect::<Vec<_>>(), outcome.rows()[0].confusion.clone())
    };
    let zips = like_bonn().chunks(8).map(|set| (format!("{}.zip", &set[0].0[..1]), zip(set))).collect::<Vec<_>>();
    let plain = features(&shelved(like_bonn()));
    assert_eq!(plain.1.0, [[32, 0, 0], [0, 32, 0], [0, 0, 16]]);
    assert!(features(&shelved(zips.clone())) == plain);
    assert!(features(&shelved(like_bonn()).with("all.zip", zip(&like_bonn()))) == plain);

    let mut random = learn::Random::new(1);
    for _ in 0..60 {
        let mut zips = zips.clone();
        let (bytes, byte) = (&mut zips[0].1, random.below(256) as u8);
        let place = bytes.len() - 1 - random.below(900);
        bytes[place] = byte;
        match conduct(small(), &shelved(zips)) {
            Ok(outcome) => assert!(
                outcome.dataset.table().rows[1..].iter().all(|row| plain.0.iter().any(|known| known[2..] == row[4..]))
            ),
            Err(why) => assert!(why.0.contains("Z.zip"), "{why}"),
        }
    }
}

#[test]
fn people_on_both_sides_are_warned_of_and_keeping_them_apart_removes_the_false_skill() {
    let run = |validation: Validation| {
        let mut experiment = small();
        (experiment.validation, experiment.components, experiment.classifiers) =
            (validation, None, vec![Pick { name: "knn".into(), setting: 1.0 }]);
        let outcome = conduct(experiment, &strangers()).unwrap();
        (accuracy(&outcome.rows()[0]), warns(&outcome, "One person is on both sides"))
    };
    for leaky in [Validation::KFold { folds: 4 }, Validation::HoldOut { test_share: 0.2 }, Validation::RecordingOut] {
        assert!(matches!(run(leaky), (0.9.., true)), "{leaky:?}: {:?}", run(leaky));
    }
    assert!(matches!(run(Validation::PeopleApart { folds: 4 }), (..0.65, false)));
}

#[test]
fn what_cannot_be_run_is_refused_with_its_cause() {
    let refusal = |change: fn(&mut Experiment), files: &FileSet| {
        let mut experiment = small();
        change(&mut experiment);
        conduct(experiment, files).unwrap_err().0
    };
    let bonn = shelved(like_bonn());
    for (found, words) in [
        (refusal(|own| own.validation = Validation::PeopleApart { folds: 5 }, &bonn), "do not say whose"),
        (refusal(|own| own.epoch_s = 0.5, &bonn), "from 1.5 to"),
        (refusal(|own| own.epoch_s = 23.6, &bonn), "shorter than an epoch"),
        (refusal(|own| own.lead = "Cz".into(), &bonn), "no lead “Cz”"),
        (refusal(|own| own.features = vec!["welch+wavelets".into()], &bonn), "“wavelets”"),
        (refusal(|own| own.classifiers.clear(), &bonn), "at least one classifier"),
        (refusal(|own| own.classifiers[0].setting = -1.0, &bonn), "C must be from"),
        (refusal(|_| {}, &shelved(like_bonn().into_iter().take(8))), "not of two classes"),
        (refusal(|_| {}, &shelved(like_bonn().into_iter().take(16))), "no two classes"),
        (refusal(|_| {}, &FileSet::default().with("a.zip", b"no zip".to_vec())), "damaged"),
        (
            Experiment::from_json(&small().to_json().replace("_version\":1", "_version\":2")).unwrap_err().0,
            "newer Afterwave",
        ),
    ] {
        assert!(found.contains(words), "{found}");
    }
}

#[test]
fn a_bad_file_is_named_and_stops_no_other() {
    let outcome = conduct(small(), &shelved(like_bonn()).with("S/S009.txt", vec![0_u8, 159, 146, 150])).unwrap();
    assert!(warns(&outcome, "S/S009.txt") && outcome.what_was_done().starts_with("40 epochs"));
}

#[test]
fn a_method_scores_the_same_whatever_runs_beside_it_and_a_search_stays_within_the_fold() {
    let files = shelved(like_bonn());
    let mut alone = small();
    (alone.classifiers, alone.features, alone.search) = (vec![Pick::usual("mlp")], vec!["entropies".into()], true);
    let mut among = alone.clone();
    among.classifiers.insert(0, Pick::usual("forest"));
    among.features.insert(0, "welch".into());
    among.tasks.push("2-class".into());
    let of = |experiment: Experiment| conduct(experiment, &files).unwrap().rows().pop().unwrap().split_accuracies;
    assert_eq!(of(alone), of(among));

    let mut noise = small();
    (noise.search, noise.shuffle_labels, noise.tasks) = (true, true, vec!["5-class".into()]);
    assert!(accuracy(&conduct(noise, &files).unwrap().rows()[0]) < 0.4);
}

#[test]
fn a_cell_shows_its_own_signals_and_names_stay_text() {
    let file = |n: usize| {
        (format!("data/{}/=<i>{n}.txt", ["<b>a", "=b"][n % 2]), segment(5.0 + 9.0 * (n % 2) as f32, 600, n as u64))
    };
    let files = shelved((0..16).map(file));
    let outcome = conduct(small(), &files).unwrap();
    let (signals, pages) = outcome.signals(&Shelf::new(&files), 0, [1, 1], 0).unwrap();
    assert_eq!((signals.len(), pages, outcome.signals(&Shelf::new(&files), 0, [0, 1], 0).unwrap().1), (6, 2, 0));
    assert!(signals.iter().all(|block| matches!(block, Block::Figure { title, .. } if title.starts_with("=b/"))));
    let detail = outcome.detail(Focus::default());
    for block in [signals, detail.scores, detail.matrices, detail.comparison, detail.features].concat() {
        assert!(!matches!(&block, Block::Figure { svg, .. } if svg.contains("<b>") || svg.contains("<i>")));
    }
    let csv = outcome.dataset.table().csv();
    assert!(csv.contains(",'=b,") && !csv.contains(",=") && !csv.contains("\n=") && !csv.contains("'-"));
}

fn classes_of(model: &Model, files: &FileSet, lead: &str) -> Vec<String> {
    let applied = model.apply(&Shelf::new(files), &files.paths(), lead, &Default::default()).unwrap();
    applied.epochs.into_iter().map(|epoch| epoch.class).collect()
}

#[test]
fn a_saved_model_judges_a_recording_of_another_rate() {
    let model =
        Model::from_json(&conduct(unscaled(), &shelved(like_bonn())).unwrap().train(0).unwrap().to_json()).unwrap();
    let noise = |n: usize| 24.0 * f64::from(learn::Random::new(n as u64).normal());
    let wave = |n: usize| {
        40.0 * (std::f64::consts::TAU * if n < 1741 { 4.0 } else { 24.0 } * n as f64 / 256.0).sin() + noise(n)
    };
    let files =
        FileSet::default().with("new.edf", Edf::new(14).signal("C3", 256, |_| 0.0).signal("EEG O1", 256, wave).bytes());
    assert_eq!(classes_of(&model, &files, "O1"), ["healthy", "healthy", "ictal", "ictal"]);
    assert!(Model::from_json(&model.to_json().replace("welch+entropy", "welch")).unwrap_err().0.contains("do not fit"));
}

#[test]
fn a_signal_unlike_the_training_data_gets_no_class() {
    let model = conduct(small(), &shelved(like_bonn())).unwrap().train(0).unwrap();
    let classes = |files: FileSet| {
        let table = model.apply(&Shelf::new(&files), &files.paths(), "", &Default::default()).unwrap().table();
        table.rows[1..].iter().map(|row| row[3].clone()).collect::<Vec<_>>()
    };
    assert_eq!(classes(FileSet::default().with("flat.txt", "0\n".repeat(600).into_bytes())), ["no class"]);
    assert!(classes(shelved(like_bonn())).iter().all(|class| class != "no class"));
}

#[test]
fn a_class_of_one_person_is_warned_of_when_people_are_apart() {
    let file = |n: usize| (format!("study/{}/p{n}/a.txt", ["rare", "common"][n.min(1)]), segment(9.0, 1200, n as u64));
    let mut experiment = small();
    experiment.validation = Validation::PeopleApart { folds: 3 };
    assert!(warns(&conduct(experiment, &shelved((0..4).map(file))).unwrap(), "no example of to learn from (rare)"));
}

/// The fixtures hold every kind of features and of classifier, trained on these files.
#[test]
fn models_in_format_1_still_give_their_scores() {
    let files = FileSet::default().with("new.txt", segment(15.0, 600, 99).into_bytes());
    let fixtures: Vec<(serde_json::Value, Vec<f64>)> =
        serde_json::from_str(include_str!("fixtures/models-1.json")).unwrap();
    assert_eq!(fixtures.len(), 7);
    for (json, scores) in fixtures {
        let model = Model::from_json(&json.to_string()).unwrap();
        let applied = model.apply(&Shelf::new(&files), &files.paths(), "", &Default::default()).unwrap();
        assert!(
            applied.epochs[0].scores.iter().zip(&scores).all(|(a, b)| (a - b).abs() < 1e-4),
            "{applied:?} against {scores:?}"
        );
    }
}

#[test]
fn the_shipped_model_is_its_recipes_and_states_its_limits() {
    let model = Model::shipped().unwrap();
    assert!(model.card.to_string().contains("must never be used to call a person"));
    assert!(model.to_json().contains(&Model::recipe().features[0]));
    assert_eq!(classes_of(&model, &FileSet::default().with("a.txt", segment(9.0, 4097, 1).into_bytes()), "").len(), 1);
}

#[test]
fn the_default_method_reaches_its_figures_on_bonn() {
    let Some(folder) = testkit::real_data("bonn") else { return };
    let within = |folder: std::path::PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files =
        shelved(within(folder).flat_map(within).map(|path| (path.display().to_string(), std::fs::read(path).unwrap())));
    let mut experiment = Model::recipe();
    experiment.tasks = afterwave_lab::preset("screening").unwrap().tasks;
    let rows = conduct(experiment, &files).unwrap().rows();
    assert!(
        rows.len() == 3
            && rows.iter().zip([0.995, 0.986, 0.92]).all(|(row, target)| row.default && accuracy(row) >= target)
    );
}
