//! Which leads of a recording are analysed.

use recording::{
    Info, SignalKind,
    montage::{self, Lead},
};

use super::RATE;

/// More leads than this add time and little else.
const MOST_LEADS: usize = 32;
/// With fewer bipolar leads than this, the electrodes that they leave out are added as recorded.
const FULL_COVER: usize = 14;
/// Below this there is not even a spectrogram to show.
const SLOWEST_RATE: f64 = 30.0;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EegLeads {
    pub leads: Vec<Lead>,
    /// Whether they are sampled fast enough for the detectors.
    pub fast_enough: bool,
    /// Whether no label says EEG, so that signals of unknown kind were taken for it.
    pub assumed: bool,
}

/// Longitudinal bipolar where the electrodes allow it, and otherwise the EEG signals as recorded. Leads
/// that touch a `bad` electrode are left out.
pub fn eeg_leads(info: &Info, bad: &[String]) -> EegLeads {
    let on_ears = |lead: &Lead| !lead.electrodes.is_empty() && lead.electrodes.iter().all(|e| e.is_ear());
    let recorded = |kind: SignalKind| {
        montage::as_recorded(info).into_iter().filter(move |lead| lead.kind == kind && !on_ears(lead))
    };
    let mut leads = montage::longitudinal_bipolar(info).map_or(Vec::new(), |montage| montage.leads);
    leads.retain(|lead| !lead.touches(bad));
    if leads.len() < FULL_COVER {
        let covered: Vec<_> = leads.iter().flat_map(|lead| lead.electrodes.clone()).collect();
        leads.extend(
            recorded(SignalKind::Eeg).filter(|lead| lead.electrodes.first().is_none_or(|e| !covered.contains(e))),
        );
    }
    let assumed = leads.is_empty();
    if assumed {
        leads.extend(recorded(SignalKind::Unknown));
    }
    leads.retain(|lead| !lead.touches(bad));
    let is_fast = |lead: &Lead| lead.sample_rate > RATE as f64 - 0.5;
    let fast_enough = leads.iter().any(is_fast);
    leads.retain(|lead| if fast_enough { is_fast(lead) } else { lead.sample_rate >= SLOWEST_RATE });
    if leads.len() > MOST_LEADS {
        leads = (0..MOST_LEADS).map(|index| leads[index * leads.len() / MOST_LEADS].clone()).collect();
    }
    EegLeads { assumed: assumed && !leads.is_empty(), leads, fast_enough }
}
