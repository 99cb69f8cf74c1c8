//! The methods, and what each looks at.

use dsp::BandPass;
use serde::{Deserialize, Serialize};

use super::{BEFORE_S, LAST_S, MOST_LAGS, Spread, Variant};

const ORDER: usize = 5;
const BAND_HZ: [f64; 2] = [8.0, 30.0];
/// Channels times lags. Beyond it a tangent space, or a search, would take hours.
const MOST_ROWS: usize = 132;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    Csp(Variant),
    /// Plain CSP, with its offset, lags and pairs chosen within the training side.
    Search,
    FilterBank,
    Tangent,
    /// On 3.5 s in place of 2.
    LongTangent,
}

/// A window of a trial. Part of a decoder's file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct View {
    pub bands_hz: Vec<[f64; 2]>,
    /// From the cue.
    pub offset_s: f64,
    pub length_s: f64,
    pub lags: usize,
}

impl Method {
    /// Each with its name and its title.
    pub const ALL: [(Self, &str, &str); 13] = [
        (Self::Csp(Variant::Plain), "csp", "CSP"),
        (Self::Csp(Variant::Ccsp1), "ccsp1", "CCSP1"),
        (Self::Csp(Variant::Ccsp2), "ccsp2", "CCSP2"),
        (Self::Csp(Variant::Glrcsp), "glrcsp", "GLRCSP"),
        (Self::Csp(Variant::DlcspAuto), "dlcsp-auto", "DLCSPauto"),
        (Self::Csp(Variant::DlcspCv), "dlcsp-cv", "DLCSPcv"),
        (Self::Csp(Variant::DlcspCvd), "dlcsp-cvd", "DLCSPcvd"),
        (Self::Csp(Variant::Srcsp), "srcsp", "SRCSP"),
        (Self::Csp(Variant::Wtrcsp), "wtrcsp", "WTRCSP"),
        (Self::Search, "csp-search", "CSP, searched"),
        (Self::FilterBank, "filter-bank", "Filter-bank CSP"),
        (Self::Tangent, "tangent", "Tangent space"),
        (Self::LongTangent, "tangent-long", "Tangent space of 3.5 s"),
    ];

    pub fn is_tangent(self) -> bool {
        matches!(self, Self::Tangent | Self::LongTangent)
    }

    /// Why it cannot be run on so many channels, to follow "since".
    pub fn obstacle(self, channels: usize, lags: usize) -> Option<String> {
        let rows = channels * (lags + 1);
        (self.is_tangent() && rows > MOST_ROWS).then(|| {
            format!("{channels} channels at L = {lags} are {rows} rows, and a tangent space may have {MOST_ROWS}; choose fewer channels")
        })
    }

    /// A search ignores `lags`, and tries as many as the channels leave room for.
    pub fn views(self, channels: usize, lags: usize) -> Vec<View> {
        let usual = View { bands_hz: vec![BAND_HZ], offset_s: 0.5, length_s: 2.0, lags };
        match self {
            Self::Search => {
                let at = |lags| [0.5, 0.4, 0.6, 0.3, 0.7].map(|offset_s| View { offset_s, lags, ..usual.clone() });
                (0..=MOST_LAGS).filter(|lags| *lags == 0 || channels * (lags + 1) <= MOST_ROWS).flat_map(at).collect()
            }
            Self::FilterBank => vec![View {
                bands_hz: (2..8).map(|band| [band, band + 1].map(|edge| 4.0 * f64::from(edge))).collect(),
                ..usual
            }],
            Self::LongTangent => vec![View { length_s: 3.5, ..usual }],
            _ => vec![usual],
        }
    }
}

impl View {
    /// By band, then channel. The causal way has the same gain, being two passes forwards, and is late by some tenths of a second.
    pub fn filter(&self, channels: &[&[f32]], rate: f64, is_causal: bool) -> Vec<Vec<Vec<f64>>> {
        let of_band = |&band: &[f64; 2]| {
            let filter = BandPass::new(ORDER, band, rate);
            let all = if is_causal { filter.forwards(&filter.forwards(channels)) } else { filter.both_ways(channels) };
            all.iter().map(|own| own.iter().map(|&sample| sample.into()).collect()).collect()
        };
        self.bands_hz.iter().map(of_band).collect()
    }

    pub fn samples(&self, rate: f64) -> usize {
        (self.length_s * rate).round() as usize
    }

    /// For each band, of the window that begins at that sample.
    pub fn spreads(&self, filtered: &[Vec<Vec<f64>>], first: usize, rate: f64) -> Vec<Spread> {
        let of_band = |band: &Vec<Vec<f64>>| {
            Spread::of(&band.iter().map(|own| &own[first..][..self.samples(rate)]).collect::<Vec<_>>(), self.lags)
        };
        filtered.iter().map(of_band).collect()
    }

    /// Where it begins in a trial's samples.
    pub fn first(&self, rate: f64) -> usize {
        (BEFORE_S * rate).round() as usize + (self.offset_s * rate).round() as usize
    }

    pub(super) fn is_sound(&self, rate: f64) -> bool {
        (1..=12).contains(&self.bands_hz.len())
            && self.bands_hz.iter().all(|[low, high]| 1.0 <= *low && low + 1.0 <= *high && *high < rate / 2.0)
            && self.offset_s >= 0.0
            && (1.0..=LAST_S - self.offset_s).contains(&self.length_s)
            && self.lags <= MOST_LAGS
    }
}
