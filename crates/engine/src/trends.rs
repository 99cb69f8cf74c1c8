//! What is drawn over the whole recording: spectrograms, amplitude-integrated EEG, asymmetry, discharges and artifacts.

use std::sync::OnceLock;

use dsp::{Periodogram, ZeroPhase};
use methods::{
    artifact::Labelled,
    prepare::{Piece, Prepared, RATE},
    spike::Searched,
};
use recording::{Side, Span, montage::Lead};
use serde::{Deserialize, Serialize};

const WINDOW: usize = 2 * RATE;
/// Longer recordings average several seconds into a column, so that memory does not grow with length.
const MOST_COLUMNS: f64 = 14_400.0;
/// The leads are many, and would take ten times the memory of the sides.
const MOST_LEAD_COLUMNS: f64 = 3_600.0;
const AMPLITUDE_BAND_HZ: [f64; 2] = [2.0, 15.0];
const AMPLITUDE_STEPS_PER_DECADE: f32 = 60.0;
const SMALLEST_UV: f32 = 0.3;
/// From 1 to 18 Hz, above which muscle would decide it.
const ASYMMETRY_BINS: std::ops::Range<usize> = 1..36;

/// One piece of the recording. In each list of bytes, zero is no signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trends {
    pub span: Span,
    /// Where each panel's columns end.
    panel_ends: Vec<usize>,
    /// Indexed by panel, then column, then bin, in whole decibels above [`Self::FLOOR_DB`].
    #[serde(with = "serde_bytes")]
    levels: Vec<u8>,
    seconds: usize,
    /// Indexed by side, then second.
    #[serde(with = "serde_bytes")]
    amplitudes: Vec<u8>,
    /// For each column, in per cent above -101.
    #[serde(with = "serde_bytes")]
    asymmetry: Vec<u8>,
    #[serde(default)]
    pub(crate) spikes: Searched,
    #[serde(default)]
    pub(crate) artifacts: Labelled,
    /// The same curves, of the seconds that no artifact spoils. `None` if that is all of them.
    #[serde(default)]
    clean: Option<Box<Self>>,
}

type Powers = [f32; Trends::BINS];

/// For each second of a lead, its powers and its size from peak to peak. `None` where it does not count.
type Seconds = Vec<Option<(Powers, f32)>>;

impl Trends {
    /// Bin `k` is centred on `k + 1` times this.
    pub const HZ_PER_BIN: f64 = 0.5;
    pub const BINS: usize = 60;
    /// Relative to 1 µV²/Hz.
    pub const FLOOR_DB: f32 = -100.0;

    /// Left and right where the leads have both; otherwise all of them together.
    pub(crate) fn sides(leads: &[Lead]) -> Vec<(&'static str, Vec<usize>)> {
        let on = |side: Side| (0..leads.len()).filter(|&lead| leads[lead].side() == side).collect::<Vec<_>>();
        match (on(Side::Left), on(Side::Right)) {
            _ if leads.is_empty() => Vec::new(),
            (left, right) if left.is_empty() || right.is_empty() => vec![("EEG", (0..leads.len()).collect())],
            (left, right) => vec![("Left", left), ("Right", right)],
        }
    }

    pub(crate) fn level(power: f32) -> u8 {
        (10.0 * power.log10() - Self::FLOOR_DB).round() as u8
    }

    pub(crate) fn new(
        piece: &Piece,
        prepared: &Prepared,
        leads: &[Lead],
        recording_s: f64,
        artifacts: Labelled,
    ) -> Self {
        let mut of_leads: Vec<Seconds> = (0..leads.len()).map(|lead| measure(prepared, lead)).collect();
        let (whole, mut is_spoiled) = (Self::of_seconds(piece, &of_leads, leads, recording_s), false);
        for (lead, seconds) in of_leads.iter_mut().enumerate() {
            for (second, _) in seconds.iter_mut().zip(artifacts.lead(lead)).filter(|(_, cell)| cell.is_spoiled()) {
                (*second, is_spoiled) = (None, true);
            }
        }
        Self {
            artifacts,
            clean: is_spoiled.then(|| Self::of_seconds(piece, &of_leads, leads, recording_s).into()),
            ..whole
        }
    }

    /// Its curves leave out each lead's seconds of artifact and of clipping.
    pub fn without_artifacts(&self) -> &Self {
        self.clean.as_deref().unwrap_or(self)
    }

    /// For each of the leads that are analysed.
    pub fn artifacts(&self) -> &Labelled {
        &self.artifacts
    }

