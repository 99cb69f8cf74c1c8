use super::{layer::Layer, *};
use crate::{Labels, Rows, best};

#[test]
fn a_convolution_is_the_sum_that_defines_it() {
    let mut random = Random::new(1);
    for _ in 0..40 {
        let [inputs, outputs, taps, length] = [5, 27, 9, 11].map(|most| 1 + random.below(most));
        let layer = Layer { inputs, outputs, taps, start: 0 };
        let [weights, input] =
            [layer.end(), length * inputs].map(|count| (0..count).map(|_| random.normal()).collect::<Vec<_>>());
        let mut out = vec![0.0; length * outputs];
        layer.forward(&weights, &input, &mut out, outputs);
        for (place, got) in out.iter().enumerate() {
            let (step, output) = (place / outputs, place % outputs);
            let term = |index: usize| {
                let sample =
                    input.get((step + index / inputs).checked_sub((taps - 1) / 2)? * inputs + index % inputs)?;
                Some(sample * weights[index * outputs + output])
            };
            let sum: f32 = (0..taps * inputs).filter_map(term).sum();
            assert!((got - sum - weights[layer.kernel().end + output]).abs() < 1e-4);
        }
    }
}

#[test]
fn every_gradient_matches_finite_differences() {
    const STEP: f32 = 1e-3;
    let mut random = Random::new(2);
    for (channels, filters, kernel, blocks) in [(2, 48, 4, 2), (3, 8, 3, 3), (1, 4, 1, 1)] {
        let mut network = Inception::new(Shape { channels, filters, kernel, blocks, classes: 3 }, &mut random);
        network.weights.iter_mut().for_each(|weight| *weight += 0.05 * random.normal());
        let input: Vec<f32> = (0..14 * channels).map(|_| random.normal()).collect();
        let kept: Vec<f32> = (0..filters).map(|filter| if filter == 1 { 0.0 } else { 1.2 }).collect();
        let (mut slopes, mut unused) = (vec![0.0; network.weights.len()], vec![0.0; network.weights.len()]);
        let loss = network.backpropagate(&input, (1, 1.0), &kept, &mut slopes);
        let mut compared = 0;
        for (index, &slope) in slopes.iter().enumerate() {
            let own = network.weights[index];
            let [below, above] = [-STEP, STEP].map(|step| {
                network.weights[index] = own + step;
                (network.backpropagate(&input, (1, 1.0), &kept, &mut unused) - loss) as f32 / step
            });
            network.weights[index] = own;
            // Where a rectifier or a maximum switches within the step, the slope lies between those of the two sides.
            let room = 1e-3 + 0.002 * slope.abs() + 0.5 * (above - below).abs();
            assert!(
                (slope - below.midpoint(above)).abs() <= room,
                "weight {index}: {slope}, against {below} and {above}"
            );
            compared += usize::from(slope.abs() > 10.0 * room);
        }
        assert!(compared > slopes.len() / 10, "{compared} of {}", slopes.len());
    }
}

#[test]
fn it_learns_to_tell_rhythms_apart_wherever_they_lie() {
    let mut random = Random::new(3);
    let mut draw = |count: usize| {
        let row = |row: usize| {
            let (first, pace) = (random.below(30), [0.4, 1.0, 2.2][row % 3]);
            let burst =
                |step: usize| if (first..first + 30).contains(&step) { (pace * step as f32).sin() } else { 0.0 };
            (0..60).map(|step| burst(step) + 0.2 * random.normal()).collect::<Vec<_>>()
        };
        (0..count).map(row).collect::<Rows>()
    };
    let (taught, unseen, of_rows) = (draw(90), draw(60), Vec::from_iter((0..90).map(|row| row % 3)));
    let (shape, labels) = (
        Shape { channels: 1, filters: 16, kernel: 4, blocks: 2, classes: 3 },
        Labels { of_rows: &of_rows, classes: 3 },
    );
    let mut coach = Coach::new(shape, Schedule { epochs: 20, batch: 8, rate: 0.01, dropout: 0.05 }, 1);
    (0..20).for_each(|_| coach.epoch(&taught, labels));
    assert!(coach.is_done() && coach.losses[19] < 0.2 * coach.losses[0], "{:?}", coach.losses);
    let network = coach.finish(&taught, labels);
    assert!(unseen.iter().enumerate().all(|(row, input)| best(&network.chances(&network.features(input))) == row % 3));
}
