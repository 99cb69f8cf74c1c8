//! Trains the stages of one model.

use learn::{
    Boost, Coach, Inception, Labels, Random, Rows, Schedule, Shape, Trees, best,
    metrics::{Matrix, Metric},
};

use super::examples::Example;
use crate::{
    Card,
    artifact::{Class, Huang, Model, Modes, model::sureness},
    prepare::RATE,
};

/// Examples for the first stage, for the network, and for the trees after it.
const MOST: [usize; 3] = [160_000, 40_000, 60_000];
/// Wider than what goes on in use, since the first stage is surer of what it has learned from.
const DOUBTFUL: f64 = 0.97;

fn classes(examples: &[&Example]) -> Vec<usize> {
    examples.iter().map(|example| example.class as usize).collect()
}

fn trees(rounds: usize, depth: usize, rows: &Rows, examples: &[&Example]) -> Trees {
    Boost { rounds, depth, rate: 0.4, lambda: 10.0, ..Boost::USUAL }
        .fit(rows, Labels { of_rows: &classes(examples), classes: Class::ALL.len() })
}

fn inputs(examples: &[&Example], modes: Modes) -> Rows {
    let huang = Huang::new(RATE, modes);
    examples.iter().map(|example| huang.input(&example.samples, example.size)).collect()
}

fn network(examples: &[&Example], modes: Modes, epochs: usize, random: &mut Random) -> Inception {
    let shape = Shape { channels: modes.channels(), filters: 48, kernel: 4, blocks: 2, classes: Class::ALL.len() };
    let coach =
        Coach::new(shape, Schedule { epochs, batch: 32, rate: 0.005, dropout: 0.05 }, random.below(1 << 30) as u64);
    coach.finish(&inputs(examples, modes), Labels { of_rows: &classes(examples), classes: Class::ALL.len() })
}

fn learned(network: &Inception, examples: &[&Example], modes: Modes) -> Rows {
    let huang = Huang::new(RATE, modes);
    examples.iter().map(|example| network.features(&huang.input(&example.samples, example.size))).collect()
}

fn sample<'a>(examples: &[&'a Example], most: usize, random: &mut Random) -> Vec<&'a Example> {
    let mut sample = examples.to_vec();
    random.shuffle(&mut sample);
    sample.truncate(most);
    sample
}

/// The balanced accuracy on other people's examples of a briefly trained network.
pub(super) fn merit(modes: Modes, taught: &[&Example], unseen: &[&Example], random: &mut Random) -> f64 {
    let (network, unseen) = (network(&sample(taught, 12_000, random), modes, 3, random), sample(unseen, 8000, random));
    let called = learned(&network, &unseen, modes);
    let outcomes = classes(&unseen).into_iter().zip(called.iter().map(|features| best(&network.chances(features))));
    Matrix::new(Class::ALL.len(), outcomes).get(Metric::BalancedAccuracy).unwrap_or(0.0)
}

pub(super) fn model(examples: &[&Example], modes: Modes, random: &mut Random) -> Model {
    let [many, some] = [MOST[0], MOST[1]].map(|most| sample(examples, most, random));
    let first = trees(24, 5, &many.iter().map(|example| example.row).collect(), &many);
    let network = network(&some, modes, 4, random);
    let thesis = trees(16, 5, &learned(&network, &some, modes), &some);
    let mut doubtful = examples.to_vec();
    doubtful.retain(|example| sureness(&first.chances(&example.row)) < DOUBTFUL);
    let doubtful = sample(if doubtful.is_empty() { examples } else { &doubtful }, MOST[2], random);
    let features = learned(&network, &doubtful, modes);
    let rows =
        doubtful.iter().zip(features.iter()).map(|(example, learned)| [&example.row[..], learned].concat()).collect();
    Model { card: Card::default(), first, modes, network, thesis, second: trees(40, 6, &rows, &doubtful) }
}
