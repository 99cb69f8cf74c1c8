//! The first stage: instants at which some lead is sharper than its own background.

use crate::prepare::{Prepared, RATE};

/// Sharpness is a sample less the triangular mean of this many to each side, which keeps what is above about 7 Hz.
pub(super) const SMOOTHED: usize = 6;
const CELL: usize = RATE / 2;
/// In cells to each side.
const NEARBY: usize = 4;
const FARTHER: usize = 20;
/// Times the background.
const LEAST_SHARPNESS: f32 = 3.0;
/// In samples to each side, within which only the sharpest is a candidate.
const APART: usize = 9;
/// In samples. Nearer to a gap than this, too little of a wave is seen.
const EDGE: usize = 12;
/// Of the usual lead's background. A nearly dead lead must not make its noise look large.
const QUIETEST: f32 = 0.25;

/// `2 * SMOOTHED` shorter than `samples`.
pub(super) fn sharpness(samples: &[f32]) -> Vec<f32> {
    const TAPS: usize = 2 * SMOOTHED + 1;
    let weights: [f32; TAPS] =
        std::array::from_fn(|tap| (SMOOTHED + 1 - tap.abs_diff(SMOOTHED)) as f32 / (SMOOTHED + 1).pow(2) as f32);
    let sharp = |near: &[f32; TAPS]| {
        near.iter().zip(weights).fold(near[SMOOTHED], |sharp, (sample, weight)| sharp - weight * sample)
    };
    samples.array_windows().map(sharp).collect()
}

/// `reach` samples to each side of `centre`, mirrored at the signal's ends.
pub(super) fn window(samples: &[f32], centre: usize, reach: usize) -> Vec<f32> {
    let inside = centre.checked_sub(reach).and_then(|first| samples.get(first..=centre + reach));
    inside.map(<[f32]>::to_vec).unwrap_or_else(|| {
        let period = (2 * samples.len() - 2).max(1);
        let mirrored = |index: usize| samples[(index % period).min(period - index % period)];
        (0..=2 * reach).map(|offset| mirrored(centre + offset + period * reach - reach)).collect()
    })
}

fn of_whole_lead(lead: &[f32]) -> Vec<f32> {
    let [before, after] = [0, lead.len() - 1].map(|end| window(lead, end, SMOOTHED));
    sharpness(&[&before[..SMOOTHED], lead, &after[SMOOTHED + 1..]].concat())
}

/// How sharp each lead usually is, over time.
pub(super) struct Background {
    /// For each lead and cell, the root mean square of its sharpness.
    cells: Vec<Vec<f32>>,
    /// Their running median. Infinite where the lead is flat.
    usual: Vec<Vec<f32>>,
}

fn around(cells: &[f32], cell: usize, reach: usize) -> &[f32] {
    let first = cell.saturating_sub(reach).min(cells.len().saturating_sub(2 * reach + 1));
    &cells[first..cells.len().min(first + 2 * reach + 1)]
}

fn quantile(values: &[f32], share: f32, scratch: &mut Vec<f32>) -> f32 {
    scratch.clear();
    scratch.extend(values.iter().filter(|value| value.is_finite()));
    dsp::quantile(scratch, share).unwrap_or(f32::INFINITY)
}

impl Background {
    pub fn of(prepared: &Prepared) -> Self {
        let of_lead = |(lead, flat): (&Vec<f32>, &Vec<bool>)| -> Vec<f32> {
            let size =
                |(cell, sharp): (usize, &[f32])| if flat[cell * CELL / RATE] { f32::INFINITY } else { dsp::rms(sharp) };
            of_whole_lead(lead).chunks_exact(CELL).enumerate().map(size).collect()
        };
        let cells: Vec<Vec<f32>> = prepared.leads.iter().zip(&prepared.flat).map(of_lead).collect();
        let (mut usual, mut scratch) = (cells.clone(), Vec::new());
        for cell in 0..2 * prepared.seconds() {
            let median = |own: &Vec<f32>| {
                if own[cell].is_finite() { quantile(around(own, cell, NEARBY), 0.5, &mut scratch) } else { own[cell] }
            };
            let medians: Vec<f32> = cells.iter().map(median).collect();
            let floor = (QUIETEST * quantile(&medians, 0.5, &mut scratch)).max(1e-15);
            usual.iter_mut().zip(medians).for_each(|(usual, median)| usual[cell] = median.max(floor));
        }
        Self { cells, usual }
    }

    pub fn nearby(&self, lead: usize, sample: usize) -> f32 {
        self.usual[lead][sample / CELL]
    }

    /// What the lead's livelier moments reach, within ten seconds.
    pub fn lively(&self, lead: usize, sample: usize) -> f32 {
        quantile(around(&self.cells[lead], sample / CELL, FARTHER), 0.85, &mut Vec::new())
    }

    /// For each sample, how far the sharpest of the leads that count stands out.
    pub fn prominence(&self, prepared: &Prepared, counts: impl Fn(usize) -> bool) -> Vec<f32> {
        let mut highest = vec![0.0_f32; prepared.seconds() * RATE];
        for (_, (lead, usual)) in prepared.leads.iter().zip(&self.usual).enumerate().filter(|(lead, _)| counts(*lead)) {
            for ((highest, sharp), usual) in highest.chunks_mut(CELL).zip(of_whole_lead(lead).chunks(CELL)).zip(usual) {
                let scale = usual.recip();
                for (highest, sharp) in highest.iter_mut().zip(sharp) {
                    let own = sharp.abs() * scale;
                    *highest = if own > *highest { own } else { *highest };
                }
            }
        }
        highest
    }

    /// Samples, in order.
    pub fn candidates(&self, prepared: &Prepared) -> Vec<usize> {
        let prominence = self.prominence(prepared, |_| true);
        let is_peak = |&sample: &usize| {
            let own = prominence[sample];
            own >= LEAST_SHARPNESS
                && prominence[sample - APART..sample].iter().all(|&other| other < own)
                && prominence[sample + 1..=sample + APART].iter().all(|&other| other <= own)
        };
        (EDGE..prominence.len().saturating_sub(EDGE)).filter(is_peak).collect()
    }
}
