//! A small convolutional network that labels each time step of a set of sequences.
//!
//! The same layers read every member of the set; their activations are pooled; further layers read the pooled
//! sequence. So the answer does not depend on the members' order, and there may be any number of them (Zaheer et
//! al. 2017, Deep Sets). A label is needed only for the whole set, not for each member.

mod convolution;
mod pool;
mod trainer;

use serde::{Deserialize, Serialize};

pub use trainer::Trainer;

use crate::Random;
use convolution::{Convolution, Matrix, add};

/// Feature vectors over time for each member of a set.
#[derive(Clone, Debug, PartialEq)]
pub struct SetSequence {
    /// At least one.
    pub members: usize,
    /// Indexed by step, then member, then feature.
    pub features: Vec<f32>,
    /// Indexed by step, then member. An absent member is left out of the pool at that step.
    pub present: Vec<bool>,
}

impl SetSequence {
    pub fn steps(&self) -> usize {
        self.present.len() / self.members
    }

    /// Some of the steps of some of the members.
    pub fn select(&self, steps: std::ops::Range<usize>, members: &[usize]) -> Self {
        let width = self.features.len() / self.present.len().max(1);
        let columns = steps.flat_map(|step| members.iter().map(move |member| step * self.members + member));
        let mut selected = Self { members: members.len(), features: Vec::new(), present: Vec::new() };
        for column in columns {
            selected.features.extend_from_slice(&self.features[column * width..][..width]);
            selected.present.push(self.present[column]);
        }
        selected
    }
}

/// The sizes of a network. Each dilation is one residual layer that sees that many steps to either side.
#[derive(Clone, Debug)]
pub struct Design {
    pub features: usize,
    pub width: usize,
    pub member_dilations: Vec<usize>,
    pub pooled_dilations: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SetNetwork {
    member_layers: Vec<Convolution>,
    pooled_layers: Vec<Convolution>,
    readout: Convolution,
}

impl SetNetwork {
    pub fn new(design: &Design, random: &mut Random) -> Self {
        let width = design.width;
        let mut stack = |inputs: usize, dilations: &[usize]| {
            let mut layers = vec![Convolution::new(inputs, width, 0, 1.0, random)];
            layers.extend(dilations.iter().map(|&dilation| Convolution::new(width, width, dilation, 0.3, random)));
            layers
        };
        Self {
            member_layers: stack(design.features, &design.member_dilations),
            pooled_layers: stack(2 * width, &design.pooled_dilations),
            readout: Convolution::new(width, 1, 0, 0.1, random),
        }
    }

    fn layers(&self) -> impl Iterator<Item = &Convolution> {
        self.member_layers.iter().chain(&self.pooled_layers).chain([&self.readout])
    }

    fn layers_mut(&mut self) -> impl Iterator<Item = &mut Convolution> {
        self.member_layers.iter_mut().chain(&mut self.pooled_layers).chain([&mut self.readout])
    }

    /// Whether a network that was read from a file can be run on this many features.
    pub fn accepts(&self, features: usize) -> bool {
        let width = self.readout.inputs;
        let fits = |layers: &[Convolution], inputs: usize| {
            layers.first().is_some_and(|first| first.inputs == inputs)
                && layers.iter().all(|layer| layer.outputs == width)
                && layers.iter().skip(1).all(|layer| layer.inputs == width)
        };
        self.layers().all(Convolution::is_well_formed)
            && self.readout.outputs == 1
            && fits(&self.member_layers, features)
            && fits(&self.pooled_layers, 2 * width)
    }

    /// How many steps to either side can change an output.
    pub fn reach(&self) -> usize {
        self.layers().map(|layer| layer.dilation).sum()
    }

    /// The log-odds of the positive class at each step.
    pub fn logits(&self, input: &SetSequence) -> Vec<f32> {
        self.forward(input).logits
    }

    fn forward(&self, input: &SetSequence) -> Pass {
        let features = Matrix::from_column_slice(self.member_layers[0].inputs, input.present.len(), &input.features);
        let members = run_stack(&self.member_layers, features, input.members);
        let pooled = pool::forward(&members[members.len() - 1], &input.present, input.members);
        let pooled = run_stack(&self.pooled_layers, pooled, 1);
        let logits = self.readout.forward(&pooled[pooled.len() - 1], 1).data.into();
        Pass { members, pooled, logits }
    }

    /// Adds to `gradients`, which has one entry for each layer, given the loss's gradient for each logit.
    fn backward(&self, input: &SetSequence, pass: &Pass, of_logits: Vec<f32>, gradients: &mut [Vec<f32>]) {
        let (of_members, rest) = gradients.split_at_mut(self.member_layers.len());
        let (of_pooled, of_readout) = rest.split_at_mut(self.pooled_layers.len());
        let upstream = Matrix::from_vec(1, of_logits.len(), of_logits);
        self.readout.accumulate(&pass.pooled[pass.pooled.len() - 1], 1, &upstream, &mut of_readout[0]);
        let upstream =
            unwind_stack(&self.pooled_layers, &pass.pooled, 1, self.readout.backward(1, &upstream), of_pooled);
        let upstream = self.pooled_layers[0].backward(1, &upstream);
        let last = &pass.members[pass.members.len() - 1];
        let upstream = pool::backward(last, &pass.pooled[0], &input.present, input.members, &upstream);
        unwind_stack(&self.member_layers, &pass.members, input.members, upstream, of_members);
    }
}

/// What each stack took in and what each of its layers gave out.
struct Pass {
    members: Vec<Matrix>,
    pooled: Vec<Matrix>,
    logits: Vec<f32>,
}

/// Every layer ends in a rectifier, and all but the first add their input before it.
fn run_stack(layers: &[Convolution], input: Matrix, members: usize) -> Vec<Matrix> {
    let mut activations = vec![input];
    for (index, layer) in layers.iter().enumerate() {
        let mut output = layer.forward(&activations[index], members);
        if index > 0 {
            add(output.as_mut_slice(), activations[index].as_slice());
        }
        output.as_mut_slice().iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { 0.0 });
        activations.push(output);
    }
    activations
}

/// Returns the gradient for the first layer's output before its rectifier.
fn unwind_stack(
    layers: &[Convolution],
    activations: &[Matrix],
    members: usize,
    mut upstream: Matrix,
    gradients: &mut [Vec<f32>],
) -> Matrix {
    for (index, layer) in layers.iter().enumerate().rev() {
        for (gradient, &output) in upstream.as_mut_slice().iter_mut().zip(activations[index + 1].as_slice()) {
            *gradient = if output > 0.0 { *gradient } else { 0.0 };
        }
        layer.accumulate(&activations[index], members, &upstream, &mut gradients[index]);
        if index > 0 {
            let through_layer = layer.backward(members, &upstream);
            add(upstream.as_mut_slice(), through_layer.as_slice());
        }
    }
    upstream
}

#[cfg(test)]
mod tests;
