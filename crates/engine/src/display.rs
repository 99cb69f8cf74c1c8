//! Which leads are shown, and through which filters.

use dsp::ZeroPhase;
use recording::{
    Error, Info, Recording, Side, SignalKind, Span, Stretch,
    montage::{self, Derived, Lead, Montage, Samples, Standard},
};
use serde::{Deserialize, Serialize};

/// No filter needs longer than this to settle, in a signal that is worth filtering.
const LONGEST_MARGIN_S: f64 = 60.0;

/// In Hz, under the clinic's names: the low filter removes what is below it. Each is 3 dB down at its frequency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filters {
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub notch: Option<f64>,
}

impl Default for Filters {
    fn default() -> Self {
        Self { low: Some(1.0), high: Some(70.0), notch: None }
    }
}

impl Filters {
    /// Without those that the lead's rate does not allow. Slow signals such as oxygen saturation would be wiped out.
    pub(crate) fn of(self, lead: &Lead) -> Self {
        let is_filtered = !matches!(lead.kind, SignalKind::Other | SignalKind::Trigger);
        let allowed = |hz: Option<f64>| hz.filter(|&hz| is_filtered && ZeroPhase::can_cut(hz, lead.sample_rate));
        Self { low: allowed(self.low), high: allowed(self.high), notch: allowed(self.notch) }
    }

    /// Each lead within a stretch and a span, and far enough beyond the span for the filters to have settled in it.
    pub(crate) fn read(
        self,
        recording: &Recording,
        leads: &[Lead],
        stretch: &Stretch,
        span: Span,
    ) -> Result<Vec<Samples>, Error> {
        let filter = |lead: &Lead| {
            let Self { low, high, notch } = self.of(lead);
            ZeroPhase::new(low, high, lead.sample_rate).with_notch(notch, lead.sample_rate)
        };
        let filters: Vec<ZeroPhase> = leads.iter().map(filter).collect();
        let settling_s =
            |(filter, lead): (&ZeroPhase, &Lead)| (filter.settling_samples() + 1) as f64 / lead.sample_rate;
        let margin = filters.iter().zip(leads).map(settling_s).fold(0.0, f64::max).min(LONGEST_MARGIN_S);
        let mut all =
            montage::read_leads(recording, leads, stretch, Span::between(span.onset - margin, span.end() + margin))?;
        all.iter_mut().zip(filters).for_each(|(samples, filter)| filter.apply(&mut samples.values));
        Ok(all)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MontageChoice {
    Standard(Standard),
    Own(Montage),
}

impl MontageChoice {
    pub fn name(&self) -> &str {
        match self {
            Self::Standard(standard) => standard.name(),
            Self::Own(montage) => &montage.name,
        }
    }

    fn derive(&self, info: &Info, bad: &[String]) -> Derived {
        match self {
            Self::Standard(standard) => standard.derive(info, bad),
            Self::Own(montage) => montage.derive(info, bad),
        }
    }

    /// Whether the recording has the electrodes for more than a stray lead of it.
    pub fn suits(&self, info: &Info) -> bool {
        let Derived { leads, missing, .. } = self.derive(info, &[]);
        let eeg = leads.iter().filter(|lead| lead.kind == SignalKind::Eeg).count();
        match self {
            Self::Standard(Standard::Recorded) => true,
            Self::Standard(_) => eeg >= 2 && 6 * eeg >= missing.len(),
            Self::Own(_) => !leads.is_empty(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Display {
    pub montage: MontageChoice,
    /// By name.
    pub hidden: Vec<String>,
    /// As [`LeadInfo::contacts`] names them.
    pub bad: Vec<String>,
    pub filters: Filters,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    pub leads: Vec<LeadInfo>,
    /// Leads of the montage that the recording's electrodes do not allow.
    pub missing: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeadInfo {
    pub name: String,
    pub side: Side,
    /// A space is left between leads of different chains.
    pub chain: u8,
    /// EEG follows the sensitivity control; anything else is scaled to fit its row.
    pub is_eeg: bool,
    pub in_microvolts: bool,
    /// Those that it does pass through.
    pub filters: Filters,
    /// Its electrodes, or if it has none, its own name.
    pub contacts: Vec<String>,
    pub is_bad: bool,
}

/// Signals of unknown kind are taken for EEG where no label says EEG.
pub(crate) fn eeg_kind(leads: &[Lead]) -> SignalKind {
    if leads.iter().any(|lead| lead.kind == SignalKind::Eeg) { SignalKind::Eeg } else { SignalKind::Unknown }
}

impl Display {
    pub fn new(montage: MontageChoice) -> Self {
        Self { montage, hidden: Vec::new(), bad: Vec::new(), filters: Filters::default() }
    }

    pub fn first_for(info: &Info) -> Self {
        Self::new(MontageChoice::Standard(Standard::first_for(info)))
    }

    pub(crate) fn leads(&self, info: &Info) -> Vec<Lead> {
        self.montage
            .derive(info, &self.bad)
            .leads
            .into_iter()
            .filter(|lead| !self.hidden.contains(&lead.name))
            .collect()
    }

    /// One entry for each trace of a page.
    pub fn layout(&self, info: &Info) -> Layout {
        let Derived { leads, missing, .. } = self.montage.derive(info, &self.bad);
        let eeg = eeg_kind(&leads);
        let describe = |lead: &Lead| LeadInfo {
            name: lead.name.clone(),
            side: lead.side(),
            chain: lead.chain,
            is_eeg: lead.kind == eeg,
            in_microvolts: lead.in_microvolts,
            filters: self.filters.of(lead),
            contacts: lead.contacts(),
            is_bad: lead.touches(&self.bad),
        };
        Layout { leads: leads.iter().filter(|lead| !self.hidden.contains(&lead.name)).map(describe).collect(), missing }
    }
}
