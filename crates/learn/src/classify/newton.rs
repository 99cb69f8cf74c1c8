//! Boosted trees as XGBoost grows them (Chen and Guestrin, 2016): by the loss's slope and curvature, with a penalty on
//! the leaves, over histograms of each column.

use serde::{Deserialize, Serialize};

use super::{Labels, softmax};
use crate::Rows;

const BINS: usize = 64;
/// Of a leaf: XGBoost's `min_child_weight`.
const LEAST_CURVATURE: f32 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boost {
    /// Each has a tree for each class.
    pub rounds: usize,
    pub depth: usize,
    pub rate: f32,
    /// The penalties on a leaf's square and on its size.
    pub lambda: f32,
    pub alpha: f32,
}

/// A column, a threshold, and the node for what is not above it, with the other after that. A leaf has no such node,
/// and its value in place of the threshold.
type Node = (u16, f32, u16);

/// For each round, one for each class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trees {
    classes: usize,
    trees: Vec<Vec<Node>>,
}

/// For each column and bin, the sums of the slopes and of the curvatures.
type Histogram = Vec<[[f32; 2]; BINS]>;

struct Grower<'a> {
    boost: Boost,
    /// For each column, the upper ends of its bins.
    edges: &'a [Vec<f32>],
    /// By row, then column.
    bins: &'a [u8],
    gradients: Vec<[f32; 2]>,
    nodes: Vec<Node>,
    logits: &'a mut [f64],
}

/// To about four figures, so that a model's file stays short.
fn rounded(value: f32) -> f32 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

fn edges_of(rows: &Rows, column: usize) -> Vec<f32> {
    let mut values: Vec<f32> = rows.iter().step_by(rows.count().div_ceil(10_000)).map(|row| row[column]).collect();
    values.sort_by(f32::total_cmp);
    let between = |bin: usize| {
        let below = values[(bin * values.len()).div_ceil(BINS) - 1];
        let above = *values.get(values.partition_point(|&value| value <= below))?;
        let middle = below.midpoint(above);
        Some(if (rounded(middle) - middle).abs() < 0.02 * (values[values.len() - 1] - values[0]) / BINS as f32 {
            rounded(middle)
        } else {
            middle
        })
    };
    let mut edges: Vec<f32> = (1..BINS).filter_map(between).collect();
    edges.sort_by(f32::total_cmp);
    edges.dedup();
    edges
}

impl Boost {
    /// The thesis's, which are XGBoost's defaults.
    pub const USUAL: Self = Self { rounds: 100, depth: 6, rate: 0.3, lambda: 1.0, alpha: 0.0 };

    /// There must be a row or more, and no more than 14 levels.
    pub fn fit(self, rows: &Rows, labels: Labels) -> Trees {
        let edges: Vec<Vec<f32>> = (0..rows.width()).map(|column| edges_of(rows, column)).collect();
        let bin = |(value, edges): (&f32, &Vec<f32>)| edges.partition_point(|edge| edge < value) as u8;
        let bins: Vec<u8> = rows.iter().flat_map(|row| row.iter().zip(&edges).map(bin)).collect();
        let (mut logits, mut trees) = (vec![vec![0.0; rows.count()]; labels.classes], Vec::new());
        for _ in 0..self.rounds {
            let of_row = |row: usize| softmax(&logits.iter().map(|own| own[row]).collect::<Vec<_>>());
            let chances: Vec<Vec<f64>> = (0..rows.count()).map(of_row).collect();
            for (class, logits) in logits.iter_mut().enumerate() {
                let gradient = |(chances, &own): (&Vec<f64>, &usize)| {
                    [chances[class] - f64::from(own == class), 2.0 * chances[class] * (1.0 - chances[class])]
                        .map(|value| value as f32)
                };
                let gradients = chances.iter().zip(labels.of_rows).map(gradient).collect();
                let mut grower =
                    Grower { boost: self, edges: &edges, bins: &bins, gradients, nodes: vec![(0, 0.0, 0)], logits };
                let all = Vec::from_iter(0..rows.count() as u32);
                grower.grow(0, 0, &all, grower.histogram(&all));
                trees.push(grower.nodes);
            }
        }
        Trees { classes: labels.classes, trees }
    }

    fn shrunk(self, slope: f32) -> f32 {
        (slope.abs() - self.alpha).max(0.0).copysign(slope)
    }

