//! A page of traces: filtered, and thinned to what a screen can show.

use recording::{Error, Recording, Span, montage::Samples};
use serde::{Deserialize, Serialize};

use crate::Display;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageRequest {
    pub display: Display,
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

pub(crate) fn read(recording: &Recording, request: &PageRequest) -> Result<Page, Error> {
    let leads = request.display.leads(recording.info());
    let leads = leads.get(request.leads.clone()).unwrap_or_default();
    let mut traces = vec![Trace { points: Vec::new() }; leads.len()];
    for stretch in recording.info().timeline.within(request.span) {
        let filtered = request.display.filters.read(recording, leads, stretch, request.span)?;
        for ((trace, lead), samples) in traces.iter_mut().zip(leads).zip(filtered) {
            trace.extend(&samples, lead.sample_rate, request);
        }
    }
    Ok(Page { request: request.clone(), traces })
}
