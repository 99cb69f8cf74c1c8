//! Varied copies of each person's signal, as the network's input with its targets.

use learn::{Random, SetSequence};
use rayon::prelude::*;

use super::{
    TrainError,
    corpus::Person,
    splice::{self, Reel},
};
use crate::{prepare::Prepared, seizure::features};

/// Readers differ by a few seconds on where a seizure begins and ends, so those seconds teach nothing.
const DOUBTFUL_S: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    RealSeizure,
    SimulatedSeizure,
    Background,
}

pub(super) struct Example {
    pub origin: Origin,
    pub input: SetSequence,
    /// For each second, the answer and its weight.
    pub targets: Vec<(f32, f32)>,
    /// The leads whose power rises most in the seizure come first.
    pub leads_by_rise: Vec<usize>,
}

/// `effort` scales how many are made.
pub(super) fn of_person(person: &Person, effort: f32, random: &mut Random) -> Result<Vec<Example>, TrainError> {
    // A person with many seizures counts for more than one with few, but not in proportion.
    let copies = (effort * 20.0 / (person.seizures() as f32).sqrt()).ceil() as usize;
    let seizures = person.files.iter().flat_map(|file| file.seizures.iter().map(move |&seizure| Some((file, seizure))));
    let mut plans: Vec<_> = seizures.flat_map(|seizure| std::iter::repeat_n(seizure, copies)).collect();
    let minutes = (person.seconds() / 60.0).min(600.0) as f32;
    let quiet = if person.seizures() > 0 { 4.0 } else { 10.0 } * effort * minutes.sqrt();
    plans.extend(std::iter::repeat_n(None, quiet.ceil() as usize));

    let plans: Vec<_> = plans.into_iter().map(|plan| (plan, random.fork())).collect();
    let made = plans.into_par_iter().map(|(plan, mut random)| {
        let reel = match plan {
            Some((file, seizure)) => splice::around_seizure(person, file, seizure, &mut random)?,
            None => splice::without_seizure(person, &mut random)?,
        };
        Ok(reel.filter(|reel| !reel.ictal.is_empty()).and_then(|reel| finish(reel, &mut random)))
    });
    made.filter_map(Result::transpose).collect()
}

fn finish(mut reel: Reel, random: &mut Random) -> Option<Example> {
    let mut origin = if reel.ictal.contains(&true) { Origin::RealSeizure } else { Origin::Background };
    if origin == Origin::Background {
        if reel.leads.len() >= 12 && random.chance(0.15) {
            reel.add_seizure(random);
            origin = Origin::SimulatedSeizure;
        }
        if random.chance(0.25) {
            reel.add_sleep(random);
        }
        if random.chance(0.1) {
            reel.add_spikes(random);
        }
    }
    if random.chance(if origin == Origin::RealSeizure { 0.25 } else { 0.45 }) {
        reel.add_artifacts(random);
    }
    reel.change_amplifier(random);

    let input = features::of_block(&[Prepared::from_resampled(reel.signals)], &reel.leads).pop()??;
    let ictal = &reel.ictal;
    let target = |second: usize| {
        let around = &ictal[second.saturating_sub(DOUBTFUL_S)..(second + DOUBTFUL_S + 1).min(ictal.len())];
        let weight = if around.iter().all(|&other| other == ictal[second]) { 1.0 } else { 0.2 };
        (f32::from(ictal[second]), weight)
    };
    let rise = |lead: usize| -> f32 {
        let seconds = (0..ictal.len()).filter(|&second| ictal[second]);
        seconds.map(|second| features::rise(&input, second, lead)).sum()
    };
    let mut leads_by_rise: Vec<usize> = (0..input.members).collect();
    leads_by_rise.sort_by(|&a, &b| rise(b).total_cmp(&rise(a)));
    Some(Example { origin, targets: (0..ictal.len()).map(target).collect(), leads_by_rise, input })
}
