//! Labels real signal by rule, where the whole montage leaves no doubt. These labels are model-labelled.

use crate::artifact::{
    Class,
    features::{ABOVE_THE_EYES, Survey},
    measures::{FAST, FIRST_BAND, JUMP, SIZE, SWING},
};
use recording::montage::Lead;

/// The leads that begin at these electrodes move together when the eyes go up, and against each other when they go aside.
const PAIRS: [([&str; 2], f32); 2] = [(["Fp1", "Fp2"], 1.0), (["F7", "F8"], -1.0)];

fn times(level: f32) -> f32 {
    libm::expf(level)
}

/// The leads that lead an eye movement in this second.
fn eyes(survey: &Survey, leads: &[Lead], second: usize) -> Vec<usize> {
    let behind = (0..leads.len()).filter(|&lead| survey.places[lead].is_bipolar && survey.places[lead].forward < 0.1);
    let behind = survey.highest(behind, second, SWING).map_or(f32::MIN, |(_, own)| own.levels[SWING]);
    let of_pair = |(names, sign): ([&str; 2], f32)| {
        let [left, right] = names.map(|name| {
            (0..leads.len()).find(|&lead| leads[lead].electrodes.first().is_some_and(|own| own.to_string() == name))
        });
        let pair = [left?, right?];
        let stands_out = |lead: usize| {
            Some(
                times(survey.raised(lead, second, SWING)?) > 2.6
                    && survey.at(lead, second)?.levels[SWING] > behind + 0.3,
            )
        };
        let [a, b] = [survey.at(pair[0], second)?, survey.at(pair[1], second)?];
        (stands_out(pair[0])? && stands_out(pair[1])? && sign * a.likeness(b) > 0.75).then_some(pair[0])
    };
    PAIRS.into_iter().filter_map(of_pair).collect()
}

/// For each lead; `None` where the rules do not say. In a seizure, whatever is not muscle or eyes is the brain's.
pub(super) fn label(survey: &Survey, leads: &[Lead], second: usize, is_seizure: bool) -> Vec<Option<Class>> {
    let eyes = eyes(survey, leads, second);
    let of_lead = |lead: usize| {
        let (own, place) = (survey.at(lead, second)?, &survey.places[lead]);
        let [swing, jump, fast] =
            [SWING, JUMP, FAST].map(|level| survey.raised(lead, second, level).map_or(0.0, times));
        let band = |band: usize| own.levels[FIRST_BAND + band];
        // EEG falls off above 20 Hz, and muscle does not.
        let (flatness, hiss) = (times(band(6) - band(4)), times(band(6) - survey.usual[lead].quiet[SIZE]));
        let is_muscle =
            flatness > 0.85 && (hiss > 0.55 || fast > 2.5 && hiss > 0.3) || flatness > 0.6 && fast > 3.5 && hiss > 0.6;
        let is_calm = hiss < 0.25 || fast < 1.8 && hiss < 0.36 || flatness < 0.4;
        let likeness =
            eyes.iter().filter_map(|&eye| Some(own.likeness(survey.at(eye, second)?).abs())).fold(0.0, f32::max);
        let is_eye = likeness > 0.75 && swing > 2.3 && place.forward > 0.3;
        if is_seizure {
            return match () {
                () if is_muscle && flatness > 1.2 && own.shape[13] > -0.3 => Some(Class::Muscle),
                () => (flatness < 0.6 && !is_eye && swing < 12.0).then_some(Class::Clean),
            };
        }
        let strangers =
            place.strangers.iter().copied().filter(|&other| survey.places[other].is_bipolar == place.is_bipolar);
        let is_alone = survey
            .highest(strangers, second, SWING)
            .is_some_and(|(_, other)| times(own.levels[SWING] - other.levels[SWING]) > 2.5);
        let is_near_eyes = place.forward > 0.45;
        match () {
            () if is_eye && !(is_muscle && fast > swing) => Some(Class::Eye),
            () if swing > 5.0 && is_alone && place.forward < ABOVE_THE_EYES && eyes.is_empty() => {
                Some(Class::Electrode)
            }
            () if swing > 9.0 && !is_near_eyes && eyes.is_empty() => Some(Class::Electrode),
            () if is_muscle && (swing < 3.0 || fast > swing) => Some(Class::Muscle),
            () if !is_calm || jump > 4.0 || likeness > 0.6 && swing > 1.7 => None,
            () => (swing < if is_near_eyes || is_alone { 2.3 } else { 3.5 }).then_some(Class::Clean),
        }
    };
    (0..leads.len()).map(of_lead).collect()
}