    fn merit(self, [slope, curvature]: [f32; 2]) -> f32 {
        self.shrunk(slope).powi(2) / (curvature + self.lambda)
    }
}

impl Grower<'_> {
    fn histogram(&self, members: &[u32]) -> Histogram {
        let mut sums = vec![[[0.0; 2]; BINS]; self.edges.len()];
        for &row in members {
            let [slope, curvature] = self.gradients[row as usize];
            for (column, &bin) in sums.iter_mut().zip(&self.bins[row as usize * self.edges.len()..]) {
                let cell = &mut column[usize::from(bin) % BINS];
                *cell = [cell[0] + slope, cell[1] + curvature];
            }
        }
        sums
    }

    /// A column, and the last bin of the low side.
    fn best_cut(&self, histogram: &Histogram, total: [f32; 2]) -> Option<(usize, usize)> {
        let mut best = (self.boost.merit(total) + 1e-4, None);
        for (column, (bins, edges)) in histogram.iter().zip(self.edges).enumerate() {
            let mut low = [0.0; 2];
            for (bin, cell) in bins[..edges.len()].iter().enumerate() {
                low = [low[0] + cell[0], low[1] + cell[1]];
                let high = [total[0] - low[0], total[1] - low[1]];
                if high[1] < LEAST_CURVATURE {
                    break;
                } else if low[1] >= LEAST_CURVATURE {
                    let merit = self.boost.merit(low) + self.boost.merit(high);
                    best = if merit > best.0 { (merit, Some((column, bin))) } else { best };
                }
            }
        }
        best.1
    }

    fn grow(&mut self, node: usize, depth: usize, members: &[u32], mut histogram: Histogram) {
        let total = [0, 1]
            .map(|part| members.iter().map(|&row| f64::from(self.gradients[row as usize][part])).sum::<f64>() as f32);
        let Some((column, bin)) = self.best_cut(&histogram, total) else {
            let value = (-1e4 * self.boost.rate * self.boost.shrunk(total[0])
                / (total[1] + self.boost.lambda).max(1e-6))
            .round()
                / 1e4;
            members.iter().for_each(|&row| self.logits[row as usize] += f64::from(value));
            self.nodes[node].1 = value;
            return;
        };
        let (low, high): (Vec<u32>, Vec<u32>) =
            members.iter().partition(|&&row| usize::from(self.bins[row as usize * self.edges.len() + column]) <= bin);
        let first = self.nodes.len();
        self.nodes[node] = (column as u16, self.edges[column][bin], first as u16);
        self.nodes.extend([(0, 0.0, 0); 2]);
        let mut sides = [(first, low), (first + 1, high)];
        sides.sort_by_key(|(_, members)| members.len());
        // Only the smaller side is counted, since the other is what is left. The last level needs neither.
        let counted = if depth + 1 < self.boost.depth { self.histogram(&sides[0].1) } else { Vec::new() };
        histogram.truncate(counted.len());
        let parts = counted.as_flattened().as_flattened();
        histogram.as_flattened_mut().as_flattened_mut().iter_mut().zip(parts).for_each(|(whole, part)| *whole -= part);
        for ((node, members), histogram) in sides.into_iter().zip([counted, histogram]) {
            self.grow(node, depth + 1, &members, histogram);
        }
    }
}

impl Trees {
    pub fn chances(&self, row: &[f32]) -> Vec<f64> {
        let mut logits = vec![0.0; self.classes];
        for (nodes, class) in self.trees.iter().zip((0..self.classes).cycle()) {
            let mut node = nodes[0];
            while node.2 > 0 {
                node = nodes[usize::from(node.2) + usize::from(row[usize::from(node.0)] > node.1)];
            }
            logits[class] += f64::from(node.1);
        }
        softmax(&logits)
    }

    /// Whether trees that were read from a file can score rows of this `width`.
    pub fn suits(&self, width: usize, classes: usize) -> bool {
        let is_sound = |nodes: &Vec<Node>| {
            let leads_on = |(place, &(column, _, low)): (usize, &Node)| {
                low == 0 || usize::from(column) < width && (place + 1..nodes.len() - 1).contains(&usize::from(low))
            };
            !nodes.is_empty() && nodes.iter().enumerate().all(leads_on)
        };
        self.classes == classes && classes > 1 && self.trees.iter().all(is_sound)
    }
}
