use afterwave_lab::{Dataset, Error, Experiment, Outcome, Plan, Shelf};
use recording::FileSet;

pub fn conduct(experiment: Experiment, files: &FileSet) -> Result<Outcome, Error> {
    let shelf = Shelf::new(files);
    let plan = Plan::new(experiment, &shelf, &files.paths())?;
    let parts = (0..plan.parts()).map(|part| plan.extract(&shelf, part)).collect::<Result<_, _>>()?;
    let dataset = Dataset::join(plan, parts)?;
    let trials = (0..dataset.trials()).map(|trial| dataset.try_out(trial)).collect::<Result<_, _>>()?;
    Ok(Outcome::new(dataset, trials))
}

/// A rhythm in noise, as a Bonn file has its samples.
pub fn segment(hz: f32, samples: usize, seed: u64) -> String {
    let mut random = learn::Random::new(seed);
    let sample = |n: usize| 40.0 * (std::f32::consts::TAU * hz * n as f32 / 173.61).sin() + 20.0 * random.normal();
    (0..samples).map(sample).map(|value| format!("{value:.0}\r\n")).collect()
}

/// Eight short files of each set, which differ in their rhythm.
pub fn like_bonn() -> Vec<(String, String)> {
    let file = |n: usize| {
        let (set, ending) = (["Z", "O", "N", "F", "S"][n / 8], if n / 8 == 2 { "TXT" } else { "txt" });
        (format!("{set}/{set}{:03}.{ending}", n % 8 + 1), segment(4.0 + 5.0 * (n / 8) as f32, 600, n as u64))
    };
    (0..40).map(file).collect()
}

pub fn shelved(files: impl IntoIterator<Item = (String, impl Into<Vec<u8>>)>) -> FileSet {
    files.into_iter().fold(FileSet::default(), |all, (path, content)| all.with(path, content.into()))
}

pub fn small() -> Experiment {
    Experiment::from_json(include_str!("../fixtures/experiment-1.json")).unwrap()
}
