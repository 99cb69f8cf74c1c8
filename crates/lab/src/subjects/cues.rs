//! The channels and the cues of a run of imagined movement.

use std::path::Path;

use recording::{
    Annotation, Electrode, Info, Recording, SignalKind,
    montage::{self, Lead},
};

use crate::{Error, ensure, view::some_of};

pub(crate) const CLASSES: [&str; 5] = ["left", "right", "fists", "feet", "tongue"];
/// For each class.
const WORDS: [&[&str]; 5] = [&["left"], &["right"], &["fists", "hands"], &["feet", "foot"], &["tongue"]];
/// The classes that the BCI Competition numbers 1 to 4, and cues with 769 to 772.
const OF_COMPETITION: [usize; 4] = [0, 1, 3, 4];
const UNTOLD: &str = "783";
const REJECTED: &str = "1023";
/// A rejection is marked at its trial's start, which is up to this long before the cue.
const BEFORE_CUE_S: f64 = 3.5;
/// Of its set IV 2a, whose files number most of them.
const OF_2A: [&str; 22] = [
    "Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CP1", "CPz", "CP2",
    "CP4", "P1", "Pz", "P2", "POz",
];

/// The EEG as it was recorded, each named after its electrode where that is known.
pub(crate) fn channels(info: &Info) -> Vec<Lead> {
    let mut leads = montage::as_recorded(info);
    let is_2a = leads.len() >= OF_2A.len() && leads[1].name == "EEG-0" && leads[7].name == "EEG-C3";
    for (lead, name) in leads.iter_mut().zip(OF_2A).filter(|_| is_2a) {
        (lead.electrodes, lead.kind) = (Electrode::parse(name).into_iter().collect(), SignalKind::Eeg);
    }
    let kind =
        if leads.iter().any(|lead| lead.kind == SignalKind::Eeg) { SignalKind::Eeg } else { SignalKind::Unknown };
    leads.retain(|lead| {
        lead.kind == kind && lead.sample_rate > 99.5 && !lead.electrodes.first().is_some_and(|own| own.is_ear())
    });
    for lead in &mut leads {
        lead.electrodes.retain(|own| !own.is_ear());
        if let [only] = lead.electrodes[..] {
            lead.name = only.to_string();
        }
    }
    leads
}

pub(crate) fn channels_named(info: &Info, names: &[String]) -> Result<Vec<Lead>, Error> {
    let all = channels(info);
    let find = |name: &String| all.iter().find(|lead| lead.name.eq_ignore_ascii_case(name)).cloned();
    let missing: Vec<String> = names.iter().filter(|name| find(name).is_none()).cloned().collect();
    names.iter().map(find).collect::<Option<_>>().ok_or(Error(format!("It lacks the channels {}.", some_of(&missing))))
}

/// From text such as `T1=left, 7=feet`.
pub(crate) fn mapping(text: &str) -> Result<Vec<(&str, usize)>, Error> {
    let pair = |pair| -> Option<(&str, usize)> {
        let (cue, class) = str::rsplit_once(pair, '=')?;
        Some((cue.trim(), CLASSES.iter().position(|known| known.eq_ignore_ascii_case(class.trim()))?))
    };
    let fault = |own: &str| {
        Error(format!(
            "“{}” is no cue with its class, as “S 1=left” is. The classes are {}.",
            own.trim(),
            CLASSES.join(", ")
        ))
    };
    text.split([',', ';']).filter(|own| !own.trim().is_empty()).map(|own| pair(own).ok_or_else(|| fault(own))).collect()
}

/// Of a file named as PhysioNet's, such as S002R12.
pub(crate) fn physionet_run(path: &Path) -> Option<u32> {
    let name = path.file_name()?.to_string_lossy().to_uppercase();
    let (person, rest) = name.strip_prefix('S')?.split_at_checked(3)?;
    person.parse::<u32>().ok().and(rest.strip_prefix('R')?.get(..2)?.parse().ok())
}

