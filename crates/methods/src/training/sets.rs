//! Public data sets, by the name of their folder: who made them, and on what terms.

pub(crate) struct Set {
    pub folder: &'static str,
    pub holds: &'static str,
    pub credit: &'static str,
    pub terms: &'static str,
    /// False where the terms allow measuring only.
    pub may_teach: bool,
}

const fn set(folder: &'static str, holds: &'static str, credit: &'static str, terms: &'static str) -> Set {
    Set { folder, holds, credit, terms, may_teach: true }
}

pub(crate) const SIMULATED: &str = "simulated";
pub(crate) const UNKNOWN: Set = set("", "Recordings of whoever trained this model", "Not stated", "Not stated");

/// Only the spike detector is measured on it.
pub(crate) const MARKED: Set = Set {
    may_teach: false,
    ..set(
        "marked",
        "One patient's discharges, and a control",
        "PavelkaJan/IEDDetector; who marked them is not stated",
        "No licence stated",
    )
};

/// Only the artifact model is measured on it.
pub(crate) const CUED: Set = Set {
    may_teach: false,
    ..set(
        "cued",
        "Seconds of one frontal lead, labelled by the cue that was given",
        "Nabiyouni and Williamson, Indiana University",
        "No licence stated; citation asked",
    )
};

const SETS: [Set; 9] = [
    set(SIMULATED, "Waking, sleep and artifacts", "Afterwave's simulator", "-"),
    set(
        "chbmit",
        "Children's seizures, marked by the hospital",
        "CHB-MIT: Shoeb 2009, Guttag 2010, PhysioNet",
        "ODC-By 1.0",
    ),
    set("siena", "Adults' seizures, marked by the hospital", "Siena Scalp EEG: Detti 2020, PhysioNet", "CC BY 4.0"),
    set("adults", "Adults awake", "Mumtaz 2016, figshare", "CC BY 4.0 (not confirmed)"),
    set("children", "Children awake", "Nasrabadi et al. 2020, IEEE DataPort", "CC BY"),
    set("ambulatory", "One lead, with walking", "Sleep-EDF: Kemp et al. 2000, PhysioNet", "ODC-By (not confirmed)"),
    set("motor-imagery", "Adults imagining movement", "Schalk et al. 2004, PhysioNet", "CC0"),
    set("blinks", "Frontal leads with blinks (the signal, not its marks)", "OpenNeuro ds002778", "CC0"),
    Set {
        may_teach: false,
        ..set("sleep", "One central lead, asleep", "DREAMS: Devuyst et al., Mons", "Non-commercial, no derivatives")
    },
];

pub(crate) fn known(folder: &str) -> Option<&'static Set> {
    SETS.iter().find(|set| set.folder == folder)
}

/// Whether a folder of this name is one of the public sets that the shipped model is made with.
pub fn is_known_set(folder: &str) -> bool {
    known(folder).is_some() && folder != SIMULATED
}
