//! A one-dimensional Inception network (Szegedy and others, 2015; Ismail Fawaz and others, 2020).
//!
//! A block has four branches side by side: three convolutions of growing length behind a bottleneck, and a maximum
//! over three steps with a convolution of one. The last block's mean over time is the network's features, which a
//! dense head classifies.

mod coach;
mod layer;
#[cfg(test)]
mod tests;

pub use coach::{Coach, Schedule};
use layer::{Layer, Pooled};
use serde::{Deserialize, Serialize};

use crate::Random;

/// After the first block, this many steps become their greatest. The next then see four times as far, at a quarter of
/// the cost.
const SHRINK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// At each step of the input.
    pub channels: usize,
    /// Of each block, which is also the number of features. A multiple of 4.
    pub filters: usize,
    /// The shortest convolution. The others are twice and four times as long.
    pub kernel: usize,
    pub blocks: usize,
    pub classes: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inception {
    shape: Shape,
    weights: Vec<f32>,
}

struct Block {
    /// None where the input is that narrow already.
    bottleneck: Option<Layer>,
    convolutions: [Layer; 3],
    after_pool: Layer,
}

/// What a block took in, made and gave out.
struct Trace {
    input: Vec<f32>,
    shrunk: Option<Pooled>,
    narrow: Option<Vec<f32>>,
    pooled: Pooled,
    output: Vec<f32>,
}

impl Shape {
    fn is_sound(self) -> bool {
        [self.channels, self.filters, self.kernel, self.blocks, self.classes]
            .iter()
            .all(|size| (1..=256).contains(size))
            && self.filters.is_multiple_of(4)
    }

    /// With the head.
    fn layers(self) -> (Vec<Block>, Layer) {
        let (quarter, mut start) = (self.filters / 4, 0);
        let mut layer = |inputs: usize, outputs: usize, taps: usize| {
            let layer = Layer { inputs, outputs, taps, start };
            start = layer.end();
            layer
        };
        let block = |index: usize| {
            let inputs = if index == 0 { self.channels } else { self.filters };
            Block {
                bottleneck: (inputs > quarter).then(|| layer(inputs, quarter, 1)),
                convolutions: [1, 2, 4].map(|times| layer(inputs.min(quarter), quarter, times * self.kernel)),
                after_pool: layer(inputs, quarter, 1),
            }
        };
        ((0..self.blocks).map(block).collect(), layer(self.filters, self.classes, 1))
    }
}

impl Inception {
    /// With He's initial weights.
    pub fn new(shape: Shape, random: &mut Random) -> Self {
        let (blocks, head) = shape.layers();
        let mut weights = vec![0.0; head.end()];
        let of_block = |block: &Block| block.bottleneck.into_iter().chain(block.convolutions).chain([block.after_pool]);
        for layer in blocks.iter().flat_map(of_block).chain([head]) {
            let spread = (1.5 / (layer.taps * layer.inputs) as f32).sqrt();
            weights[layer.kernel()].fill_with(|| spread * random.normal());
        }
        Self { shape, weights }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Whether one that was read from a file can be run on so many channels.
    pub fn accepts(&self, channels: usize) -> bool {
        self.shape.is_sound() && self.shape.channels == channels && self.weights.len() == self.shape.layers().1.end()
    }

    fn trace(&self, blocks: &[Block], input: &[f32]) -> Vec<Trace> {
        let (filters, mut traces) = (self.shape.filters, Vec::<Trace>::new());
        for (index, block) in blocks.iter().enumerate() {
            let (before, width) = (traces.last().map_or(input, |last| &last.output), block.after_pool.inputs);
            let length = before.len() / width;
            let windows = (0..length).step_by(SHRINK).map(|first| first..length.min(first + SHRINK));
            let shrunk = (index == 1).then(|| Pooled::of(before, width, windows));
            let input = shrunk.as_ref().map_or(before, |shrunk| &shrunk.values).to_vec();
            let length = input.len() / width;
            let narrow = block.bottleneck.map(|layer| {
                let mut narrow = vec![0.0; length * layer.outputs];
                layer.forward(&self.weights, &input, &mut narrow, layer.outputs);
                narrow
            });
            let pooled =
                Pooled::of(&input, width, (0..length).map(|step| step.saturating_sub(1)..length.min(step + 2)));
            let mut output = vec![0.0; length * filters];
            for (branch, layer) in block.convolutions.iter().enumerate() {
                layer.forward(
                    &self.weights,
                    narrow.as_ref().unwrap_or(&input),
                    &mut output[branch * filters / 4..],
                    filters,
                );
            }
            block.after_pool.forward(&self.weights, &pooled.values, &mut output[3 * filters / 4..], filters);
            output.iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { 0.0 });
            traces.push(Trace { input, shrunk, narrow, pooled, output });
        }
        traces
    }