fn recognised(text: &str, run: Option<u32>) -> Option<usize> {
    let says = |words: &[&str]| {
        text.split(|c: char| !c.is_alphabetic()).any(|word| words.iter().any(|own| own.eq_ignore_ascii_case(word)))
    };
    match (text, run, text.parse::<usize>()) {
        ("T1" | "T2", Some(run @ (4 | 6 | 8 | 10 | 12 | 14)), _) => {
            Some(usize::from(text == "T2") + if run % 4 == 0 { 0 } else { 2 })
        }
        (_, _, Ok(code @ 769..=772)) => Some(OF_COMPETITION[code - 769]),
        _ if says(&["eye", "eyes", "seizure", "spike"]) => None,
        // "Left foot" is a foot.
        _ => (0..CLASSES.len()).rfind(|&class| says(WORDS[class])),
    }
}

/// Each one's time and class, in order. `notes` are all the recording's, and `listed` what its class list has.
pub(crate) fn cues(
    recording: &Recording,
    path: &Path,
    mut notes: Vec<Annotation>,
    listed: &[u8],
    mapped: &str,
) -> Result<Vec<(f64, usize)>, Error> {
    let (info, mapped, run) = (recording.info(), mapping(mapped)?, physionet_run(path));
    for &(cue, class) in mapped.iter().filter(|own| run.is_some() && own.0.len() == 2) {
        let known = recognised(&cue.to_uppercase(), run).unwrap_or(class);
        ensure(
            known == class,
            format!(
                "By its name, its {cue} is “{}” and not “{}”. It needs no mapping of cues.",
                CLASSES[known], CLASSES[class]
            ),
        )?;
    }
    if let Some(status) = info.signals.iter().find(|signal| signal.label.eq_ignore_ascii_case("status")) {
        for trigger in recording.triggers()? {
            let held = trigger.sample as f64 / status.sample_rate;
            let stretch = info.timeline.stretches().iter().rfind(|stretch| stretch.held_before <= held);
            notes.extend(
                stretch.map(|own| {
                    Annotation::new(own.span.onset + held - own.held_before, None, &trigger.code.to_string())
                }),
            );
        }
    }
    notes.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    notes.dedup_by(|a, b| a.onset == b.onset && a.text == b.text);
    let class_of = |text: &str| match &mapped[..] {
        [] => recognised(text.trim(), run),
        mapped => mapped.iter().find(|own| own.0.eq_ignore_ascii_case(text.trim())).map(|own| own.1),
    };
    let mut all: Vec<(f64, Option<usize>)> = notes
        .iter()
        .map(|note| (note, class_of(&note.text)))
        .filter(|(note, class)| class.is_some() || note.text == UNTOLD)
        .map(|(note, class)| (note.onset, class))
        .collect();
    let (count, untold) = (all.len(), all.iter().filter(|cue| cue.1.is_none()).count());
    if untold > 0 && !listed.is_empty() {
        ensure(
            [count, untold].contains(&listed.len()),
            format!("Its list has {} classes, and it has {untold} cues without one.", listed.len()),
        )?;
        for (cue, &class) in all.iter_mut().filter(|cue| listed.len() == count || cue.1.is_none()).zip(listed) {
            cue.1.get_or_insert(OF_COMPETITION[usize::from(class) - 1]);
        }
    }
    let rejections: Vec<f64> = notes.iter().filter(|note| note.text == REJECTED).map(|note| note.onset).collect();
    let is_kept = |time: &f64| !rejections.iter().any(|own| (time - BEFORE_CUE_S..=*time).contains(own));
    let cues: Vec<_> = all.into_iter().filter_map(|(time, class)| Some(time).filter(is_kept).zip(class)).collect();
    let mut texts: Vec<String> = notes.into_iter().map(|note| note.text).collect();
    texts.sort();
    texts.dedup();
    let why = match () {
        () if untold > 0 => {
            "Its cues do not say their classes. Put their list beside it, under the same name with .mat or .txt.".into()
        }
        () if run.is_some() && mapped.is_empty() => {
            "It is no run of imagined movement. To use it, map T1 and T2 to classes under “Cues”, or with --cues."
                .into()
        }
        () if texts.is_empty() => "It has no annotations and no triggers in a BDF Status signal.".into(),
        () => format!(
            "None of its marks is known as a cue: {}. An experiment can map them to classes under “Cues”, or with --cues, and its decoder then knows them.",
            some_of(&texts)
        ),
    };
    ensure(!cues.is_empty(), why).map(|()| cues)
}
