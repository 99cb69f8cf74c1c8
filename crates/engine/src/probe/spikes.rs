//! Single waves, and their fields.

use methods::{
    prepare::eeg_leads,
    spike::{self, Discharge, Examined, Located, Model, Spot},
};
use recording::{Error, Recording, montage::Lead};

use super::ScalpMap;

/// None, if they are too slow for the detector.
fn analysed(recording: &Recording, bad: &[String]) -> Vec<Lead> {
    Some(eeg_leads(recording.info(), bad)).filter(|eeg| eeg.fast_enough).map_or(Vec::new(), |eeg| eeg.leads)
}

pub(super) fn examine(recording: &Recording, bad: &[String], time: f64) -> Result<Option<Examined>, Error> {
    let leads = analysed(recording, bad);
    Located::at(recording, &leads, &Spot::around(time, 0.01))?
        .map(|located| Examined::of(recording, &located))
        .transpose()
}

pub(super) fn waves(recording: &Recording, bad: &[String], spots: &[Spot]) -> Result<Vec<Option<Discharge>>, Error> {
    let leads = analysed(recording, bad);
    spots
        .iter()
        .map(|spot| Ok(Located::at(recording, &leads, spot)?.map(|located| located.discharge(Model::shipped()))))
        .collect()
}

pub(super) fn map(recording: &Recording, bad: &[String], values: &[f32]) -> Option<ScalpMap> {
    let leads = analysed(recording, bad);
    let placed = spike::sites(&leads)
        .into_iter()
        .zip(values)
        .filter_map(|(site, &value)| Some((site.name, site.electrode?.position(), value)));
    ScalpMap::through(placed, leads.iter().all(|lead| lead.in_microvolts))
}
