use methods::{
    Scene,
    kernel::{self, Choice, Dictionary, Kernel, Points, Settings},
};
use plots::{
    Scale,
    chart::{ACCENT, Axis, BLUE, Chart, INK, Layer, MUTED, Picture},
};

use super::{Knobs, Lesson, knobs::steps};
use crate::{Block, Error, ensure, view::timed};

const SIMULATED_S: usize = 30;
const EPOCH_S: f64 = 2.0;
const ROWS_SHOWN: usize = 60;
const SIZE: (u32, u32) = (Chart::HALF, 320);

pub(super) const LESSON: Lesson = Lesson {
    name: "kernel",
    title: "From an epoch to a kernel matrix",
    source: "Barbosa (Federal University of Ceará, 2021); Girolami, Orthogonal series density estimation and the kernel eigenvalue problem (2002).",
    show,
};

fn heat(title: &str, values: &[f32], width: usize, [across, down]: [&str; 2]) -> Block {
    let [low, high] = [f32::min, f32::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    let rgba =
        values.iter().map(|value| Scale::Rising.rgba(((value - low) / (high - low).max(1e-20)).into())).collect();
    let said = |value: f32| if high - low > 20.0 { format!("{value:.0}") } else { format!("{value:.2}") };
    let (x, y) =
        (Axis::new(across, 0.5..width as f64 + 0.5), Axis::new(down, 0.5..(values.len() / width) as f64 + 0.5));
    Chart::new(title, SIZE, x, y.reversed()).over(Picture { width, rgba, scale: Some([low, high].map(said)) }).into()
}

fn bars(title: &str, values: &[f32], label: &str) -> Block {
    let (x, y) = (
        Axis::new(label, 0.4..values.len() as f64 + 0.6),
        Axis::around("", values.iter().map(|&own| own.into()).chain([0.0])),
    );
    let bar = |chart: Chart, (place, &value): (f64, &f32)| {
        chart.rectangle(BLUE, place - 0.45..place + 0.45, 0.0..value.into(), 0.8)
    };
    (1..).map(f64::from).zip(values).fold(Chart::new(title, SIZE, x, y), bar).into()
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let signal = knobs.signal(Scene::Seizure, SIMULATED_S)?;
    let length = signal.samples.len().min(((EPOCH_S * signal.rate) as usize).max(Settings::FEWEST_SAMPLES));
    let onset = knobs.slider(
        "onset",
        "The epoch begins at",
        steps(0.0, ((signal.samples.len() - length) as f64 / signal.rate).floor(), 1.0),
        8.0,
        "s",
    );
    let epoch: Vec<f32> =
        signal.samples[(onset * signal.rate) as usize..][..length].iter().map(|&sample| sample as f32).collect();
    ensure(epoch.iter().all(|sample| sample.abs() < 1e6), "The selection has samples too large to be EEG.")?;
    let (lags, size) = (
        knobs.count("lags", "Samples in a row, p", 2..=20, 5),
        knobs.count("size", "Rows in the dictionary, M", 3..=30, 17),
    );
    let choices = [
        ("renyi", "Renyi entropy", Choice::Renyi),
        ("means", "k-means", Choice::Means),
        ("nearest", "Rows nearest the k-means", Choice::Nearest),
    ];
    let choice = knobs.choice("dictionary", "Dictionary", &choices);
    let swaps = if choice == Choice::Renyi {
        knobs.count("swaps", "Swaps", [0, 10, 20, 50, 100, 200, 500, 1000], 500)
    } else {
        0
    };
    let kernel = match knobs.choice("kernel", "Kernel", &[("rbf", "RBF", true), ("polynomial", "Polynomial", false)]) {
        true => Kernel::Rbf {
            sigma: knobs.slider("sigma", "Sigma", [10.0, 20.0, 50.0, 100.0, 150.0, 300.0, 500.0], 50.0, signal.unit())
                as f32,
        },
        false => Kernel::Polynomial { degree: knobs.count("degree", "Degree", 1..=3, 1) as u32, offset: 0.01 },
    };
    let is_canonical = knobs.choice(
        "order",
        "The dictionary's order",
        &[("canonical", "By each row's sum", true), ("found", "As found", false)],
    );

    let points = Points::lagged(&epoch, lags);
    let [first, chosen] = [(Choice::Renyi, 0), (choice, swaps)]
        .map(|(choice, swaps)| Dictionary::choose(&points, size, (choice, kernel), swaps));
    let chosen = if is_canonical { chosen.in_order() } else { chosen };
    let (matrix, rows): (_, Vec<Vec<f32>>) =
        (chosen.matrix(kernel), (0..points.count()).map(|row| points.row(row).collect()).collect());
    let ends = |row: &Vec<f32>| (f64::from(row[0]), f64::from(row[lags - 1]));
    let axis = |label: &str| Axis::around(&format!("{label} ({})", signal.unit()), epoch.iter().map(|&own| own.into()));
    let wave = Chart::new(
        &signal.title(),
        (Chart::WIDE, 180),
        Axis::new("Time in the epoch (s)", 0.0..length as f64 / signal.rate),
        axis("Size"),
    );
    let scatter = Chart::new("Every row", SIZE, axis("Its first sample"), axis("Its last"))
        .with(MUTED, Layer::Dots { points: rows.iter().map(ends).collect(), radius: 1.4 })
        .with(ACCENT, Layer::Dots { points: chosen.rows.iter().map(ends).collect(), radius: 4.0 })
        .named("the dictionary");
    let vector = kernel::triangle(&matrix);
    Ok(vec![
        Block::text(
            "Each run of p samples is a row, so a lead becomes a cloud of points whose shape is that of its waves. A few rows, the dictionary, stand for the cloud. That is the intra-channel way; in the inter-channel way, a row is one instant of all leads.",
        ),
        wave.line(INK, timed(&epoch, signal.rate)).into(),
        heat(
            &format!("The first {ROWS_SHOWN} of {} lagged rows", rows.len()),
            &rows[..ROWS_SHOWN].concat(),
            lags,
            ["Sample in the row", "Row"],
        ),
        scatter.into(),
        Block::Text(format!(
            "k-means puts those rows where the cloud is dense. Renyi's way swaps rows in at random, and keeps a swap if the entropy rises, which drives them apart. Evenly spaced rows have an entropy of {:.3} here, and this dictionary {:.3}.",
            first.entropy(kernel),
            chosen.entropy(kernel)
        )),
        Block::heading("The matrix and the vector"),
        Block::text(
            "The kernel says how alike each two rows are. The matrix's upper triangle is one lead's features; what is off the diagonal stands for two entries, and is multiplied by √2. Set the order to “As found”, and move the epoch: the vector is scrambled, though the signal has hardly changed.",
        ),
        heat("The kernel matrix", &matrix, size, ["Row of the dictionary", "Row of the dictionary"]),
        bars(&format!("The vector of {} features", vector.len()), &vector, "Feature"),
        Block::heading("Two linear rivals"),
        Block::text(
            "Covariance is the cloud's spread and slant, and nothing of its bends. LPC is the weights that best predict a sample from those before it; they know the rhythm and not the size.",
        ),
        heat("The rows' covariance", &kernel::covariance(&points), lags, ["Sample in the row", "Sample in the row"]),
        bars(&format!("LPC of order {}", lags - 1), &kernel::lpc(&epoch, lags - 1), "Samples back"),
    ])
}
