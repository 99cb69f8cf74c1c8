//! A piece of real background, changed as another person or amplifier would, with simulated events laid into it.

use std::{f32::consts::TAU, ops::Range};

use dsp::Resampler;
use learn::Random;
use recording::{
    Electrode, SignalKind, Stretch,
    montage::{self, Lead},
};

use super::{
    discharges::discharge,
    file::File,
    mimics::Mimic,
    waves::{Event, RENDER_RATE, clock},
};
use crate::{
    prepare::{self, Prepared, RATE},
    simulate::{event::Kind, field::Source},
    training::TrainError,
};

const LONGEST_S: usize = 40;

#[derive(Clone)]
pub(crate) struct Scene {
    pub leads: Vec<Lead>,
    pub signals: Vec<Vec<f32>>,
    /// For each lead, the places of the electrode that it adds and of the one that it subtracts.
    ends: Vec<Vec<Electrode>>,
    /// For each lead, the size of its background.
    sizes: Vec<f32>,
    /// The times of the epileptiform peaks, in seconds.
    pub peaks: Vec<f32>,
}

/// Mostly all of them; otherwise a few, bipolar or as recorded, as smaller devices have.
fn some_leads(file: &File, random: &mut Random) -> Vec<Lead> {
    let mut leads = file.leads.clone();
    if random.chance(0.25) {
        let mut recorded = montage::as_recorded(file.recording.info());
        recorded.retain(|lead| lead.kind == SignalKind::Eeg && lead.sample_rate == leads[0].sample_rate);
        if !recorded.is_empty() && random.chance(0.6) {
            leads = recorded;
        }
        random.shuffle(&mut leads);
        leads.truncate(random.log_uniform(1.0, leads.len() as f32 + 1.0) as usize);
    }
    leads
}

impl Scene {
    /// With `is_varied`, at another speed and perhaps with fewer leads or seconds.
    pub fn of(file: &File, is_varied: bool, random: &mut Random) -> Result<Self, TrainError> {
        let stretch = file.any_stretch(random);
        let (leads, speed) = if is_varied {
            (some_leads(file, random), random.log_uniform(0.7, 1.25).into())
        } else {
            (file.leads.clone(), 1.0)
        };
        let wanted = if is_varied && random.chance(0.6) { 3 + random.below(6) } else { LONGEST_S };
        let seconds = wanted.min((stretch.span.duration / speed) as usize);
        let onset =
            stretch.span.onset + f64::from(random.uniform(0.0, 1.0)) * (stretch.span.duration - seconds as f64 * speed);
        Self::cut(file, leads, stretch, (onset, seconds, speed), random)
    }

    pub fn cut(
        file: &File,
        leads: Vec<Lead>,
        stretch: &Stretch,
        (onset, seconds, speed): (f64, usize, f64),
        random: &mut Random,
    ) -> Result<Self, TrainError> {
        let signals = prepare::resample(&file.recording, &leads, stretch, onset, seconds, speed)
            .map_err(|error| file.unreadable(error))?;
        let size = |lead: &Vec<f32>| {
            dsp::quantile(&mut lead.chunks(RATE).map(dsp::rms).collect::<Vec<_>>(), 0.4).unwrap_or(0.0)
        };
        let own: Vec<f32> = Prepared::from_resampled(signals.clone()).leads.iter().map(size).collect();
        let usual = dsp::quantile(&mut own.clone(), 0.5).unwrap_or(0.0);
        let stand_in = |lead: &Lead| match &lead.electrodes[..] {
            [] => Vec::from_iter(Electrode::parse(["T7", "C4", "F3", "P8"][random.below(4)])),
            named => named.into(),
        };
        let (ends, sizes) =
            (leads.iter().map(stand_in).collect(), own.iter().map(|own| (own * usual).sqrt()).collect());
        Ok(Self { leads, signals, ends, sizes, peaks: Vec::new() })
    }

    pub fn seconds(&self) -> f32 {
        (self.signals[0].len() / RATE) as f32
    }

    pub fn places(&self) -> Vec<[f32; 3]> {
        self.ends.iter().flatten().map(|electrode| electrode.position()).collect()
    }

