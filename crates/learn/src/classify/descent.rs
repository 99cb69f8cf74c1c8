//! Limited-memory BFGS (Nocedal, 1980).

use std::collections::VecDeque;

use crate::rows::dot;

const MEMORY: usize = 10;
const FLAT_SLOPE: f64 = 1e-6;
/// A step must win this share of what the slope promised.
const ARMIJO: f64 = 1e-4;

pub(super) fn add(sums: &mut [f64], weight: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// `objective` gives a value and its gradient.
pub(super) fn minimise(
    mut point: Vec<f64>,
    most_steps: usize,
    objective: impl Fn(&[f64]) -> (f64, Vec<f64>),
) -> Vec<f64> {
    let (mut value, mut gradient) = objective(&point);
    let mut history: VecDeque<[Vec<f64>; 2]> = VecDeque::new();
    for _ in 0..most_steps {
        if gradient.iter().all(|slope| slope.abs() < FLAT_SLOPE) {
            break;
        }
        let uphill = newton_direction(&gradient, &history);
        let promise = dot(&uphill, &gradient);
        let attempt = |length: f64| {
            let mut next = point.clone();
            add(&mut next, -length, &uphill);
            let (reached, slopes) = objective(&next);
            (reached < value - ARMIJO * length * promise).then_some((next, reached, slopes))
        };
        let Some((next, reached, slopes)) = (0..30).find_map(|halvings| attempt(1.0 / f64::from(1 << halvings))) else {
            break;
        };
        let [moved, turned] = [(&next, &point), (&slopes, &gradient)]
            .map(|(new, old)| new.iter().zip(old).map(|(a, b)| a - b).collect::<Vec<_>>());
        // A step that met no upward curve says nothing of the minimum.
        if dot(&moved, &turned) > 1e-10 * dot(&turned, &turned) {
            history.push_front([moved, turned]);
            history.truncate(MEMORY);
        }
        (point, value, gradient) = (next, reached, slopes);
    }
    point
}

fn newton_direction(gradient: &[f64], history: &VecDeque<[Vec<f64>; 2]>) -> Vec<f64> {
    let (mut direction, mut shares) = (gradient.to_vec(), Vec::new());
    for [moved, turned] in history {
        shares.push(dot(moved, &direction) / dot(moved, turned));
        add(&mut direction, -shares[shares.len() - 1], turned);
    }
    let first = || 1.0 / dot(gradient, gradient).sqrt();
    let scale = history.front().map_or_else(first, |[moved, turned]| dot(moved, turned) / dot(turned, turned));
    direction.iter_mut().for_each(|value| *value *= scale);
    for ([moved, turned], share) in history.iter().zip(shares).rev() {
        let weight = share - dot(turned, &direction) / dot(moved, turned);
        add(&mut direction, weight, moved);
    }
    direction
}
