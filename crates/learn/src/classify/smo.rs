//! The dual of a two-class SVM, by sequential minimal optimisation with second-order choice of pairs (Fan, Chen and
//! Lin, 2005).

use std::rc::Rc;

const TOLERANCE: f64 = 1e-3;
/// Kernel values that are kept.
const MOST_CACHED: usize = 16 << 20;

pub(super) struct Solution {
    /// Each multiplier times its sign.
    pub weights: Vec<f64>,
    pub bias: f64,
    pub was_cut_short: bool,
}

/// `kernel_row` gives one example against all, and `diagonal` each against itself.
pub(super) fn solve(signs: &[f64], diagonal: &[f32], c: f64, kernel_row: impl Fn(usize) -> Rc<[f32]>) -> Solution {
    let count = signs.len();
    let (mut cache, mut room) = (vec![None::<Rc<[f32]>>; count], MOST_CACHED / count);
    let mut row = |index: usize| {
        let row = cache[index].clone().unwrap_or_else(|| kernel_row(index));
        if room > 0 && cache[index].replace(row.clone()).is_none() {
            room -= 1;
        }
        row
    };
    let bounds: Vec<[f64; 2]> = signs.iter().map(|sign| [(sign * c).min(0.0), (sign * c).max(0.0)]).collect();
    // A residual is an example's sign less its decision value without the bias.
    let (mut weights, mut residuals) = (vec![0.0; count], signs.to_vec());
    let mut steps_left = (200 * count).max(20_000);
    loop {
        let (mut up, mut highest) = (0, f64::MIN);
        for index in (0..count).filter(|&index| weights[index] < bounds[index][1]) {
            if residuals[index] > highest {
                (up, highest) = (index, residuals[index]);
            }
        }
        let up_row = row(up);
        let curve = |index: usize| f64::from(diagonal[up] + diagonal[index] - 2.0 * up_row[index]).max(1e-12);
        let (mut down, mut most_gain, mut lowest) = (0, 0.0, f64::MAX);
        for index in (0..count).filter(|&index| weights[index] > bounds[index][0]) {
            let gap = highest - residuals[index];
            lowest = if residuals[index] < lowest { residuals[index] } else { lowest };
            if gap > 0.0 && gap * gap > most_gain * curve(index) {
                (down, most_gain) = (index, gap * gap / curve(index));
            }
        }
        if highest - lowest < TOLERANCE || steps_left == 0 {
            let free =
                (0..count).filter(|&index| bounds[index][0] < weights[index] && weights[index] < bounds[index][1]);
            let (sum, free) = free.fold((0.0, 0.0), |(sum, free), index| (sum + residuals[index], free + 1.0));
            let bias = if free > 0.0 { sum / free } else { highest.midpoint(lowest) };
            return Solution { weights, bias, was_cut_short: steps_left == 0 };
        }
        let (rise, fall) = (bounds[up][1] - weights[up], weights[down] - bounds[down][0]);
        let step = ((highest - residuals[down]) / curve(down)).min(rise).min(fall);
        weights[up] = if step == rise { bounds[up][1] } else { weights[up] + step };
        weights[down] = if step == fall { bounds[down][0] } else { weights[down] - step };
        for ((residual, up), down) in residuals.iter_mut().zip(up_row.iter()).zip(row(down).iter()) {
            *residual -= step * (f64::from(*up) - f64::from(*down));
        }
        steps_left -= 1;
    }
}
