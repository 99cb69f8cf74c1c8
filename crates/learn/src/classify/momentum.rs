//! Back-propagation with momentum and early stopping.

use super::{
    Labels, Layer,
    perceptron::{begin, loss, unpack},
};
use crate::{Random, Rows, split};

const RATE: f64 = 0.02;
const MOMENTUM: f64 = 0.9;
const HELD_OUT: f64 = 0.2;
/// Of each class, in a step and in a check on the held-out rows.
const IN_STEP: usize = 4;
const MOST_CHECKED: usize = 200;
const STEPS_BETWEEN_CHECKS: usize = 25;
const MOST_CHECKS: usize = 120;
/// Checks without a gain, after which the best network so far is taken.
const PATIENCE: usize = 10;

pub(super) fn fit(rows: &Rows, labels: Labels, hidden: usize, random: &mut Random) -> Vec<Layer> {
    let split = split::hold_out(labels.of_rows, HELD_OUT, random);
    let of_class = |side: &[usize], class: usize| {
        side.iter().copied().filter(|&row| labels.of_rows[row] == class).collect::<Vec<_>>()
    };
    let taught: Vec<Vec<usize>> = (0..labels.classes).map(|class| of_class(&split.train, class)).collect();
    let held_out = |(class, taught): (usize, &Vec<usize>)| {
        let mut own = Some(of_class(&split.test, class)).filter(|own| !own.is_empty()).unwrap_or(taught.clone());
        random.shuffle(&mut own);
        own.truncate(MOST_CHECKED);
        own
    };
    let held_out: Vec<Vec<usize>> = taught.iter().enumerate().map(held_out).collect();
    let (widths, mut parameters) = begin(rows, labels, Some(hidden), random);
    let loss_of = |parameters: &[f64], chosen: &[usize]| {
        let of_rows: Vec<usize> = chosen.iter().map(|&row| labels.of_rows[row]).collect();
        loss(parameters, &widths, &rows.select(chosen), Labels { of_rows: &of_rows, ..labels }, 0.0)
    };
    let (mut velocity, mut best) = (vec![0.0; parameters.len()], (f64::MAX, 0, parameters.clone()));
    for check in 0..MOST_CHECKS {
        for _ in 0..STEPS_BETWEEN_CHECKS {
            let chosen: Vec<usize> =
                (0..IN_STEP * labels.classes).map(|turn| *random.pick(&taught[turn % labels.classes])).collect();
            let (_, slopes) = loss_of(&parameters, &chosen);
            for ((parameter, velocity), slope) in parameters.iter_mut().zip(&mut velocity).zip(slopes) {
                *velocity = MOMENTUM * *velocity - RATE * slope;
                *parameter += *velocity;
            }
        }
        let error: f64 = held_out.iter().map(|own| loss_of(&parameters, own).0).sum();
        if error < best.0 {
            best = (error, check, parameters.clone());
        } else if check >= best.1 + PATIENCE {
            break;
        }
    }
    unpack(&best.2, &widths)
}
