//! The rule that a discharge must show on three neighbouring leads.

use recording::montage::Lead;

/// In radians between the leads' middles. Side by side in the 10-20 system is up to about 0.8.
const BESIDE: f32 = 0.85;

fn middle(lead: &Lead) -> Option<[f32; 3]> {
    let places = lead.electrodes.iter().filter(|electrode| !electrode.is_ear()).map(|electrode| electrode.position());
    let sum = places.reduce(|sum, place| std::array::from_fn(|axis| sum[axis] + place[axis]))?;
    Some(sum.map(|axis| axis / dsp::dot(&sum, &sum).sqrt().max(1e-6)))
}

/// For each of up to 32 leads, a bit for each that is beside it. Leads that name no electrode go by their order.
pub fn neighbours(leads: &[Lead]) -> Vec<u32> {
    let middles: Vec<_> = leads.iter().map(middle).collect();
    let are_beside = |a: usize, b: usize| {
        a != b && middles[a].zip(middles[b]).map_or(a.abs_diff(b) == 1, |(a, b)| dsp::dot(&a, &b) > libm::cosf(BESIDE))
    };
    (0..leads.len())
        .map(|own| {
            (0..leads.len().min(32)).filter(|&other| are_beside(own, other)).fold(0, |bits, other| bits | 1 << other)
        })
        .collect()
}

/// The highest score that a lead and two beside it all reach. Where no lead has two beside it, as many as there are
/// must do.
pub fn on_three_leads(scores: &[f64], neighbours: &[u32]) -> f64 {
    let needed = neighbours.iter().map(|bits| bits.count_ones() as usize).max().unwrap_or(0).min(2);
    let with_centre = |(own, bits): (&f64, &u32)| {
        let mut beside: Vec<f64> = scores
            .iter()
            .take(32)
            .enumerate()
            .filter(|(other, _)| bits >> other & 1 == 1)
            .map(|(_, score)| *score)
            .collect();
        beside.sort_by(|a, b| b.total_cmp(a));
        Some(beside.get(..needed)?.iter().copied().fold(*own, f64::min))
    };
    scores.iter().zip(neighbours).filter_map(with_centre).fold(f64::MIN, f64::max)
}
