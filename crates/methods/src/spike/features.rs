//! What the network is told of a candidate: its shape, background and field in the leads that show it best. Every
//! feature is a ratio, so none knows the gain.

use std::{f32::consts::PI, ops::Range};

use libm::{logf, sinf};

use super::{
    candidates::{Background, SMOOTHED, sharpness, window},
    sites::{FEWEST_FOR_A_FIELD, Scalp},
};
use crate::prepare::Prepared;

const MOST_LEADS: usize = 7;
/// Those leads, and their weighted sum.
pub(super) const MEMBERS: usize = MOST_LEADS + 1;
pub(super) const FEATURES: usize = 126;
/// No feature goes beyond this, either way.
pub(super) const LIMIT: f32 = 5.0;
/// Samples to each side of a candidate that are looked at.
const REACH: usize = 200;

/// A candidate in every lead.
pub(super) struct Peak {
    pub sample: usize,
    /// How far after that sample the true peak lies.
    pub fraction: f32,
    /// For each lead, its sharpness at the peak; zero if it is flat.
    pub heights: Vec<f32>,
    /// The leads that are not flat, each with how far it stands out, the clearest first.
    pub leads: Vec<(usize, f32)>,
}

impl Peak {
    /// `None` if every lead is flat.
    pub fn at(prepared: &Prepared, background: &Background, sample: usize) -> Option<Self> {
        let around: Vec<Vec<f32>> =
            prepared.leads.iter().map(|lead| sharpness(&window(lead, sample, SMOOTHED + 1))).collect();
        let is_live = |&lead: &usize| background.nearby(lead, sample).is_finite();
        let prominence = |lead: usize| (lead, around[lead][1].abs() / background.nearby(lead, sample));
        let mut leads: Vec<(usize, f32)> = (0..around.len()).filter(is_live).map(prominence).collect();
        leads.sort_by(|a, b| b.1.total_cmp(&a.1));
        let [before, top, after] = [0, 1, 2].map(|place| leads.first().map(|&(lead, _)| around[lead][place]));
        let fraction = 0.5 * (before? - after?) / (before? - 2.0 * top? + after?);
        let heights = (0..around.len()).map(|lead| if is_live(&lead) { around[lead][1] } else { 0.0 }).collect();
        Some(Self {
            sample,
            fraction: if fraction.is_finite() { fraction.clamp(-0.5, 0.5) } else { 0.0 },
            heights,
            leads,
        })
    }

    /// The leads that a reader would point at, the best first: it is large in them, and also stands out.
    pub fn clearest(&self) -> Vec<(usize, f32)> {
        let mut leads: Vec<_> = self
            .leads
            .iter()
            .map(|&(lead, prominence)| (lead, (prominence * self.heights[lead].abs()).sqrt()))
            .collect();
        leads.sort_by(|a, b| b.1.total_cmp(&a.1));
        leads
    }

    /// Reads `samples` between their instants, so that the true peak falls on one. It is six shorter.
    pub fn aligned(&self, samples: &[f32]) -> Vec<f32> {
        let sinc = |x: f32| if x.abs() < 1e-4 { 1.0 } else { sinf(PI * x) / (PI * x) };
        let taps: [f32; 7] =
            std::array::from_fn(|tap| tap as f32 - 3.0 - self.fraction).map(|x| sinc(x) * sinc(x / 3.5));
        samples.windows(taps.len()).map(|near| dsp::dot(near, &taps)).collect()
    }
}

fn log_ratio(part: f32, whole: f32) -> f32 {
    logf((part / whole.max(f32::MIN_POSITIVE)).clamp(1e-3, 1e3))
}

fn highest(values: &[f32]) -> f32 {
    let (higher, (fours, rest)) =
        (|most: f32, &value: &f32| if value > most { value } else { most }, values.as_chunks::<4>());
    let lanes =
        fours.iter().fold([f32::MIN; 4], |most, four| std::array::from_fn(|lane| higher(most[lane], &four[lane])));
    lanes.iter().chain(rest).fold(f32::MIN, higher)
}

fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let [a, b] = [a, b].map(centred);
    (f64::from(dsp::dot(&a, &b)) / (f64::from(dsp::dot(&a, &a)) * f64::from(dsp::dot(&b, &b))).sqrt().max(1e-300))
        as f32
}

fn centred(values: &[f32]) -> Vec<f32> {
    let mean = dsp::mean(values);
    values.iter().map(|value| value - mean).collect()
}

/// Of a signal whose middle is the candidate, the samples at these offsets from it.
fn part(samples: &[f32], offsets: Range<isize>) -> &[f32] {
    let index = |offset: isize| (samples.len() / 2).saturating_add_signed(offset).min(samples.len());
    &samples[index(offsets.start)..index(offsets.end)]
}