    pub fn lay(&mut self, event: Event, onset: f32, resampler: &Resampler) {
        let gains_of = |source: &Source| -> Vec<f32> {
            self.ends
                .iter()
                .map(|ends| ends.iter().zip([1.0, -1.0]).map(|(&end, sign)| sign * source.field.at(end)).sum())
                .collect()
        };
        let gains: Vec<Vec<f32>> = event.sources.iter().map(gains_of).collect();
        let best = learn::best(&gains[0].iter().map(|gain| gain.abs()).collect::<Vec<_>>());
        let height = event.sources[0].wave.iter().fold(1e-9, |most: f32, value| most.max(value.abs()));
        // What lies far from every lead stays small, and is not blown up to the wanted size.
        let scale = event.size * self.sizes[best] / (height * gains[0][best].abs().max(0.2));
        let step = f64::from(RENDER_RATE) / RATE as f64;
        let first = (onset * RATE as f32).ceil().max(0.0);
        let lag = f64::from(first - onset * RATE as f32) * step;
        for (source, gains) in event.sources.iter().zip(&gains) {
            let padded = [&vec![0.0; resampler.reach()], &source.wave[..], &vec![0.0; resampler.reach()]].concat();
            let wave = resampler.at(
                &padded,
                lag + resampler.reach() as f64,
                step,
                ((source.wave.len() as f64 - lag) / step) as usize,
            );
            for (signal, gain) in self.signals.iter_mut().zip(gains).filter(|(_, gain)| gain.abs() > 1e-4) {
                signal
                    .iter_mut()
                    .skip(first as usize)
                    .zip(&wave)
                    .for_each(|(sample, value)| *sample += scale * gain * value);
            }
        }
        self.peaks.extend(event.peaks.iter().map(|peak| onset + peak));
    }

    pub fn add_discharges(&mut self, resampler: &Resampler, random: &mut Random) {
        let mut onset = random.uniform(0.0, 2.0);
        while onset < self.seconds() - 0.6 {
            let event = discharge(&self.places(), random);
            let last = event.peaks[event.peaks.len() - 1];
            self.lay(event, onset, resampler);
            onset += last + random.uniform(0.5, 4.0);
        }
    }

    /// They fall on discharges as well as between them, so that they are evidence neither way.
    pub fn add_mimics(&mut self, resampler: &Resampler, random: &mut Random) {
        let (is_asleep, places) = (random.chance(0.3), self.places());
        if is_asleep {
            let clock = clock(self.seconds() + 4.0);
            let sources = Kind::SlowWaves.render(clock.seconds, clock.rate, random);
            self.lay(Event { sources, peaks: Vec::new(), size: random.log_uniform(1.0, 6.0) }, -2.0, resampler);
        }
        let count = self.seconds() * random.uniform(0.05, 0.5) + random.uniform(0.0, 1.0);
        let heart = random.chance(0.25).then_some(Mimic::Heartbeat);
        let others: Vec<Mimic> = (0..count as usize)
            .map(|_| *random.pick(if is_asleep { &Mimic::ASLEEP[..] } else { &Mimic::AWAKE }))
            .collect();
        for mimic in others.into_iter().chain(heart) {
            let event = mimic.render(&places, random);
            let length = event.sources[0].wave.len() as f32 / RENDER_RATE;
            self.lay(event, random.uniform(-0.5 * length, self.seconds() - 0.5 * length), resampler);
        }
    }

    /// One after another. Returns when each is.
    pub fn add_each(&mut self, mimic: Mimic, resampler: &Resampler, random: &mut Random) -> Vec<Range<f32>> {
        let (mut spans, mut onset) = (Vec::new(), 1.0);
        loop {
            let event = mimic.render(&self.places(), random);
            let end = onset + event.sources[0].wave.len() as f32 / RENDER_RATE;
            if end > self.seconds() {
                return spans;
            }
            self.lay(event, onset, resampler);
            spans.push(onset..end);
            onset = end + 2.0;
        }
    }

    /// Another amplifier: its own filters and noise, now and then wired the other way round or with no labels.
    pub fn change_amplifier(&mut self, random: &mut Random) {
        let smoothing = |hz: f32| 1.0 - libm::expf(-TAU * hz / RATE as f32);
        let (tilt, treble) = (smoothing(random.log_uniform(3.0, 25.0)), random.log_uniform(0.45, 1.5));
        let drift = if random.chance(0.4) { smoothing(random.log_uniform(0.3, 2.0)) } else { 0.0 };
        let hiss = if random.chance(0.3) { random.log_uniform(0.03, 0.4) } else { 0.0 };
        let sign = if random.chance(0.06) { -1.0 } else { 1.0 };
        for (signal, size) in self.signals.iter_mut().zip(&self.sizes) {
            let (mut smooth, mut level) = (signal[0], signal[0]);
            for sample in signal {
                smooth += tilt * (*sample - smooth);
                level += drift * (*sample - level);
                *sample = sign * (smooth + treble * (*sample - smooth) - level) + hiss * size * random.noise();
            }
        }
        if random.chance(if self.leads.len() < 8 { 0.25 } else { 0.02 }) {
            self.leads.iter_mut().for_each(|lead| lead.electrodes.clear());
        }
    }

    /// With these of its leads.
    pub fn only(&self, leads: &[usize]) -> Self {
        fn some<T: Clone>(all: &[T], chosen: &[usize]) -> Vec<T> {
            chosen.iter().map(|&index| all[index].clone()).collect()
        }
        Self {
            leads: some(&self.leads, leads),
            signals: some(&self.signals, leads),
            ends: some(&self.ends, leads),
            sizes: some(&self.sizes, leads),
            peaks: self.peaks.clone(),
        }
    }

    pub fn prepared(&self) -> Prepared {
        Prepared::from_resampled(self.signals.clone())
    }
}
