//! What other patients, rooms and amplifiers would add to a recording.

use std::f32::consts::TAU;

use learn::Random;
use recording::{Electrode, montage::Lead};

use super::splice::Reel;
use crate::{
    prepare::{RATE, resampler},
    simulate::{event::Kind, field::near, wave::Clock},
};

/// The size in microvolts of the background that simulated events are made to stand against.
const USUAL_BACKGROUND_UV: f32 = 10.0;

impl Reel {
    fn seconds(&self) -> usize {
        self.ictal.len()
    }

    /// The root mean square of a quiet second of a usual lead.
    fn background_size(&self) -> f32 {
        let mut sizes: Vec<f32> =
            self.signals.iter().flat_map(|signal| signal.chunks_exact(RATE).map(dsp::rms)).collect();
        dsp::quantile(&mut sizes, 0.35).unwrap_or(0.0)
    }

    /// Adds a simulated event, `size` times as large against this background as it is in the simulator.
    fn lay(&mut self, kind: Kind, onset_s: f32, seconds: f32, size: f32, random: &mut Random) {
        let (scale, halve) = (size * self.background_size() / USUAL_BACKGROUND_UV, resampler(2.0 * RATE as f64));
        let stand_ins = ["T7", "C4", "Fp1", "F8"].map(Electrode::parse);
        for source in kind.render(seconds, 2.0 * RATE as f32, random) {
            let wave = halve.at(&source.wave, 0.0, 2.0, source.wave.len() / 2);
            let gain = |(index, lead): (usize, &Lead)| match lead.electrodes[..] {
                [first, second] => source.field.at(first) - source.field.at(second),
                [only] => source.field.at(only),
                _ => stand_ins[index % stand_ins.len()].map_or(0.0, |electrode| source.field.at(electrode)),
            };
            for (signal, gain) in self.signals.iter_mut().zip(self.leads.iter().enumerate().map(gain)) {
                let gain = if gain.abs() < 1e-4 { 0.0 } else { scale * gain };
                signal
                    .iter_mut()
                    .skip((onset_s * RATE as f32) as usize)
                    .zip(&wave)
                    .for_each(|(sample, value)| *sample += gain * value);
            }
        }
    }

    /// Artifacts fall on seizures as well as between them, so that they are evidence neither way.
    pub fn add_artifacts(&mut self, random: &mut Random) {
        let electrodes: Vec<_> = self.leads.iter().flat_map(|lead| lead.electrodes.clone()).collect();
        for _ in 0..1 + random.below(1 + self.seconds() / 40) {
            let mut kinds = vec![
                Kind::Chewing,
                Kind::Chewing,
                Kind::Movement,
                Kind::Movement,
                Kind::Muscle,
                Kind::Rocking,
                Kind::Flutter,
            ];
            kinds.extend(electrodes.get(random.below(electrodes.len())).map(|&electrode| Kind::Pop(electrode)));
            let (kind, size) = (*random.pick(&kinds), random.log_uniform(0.6, 4.0));
            let mut onset = random.uniform(0.0, self.seconds() as f32);
            let is_pop = matches!(kind, Kind::Pop(_));
            for _ in 0..if is_pop { 1 + random.below(20) } else { 1 } {
                let seconds = kind.usual_seconds(random) * if is_pop { 1.0 } else { random.log_uniform(1.0, 6.0) };
                self.lay(kind, onset, seconds, size, random);
                onset += random.log_uniform(0.3, 3.0);
            }
        }
    }

    /// Slow waves, spindles and K-complexes from some moment on, or up to one.
    pub fn add_sleep(&mut self, random: &mut Random) {
        let length = self.seconds() as f32;
        let turn = random.uniform(0.0, 0.7) * length;
        let (from, to) = if random.chance(0.5) { (turn, length) } else { (0.0, length - turn) };
        let size = random.log_uniform(0.7, 2.5);
        self.lay(Kind::SlowWaves, from, to - from, size * random.log_uniform(0.3, 1.5), random);
        for kind in [Kind::Spindle, Kind::KComplex, Kind::VertexWave] {
            for _ in 0..((to - from) * random.uniform(0.02, 0.18)) as usize {
                self.lay(kind, random.uniform(from, to), kind.usual_seconds(random), size, random);
            }
        }
    }

    /// Spikes between seizures are not seizures.
    pub fn add_spikes(&mut self, random: &mut Random) {
        let (kind, size) = (Kind::Spike(near([0.0, 0.0, 0.3], 1.0, random)), random.log_uniform(0.7, 2.5));
        for _ in 0..(self.seconds() as f32 * random.log_uniform(0.05, 0.5)) as usize {
            self.lay(kind, random.uniform(0.0, self.seconds() as f32), kind.usual_seconds(random), size, random);
        }
    }

    /// Puts seizures into the background sets too, so that the look of a set does not give the answer away.
    pub fn add_seizure(&mut self, random: &mut Random) {
        let focus = near([0.8 * random.sign(), 0.0, 0.2], 0.6, random);
        let kind = if random.chance(0.75) { Kind::FocalSeizure(focus) } else { Kind::GeneralisedSeizure };
        let seconds = ((kind.usual_seconds(random) * random.uniform(0.6, 1.3)) as usize).max(6).min(self.seconds());
        let onset = random.below(self.seconds() - seconds + 1);
        self.lay(kind, onset as f32, seconds as f32, random.log_uniform(0.6, 2.0), random);
        self.ictal[onset..onset + seconds].fill(true);
    }

    /// Another amplifier: its own noise, a duller or brighter response, and leads that clip or come off.
    pub fn change_amplifier(&mut self, random: &mut Random) {
        let (size, clock) = (self.background_size(), Clock { seconds: self.seconds() as f32, rate: RATE as f32 });
        let hiss = if random.chance(0.4) { size * random.log_uniform(0.03, 0.4) } else { 0.0 };
        let (corner_hz, treble) = (random.log_uniform(3.0, 30.0), random.log_uniform(0.5, 2.0));
        for signal in &mut self.signals {
            let smoothing = 1.0 - (-TAU * corner_hz / RATE as f32).exp();
            let mut smooth = 0.0;
            for sample in signal.iter_mut() {
                smooth += smoothing * (*sample - smooth);
                *sample = smooth + treble * (*sample - smooth) + hiss * random.noise();
            }
            let (from, length) = (random.below(signal.len()), random.below(40 * RATE));
            match random.below(100) {
                0 | 1 => signal.iter_mut().skip(from).take(length).for_each(|sample| *sample = 0.0),
                2 | 3 => signal.iter_mut().for_each(|sample| *sample = sample.clamp(-5.0 * size, 5.0 * size)),
                4 => {
                    let (top, loudness) = (random.log_uniform(2.0, 45.0), size * random.log_uniform(2.0, 20.0));
                    let noise = clock.noise([0.5, top], random, |_| loudness);
                    signal.iter_mut().zip(noise).skip(from).take(length).for_each(|(sample, noise)| *sample += noise);
                }
                _ => {}
            }
        }
    }
}
