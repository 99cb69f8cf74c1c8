//! The montages that come with Afterwave.

use serde::{Deserialize, Serialize};

use super::{AVERAGE, Derived, Field, Graph, LAPLACIAN, LeadSpec, Montage, as_recorded, longitudinal_bipolar};
use crate::{Electrode, Info, Side, SignalKind};

// Each line is a chain, whose neighbours make its leads.
pub(super) const LONGITUDINAL_3: &[&str] =
    &["Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"];
const LONGITUDINAL_1: &[&str] =
    &["Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fz Cz Pz", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2"];
const TRANSVERSE: &[&str] = &["F7 Fp1 Fp2 F8", "F7 F3 Fz F4 F8", "T7 C3 Cz C4 T8", "P7 P3 Pz P4 P8", "P7 O1 O2 P8"];
const TCP: &[&str] =
    &["Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "A1 T7 C3 Cz C4 T8 A2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2"];
/// The order of a referential montage. Any other electrodes follow.
const REFERENTIAL: &[&str] = &["F7 T7 P7", "F8 T8 P8", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standard {
    Bipolar,
    BipolarAcross,
    Transverse,
    Ears,
    Cz,
    Average,
    Laplacian,
    Tcp,
    Recorded,
}

pub(super) fn chains(lines: &[&str]) -> Vec<Vec<LeadSpec>> {
    let chain = |line: &&str| {
        let names: Vec<&str> = line.split(' ').collect();
        names.windows(2).map(|pair| LeadSpec { input: pair[0].into(), reference: Some(pair[1].into()) }).collect()
    };
    lines.iter().map(chain).collect()
}

impl Standard {
    /// With each one's name for the command line, and for people.
    pub const ALL: [(Self, &str, &str); 9] = [
        (Self::Bipolar, "bipolar", "Longitudinal (LB-18.3)"),
        (Self::BipolarAcross, "bipolar-across", "Longitudinal (LB-18.1)"),
        (Self::Transverse, "transverse", "Transverse (TB-18.1)"),
        (Self::Ears, "ears", "Ear reference"),
        (Self::Cz, "cz", "Cz reference"),
        (Self::Average, "average", "Average reference"),
        (Self::Laplacian, "laplacian", "Laplacian"),
        (Self::Tcp, "tcp", "Temple TCP"),
        (Self::Recorded, "recorded", "As recorded"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// The one to begin with.
    pub fn first_for(info: &Info) -> Self {
        longitudinal_bipolar(info).map_or(Self::Recorded, |_| Self::Bipolar)
    }

    /// With the recording's ECG below.
    pub fn define(self, info: &Info) -> Montage {
        let recorded = as_recorded(info);
        let plain = |name: &String| LeadSpec { input: name.clone(), reference: None };
        let has = |name: &str| recorded.iter().any(|lead| lead.electrodes.iter().any(|e| e.to_string() == name));
        let [left_ear, right_ear] = if has("M1") && !has("A1") { ["M1", "M2"] } else { ["A1", "A2"] };
        let mut chains =
            match self {
                Self::Bipolar => chains(LONGITUDINAL_3),
                Self::BipolarAcross => chains(LONGITUDINAL_1),
                Self::Transverse => chains(TRANSVERSE),
                Self::Tcp => chains(TCP),
                Self::Ears => referential(info, |e| {
                    if e.side() == Side::Right || e.to_string() == "Pz" { right_ear } else { left_ear }
                }),
                Self::Cz => referential(info, |_| "Cz"),
                Self::Average => referential(info, |_| AVERAGE),
                Self::Laplacian => referential(info, |_| LAPLACIAN),
                Self::Recorded => vec![recorded.iter().map(|lead| plain(&lead.name)).collect()],
            };
        let heart = recorded.iter().find(|lead| lead.kind == SignalKind::Ecg && self != Self::Recorded);
        chains.extend(heart.map(|heart| vec![plain(&heart.name)]));
        Montage { name: self.name().into(), chains }
    }

    pub fn derive(self, info: &Info, bad: &[String]) -> Derived {
        match self {
            // Not by name, since two signals may share one.
            Self::Recorded => Derived { leads: as_recorded(info), missing: Vec::new() },
            _ => self.define(info).derive(info, bad),
        }
    }
}

fn referential(info: &Info, reference: impl Fn(Electrode) -> &'static str) -> Vec<Vec<LeadSpec>> {
    let mut chains: Vec<Vec<Electrode>> =
        REFERENTIAL.iter().map(|line| line.split(' ').filter_map(Electrode::parse).collect()).collect();
    let usual = chains.concat();
    chains
        .push(Field::new(&Graph::new(info), &[]).electrodes().filter(|electrode| !usual.contains(electrode)).collect());
    let spec = |electrode: Electrode| {
        let (input, reference) = (electrode.to_string(), reference(electrode));
        (input != reference).then(|| LeadSpec { input, reference: Some(reference.into()) })
    };
    chains
        .into_iter()
        .filter(|chain| !chain.is_empty())
        .map(|chain| chain.into_iter().filter_map(spec).collect())
        .collect()
}
