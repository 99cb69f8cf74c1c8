//! Generated EEG whose truth is known: a background that goes from waking to sleep, artifacts, spikes and seizures.

mod artifacts;
mod background;
mod epilepsy;
pub(crate) mod event;
pub(crate) mod field;
mod imagery;
mod scene;
mod script;
mod sleep;
pub(crate) mod wave;

use learn::Random;
use recording::{Annotation, Electrode, export::EdfWriter};

use background::Background;
pub use imagery::{MOTOR_ELECTRODES, imagery};
pub use scene::Scene;
use script::Script;

const RATE: usize = 256;

const ELECTRODES: [&str; 21] = [
    "Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2",
    "A1", "A2",
];

/// The 21 electrodes of the 10-20 system at 256 Hz, made a second at a time so that any length fits in memory.
pub struct Simulation {
    electrodes: Vec<Electrode>,
    script: Script,
    background: Background,
    second: usize,
    next_event: usize,
    sounding: Vec<Sounding>,
}

/// A source of an event that has begun and not yet ended.
struct Sounding {
    first_sample: u64,
    gains: Vec<f32>,
    wave: Vec<f32>,
}

impl Simulation {
    /// A person with focal epilepsy, who has one seizure in each hour or part of one (but none in under 30 s).
    pub fn new(seconds: usize, seed: u64) -> Self {
        Self::of_person(seconds, seed, true)
    }

    /// A person with no spikes and no seizures.
    pub fn without_epilepsy(seconds: usize, seed: u64) -> Self {
        Self::of_person(seconds, seed, false)
    }

    /// As [`Self::new`], but all recordings of one `patient` have the same focus.
    pub fn of_patient(patient: u64, seconds: usize, seed: u64) -> Self {
        let random = &mut Random::new(patient);
        let focus = field::near([0.93 * random.sign(), 0.3, 0.0], 0.15, random);
        Self::scripted(seed, |on_scalp, random| Script::new(seconds, on_scalp, true, Some(focus), random))
    }

    /// A person who stays in one state.
    pub fn of_scene(scene: Scene, seconds: usize, seed: u64) -> Self {
        Self::scripted(seed, |_, random| scene.script(seconds, random))
    }

    /// A person at rest, whose electrodes are unlike anyone else's.
    pub fn of_individual(seconds: usize, seed: u64) -> Self {
        let mut simulation = Self::of_scene(Scene::EyesClosed, seconds, seed);
        simulation.background.vary_electrodes();
        simulation
    }

    /// A person who is awake and restless, and whose Fp1 pops.
    pub fn of_artifacts(seconds: usize, seed: u64) -> Self {
        use event::Kind::{Blink, Chewing, Movement, Pop};
        Self::scripted(seed, |on_scalp, random| {
            let events = [(Blink, 9.0), (Chewing, 1.2), (Movement, 2.0), (Pop(on_scalp[0]), 6.0)];
            let events = events.map(|(kind, each_minute)| (kind, Some(each_minute)));
            Script::steady(seconds, background::State::EyesOpen, &events, random)
        })
    }

    fn of_person(seconds: usize, seed: u64, epilepsy: bool) -> Self {
        Self::scripted(seed, |on_scalp, random| Script::new(seconds, on_scalp, epilepsy, None, random))
    }

    fn scripted(seed: u64, write: impl FnOnce(&[Electrode], &mut Random) -> Script) -> Self {
        let mut random = Random::new(seed);
        let electrodes: Vec<_> = ELECTRODES.into_iter().filter_map(Electrode::parse).collect();
        let on_scalp: Vec<_> = electrodes.iter().copied().filter(|electrode| !electrode.is_ear()).collect();
        let script = write(&on_scalp, &mut random);
        let background = Background::new(&electrodes, random);
        Self { electrodes, script, background, second: 0, next_event: 0, sounding: Vec::new() }
    }

    /// The truth, sorted by onset.
    pub fn annotations(&self) -> Vec<Annotation> {
        self.script.annotations()
    }

    /// The bytes of an annotated EDF+ file: the header, then one piece for each second.
    pub fn into_edf(mut self) -> impl Iterator<Item = Vec<u8>> {
        let labels = self.electrodes.iter().map(|electrode| format!("EEG {electrode}")).collect();
        let (mut writer, header) = EdfWriter::simulated(labels, RATE, self.script.seconds, &self.annotations());
        std::iter::once(header).chain((0..self.script.seconds).map(move |_| writer.record(&self.next_second())))
    }

    fn next_second(&mut self) -> Vec<Vec<f32>> {
        let mut signals = self.background.next_second(self.script.state_at(self.second));
        let start = self.second as u64 * RATE as u64;
        self.second += 1;
        while let Some(event) =
            self.script.events.get_mut(self.next_event).filter(|e| e.span.onset < self.second as f64)
        {
            for source in event.kind.render(event.span.duration as f32, RATE as f32, &mut event.random) {
                let gains = self.electrodes.iter().map(|&electrode| source.field.at(electrode)).collect();
                let first_sample = (event.span.onset * RATE as f64).round() as u64;
                self.sounding.push(Sounding { first_sample, gains, wave: source.wave });
            }
            self.next_event += 1;
        }
        self.sounding.retain(|source| source.first_sample + source.wave.len() as u64 > start);
        for Sounding { first_sample, gains, wave } in &self.sounding {
            let (wait, played) =
                (first_sample.saturating_sub(start) as usize, start.saturating_sub(*first_sample) as usize);
            for (signal, gain) in signals.iter_mut().zip(gains).filter(|(_, gain)| gain.abs() > 1e-4) {
                signal[wait..].iter_mut().zip(&wave[played..]).for_each(|(sample, value)| *sample += gain * value);
            }
        }
        signals
    }
}
