//! The ongoing EEG: many cortical patches, each noise with a 1/f spectrum and resonances whose strengths follow the
//! state of arousal.

use std::f32::consts::{PI, TAU};

use learn::Random;
use libm::{cosf, expf, sinf};
use recording::Electrode;

use super::{RATE, field::Field};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum State {
    EyesOpen,
    EyesClosed,
    Drowsy,
    LightSleep,
    DeepSleep,
}

const COMPONENTS: usize = 7;
const ALPHA: usize = 5;

impl State {
    pub fn text(self) -> &'static str {
        match self {
            Self::EyesOpen => "awake, eyes open",
            Self::EyesClosed => "awake, eyes closed",
            Self::Drowsy => "drowsy",
            Self::LightSleep => "asleep, N2",
            Self::DeepSleep => "asleep, N3",
        }
    }

    /// Microvolts (root mean square) of three broad components that add up to 1/f, then delta, theta, alpha and beta.
    fn strengths(self) -> [f32; COMPONENTS] {
        match self {
            Self::EyesOpen => [5.0, 3.4, 2.6, 1.0, 1.6, 4.0, 1.7],
            Self::EyesClosed => [5.0, 3.4, 2.4, 1.0, 1.8, 16.0, 1.5],
            Self::Drowsy => [6.0, 4.2, 2.0, 3.0, 5.0, 2.5, 1.3],
            Self::LightSleep => [9.0, 5.5, 1.6, 7.0, 5.0, 1.5, 0.8],
            Self::DeepSleep => [13.0, 7.0, 1.4, 22.0, 5.5, 1.5, 0.5],
        }
    }
}

const PATCHES: usize = 32;
/// These come first, and carry the alpha and mu rhythms: direction, width and share.
const ALPHA_PATCHES: [([f32; 3], f32, f32); 5] = [
    ([0.0, -1.0, -0.05], 0.62, 1.2),
    ([-0.35, -0.93, 0.0], 0.42, 0.7),
    ([0.35, -0.93, 0.0], 0.42, 0.75),
    ([-0.65, -0.15, 0.7], 0.45, 0.25),
    ([0.65, -0.15, 0.7], 0.45, 0.25),
];

/// A two-pole filter for each patch, scaled so that noise of variance 1 comes out with variance 1.
#[derive(Clone)]
struct Resonators {
    feedback: [f32; 2],
    drive: [f32; PATCHES],
    last: [[f32; PATCHES]; 2],
}

impl Resonators {
    fn new(poles: [f32; 2], shares: [f32; PATCHES]) -> Self {
        let [a, b] = poles.map(f64::from);
        let unit = (((1.0 + b) * ((1.0 - b).powi(2) - a * a)) / (1.0 - b)).sqrt() as f32;
        Self { feedback: poles, drive: shares.map(|share| share * unit), last: [[0.0; PATCHES]; 2] }
    }

    fn low_pass(hz: f32) -> [f32; 2] {
        [expf(-TAU * hz / RATE as f32), 0.0]
    }

    fn peak(hz: f32, width_hz: f32) -> [f32; 2] {
        let radius = expf(-PI * width_hz / RATE as f32);
        [2.0 * radius * cosf(TAU * hz / RATE as f32), -radius * radius]
    }
}

pub(super) struct Background {
    components: [Resonators; COMPONENTS],
    strengths: Option<[f32; COMPONENTS]>,
    /// For each electrode, how much of each patch it sees.
    gains: Vec<[f32; PATCHES]>,
    /// For each electrode, the microvolts of white noise.
    hiss: Vec<f32>,
    random: Random,
}