    /// What each block gives out, with each step's filters side by side. `input` holds a step or more.
    pub fn maps(&self, input: &[f32]) -> Vec<Vec<f32>> {
        self.trace(&self.shape.layers().0, input).into_iter().map(|trace| trace.output).collect()
    }

    fn mean_over_time(&self, map: &[f32]) -> Vec<f32> {
        let mut sums = vec![0.0; self.shape.filters];
        map.chunks(sums.len()).for_each(|step| sums.iter_mut().zip(step).for_each(|(sum, value)| *sum += value));
        sums.iter().map(|sum| sum / (map.len() / self.shape.filters) as f32).collect()
    }

    pub fn features(&self, input: &[f32]) -> Vec<f32> {
        self.mean_over_time(&self.maps(input)[self.shape.blocks - 1])
    }

    /// By the dense head, for each class.
    pub fn chances(&self, features: &[f32]) -> Vec<f64> {
        let mut logits = vec![0.0; self.shape.classes];
        self.shape.layers().1.forward(&self.weights, features, &mut logits, self.shape.classes);
        crate::classify::softmax(&logits.into_iter().map(f64::from).collect::<Vec<_>>())
    }

    /// Returns the cross-entropy, and adds `weight` times its slope for each weight. Each feature is multiplied by its
    /// `kept`, which is how it is dropped out.
    fn backpropagate(&self, input: &[f32], (class, weight): (usize, f32), kept: &[f32], slopes: &mut [f32]) -> f64 {
        let ((blocks, head), filters) = (self.shape.layers(), self.shape.filters);
        let traces = self.trace(&blocks, input);
        let last = &traces[traces.len() - 1].output;
        let features: Vec<f32> = self.mean_over_time(last).iter().zip(kept).map(|(own, kept)| own * kept).collect();
        let chances = self.chances(&features);
        let of_logits: Vec<f32> =
            (0..head.outputs).map(|own| weight * (chances[own] - f64::from(own == class)) as f32).collect();
        let mut of_features = vec![0.0; filters];
        head.accumulate(&features, (&of_logits, head.outputs), slopes);
        head.backward(&self.weights, (&of_logits, head.outputs), &mut of_features);
        let length = last.len() / filters;
        of_features.iter_mut().zip(kept).for_each(|(slope, kept)| *slope *= kept / length as f32);

        let mut upstream = of_features.repeat(length);
        for (index, (block, trace)) in blocks.iter().zip(&traces).enumerate().rev() {
            upstream
                .iter_mut()
                .zip(&trace.output)
                .for_each(|(slope, &output)| *slope = if output > 0.0 { *slope } else { 0.0 });
            upstream = self.unwind(block, trace, &upstream, index > 0, slopes);
            if let Some(shrunk) = &trace.shrunk {
                let mut before = vec![0.0; traces[index - 1].output.len()];
                shrunk.backward(filters, &upstream, &mut before);
                upstream = before;
            }
        }
        -libm::log(chances[class].max(1e-30))
    }

    /// Returns the slopes for the block's input, if they are wanted.
    fn unwind(&self, block: &Block, trace: &Trace, upstream: &[f32], is_wanted: bool, slopes: &mut [f32]) -> Vec<f32> {
        let (filters, narrow) = (self.shape.filters, trace.narrow.as_ref().unwrap_or(&trace.input));
        let (of_branch, mut of_narrow) =
            (|branch: usize| (&upstream[branch * filters / 4..], filters), vec![0.0; narrow.len()]);
        for (branch, layer) in block.convolutions.iter().enumerate() {
            layer.accumulate(narrow, of_branch(branch), slopes);
            if block.bottleneck.is_some() {
                layer.backward(&self.weights, of_branch(branch), &mut of_narrow);
            }
        }
        block.after_pool.accumulate(&trace.pooled.values, of_branch(3), slopes);
        block.bottleneck.inspect(|layer| layer.accumulate(&trace.input, (&of_narrow, layer.outputs), slopes));
        if !is_wanted {
            return Vec::new();
        }
        let (mut of_input, mut of_pooled) = (vec![0.0; trace.input.len()], vec![0.0; trace.input.len()]);
        block.bottleneck.inspect(|layer| layer.backward(&self.weights, (&of_narrow, layer.outputs), &mut of_input));
        block.after_pool.backward(&self.weights, of_branch(3), &mut of_pooled);
        trace.pooled.backward(block.after_pool.inputs, &of_pooled, &mut of_input);
        of_input
    }
}
