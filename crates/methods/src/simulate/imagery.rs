//! Imagined movement: the rhythm over a limb's cortex weakens while it is imagined to move.

use learn::Random;
use recording::{Annotation, Electrode, export::EdfWriter};

use super::{
    RATE,
    background::{Background, State},
    field::{Field, near},
    wave::{Clock, smooth_step},
};

/// Three rows over the motor strip.
pub const MOTOR_ELECTRODES: [&str; 21] = [
    "FC5", "FC3", "FC1", "FCz", "FC2", "FC4", "FC6", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP5", "CP3", "CP1",
    "CPz", "CP2", "CP4", "CP6",
];
const TRIALS: usize = 16;
const REST_S: usize = 3;
const IMAGERY_S: usize = 4;
/// The rhythms, each with the cues that weaken it.
const RHYTHMS: [(&str, [&str; 2]); 3] =
    [("C3", ["right", "fists"]), ("C4", ["left", "fists"]), ("Cz", ["feet", "feet"])];

/// One run as annotated EDF+, in which two `cues` come equally often. A `person` is the same in all their runs.
pub fn imagery(person: u64, run: u64, cues: [&str; 2]) -> Vec<u8> {
    let (own, random) = (&mut Random::new(person), &mut Random::new(person << 20 | (run + 1) << 10));
    let electrodes: Vec<Electrode> = MOTOR_ELECTRODES.into_iter().filter_map(Electrode::parse).collect();
    let (each, mut order): (_, Vec<&str>) = (REST_S + IMAGERY_S, cues.into_iter().cycle().take(TRIALS).collect());
    random.shuffle(&mut order);
    let (seconds, hz, depth) = (TRIALS * each + REST_S, own.uniform(9.5, 12.0), own.uniform(0.3, 0.5));
    let of_rhythm = |(place, weakened_by): (&str, [&str; 2])| {
        let field = Field::patch(near(Electrode::parse(place)?.position(), 0.08, own), 0.3);
        let size = |time: f32| {
            let (trial, since) = (time as usize / each, time % each as f32 - REST_S as f32);
            let is_weakened = order.get(trial).is_some_and(|cue| weakened_by.contains(cue));
            6.0 * (1.0
                - depth
                    * f32::from(is_weakened)
                    * smooth_step(since / 0.5)
                    * smooth_step((IMAGERY_S as f32 - since) / 0.3))
        };
        Some((field, Clock { seconds: seconds as f32, rate: RATE as f32 }.noise([0.9 * hz, 1.3 * hz], random, size)))
    };
    let rhythms: Vec<_> = RHYTHMS.into_iter().filter_map(of_rhythm).collect();
    let cue =
        |(trial, cue): (usize, &&str)| Annotation::new((trial * each + REST_S) as f64, Some(IMAGERY_S as f64), cue);
    let labels = electrodes.iter().map(|electrode| format!("EEG {electrode}")).collect();
    let (mut writer, mut bytes) =
        EdfWriter::simulated(labels, RATE, seconds, &order.iter().enumerate().map(cue).collect::<Vec<_>>());
    let mut background = Background::new(&electrodes, random.fork());
    for second in 0..seconds {
        let mut signals = background.next_second(State::EyesOpen);
        for (signal, &electrode) in signals.iter_mut().zip(&electrodes) {
            for (field, wave) in &rhythms {
                let gain = field.at(electrode);
                signal.iter_mut().zip(&wave[second * RATE..]).for_each(|(sample, own)| *sample += gain * own);
            }
        }
        bytes.extend(writer.record(&signals));
    }
    bytes
}