impl Background {
    pub fn new(electrodes: &[Electrode], mut random: Random) -> Self {
        let spiral = |index: usize| {
            let height = 1.0 - 1.3 * (index as f32 + 0.5) / (PATCHES - ALPHA_PATCHES.len()) as f32;
            let (angle, radius) = (2.399_963 * index as f32, (1.0 - height * height).sqrt());
            Field::patch([radius * cosf(angle), radius * sinf(angle), height], 0.52)
        };
        let fields: [Field; PATCHES] = std::array::from_fn(|index| match ALPHA_PATCHES.get(index) {
            Some(&(towards, width, _)) => Field::patch(towards, width),
            None => spiral(index - ALPHA_PATCHES.len()),
        });
        let poles = [
            Resonators::low_pass(0.6),
            Resonators::low_pass(3.5),
            Resonators::low_pass(18.0),
            Resonators::peak(random.uniform(1.0, 1.7), 1.3),
            Resonators::peak(random.uniform(4.8, 6.5), 3.0),
            Resonators::peak(random.uniform(8.8, 11.0), random.uniform(0.6, 1.1)),
            Resonators::peak(random.uniform(17.0, 23.0), 8.0),
        ];
        let components = std::array::from_fn(|component| {
            let size = random.log_uniform(0.85, 1.2);
            let share = |index: usize| match (component == ALPHA, ALPHA_PATCHES.get(index)) {
                (true, Some(patch)) => size * patch.2,
                (true, None) => size * 0.07,
                (false, Some(_)) => 0.0,
                (false, None) => size,
            };
            Resonators::new(poles[component], std::array::from_fn(share))
        });
        let gains = electrodes.iter().map(|&electrode| fields.each_ref().map(|field| field.at(electrode))).collect();
        Self { components, strengths: None, gains, hiss: vec![0.6; electrodes.len()], random }
    }

    /// Each electrode gets a gain and a noise of its own, as skulls, contacts and scalp muscles give them.
    pub fn vary_electrodes(&mut self) {
        for (gains, hiss) in self.gains.iter_mut().zip(&mut self.hiss) {
            let gain = self.random.log_uniform(0.7, 1.4);
            gains.iter_mut().for_each(|own| *own *= gain);
            *hiss = self.random.log_uniform(0.5, 5.0);
        }
    }

    /// One second for each electrode.
    pub fn next_second(&mut self, state: State) -> Vec<Vec<f32>> {
        let wanted = state.strengths();
        let strengths = self.strengths.get_or_insert(wanted);
        for (index, (strength, wanted)) in strengths.iter_mut().zip(wanted).enumerate() {
            // Alpha answers the eyes at once; the rest changes over many seconds.
            *strength += (wanted - *strength) * if index == ALPHA { 0.8 } else { 0.12 };
        }
        // Drawing one pool of noise for a second and reading it at random places is several times quicker than
        // drawing each value, and the places keep the components independent.
        let pool: Vec<f32> = (0..(RATE + 64) * PATCHES).map(|_| self.random.noise()).collect();
        let mut patches = vec![[0.0; PATCHES]; RATE];
        for (index, (component, strength)) in self.components.iter_mut().zip(*strengths).enumerate() {
            let start = self.random.below(63) * PATCHES + 4 * index;
            let mut noise: Vec<&[f32; PATCHES]> = pool[start..].as_chunks().0.iter().take(RATE).collect();
            self.random.shuffle(&mut noise);
            let (drive, [a, b]) = (component.drive.map(|drive| drive * strength), component.feedback);
            for (sums, noise) in patches.iter_mut().zip(noise) {
                let [last, before] = &component.last;
                let next: [f32; PATCHES] = std::array::from_fn(|p| a * last[p] + b * before[p] + drive[p] * noise[p]);
                sums.iter_mut().zip(&next).for_each(|(sum, value)| *sum += value);
                component.last = [next, *last];
            }
        }
        let amplifier = &mut self.random;
        let electrode = |(gains, hiss): (&[f32; PATCHES], &f32)| {
            patches.iter().map(|p| dsp::dot(gains, p) + hiss * amplifier.noise()).collect()
        };
        self.gains.iter().zip(&self.hiss).map(electrode).collect()
    }
}
