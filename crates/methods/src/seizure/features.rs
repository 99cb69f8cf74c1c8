//! The network's input. No feature changes with gain: sizes enter only as ratios, within a window or against the
//! lead's own background.

use dsp::quantile;
use learn::SetSequence;
use recording::montage::Lead;
use serde::{Deserialize, Serialize};

use super::{
    SHORTEST_S,
    measure::{
        BAND_EDGES_HZ, BANDS, LEVELS, Measurer, Measures, OTHER_LEVEL_NAMES, RHYTHM_SHAPES, SHAPE_NAMES, SHAPES,
        WINDOW_S,
    },
};
use crate::prepare::{BAND_HZ, Prepared, RATE};

/// After the features of the signal come the block's brevity and the lead's place on the head.
pub(super) const BREVITY: usize = LEVELS + BANDS + 3 + SHAPES + RHYTHM_SHAPES;
pub(super) const PLACE: usize = BREVITY + 1;
pub(super) const FEATURES: usize = PLACE + 2;

/// A block shorter than this may well be seizure throughout, and then a lack of contrast is no evidence against one.
const AMPLE_S: f32 = 150.0;

/// The background is this low among a block's seconds, so that it holds even when most of them are seizure.
const BACKGROUND_QUANTILE: f32 = 0.2;
/// A second with less than this share of the block's usual power comes from an electrode that is not connected.
const DEAD_POWER: f32 = 1e-3;

/// Stored with a model, which must not be run on other features than it was trained on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    set: String,
    rate_hz: usize,
    band_hz: [f64; 2],
    window_s: usize,
    band_edges_hz: Vec<f32>,
    background_quantile: f32,
}

impl Settings {
    pub fn current() -> Self {
        Self {
            set: "rhythm-and-contrast-1".into(),
            rate_hz: RATE,
            band_hz: BAND_HZ,
            window_s: WINDOW_S,
            band_edges_hz: BAND_EDGES_HZ.into(),
            background_quantile: BACKGROUND_QUANTILE,
        }
    }
}

/// The features of each piece of a block, margins included; `None` for a piece that is too short.
pub(super) fn of_block(pieces: &[Prepared], leads: &[Lead]) -> Vec<Option<SetSequence>> {
    let mut measurer = Measurer::new();
    let mut measure = |piece: &Prepared| -> Vec<Vec<Option<Measures>>> {
        let of_lead = |(lead, flat): (&Vec<f32>, &Vec<bool>)| match piece.seconds() {
            ..SHORTEST_S => Vec::new(),
            _ => measurer
                .measure(lead)
                .into_iter()
                .zip(flat)
                .map(|(measures, flat)| (!flat).then_some(measures))
                .collect(),
        };
        piece.leads.iter().zip(&piece.flat).map(of_lead).collect()
    };
    // Indexed by piece, lead and second.
    let mut measured: Vec<_> = pieces.iter().map(&mut measure).collect();

    let slope_level = |measures: &Measures| measures.levels[LEVELS - 1];
    let mut levels: Vec<f32> = measured.iter().flatten().flatten().flatten().map(slope_level).collect();
    let dead_below = quantile(&mut levels, 0.6).unwrap_or(0.0) + DEAD_POWER.ln();
    for second in measured.iter_mut().flatten().flatten() {
        second.take_if(|measures| slope_level(measures) < dead_below);
    }

    let of_lead =
        |lead: usize| background(&measured.iter().flat_map(|piece| piece[lead].iter().flatten()).collect::<Vec<_>>());
    let backgrounds: Vec<Measures> = (0..leads.len()).map(of_lead).collect();
    let places: Vec<[f32; 2]> = leads.iter().map(place).collect();
    let brevity = (AMPLE_S / pieces.iter().map(Prepared::seconds).sum::<usize>() as f32).ln().max(0.0);
    let describe = |piece: &Vec<Vec<Option<Measures>>>| {
        let seconds = piece.first().map(Vec::len).filter(|&seconds| seconds > 0)?;
        let mut input = SetSequence { members: leads.len(), features: Vec::new(), present: Vec::new() };
        input.features.reserve(seconds * leads.len() * FEATURES);
        for (second, lead) in (0..seconds).flat_map(|second| (0..leads.len()).map(move |lead| (second, lead))) {
            input.present.push(piece[lead][second].is_some());
            match &piece[lead][second] {
                Some(measures) => input.features.extend(features(measures, &backgrounds[lead], brevity, places[lead])),
                None => input.features.extend([0.0; FEATURES]),
            }
        }
        Some(input)
    };
    measured.iter().map(describe).collect()
}

