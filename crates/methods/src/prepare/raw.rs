//! What can be seen only before a signal is filtered: mains, clipping, and an electrode that is stuck.

use std::f32::consts::TAU;

use recording::{
    Info,
    montage::{self, Lead, Samples},
};

/// Of a second's samples, at its highest or at its lowest value.
const CLIPPED_SHARE: f32 = 0.06;
/// Of a second's samples, at one value. A stuck stretch seldom begins with the second.
const FLAT_SHARE: f32 = 0.8;
/// In the signal's smallest steps. A coarse signal with a smaller swing has flat tops without being clipped.
const CLIPPED_SWING: f32 = 100.0;

/// One second of a lead.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Raw {
    /// The root mean square at 50 or at 60 Hz, whichever is larger.
    pub mains: f32,
    pub is_flat: bool,
    pub is_clipped: bool,
}

/// Looks at the signal as it is read.
pub(super) struct Watch {
    /// The recorded signals that leads are differences of, which must be read after the leads.
    pub sources: Vec<Lead>,
    /// For each lead, its places among the leads and the sources.
    parts: Vec<Vec<usize>>,
    /// For each of those, the rate, and the size at which the header's range ends.
    limits: Vec<(f64, f32)>,
    /// For each lead, a tapered cosine and sine at each frequency that its rate can hold.
    tones: Vec<Vec<[Vec<f32>; 2]>>,
    pub found: Vec<Vec<Raw>>,
}

fn tones(rate: f64) -> Vec<[Vec<f32>; 2]> {
    let count = rate as usize;
    let tone = |hz: f64, shift: f32| {
        let taper =
            |sample: usize| (1.0 - libm::cosf(TAU * sample as f32 / count as f32)) * 2_f32.sqrt() / count as f32;
        (0..count)
            .map(|sample| taper(sample) * libm::cosf(TAU * ((hz * sample as f64 / rate).fract() as f32 + shift)))
            .collect()
    };
    [50.0, 60.0].into_iter().filter(|hz| 2.0 * (hz + 1.0) < rate).map(|hz| [tone(hz, 0.0), tone(hz, 0.25)]).collect()
}

/// Whether it is flat, and whether it is clipped.
fn state(second: &[f32], limit: f32) -> [bool; 2] {
    let first = second.first().copied().unwrap_or(0.0);
    // Either needs the same value several times in a row, which is rare and quick to count.
    let repeats = second.iter().zip(second.iter().skip(1)).map(|(a, b)| u32::from(a == b)).sum::<u32>();
    if (repeats as f32) < 0.5 * CLIPPED_SHARE * second.len() as f32 {
        return [false; 2];
    }
    let [low, high] = [f32::min, f32::max].map(|pick| second.iter().copied().fold(first, pick));
    let middle = second.get(second.len() / 2).copied().unwrap_or(0.0);
    if second.iter().filter(|&&own| own == middle).count() as f32 >= FLAT_SHARE * second.len() as f32 {
        return [middle.abs() < limit, middle.abs() >= limit];
    }
    let step =
        second.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0).fold(f32::MAX, f32::min);
    let is_held = |end: f32| {
        let held = second.windows(2).filter(|pair| pair[0] == end && pair[1] == end).count();
        held as f32 >= CLIPPED_SHARE * second.len() as f32 && (end.abs() >= limit || high - low >= CLIPPED_SWING * step)
    };
    [false, is_held(low) || is_held(high)]
}

impl Watch {
    pub fn new(info: &Info, leads: &[Lead]) -> Self {
        let is_part = |source: &Lead, lead: &Lead| {
            lead.electrodes.len() > 1 && source.electrodes.len() == 1 && lead.electrodes.contains(&source.electrodes[0])
        };
        let mut sources = montage::as_recorded(info);
        sources.retain(|source| leads.iter().any(|lead| is_part(source, lead)));
        let parts = |(index, lead): (usize, &Lead)| {
            let own: Vec<usize> = (0..sources.len())
                .filter(|&source| is_part(&sources[source], lead))
                .map(|source| leads.len() + source)
                .collect();
            if own.len() < 2 { vec![index] } else { own }
        };
        let limit = |lead: &Lead| {
            let signal = &info.signals[lead.like()];
            let end = signal
                .range
                .map_or(f64::MAX, |[low, high]| low.abs().min(high.abs()) * signal.uv_per_unit.unwrap_or(1.0));
            (lead.sample_rate, if end > 0.0 { 0.99 * end as f32 } else { f32::MAX })
        };
        Self {
            parts: leads.iter().enumerate().map(parts).collect(),
            limits: leads.iter().chain(&sources).map(limit).collect(),
            tones: leads.iter().map(|lead| tones(lead.sample_rate)).collect(),
            found: vec![Vec::new(); leads.len()],
            sources,
        }
    }

    /// `read` are the leads and then the sources, and hold so many `seconds` from the time `from`.
    pub fn see(&mut self, read: &[Samples], from: f64, seconds: usize) {
        for second in 0..seconds {
            let of = |index: usize| {
                let (Samples { onset, values, .. }, rate) = (&read[index], self.limits[index].0);
                let first = (((from + second as f64 - onset) * rate).round() as usize)
                    .min(values.len().saturating_sub(rate as usize));
                &values[first..values.len().min(first + rate as usize)]
            };
            let mut states = vec![None; read.len()];
            for (lead, found) in self.found.iter_mut().enumerate() {
                let size =
                    |[cosine, sine]: &[Vec<f32>; 2]| libm::hypotf(dsp::dot(of(lead), cosine), dsp::dot(of(lead), sine));
                let mut raw = Raw {
                    mains: self.tones[lead]
                        .iter()
                        .filter(|tone| tone[0].len() == of(lead).len())
                        .map(size)
                        .fold(0.0, f32::max),
                    ..Raw::default()
                };
                for &part in &self.parts[lead] {
                    let [is_flat, is_clipped] =
                        *states[part].get_or_insert_with(|| state(of(part), self.limits[part].1));
                    (raw.is_flat, raw.is_clipped) = (raw.is_flat | is_flat, raw.is_clipped | is_clipped);
                }
                found.push(raw);
            }
        }
    }
}
