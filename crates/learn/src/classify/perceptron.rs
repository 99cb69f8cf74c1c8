//! A multilayer perceptron, which without its hidden layer is logistic regression.

use super::{
    Labels, Layer,
    descent::{add, minimise},
    logits_for, softmax,
};
use crate::{Random, Rows, rows::dot};

/// The input, each hidden layer's output, and the logits.
fn activations(layers: &[Layer], input: Vec<f64>) -> Vec<Vec<f64>> {
    let mut all = vec![input];
    for (depth, layer) in layers.iter().enumerate() {
        let sums = layer.apply(&all[depth]);
        all.push(if depth + 1 < layers.len() { sums.into_iter().map(libm::tanh).collect() } else { sums });
    }
    all
}

pub(super) fn logits(layers: &[Layer], input: Vec<f64>) -> Vec<f64> {
    activations(layers, input).swap_remove(layers.len())
}

pub(super) fn unpack(mut parameters: &[f64], widths: &[usize]) -> Vec<Layer> {
    let mut take = |count: usize| parameters.split_off(..count).unwrap_or_default().to_vec();
    widths.windows(2).map(|pair| Layer { weights: take(pair[0] * pair[1]), biases: take(pair[1]) }).collect()
}

/// The cross-entropy plus `decay / 2` times the squared weights, over the number of rows, and its gradient.
pub(super) fn loss(parameters: &[f64], widths: &[usize], rows: &Rows, labels: Labels, decay: f64) -> (f64, Vec<f64>) {
    let (layers, mut slopes) = (unpack(parameters, widths), unpack(&vec![0.0; parameters.len()], widths));
    let mut loss = 0.0;
    for (row, &class) in rows.iter().zip(labels.of_rows) {
        let values = activations(&layers, row.iter().map(|&x| x.into()).collect());
        let mut errors = softmax(&values[layers.len()]);
        loss -= libm::log(errors[class].max(1e-300));
        errors[class] -= 1.0;
        errors.drain(..labels.classes - logits_for(labels.classes));
        for (depth, (layer, slope)) in layers.iter().zip(&mut slopes).enumerate().rev() {
            let (input, mut earlier) = (&values[depth], vec![0.0; if depth > 0 { widths[depth] } else { 0 }]);
            for (unit, &error) in errors.iter().enumerate() {
                add(&mut slope.weights[unit * input.len()..], error, input);
                add(&mut earlier, error, &layer.weights[unit * input.len()..]);
                slope.biases[unit] += error;
            }
            errors = earlier.iter().zip(input).map(|(error, tanh)| error * (1.0 - tanh * tanh)).collect();
        }
    }
    for (layer, slope) in layers.iter().zip(&mut slopes) {
        loss += 0.5 * decay * dot(&layer.weights, &layer.weights);
        add(&mut slope.weights, decay, &layer.weights);
    }
    let count = rows.count() as f64;
    (
        loss / count,
        slopes.into_iter().flat_map(|slope| [slope.weights, slope.biases]).flatten().map(|x| x / count).collect(),
    )
}

/// The layers' widths, and parameters to start from.
pub(super) fn begin(rows: &Rows, labels: Labels, hidden: Option<usize>, random: &mut Random) -> (Vec<usize>, Vec<f64>) {
    let widths: Vec<usize> = [rows.width()].into_iter().chain(hidden).chain([logits_for(labels.classes)]).collect();
    let mut start = Vec::new();
    for pair in widths.windows(2) {
        // Glorot's range. Logistic regression has one minimum, and needs no luck.
        let reach = if hidden.is_some() { (6.0 / (pair[0] + pair[1]) as f32).sqrt() } else { 0.0 };
        start.extend((0..(pair[0] + 1) * pair[1]).map(|_| f64::from(random.uniform(-reach, reach))));
    }
    (widths, start)
}

pub(super) fn fit(rows: &Rows, labels: Labels, hidden: Option<usize>, decay: f64, random: &mut Random) -> Vec<Layer> {
    let (widths, start) = begin(rows, labels, hidden, random);
    let most_steps = if hidden.is_some() { 150 } else { 300 };
    unpack(&minimise(start, most_steps, |parameters| loss(parameters, &widths, rows, labels, decay)), &widths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_the_slope_of_the_loss() {
        let mut random = Random::new(1);
        let rows: Rows = (0..6).map(|_| [random.normal(), random.normal()]).collect();
        for (classes, of_rows) in [(2, [0, 1, 1, 0, 1, 0]), (3, [0, 1, 2, 2, 1, 0])] {
            let widths = [2, 4, logits_for(classes)];
            let at = |point: &[f64]| loss(point, &widths, &rows, Labels { of_rows: &of_rows, classes }, 0.3);
            let point: Vec<f64> = (0..12 + 5 * widths[2]).map(|_| random.normal().into()).collect();
            for (index, slope) in at(&point).1.into_iter().enumerate() {
                let mut moved = point.clone();
                moved[index] += 1e-7;
                assert!(((at(&moved).0 - at(&point).0) / 1e-7 - slope).abs() < 1e-5);
            }
        }
    }
}
