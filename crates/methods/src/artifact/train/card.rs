//! Writes the model's card from what was measured.

use std::collections::{BTreeMap, BTreeSet};

use learn::metrics::{Matrix, Metric};

use super::{
    FOLDS,
    corpus::{self, Person},
    trial::Trial,
};
use crate::{
    Card,
    artifact::{Class, Modes},
    training::{headed, percent, sets},
};

const METHOD: [&str; 2] = [
    "It calls each second of each lead clean, eye, muscle, electrode or shiver, in any scalp montage from one lead up, sampled \
     at 100 Hz or more. It reads the same leads as the seizure detector, at 100 Hz and 0.7-35 Hz, so it needs nothing that a \
     device may have cut off. Movement of the head or the wires counts as electrode.",
    "Boosted trees first judge the second's spectrum and shape against the lead's usual ones, the seconds beside it and the \
     other leads. Where they are in doubt, empirical mode decomposition and the Hilbert transform give amplitude and phase to an \
     Inception network, after Silva (Federal University of Pará, 2022). Its 48 features join the others in a second set of trees.",
];
const TRAINING: &str = "No mark of an artifact was learned from. Real signal was model-labelled, by rules that see the whole montage \
     and leave out what is unclear. Simulated artifacts of all four classes were laid into it, and as clean signal, simulated \
     discharges, sleep and slowing. Marked seizures were shown as clean, but for their muscle. Scenes were given fewer leads, other \
     gains and filters, and gaps.";
const LIMITS: [&str; 3] = [
    "Clean, eye and muscle were tested on real marks, at the forehead only. Electrode and shiver were tested on simulation only, \
     and electrode also on its own rules; no real shivering was seen at all.",
    "Frontal slow waves of the brain may be called eye, large focal ones electrode, and fast seizure rhythms muscle. So an artifact \
     never hides a finding. Small sideways eye movements are mostly missed at one lead. Muscle that lies wholly above 35 Hz is hardly seen, nor is ECG or sweat named. A second has one class.",
    "Sizes are judged partly against the quietest seconds of each ten minutes, so an artifact that never pauses, such as small blinks every second or two, is found less well.",
];
/// The cues whose class is beyond doubt.
const PLAIN_CUES: [&str; 4] = ["none", "blink", "eye_up", "jaw_cln"];

type Outcome<'a> = (&'a Person, &'a Trial);

fn balanced(outcomes: impl IntoIterator<Item = (usize, usize)>) -> Option<f64> {
    let mut tally: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
    for (truth, called) in outcomes {
        let [right, all] = tally.entry(truth).or_default();
        (*right, *all) = (*right + f64::from(truth == called), *all + 1.0);
    }
    (!tally.is_empty()).then(|| tally.values().map(|[right, all]| right / all).sum::<f64>() / tally.len() as f64)
}

fn share(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{:.1} %", 100.0 * value))
}

fn class_of(text: &str) -> usize {
    Class::named_in(text)[0] as usize
}

/// A mark has its own class if any lead-second that it touches has, and otherwise their commonest.
fn called(text: &str, counts: &[u64; 5]) -> usize {
    Some(class_of(text)).filter(|&own| own > 0 && counts[own] > 0).unwrap_or(learn::best(counts))
}

fn headline(outcomes: &[Outcome]) -> String {
    let of_set =
        |name: &'static str| outcomes.iter().filter(move |(person, _)| person.set == name).map(|(_, trial)| *trial);
    let cues = of_set(sets::CUED.folder)
        .flat_map(|trial| &trial.marks)
        .filter(|(text, _)| PLAIN_CUES.contains(&text.as_str()));
    let cued = balanced(cues.map(|(text, counts)| (class_of(text), called(text, counts)))).map(|value| {
        format!("On cued seconds of one frontal lead, which it never learned from, its balanced accuracy over clean, eye and muscle was {} (cues {}). ", share(Some(value)), PLAIN_CUES.join(", "))
    });
    let blinks: Vec<_> = of_set("blinks").flat_map(|trial| &trial.marks).collect();
    let [unmarked, with_eyes] = [0, 1].map(|part| of_set("blinks").map(|trial| trial.unmarked[part]).sum::<u64>());
    let found = blinks.iter().filter(|(_, counts)| counts[Class::Eye as usize] > 0).count();
    let blinks = (!blinks.is_empty()).then(|| {
        format!("With people apart it found {found} of {} marked blinks, and saw eyes in {} of those recordings' unmarked seconds, which are not always clean. ", blinks.len(), percent(with_eyes, unmarked))
    });
    format!(
        "{}{}Electrode and shiver have not been tested on real marks.",
        cued.unwrap_or_default(),
        blinks.unwrap_or_default()
    )
}