/// How far a lead stands above its background from 2.5 to 19 Hz, where seizures outweigh blinks and muscle. A step of 1
/// is about a tripling of power.
pub(super) fn rise(input: &SetSequence, second: usize, lead: usize) -> f32 {
    dsp::mean(&input.features[(second * input.members + lead) * FEATURES..][2..9])
}

fn background(seconds: &[&Measures]) -> Measures {
    let low = |value: &dyn Fn(&Measures) -> f32| {
        quantile(&mut seconds.iter().map(|second| value(second)).collect::<Vec<_>>(), BACKGROUND_QUANTILE)
            .unwrap_or(0.0)
    };
    Measures {
        levels: std::array::from_fn(|level| low(&|second| second.levels[level])),
        shapes: std::array::from_fn(
            |shape| if shape < RHYTHM_SHAPES { low(&|second| second.shapes[shape]) } else { 0.0 },
        ),
    }
}

/// How far to the front and how far from the midline; zeros when that is unknown.
fn place(lead: &Lead) -> [f32; 2] {
    let positions: Vec<_> = lead.electrodes.iter().filter(|e| !e.is_ear()).map(|e| e.position()).collect();
    let share = 1.0 / positions.len() as f32;
    positions.iter().fold([0.0; 2], |[front, out], [x, y, _]| [front + share * y, out + share * 2.0 * (x.abs() - 0.5)])
}

fn features(second: &Measures, background: &Measures, brevity: f32, place: [f32; 2]) -> impl Iterator<Item = f32> {
    // Compressed, so that a huge artifact is not a thousand times more convincing than a large seizure.
    let squash = |x: f32| x / (1.0 + x.abs() / 8.0);
    let contrasts = (0..LEVELS).map(move |level| 0.9 * squash(second.levels[level] - background.levels[level]) - 0.8);
    let whitened_total = second.levels[BANDS + 1];
    let spectrum =
        (0..BANDS).map(move |band| 0.9 * squash(second.levels[band] - whitened_total - 1.9 + 0.3 * band as f32));
    let balance = [(BANDS, -1.6), (BANDS + 2, 6.5), (BANDS + 3, 5.0)]
        .map(|(level, usual)| squash(second.levels[level] - whitened_total - usual));
    let rhythm_contrasts = (0..RHYTHM_SHAPES).map(move |shape| second.shapes[shape] - background.shapes[shape] - 0.6);
    contrasts.chain(spectrum).chain(balance).chain(second.shapes).chain(rhythm_contrasts).chain([brevity]).chain(place)
}

/// In the order of the features. "Rise" is against the lead's own background, and "share" against its whole power.
pub fn feature_names() -> Vec<String> {
    let bands = || BAND_EDGES_HZ.windows(2).map(|edges| format!("{}-{} Hz", edges[0], edges[1]));
    let [power, _, middle, slope] = OTHER_LEVEL_NAMES;
    let rises = bands().chain(OTHER_LEVEL_NAMES.map(String::from)).map(|level| format!("rise {level}"));
    let shares = bands().chain([power, middle, slope].map(String::from)).map(|level| format!("share {level}"));
    let rhythm_rises = SHAPE_NAMES[..RHYTHM_SHAPES].iter().map(|shape| format!("rise {shape}"));
    let context = ["block brevity", "place front", "place side"].map(String::from);
    rises.chain(shares).chain(SHAPE_NAMES.map(String::from)).chain(rhythm_rises).chain(context).collect()
}