/// A wave that points up, against what lies before and after it.
fn shape(samples: &[f32], peak: &Peak, features: &mut Vec<f32>) {
    let (sharp, near) = (sharpness(samples), part(samples, -7..8));
    let swing = highest(near) - near.iter().copied().fold(f32::MAX, f32::min);
    let (level, broad) = (dsp::mean(part(samples, -50..70)), dsp::rms(samples));
    let scale = 3.0 / libm::hypotf(swing, 2.0 * broad).max(f32::MIN_POSITIVE);
    let fine = peak.aligned(part(samples, -14..20));
    features.extend(fine.iter().map(|value| scale * (value - level)));
    features.extend(fine[3..20].windows(2).map(|pair| 6.0 * (pair[1] - pair[0]) / swing.max(f32::MIN_POSITIVE)));
    let coarse = part(samples, -47..-11).chunks(3).chain(part(samples, 17..71).chunks(3));
    features.extend(coarse.map(|chunk| 1.5 * scale * (dsp::mean(chunk) - level)));

    let height = highest(part(&sharp, -2..3));
    let others = [-194..-100, -100..-45, -45..-20, -20..-6, 7..20, 20..45, 45..100, 100..194];
    features.extend(others.map(|offsets| 1.0 + 1.5 * log_ratio(highest(part(&sharp, offsets)), height).max(-3.0)));
    let bends: Vec<f32> = samples.windows(3).map(|three| 2.0 * three[1] - three[0] - three[2]).collect();
    let spells = [-150..-40, -40..-8, -8..9, 9..40, 40..150];
    features
        .extend(spells.clone().map(|offsets| 1.5 + 1.5 * log_ratio(dsp::rms(part(&bends, offsets)), height).max(-4.0)));
    features.extend(spells.map(|offsets| 1.5 + log_ratio(dsp::rms(&centred(part(samples, offsets))), swing)));
    features.push(log_ratio(swing, broad) - 1.0);
    features.push(2.0 * log_ratio(height, swing) + 2.0);
}

fn place(position: Option<[f32; 3]>) -> [f32; 3] {
    position.map_or([0.0; 3], |[x, y, z]| [2.0 * x.abs() - 1.0, 1.5 * y, 2.0 * z - 0.7])
}

/// What all members share. `potentials` reach 1 at most, either way.
fn field(scalp: &Scalp, peak: &Peak, potentials: &[f32]) -> Vec<f32> {
    let mut features = vec![0.7 * logf(peak.leads.len() as f32) - 1.5, f32::from(scalp.placed() >= FEWEST_FOR_A_FIELD)];
    features.push(
        3.0 * peak.leads.iter().filter(|(_, prominence)| *prominence > 2.0).count() as f32 / peak.leads.len() as f32
            - 1.0,
    );
    features.push(2.0 * log_ratio(scalp.roughness(&peak.heights), 1.5));
    for sign in [-1.0, 1.0] {
        let signed: Vec<f32> = potentials.iter().map(|potential| sign * potential).collect();
        let pole = learn::best(&signed);
        let beside: Vec<f32> = scalp.around(pole).into_iter().map(|site| signed[site]).collect();
        features.extend([3.0 * signed[pole] - 2.0, 4.0 * dsp::mean(&beside), 3.0 * highest(&beside).max(0.0) - 1.0]);
        features.extend(place(scalp.positions[pole]).map(|axis| axis * signed[pole].max(0.0)));
    }
    features
}

/// Appends [`MEMBERS`] rows of [`FEATURES`], and for each whether it is there.
pub(super) fn describe(
    prepared: &Prepared,
    background: &Background,
    scalp: &Scalp,
    peak: &Peak,
    rows: &mut Vec<f32>,
    present: &mut Vec<bool>,
) {
    let (leads, start) = (&peak.leads[..peak.leads.len().min(MOST_LEADS)], rows.len());
    let upwards = |&(lead, _): &(usize, f32)| {
        let mut samples = window(&prepared.leads[lead], peak.sample, REACH);
        samples.iter_mut().for_each(|sample| *sample *= peak.heights[lead].signum());
        samples
    };
    let (windows, mut sum): (Vec<Vec<f32>>, _) = (leads.iter().map(upwards).collect(), vec![0.0; 2 * REACH + 1]);
    for (samples, &(lead, prominence)) in windows.iter().zip(leads) {
        let weight = prominence / background.nearby(lead, peak.sample);
        sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += weight * sample);
    }
    let mut potentials = scalp.potentials(&peak.heights);
    let greatest = potentials.iter().fold(f32::MIN_POSITIVE, |most, potential| most.max(potential.abs()));
    potentials.iter_mut().for_each(|potential| *potential /= greatest);
    let (shared, tallest) =
        (field(scalp, peak, &potentials), peak.heights.iter().fold(0.0, |most: f32, height| most.max(height.abs())));

    shape(&sum, peak, rows);
    rows.extend(&shared);
    rows.push(2.0);
    rows.resize(start + FEATURES, 0.0);
    for (samples, &(lead, prominence)) in windows.iter().zip(leads) {
        let (height, ends) = (peak.heights[lead], scalp.ends[lead]);
        shape(samples, peak, rows);
        rows.extend(&shared);
        rows.extend([
            0.0,
            2.0 * log_ratio(prominence, 3.0),
            2.0 * log_ratio(height.abs(), 2.0 * background.lively(lead, peak.sample)),
        ]);
        rows.push(3.0 * height.abs() / tallest.max(f32::MIN_POSITIVE) - 1.5);
        rows.extend(
            [-8..9, 9..45].map(|offsets| 3.0 * correlation(part(samples, offsets.clone()), part(&sum, offsets)) - 1.5),
        );
        // The end that is negative at the peak comes first.
        for end in if height < 0.0 { ends } else { [ends[1], ends[0]] } {
            let position = end.and_then(|site| scalp.positions[site]);
            rows.extend([f32::from(position.is_some()), end.map_or(0.0, |site| 2.0 * potentials[site])]);
            rows.extend(place(position));
        }
    }
    debug_assert_eq!(rows.len(), start + (leads.len() + 1) * FEATURES);
    rows.resize(start + MEMBERS * FEATURES, 0.0);
    rows[start..].iter_mut().for_each(|value| *value = if value.is_nan() { 0.0 } else { value.clamp(-LIMIT, LIMIT) });
    present.extend((0..MEMBERS).map(|member| member <= leads.len()));
}