fn by_mark(outcomes: &[Outcome]) -> Vec<Vec<String>> {
    let mut tally: BTreeMap<(&str, &str), [u64; 5]> = BTreeMap::new();
    for (person, trial) in outcomes {
        trial
            .marks
            .iter()
            .for_each(|(text, counts)| tally.entry((&person.set, text)).or_default()[called(text, counts)] += 1);
    }
    let row = |((set, text), counts): ((&str, &str), [u64; 5])| {
        [set.into(), text.into()].into_iter().chain(counts.map(|count| count.to_string())).collect()
    };
    headed(&[&["Set", "Mark"][..], &Class::ALL.map(Class::label)].concat(), tally.into_iter().map(row).collect())
}

fn by_set(outcomes: &[Outcome], names: &BTreeSet<&str>) -> Vec<Vec<String>> {
    let row = |(name, within): (&str, usize)| {
        let own = || outcomes.iter().filter(|(person, _)| person.set == name).map(|(_, trial)| trial);
        let counts = Class::ALL.map(|class| own().map(|trial| trial.called[within][class as usize]).sum::<u64>());
        let all: u64 = own().flat_map(|trial| trial.called.as_flattened()).sum();
        let doubtful = if within == 0 { percent(own().map(|trial| trial.doubtful).sum(), all) } else { String::new() };
        let title = format!("{name}{}", ["", ", in seizures"][within]);
        (counts != [0; 5]).then(|| {
            [title]
                .into_iter()
                .chain(counts.map(|count| percent(count, counts.iter().sum())))
                .chain([doubtful])
                .collect()
        })
    };
    let rows = names.iter().flat_map(|&name| [(name, 0), (name, 1)]).filter_map(row).collect();
    headed(&[&["Set"][..], &Class::ALL.map(Class::label), &["Through the network"]].concat(), rows)
}

fn by_design(outcomes: &[Outcome]) -> Vec<Vec<String>> {
    let all = || outcomes.iter().flat_map(|(_, trial)| &trial.examples);
    let row = |(design, name): (usize, &str)| {
        let matrix = Matrix::new(Class::ALL.len(), all().map(|(_, truth, called)| (*truth, called[design])));
        let recall = |is_simulated: bool, class: usize| {
            share(balanced(
                all().filter(|own| (own.0, own.1) == (is_simulated, class)).map(|own| (own.1, own.2[design])),
            ))
        };
        let recalls = (0..4).map(|class| recall(false, class)).chain((1..5).map(|class| recall(true, class)));
        [name.into(), share(matrix.get(Metric::BalancedAccuracy))].into_iter().chain(recalls).collect()
    };
    let head = [
        "Design",
        "Balanced accuracy",
        "clean",
        "eye, by rule",
        "muscle, by rule",
        "electrode, by rule",
        "eye, simulated",
        "muscle, simulated",
        "electrode, simulated",
        "shiver, simulated",
    ];
    headed(
        &head,
        ["The thesis's: network and trees", "First stage alone", "Both stages (in use)"]
            .into_iter()
            .enumerate()
            .map(row)
            .collect(),
    )
}

/// `merits` are for each of [`Modes::ALL`].
pub(super) fn write(outcomes: &[Outcome], merits: &[f64], seed: u64, effort: f32) -> Card {
    let names: BTreeSet<&str> = outcomes.iter().map(|(person, _)| person.set.as_str()).collect();
    let method = format!(
        "People were dealt into {FOLDS} folds, and each was judged by a model trained without their fold; those who are only measured, by \
         the model itself. The table says what each kind of mark was called. A mark counts as found if any lead-second that it touches has its class."
    );
    let modes: Vec<String> = Modes::ALL
        .iter()
        .zip(merits)
        .map(|((_, name), merit)| format!("{} ({})", name.to_lowercase(), share(Some(*merit))))
        .collect();
    let designs = vec![
        "The share of each class that was called rightly, in other people's examples. These labels are model-labelled or from simulated \
         signal, and the first stage has the measures that the rules use, so the figures are higher than a reader's marks would give.".into(),
        format!("The network's input is the best of these, by balanced accuracy on the first fold after a brief training: {}.", modes.join("; ")),
    ];
    let credit = |&name: &&str| {
        let set = corpus::set(name);
        let source = if name == "blinks" {
            "OpenNeuro ds002778; marks by Lenskiy/DL_EEG_blink_segmentation, for measuring only"
        } else {
            set.credit
        };
        [name, set.holds, source, set.terms, if set.may_teach { "Training" } else { "Measuring only" }]
            .map(String::from)
            .to_vec()
    };
    Card::new("The artifact model")
        .with("What it does", METHOD.map(String::from).into(), Vec::new())
        .with("How it was trained", vec![TRAINING.into()], Vec::new())
        .with("How well it does", vec![headline(outcomes), method], by_mark(outcomes))
        .with(
            "How much it marks",
            vec!["Shares of all lead-seconds, in recordings that it had not learned from.".into()],
            by_set(outcomes, &names),
        )
        .with("Against the thesis's model", designs, by_design(outcomes))
        .with(
            "Data and credit",
            vec![format!("Made by afterwave train, with seed {seed} and effort {effort}.")],
            headed(&["Set", "Holds", "Source", "Terms", "Use"], names.iter().map(credit).collect()),
        )
        .with("Limits", LIMITS.map(String::from).into(), Vec::new())
}
