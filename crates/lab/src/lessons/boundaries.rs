use learn::{Classifier, Kernel, Labels, Preparation, Random, Rows, Training};
use methods::Scene;
use plots::chart::{Axis, Chart, INK, Layer, Picture, colour_of};

use super::{Knobs, Lesson, knobs::steps, signal::Classes};
use crate::{Block, Error, view::percent};

const GRID: usize = 110;
const MADE_UP: usize = 80;

pub(super) const LESSON: Lesson = Lesson {
    name: "boundaries",
    title: "How an SVM and a tree divide a scatter",
    source: "Cortes and Vapnik, Support-vector networks (1995); Breiman, Friedman, Olshen and Stone, Classification and Regression Trees (1984).",
    show,
};

/// From a class, 0 or 1, and an angle.
type Shape = fn(f32, f32) -> [f32; 2];

fn made_up(knobs: &mut Knobs, shape: Shape) -> Classes<[f32; 2]> {
    let (noise, mut random) = (knobs.slider("noise", "Noise", steps(0.05, 0.8, 0.05), 0.25, "") as f32, Random::new(2));
    let mut point = |class: f32| {
        shape(class, random.uniform(0.0, std::f32::consts::PI)).map(|value| value + noise * random.normal())
    };
    [("first", 0.0), ("second", 1.0)].map(|(name, class)| (name, (0..MADE_UP).map(|_| point(class)).collect()))
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let mut shapes: [(&str, &str, Option<Shape>); 4] = [
        (
            "moons",
            "Two moons",
            Some(|class, angle| [class + angle.cos(), 0.5 * class + (1.0 - 2.0 * class) * angle.sin()]),
        ),
        (
            "ring",
            "A ring round a cloud",
            Some(|class, angle| [class * (2.0 * angle).cos(), class * (2.0 * angle).sin()]),
        ),
        ("clouds", "Two clouds", Some(|class, angle| [0.6 * class + 0.4 * angle, 0.4 * angle - 0.4 * class])),
        ("eeg", "Half seconds of EEG", None),
    ];
    shapes.rotate_right(usize::from(knobs.given("signal").is_some()));
    let (classes, labels) = match knobs.choice("points", "Points", &shapes) {
        Some(shape) => (made_up(knobs, shape), ["A made-up feature (SD)", "Another (SD)"]),
        None => (knobs.signal(Scene::Seizure, 40)?.against_background()?, ["Log size (SD)", "Log line length (SD)"]),
    };
    let kernel = match knobs.choice(
        "kernel",
        "The SVM's kernel",
        &[("rbf", "RBF", 0), ("linear", "Linear", 1), ("quadratic", "Quadratic", 2)],
    ) {
        0 => Kernel::Rbf {
            gamma: knobs.slider("gamma", "Gamma", [0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0], 1.0, "") as f32,
        },
        1 => Kernel::Linear,
        _ => Kernel::Polynomial { gamma: 1.0, degree: 2 },
    };
    let c = knobs.slider("c", "Cost of a mistake, C", [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0], 3.0, "");
    let splits = knobs.count("splits", "The tree's splits", 1..=20, 4);

    // Every other point is kept back.
    let [(taught, of_rows), (unseen, truth)] = [0, 1].map(|first| -> (Vec<[f32; 2]>, Vec<usize>) {
        (0..2)
            .flat_map(|class| classes[class].1.iter().skip(first).step_by(2).map(move |&point| (point, class)))
            .unzip()
    });
    let prepared = Preparation { scale: true, components: None }.fit(&taught.iter().collect());
    let [taught, unseen] = [taught, unseen].map(|points| prepared.apply_all(&points.iter().collect()));
    let (training, point) = (Training::new(taught.clone()), |row: &[f32]| (f64::from(row[0]), f64::from(row[1])));
    let reach = 0.3 + taught.iter().flatten().fold(1.0, |most: f32, value| most.max(value.abs()));
    let figure = |name: &str, classifier: Classifier| -> Block {
        let fitted = classifier.fit(&training, Labels { of_rows: &of_rows, classes: 2 }, &mut Random::new(1));
        let right = |rows: &Rows, truth: &[usize]| {
            percent(
                rows.iter().zip(truth).filter(|(row, class)| fitted.predict(row) == **class).count() as f64
                    / truth.len() as f64,
            )
        };
        let title = format!("{name}: {} % of these, {} % of unseen", right(&taught, &of_rows), right(&unseen, &truth));
        let shade = |cell: usize| {
            let [x, down] =
                [cell % GRID, cell / GRID].map(|index| reach * ((2 * index + 1) as f32 / GRID as f32 - 1.0));
            let scores = fitted.scores(&[x, -down]);
            let (colour, is_in_margin) = (
                colour_of(learn::best(&scores)),
                matches!(classifier, Classifier::Svm { .. }) && scores[0].abs() < 1.0,
            );
            [colour.0, colour.1, colour.2, if is_in_margin { 34 } else { 76 }]
        };
        let [x, y] = labels.map(|label| Axis::new(label, (-reach).into()..reach.into()));
        let chart = Chart::new(&title, (Chart::HALF, 440), x, y).over(Picture {
            width: GRID,
            rgba: (0..GRID * GRID).map(shade).collect(),
            scale: None,
        });
        let of_class = |chart: Chart, class: usize| {
            let points =
                taught.iter().zip(&of_rows).filter(|(_, own)| **own == class).map(|(row, _)| point(row)).collect();
            chart.with(colour_of(class), Layer::Dots { points, radius: 3.2 }).named(classes[class].0)
        };
        (0..2)
            .fold(chart, of_class)
            .with(INK, Layer::Rings(fitted.support_vectors().into_iter().map(point).collect()))
            .into()
    };
    Ok(vec![
        Block::text(
            "An SVM looks for the widest empty lane between the classes, which is the paler band. Only the ringed points, the support vectors, hold it in place. A kernel lets the lane bend, and a high C makes it bend round single points.",
        ),
        Block::text(
            "A tree asks about one feature at a time, choosing the cut that leaves the purest parts, so it draws boxes. With enough splits or a high gamma, either gets every point that it was taught right. Watch what that does to the points it has not seen.",
        ),
        figure("SVM", Classifier::Svm { kernel, c }),
        figure("Tree", Classifier::Tree { splits }),
    ])
}
