//! A page of traces: filtered, and thinned to what a screen can show.

use dsp::ZeroPhase;
use recording::{
    Error, Info, Recording, Side, SignalKind, Span, Stretch,
    montage::{self, Lead, Samples},
};
use serde::{Deserialize, Serialize};

/// The low and the high filter. Each is off for a lead whose rate is too low for it.
pub const FILTER_HZ: [f64; 2] = [1.0, 70.0];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Montage {
    pub name: String,
    pub leads: Vec<LeadInfo>,
    /// Leads of the montage that the recording's electrodes do not allow.
    pub missing: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LeadInfo {
    pub name: String,
    pub side: Side,
    /// A space is left between leads of different chains.
    pub chain: u8,
    /// EEG follows the sensitivity control; anything else is scaled to fit its row.
    pub is_eeg: bool,
    pub in_microvolts: bool,
    /// Whether each of [`FILTER_HZ`] is on.
    pub filtered: [bool; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageRequest {
    pub montage: usize,
    pub leads: std::ops::Range<usize>,
    pub span: Span,
    /// The width of the page in device pixels.
    pub columns: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Page {
    pub request: PageRequest,
    pub traces: Vec<Trace>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// Pairs of little-endian `f32`, which cross to the page as one buffer.
    #[serde(with = "serde_bytes")]
    points: Vec<u8>,
}

impl Trace {
    /// A line through (pixel column, value). A pair of NaNs lifts the pen.
    pub fn points(&self) -> impl Iterator<Item = (f32, f32)> {
        let numbers = self.points.as_chunks::<4>().0.as_chunks::<2>().0;
        numbers.iter().map(|&[x, value]| (f32::from_le_bytes(x), f32::from_le_bytes(value)))
    }

    fn push(&mut self, x: f32, value: f32) {
        self.points.extend([x, value].map(f32::to_le_bytes).as_flattened());
    }

    /// Keeps the lowest and the highest sample of each pixel column, so that no spike is lost. The columns are counted
    /// from the recording's start, so that nothing shimmers as the page moves.
    fn extend(&mut self, samples: &Samples, rate: f64, request: &PageRequest) {
        let columns_per_s = f64::from(request.columns) / request.span.duration;
        let column_of = |index: usize| (samples.onset + index as f64 / rate) * columns_per_s;
        let index_at = |column: f64| {
            (((column / columns_per_s - samples.onset) * rate - 1e-4).ceil().max(0.0) as usize)
                .min(samples.values.len())
        };
        let left = request.span.onset * columns_per_s;
        // One sample more at each end carries the line to the edge.
        let mut first = index_at(left.floor()).saturating_sub(1);
        let end = (index_at((left + f64::from(request.columns)).ceil()) + 1).min(samples.values.len());
        while first < end {
            let next = index_at((column_of(first) + 1e-6).floor() + 1.0).clamp(first + 1, end);
            let by_value = |a: &usize, b: &usize| samples.values[*a].total_cmp(&samples.values[*b]);
            let extremes = [(first..next).min_by(by_value), (first..next).max_by(by_value)];
            let [lowest, highest] = extremes.map(|index| index.unwrap_or(first));
            for index in [lowest.min(highest), lowest.max(highest)].into_iter().take(1 + usize::from(lowest != highest))
            {
                self.push((column_of(index) - left) as f32, samples.values[index]);
            }
            first = next;
        }
        self.push(f32::NAN, f32::NAN);
    }
}

/// Slow signals such as oxygen saturation would be wiped out by the EEG's filters.
pub(crate) fn filter_hz(lead: &Lead) -> [Option<f64>; 2] {
    FILTER_HZ.map(|hz| {
        Some(hz).filter(|&hz| {
            !matches!(lead.kind, SignalKind::Other | SignalKind::Trigger) && ZeroPhase::can_cut(hz, lead.sample_rate)
        })
    })
}

pub(crate) fn montages(info: &Info) -> Vec<(Montage, Vec<Lead>)> {
    let describe = |name: &str, leads: Vec<Lead>, missing: Vec<String>| {
        let has_eeg = leads.iter().any(|lead| lead.kind == SignalKind::Eeg);
        let of_lead = |lead: &Lead| LeadInfo {
            name: lead.name.clone(),
            side: lead.side(),
            chain: lead.chain,
            is_eeg: lead.kind == if has_eeg { SignalKind::Eeg } else { SignalKind::Unknown },
            in_microvolts: lead.in_microvolts,
            filtered: filter_hz(lead).map(|hz| hz.is_some()),
        };
        (Montage { name: name.into(), leads: leads.iter().map(of_lead).collect(), missing }, leads)
    };
    let recorded = montage::as_recorded(info);
    let bipolar = montage::longitudinal_bipolar(info).map(|mut bipolar| {
        if let Some(mut heart) = recorded.iter().find(|lead| lead.kind == SignalKind::Ecg).cloned() {
            heart.chain = u8::MAX;
            bipolar.leads.push(heart);
        }
        describe("Longitudinal bipolar", bipolar.leads, bipolar.missing)
    });
    bipolar.into_iter().chain([describe("As recorded", recorded, Vec::new())]).collect()
}

/// Each lead within a stretch and a span, and somewhat beyond the span, as it is after the filters.
pub(crate) fn filtered(
    recording: &Recording,
    leads: &[Lead],
    stretch: &Stretch,
    span: Span,
) -> Result<Vec<Samples>, Error> {
    let filter = |lead: &Lead| {
        let [low, high] = filter_hz(lead);
        ZeroPhase::new(low, high, lead.sample_rate)
    };
    let filters: Vec<ZeroPhase> = leads.iter().map(filter).collect();
    let settling_s =
        |(filter, lead): (&ZeroPhase, &Lead)| ((filter.settling_samples() + 1) as f64 / lead.sample_rate).min(60.0);
    let margin = filters.iter().zip(leads).map(settling_s).fold(0.0, f64::max);
    let mut all =
        montage::read_leads(recording, leads, stretch, Span::between(span.onset - margin, span.end() + margin))?;
    all.iter_mut().zip(filters).for_each(|(samples, filter)| filter.apply(&mut samples.values));
    Ok(all)
}

pub(crate) fn read(recording: &Recording, leads: &[Lead], request: &PageRequest) -> Result<Page, Error> {
    let leads = leads.get(request.leads.clone()).unwrap_or_default();
    let mut traces = vec![Trace { points: Vec::new() }; leads.len()];
    for stretch in recording.info().timeline.within(request.span) {
        for ((trace, lead), samples) in
            traces.iter_mut().zip(leads).zip(filtered(recording, leads, stretch, request.span)?)
        {
            trace.extend(&samples, lead.sample_rate, request);
        }
    }
    Ok(Page { request: request.clone(), traces })
}
