//! The leads that maps are made from.

use methods::prepare::eeg_leads;
pub use methods::scalp::{ScalpMap, Site};
use recording::{
    Error, Recording, Span,
    montage::{self, Lead},
};

use crate::Display;

/// The good electrodes, against their average.
fn against_average(recording: &Recording, bad: &[String]) -> Vec<Lead> {
    montage::average_reference(recording.info(), bad).into_iter().filter(|lead| !lead.touches(bad)).collect()
}

/// Where the file's leads do not connect into one field, each stands for the place between its electrodes.
pub(super) fn leads_for_power(recording: &Recording, bad: &[String]) -> Vec<Lead> {
    let mut leads = against_average(recording, bad);
    if leads.is_empty() {
        leads = eeg_leads(recording.info(), bad).leads;
        leads.retain(|lead| lead.electrodes.len() == 2);
    }
    leads
}

pub(super) fn voltage(recording: &Recording, display: &Display, time: f64) -> Result<Option<ScalpMap>, Error> {
    let (leads, instant) = (against_average(recording, &display.bad), Span { onset: time, duration: 1e-6 });
    let Some(stretch) = recording.info().timeline.within(instant).first() else { return Ok(None) };
    let all = display.filters.read(recording, &leads, stretch, Span::between(time - 0.1, time + 0.1))?;
    let at = |(samples, lead): (&montage::Samples, &Lead)| {
        samples
            .values
            .get(((time - samples.onset) * lead.sample_rate).round() as usize)
            .or(samples.values.last())
            .copied()
    };
    Ok(all.iter().zip(&leads).map(at).collect::<Option<Vec<f32>>>().and_then(|values| ScalpMap::new(&leads, &values)))
}