    fn of_seconds(piece: &Piece, measured: &[Seconds], leads: &[Lead], recording_s: f64) -> Self {
        let (seconds, sides) = (measured.first().map_or(0, Vec::len), Self::sides(leads));
        let [columns, lead_columns] = [MOST_COLUMNS, MOST_LEAD_COLUMNS]
            .map(|most| seconds.div_ceil((recording_s / most).ceil().max(1.0) as usize));
        let of_leads: Vec<_> =
            measured.iter().map(|own| coarser(own, columns, |own| own.map(|(powers, _)| powers))).collect();
        let of_side = |(_, group): &(&str, Vec<usize>)| -> Vec<_> {
            (0..columns).map(|column| mean(group.iter().filter_map(|&lead| of_leads[lead][column]))).collect()
        };
        let of_sides: Vec<Vec<Option<Powers>>> = sides.iter().map(of_side).collect();
        let of_leads: Vec<_> = of_leads.iter().map(|fine| coarser(fine, lead_columns, |&own| own)).collect();
        let panels = || of_sides.iter().chain(&of_leads);
        let panel_ends = panels().scan(0, |end, panel| {
            *end += panel.len();
            Some(*end)
        });
        let levels =
            panels().flatten().flat_map(|column| column.map_or([0; Self::BINS], |powers| powers.map(Self::level)));
        let balance = |(left, right): (&Option<Powers>, &Option<Powers>)| {
            let [left, right] =
                [left.as_ref()?, right.as_ref()?].map(|powers| powers[ASYMMETRY_BINS].iter().sum::<f32>());
            Some((101.5 + 100.0 * (right - left) / (right + left)) as u8)
        };
        let asymmetry =
            of_sides.first().zip(of_sides.get(1)).into_iter().flat_map(|(left, right)| left.iter().zip(right));
        Self {
            span: piece.span(),
            panel_ends: panel_ends.collect(),
            levels: levels.collect(),
            seconds,
            amplitudes: sides
                .iter()
                .flat_map(|(_, group)| (0..seconds).map(|second| amplitude(measured, group, second)))
                .collect(),
            asymmetry: asymmetry.map(|pair| balance(pair).unwrap_or(0)).collect(),
            spikes: Searched::default(),
            artifacts: Labelled::default(),
            clean: None,
        }
    }

    /// Spread evenly over the span, each from its lowest frequency to its highest. The panels are the sides, and then
    /// the leads that are analysed.
    pub fn spectrogram(&self, panel: usize) -> &[[u8; Self::BINS]] {
        let Some(&end) = self.panel_ends.get(panel) else { return &[] };
        let start = panel.checked_sub(1).map_or(0, |before| self.panel_ends[before]);
        self.levels.as_chunks().0.get(start..end).unwrap_or_default()
    }

    /// For each second, the side's mean size from peak to peak at 2-15 Hz, in µV; NaN where there is no signal.
    pub fn amplitude_uv(&self, side: usize) -> impl ExactSizeIterator<Item = f32> {
        let uv = |step: usize| {
            if step == 0 { f32::NAN } else { SMALLEST_UV * 10_f32.powf(step as f32 / AMPLITUDE_STEPS_PER_DECADE) }
        };
        static TABLE: OnceLock<[f32; 256]> = OnceLock::new();
        let table = TABLE.get_or_init(|| std::array::from_fn(uv));
        let steps = self.amplitudes.get(side * self.seconds..(side + 1) * self.seconds).unwrap_or_default();
        steps.iter().map(move |&step| table[usize::from(step)])
    }

    /// For each column, the right side's power less the left's, over their sum; NaN where one has no signal.
    pub fn asymmetry(&self) -> impl ExactSizeIterator<Item = f32> {
        self.asymmetry.iter().map(|&step| if step == 0 { f32::NAN } else { (f32::from(step) - 101.0) / 100.0 })
    }
}

fn mean(all: impl Iterator<Item = Powers>) -> Option<Powers> {
    let (sums, count) = all.fold(([0.0; Trends::BINS], 0.0), |(sums, count), powers| {
        (std::array::from_fn(|bin| sums[bin] + powers[bin]), count + 1.0)
    });
    (count > 0.0).then(|| sums.map(|sum| sum / count))
}

fn coarser<T>(fine: &[T], columns: usize, powers: impl Fn(&T) -> Option<Powers>) -> Vec<Option<Powers>> {
    let edge = |column: usize| column * fine.len() / columns;
    (0..columns).map(|column| mean(fine[edge(column)..edge(column + 1)].iter().filter_map(&powers))).collect()
}

fn measure(prepared: &Prepared, lead: usize) -> Seconds {
    let (window, mut narrow) = (WINDOW.min(prepared.seconds() * RATE), prepared.leads[lead].clone());
    let mut periodogram = Periodogram::new(window, WINDOW, RATE as f32);
    ZeroPhase::new(Some(AMPLITUDE_BAND_HZ[0]), Some(AMPLITUDE_BAND_HZ[1]), RATE as f64).apply(&mut narrow);
    let mut of_second = |second: usize| {
        let start = (second * RATE + RATE / 2).saturating_sub(window / 2).min(prepared.seconds() * RATE - window);
        let mut power = [0.0; Trends::BINS + 1];
        periodogram.density(&prepared.leads[lead][start..start + window], &mut power);
        let (low, high) = narrow[second * RATE..][..RATE].iter().fold((f32::MAX, f32::MIN), |(low, high), &v| {
            (if v < low { v } else { low }, if v > high { v } else { high })
        });
        (std::array::from_fn(|bin| power[bin + 1]), high - low)
    };
    prepared.core.clone().map(|second| (!prepared.flat[lead][second]).then(|| of_second(second))).collect()
}

fn amplitude(measured: &[Seconds], group: &[usize], second: usize) -> u8 {
    let sizes = group.iter().filter_map(|&lead| measured[lead][second].as_ref());
    let (sum, count) = sizes.fold((0.0, 0.0), |(sum, count), (_, size)| (sum + size, count + 1.0));
    let step = |uv: f32| (AMPLITUDE_STEPS_PER_DECADE * (uv / SMALLEST_UV).log10()).round().max(1.0) as u8;
    if count > 0.0 { step(sum / count) } else { 0 }
}
