//! The overview's spectrogram: mean power over the leads of each side.

use dsp::Periodogram;
use methods::prepare::{Piece, Prepared, RATE};
use recording::{Side, Span, montage::Lead};
use serde::{Deserialize, Serialize};

const WINDOW: usize = 2 * RATE;
/// Longer recordings average several seconds into a column, so that memory does not grow with length.
const MOST_COLUMNS: f64 = 14_400.0;

/// One piece of the recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spectrogram {
    pub span: Span,
    columns: usize,
    /// Indexed by side, then column, then bin, in whole decibels above [`Self::FLOOR_DB`]. Zero is no signal.
    #[serde(with = "serde_bytes")]
    levels: Vec<u8>,
}

impl Spectrogram {
    /// Bin `k` is centred on `k + 1` times this.
    pub const HZ_PER_BIN: f64 = 0.5;
    pub const BINS: usize = 60;
    /// Relative to 1 µV²/Hz.
    pub const FLOOR_DB: f32 = -100.0;

    /// Left and right where the leads have both; otherwise all of them together.
    pub(crate) fn groups(leads: &[Lead]) -> Vec<(&'static str, Vec<usize>)> {
        let on = |side: Side| (0..leads.len()).filter(|&lead| leads[lead].side() == side).collect::<Vec<_>>();
        match (on(Side::Left), on(Side::Right)) {
            _ if leads.is_empty() => Vec::new(),
            (left, right) if left.is_empty() || right.is_empty() => vec![("EEG", (0..leads.len()).collect())],
            (left, right) => vec![("Left", left), ("Right", right)],
        }
    }

    pub(crate) fn new(piece: &Piece, prepared: &Prepared, leads: &[Lead], recording_s: f64) -> Self {
        let seconds = prepared.core.len();
        let columns = seconds.div_ceil((recording_s / MOST_COLUMNS).ceil().max(1.0) as usize);
        let window = WINDOW.min(prepared.seconds() * RATE);
        let mut periodogram = Periodogram::new(window, WINDOW, RATE as f32);
        let (mut levels, mut power) = (Vec::new(), [0.0; Self::BINS + 1]);
        for (_, group) in Self::groups(leads) {
            for column in 0..columns {
                let (mut sums, mut count) = ([0.0; Self::BINS], 0.0);
                for second in
                    (column * seconds / columns..(column + 1) * seconds / columns).map(|s| s + prepared.core.start)
                {
                    let start =
                        (second * RATE + RATE / 2).saturating_sub(window / 2).min(prepared.seconds() * RATE - window);
                    for &lead in group.iter().filter(|&&lead| !prepared.flat[lead][second]) {
                        periodogram.density(&prepared.leads[lead][start..start + window], &mut power);
                        sums.iter_mut().zip(&power[1..]).for_each(|(sum, power)| *sum += power);
                        count += 1.0;
                    }
                }
                levels.extend(sums.map(|sum| (10.0 * (sum / count).log10() - Self::FLOOR_DB).round() as u8));
            }
        }
        Self { span: piece.span(), columns, levels }
    }

    /// The columns of one side, spread evenly over the span, each from its lowest frequency to its highest.
    pub fn columns(&self, side: usize) -> &[[u8; Self::BINS]] {
        self.levels.as_chunks().0.get(side * self.columns..(side + 1) * self.columns).unwrap_or_default()
    }
}
