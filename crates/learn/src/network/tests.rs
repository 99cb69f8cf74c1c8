use super::*;

fn design() -> Design {
    Design { features: 6, width: 8, member_dilations: vec![1], pooled_dilations: vec![2] }
}

fn noise(steps: usize, members: usize, random: &mut Random) -> SetSequence {
    let features = (0..steps * members * 6).map(|_| random.normal()).collect();
    SetSequence { members, features, present: vec![true; steps * members] }
}

#[test]
fn backpropagation_agrees_with_finite_differences() {
    let mut random = Random::new(3);
    let network = SetNetwork::new(&design(), &mut random);
    let mut input = noise(7, 3, &mut random);
    input.present[4] = false;
    let mut gradients: Vec<_> = network.layers().map(|layer| vec![0.0; layer.weights.len()]).collect();
    network.backward(&input, &network.forward(&input), vec![1.0; 7], &mut gradients);
    for (layer, gradients) in gradients.iter().enumerate() {
        let (mut error, mut size) = (0.0, 0.0);
        for (index, gradient) in gradients.iter().enumerate() {
            let sum_with = |nudge: f32| {
                let mut nudged = network.clone();
                nudged.layers_mut().nth(layer).unwrap().weights[index] += nudge;
                nudged.logits(&input).iter().sum::<f32>()
            };
            error += ((sum_with(1e-3) - sum_with(-1e-3)) / 2e-3 - gradient).abs();
            size += gradient.abs();
        }
        assert!(error < 0.01 * size, "layer {layer}: {error} of {size}");
    }
}

#[test]
fn the_order_of_members_and_absent_members_change_nothing() {
    let mut random = Random::new(4);
    let network = SetNetwork::new(&design(), &mut random);
    let mut input = noise(12, 4, &mut random);
    (0..12).for_each(|step| input.present[step * 4 + 3] = false);
    for (whole, shuffled) in network.logits(&input).iter().zip(network.logits(&input.select(0..12, &[2, 0, 1]))) {
        assert!((whole - shuffled).abs() < 1e-5);
    }
}

#[test]
fn an_output_sees_no_further_than_the_reach() {
    let mut random = Random::new(5);
    let network = SetNetwork::new(&design(), &mut random);
    let input = noise(30, 2, &mut random);
    let (whole, reach) = (network.logits(&input), network.reach());
    assert!((network.logits(&input.select(15 - reach..16 + reach, &[0, 1]))[reach] - whole[15]).abs() < 1e-5);
}

#[test]
fn it_learns_a_pattern_that_only_one_member_shows() {
    let mut random = Random::new(6);
    let mut trainer = Trainer::new(SetNetwork::new(&design(), &mut random), 200, 0.02, 0.0);
    let mut example = |positive: bool| {
        let (mut input, member) = (noise(8, 4, &mut random), random.below(4));
        (0..8).for_each(|step| input.features[(step * 4 + member) * 6] += if positive { 3.0 } else { 0.0 });
        input
    };
    for _ in 0..200 {
        for positive in [true, false, true, false] {
            trainer.show(&example(positive), &[(f32::from(positive), 1.0); 8]);
        }
        trainer.step();
    }
    let network = trainer.finish();
    let right = (0..200).filter(|n| (network.logits(&example(n % 2 == 0))[4] > 0.0) == (n % 2 == 0)).count();
    assert!(right >= 190, "{right} of 200");
}

#[test]
fn a_damaged_network_is_not_accepted() {
    let mut network = SetNetwork::new(&design(), &mut Random::new(7));
    assert!(network.accepts(6) && !network.accepts(5));
    network.pooled_layers[1].weights.pop();
    assert!(!network.accepts(6));
}

#[test]
fn the_product_for_wasm_agrees_with_the_librarys() {
    let random = &mut Random::new(1);
    for (dilation, steps, members) in [(0, 7, 3), (1, 1, 1), (2, 9, 4), (8, 5, 2), (4, 4, 1)] {
        let layer = super::Convolution::new(5, 25, dilation, 1.0, random);
        let input = super::Matrix::from_fn(5, steps * members, |_, _| random.normal());
        let mut ours = super::Matrix::zeros(25, steps * members);
        layer.add_by_taps(input.as_slice(), members, ours.as_mut_slice());
        assert!((ours - layer.forward(&input, members)).amax() < 1e-5);
    }
}
