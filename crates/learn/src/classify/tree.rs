//! One way of growing a tree, for classes and for residuals alike: Gini's impurity is the variance of one-hot targets.

use serde::{Deserialize, Serialize};

use crate::{Random, Training};

/// The root is first, and children come after their parent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Tree(Vec<Node>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Node {
    Leaf(Vec<f64>),
    /// What is above the threshold goes to the node after `low`.
    Split {
        column: usize,
        threshold: f64,
        low: usize,
    },
}

impl Tree {
    pub fn leaf(&self, row: &[f32]) -> &[f64] {
        let mut node = 0;
        loop {
            match &self.0[node] {
                Node::Leaf(values) => return values,
                Node::Split { column, threshold, low } => {
                    node = low + usize::from(f64::from(row[*column]) > *threshold)
                }
            }
        }
    }

    pub fn suits(&self, width: usize, outputs: usize) -> bool {
        let is_sound = |(place, node): (usize, &Node)| match node {
            Node::Leaf(values) => values.len() == outputs,
            Node::Split { column, low, .. } => *column < width && (place + 1..self.0.len() - 1).contains(low),
        };
        !self.0.is_empty() && self.0.iter().enumerate().all(is_sound)
    }
}

pub(super) struct Grower<'a> {
    pub training: &'a Training,
    /// For each row, `outputs` of them.
    pub targets: &'a [f64],
    pub outputs: usize,
    pub most_splits: usize,
    pub deepest: usize,
    /// With it, each split looks at the square root of the number of columns, drawn at random.
    pub random: Option<Random>,
}

/// A leaf that may yet be split.
struct Bud {
    node: usize,
    depth: usize,
    members: Vec<u32>,
    /// The members' part of [`Training::sorted`]; empty where columns are drawn.
    sorted: Vec<(f32, u32)>,
    cut: Option<Cut>,
}

#[derive(Clone, Copy)]
struct Cut {
    gain: f64,
    column: usize,
    threshold: f64,
}

impl Grower<'_> {
    /// A row may be among the `members` many times if columns are drawn; otherwise they must be all the rows.
    pub fn grow(mut self, members: Vec<u32>, leaf: impl Fn(&[u32]) -> Vec<f64>) -> Tree {
        let sorted = if self.random.is_some() { Vec::new() } else { self.training.sorted().to_vec() };
        let (mut nodes, mut buds) = (vec![Node::Leaf(Vec::new())], vec![self.bud(0, 0, members, sorted)]);
        let mut is_low = vec![false; self.training.rows.count()];
        for _ in 0..self.most_splits {
            let cuts = buds.iter().enumerate().filter_map(|(index, bud)| Some((index, bud.cut?)));
            let Some((index, Cut { column, threshold, .. })) = cuts.max_by(|a, b| a.1.gain.total_cmp(&b.1.gain)) else {
                break;
            };
            let (bud, low) = (buds.swap_remove(index), nodes.len());
            nodes[bud.node] = Node::Split { column, threshold, low };
            for &row in &bud.members {
                is_low[row as usize] = f64::from(self.training.rows.row(row as usize)[column]) <= threshold;
            }
            for side in [true, false] {
                let members: Vec<u32> =
                    bud.members.iter().copied().filter(|&row| is_low[row as usize] == side).collect();
                let may_split = bud.depth + 1 < self.deepest && !self.is_pure(&members);
                let all = if may_split { &bud.sorted[..] } else { &[] };
                let sorted = all.iter().copied().filter(|(_, row)| is_low[*row as usize] == side).collect();
                buds.push(self.bud(nodes.len(), bud.depth + 1, members, sorted));
                nodes.push(Node::Leaf(Vec::new()));
            }
        }
        buds.into_iter().for_each(|bud| nodes[bud.node] = Node::Leaf(leaf(&bud.members)));
        Tree(nodes)
    }

    fn target(&self, row: u32) -> &[f64] {
        &self.targets[row as usize * self.outputs..][..self.outputs]
    }

    fn is_pure(&self, members: &[u32]) -> bool {
        members.iter().all(|&row| self.target(row) == self.target(members[0]))
    }

    fn bud(&mut self, node: usize, depth: usize, members: Vec<u32>, sorted: Vec<(f32, u32)>) -> Bud {
        let cut = (depth < self.deepest && !self.is_pure(&members)).then(|| self.best_cut(&members, &sorted)).flatten();
        Bud { node, depth, members, sorted, cut }
    }

    fn best_cut(&mut self, members: &[u32], sorted: &[(f32, u32)]) -> Option<Cut> {
        let sum =
            |output: usize| members.iter().map(|&row| self.target(row)[output]).sum::<f64>() / members.len() as f64;
        let (means, width): (Vec<f64>, _) = ((0..self.outputs).map(sum).collect(), self.training.rows.width());
        let better = |best: Cut, cut: Cut| if cut.gain > best.gain { cut } else { best };
        let Some(random) = &mut self.random else {
            let columns = sorted.chunks_exact(members.len()).enumerate();
            return columns.filter_map(|(column, values)| self.cut_of(column, values, &means)).reduce(better);
        };
        let mut columns: Vec<usize> = (0..width).collect();
        random.shuffle(&mut columns);
        let cut_of = |column: usize| self.cut_of(column, &self.training.sort(column, members.iter().copied()), &means);
        columns.into_iter().filter_map(cut_of).take(width.isqrt()).reduce(better)
    }

    /// `None` if the values are all equal.
    fn cut_of(&self, column: usize, values: &[(f32, u32)], means: &[f64]) -> Option<Cut> {
        let (count, mut excess, mut best) = (values.len() as f64, vec![0.0; self.outputs], (-1.0, 0));
        for (place, pair) in values.windows(2).enumerate() {
            let mut square = 0.0;
            for ((excess, target), mean) in excess.iter_mut().zip(self.target(pair[0].1)).zip(means) {
                *excess += target - mean;
                square += *excess * *excess;
            }
            let balance = (place + 1) as f64 * (count - (place + 1) as f64);
            if square > best.0 * balance && pair[0].0 < pair[1].0 {
                best = (square / balance, place);
            }
        }
        let threshold = f64::from(values[best.1].0).midpoint(values[best.1 + 1].0.into());
        (best.0 >= 0.0).then_some(Cut { gain: best.0 * count, column, threshold })
    }
}
