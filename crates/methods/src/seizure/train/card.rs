//! Writes the model's card from what was measured.

use std::collections::BTreeSet;

use super::{
    FOLDS, Outcome, sets,
    threshold::{MOST_FALSE_FINDINGS_AN_HOUR, MOST_FLAGGED_SHARE},
    trial::{Condition, Tally},
};
use crate::{
    Card, Section,
    training::{headed, percent},
};

const METHOD: [&str; 2] = [
    "It needs no marks from the patient, and takes any scalp montage from one lead up, sampled at 100 Hz or more, in \
     stretches of 5 s or more. Every lead is brought to 100 Hz and 0.7-35 Hz. Each second is described by its spectrum, \
     how rhythmic and how sharp it is, and how far it stands above that lead's own background in a block of up to ten \
     minutes. None of this changes with gain.",
    "Small convolutional networks read each lead over time, pool the leads, and score each second with about 20 s of \
     context on both sides. The leads named with a finding are those that stand out most near its onset, \
     which is no localisation. A score ranks findings; \
     it is not a probability.",
];

const TRAINING: &str = "The recordings were cut together anew, played faster and slower, and given other montages, \
     fewer leads, noise and flat or clipped leads. Simulated chewing, movement, pops, sleep, spikes and seizures were \
     laid into them.";

const LIMITS: [&str; 3] = [
    "A finding is a candidate for a person to judge, and no finding is no proof that there was no seizure. Brief \
     seizures, those without a clear rhythm on the scalp, and those that fill most of a ten-minute block are the most \
     likely to be missed. Runs of rhythmic slowing, periodic discharges and rhythmic artifacts may be marked.",
    "It has not been tried on newborns, in intensive care or on intracranial EEG. Expect it to do worse at a hospital \
     that it has not learned from.",
    "The networks' size and the way they are trained were chosen by cross-validation on the public sets, so figures \
     on those sets are a little optimistic.",
];

const PUBLIC_CLIPS: &str = "The public seizure clips are short, and their other seconds are mostly the minute after a \
     seizure. They hold no multichannel sleep and no long stretches between seizures, so false findings in days of \
     monitoring have not been measured, and will be more frequent than in the people without seizures here. The finished \
     model has learned from every file of the training sets, so how it does on one of them proves nothing. Nor does \
     the simulated example.";

pub(super) fn write(outcomes: &[Outcome], seed: u64, effort: f32) -> Card {
    let names: BTreeSet<&str> = outcomes.iter().map(|outcome| outcome.person.set.as_str()).collect();
    let sets: Vec<Group> = names.into_iter().map(|name| Group::new(name, outcomes, |o| o.person.set == name)).collect();
    let (hospitals, quiet): (Vec<&Group>, Vec<&Group>) = sets.iter().partition(|set| set.whole().seizures > 0);
    let patients = Group::new("All", outcomes, |outcome| outcome.person.seizures() > 0);
    let others = Group::new("All real", outcomes, |o| o.person.seizures() == 0 && !o.person.is_simulated());
    let mut limits = LIMITS.map(String::from).to_vec();
    if hospitals.iter().any(|set| sets::known(set.name).is_some()) {
        limits.push(PUBLIC_CLIPS.into());
    }
    let sections = vec![
        section("What it does", METHOD.map(String::from), &[], Vec::new()),
        headline(&patients, &others),
        by_hospital(&hospitals),
        without_seizures(&quiet, &others),
        by_condition(&patients, &others),
        by_person(&patients),
        data(&sets, seed, effort),
        section("Limits", limits, &[], Vec::new()),
    ];
    Card { title: "The seizure detector".into(), sections }
}

struct Group<'a> {
    name: &'a str,
    members: Vec<&'a Outcome<'a>>,
}

impl<'a> Group<'a> {
    fn new(name: &'a str, outcomes: &'a [Outcome<'a>], belongs: impl Fn(&Outcome) -> bool) -> Self {
        Self { name, members: outcomes.iter().filter(|outcome| belongs(outcome)).collect() }
    }

    fn tally(&self, condition: usize) -> Tally {
        self.members.iter().map(|outcome| outcome.apart[condition]).sum()
    }

    fn whole(&self) -> Tally {
        self.tally(0)
    }

    fn hours(&self) -> String {
        format!("{:.1}", self.members.iter().map(|outcome| outcome.person.seconds()).sum::<f64>().max(0.0) / 3600.0)
    }
}

fn section(heading: &str, paragraphs: impl Into<Vec<String>>, columns: &[&str], table: Vec<Vec<String>>) -> Section {
    Section { heading: heading.into(), paragraphs: paragraphs.into(), table: headed(columns, table) }
}

fn found(tally: Tally) -> String {
    if tally.seizures == 0 { "-".into() } else { format!("{} of {}", tally.found, tally.seizures) }
}

const SEIZURE_COLUMNS: [&str; 3] = ["Seizures found", "Seizure seconds flagged", "Other seconds flagged"];

fn seizure_row(names: &[&str], tally: Tally) -> Vec<String> {
    let figures = [
        found(tally),
        percent(tally.seizure_s_flagged, tally.seizure_s),
        percent(tally.other_s_flagged, tally.other_s),
    ];
    names.iter().map(|&name| name.into()).chain(figures).collect()
}

fn headline(patients: &Group, others: &Group) -> Section {
    let tally = patients.whole();
    let result = format!(
        "It found {} seizures ({}) in {} people, and flagged {} of those people's other seconds. False findings in {} \
         hours from {} people without seizures: {}.",
        found(tally),
        percent(tally.found, tally.seizures),
        patients.members.len(),
        percent(tally.other_s_flagged, tally.other_s),
        others.hours(),
        others.members.len(),
        others.whole().false_findings,
    );
    let method = format!(
        "Every figure is from nested {FOLDS}-fold cross-validation with people apart, at the default sensitivity: \
         neither the networks nor the threshold had seen the person they are judged on. A seizure is found when a \
         finding overlaps its mark, with no tolerance. The threshold is the lowest that, on people left out within the \
         training folds, makes at most {MOST_FALSE_FINDINGS_AN_HOUR} false findings an hour in people without seizures \
         and flags at most {} % of patients' other seconds.",
        100.0 * MOST_FLAGGED_SHARE,
    );
    section("How well it does", [result, method], &[], Vec::new())
}

fn by_hospital(hospitals: &[&Group]) -> Section {
    let mut table = Vec::new();
    for set in hospitals {
        table.push(seizure_row(&[set.name, "Other people, from every hospital"], set.whole()));
        let abroad: Option<Tally> = set.members.iter().map(|outcome| outcome.abroad).sum();
        table.extend(abroad.map(|tally| seizure_row(&[set.name, "No seizures from this hospital"], tally)));
    }
    section("Each hospital", [], &[&["Set", "Trained on"], &SEIZURE_COLUMNS[..]].concat(), table)
}

fn without_seizures(quiet: &[&Group], others: &Group) -> Section {
    let row = |set: &Group| {
        vec![set.name.into(), set.members.len().to_string(), set.hours(), set.whole().false_findings.to_string()]
    };
    let table = quiet.iter().copied().chain([others]).map(row).collect();
    section("People without seizures", [], &["Set", "People", "Hours", "False findings"], table)
}

fn by_condition(patients: &Group, others: &Group) -> Section {
    let row = |(index, condition): (usize, &Condition)| {
        let (tally, quiet) = (patients.tally(index), others.tally(index));
        let false_findings = if quiet.other_s > 0 { quiet.false_findings.to_string() } else { "-".into() };
        vec![condition.to_string(), found(tally), percent(tally.other_s_flagged, tally.other_s), false_findings]
    };
    let columns = ["Given", "Seizures found", "Other seconds flagged", "False findings in people without seizures"];
    section("With less to go on", [], &columns, Condition::ALL.iter().enumerate().skip(1).map(row).collect())
}

fn by_person(patients: &Group) -> Section {
    let table = patients.members.iter().map(|outcome| seizure_row(&[&outcome.person.name], outcome.apart[0])).collect();
    section("Each patient", [], &[&["Person"], &SEIZURE_COLUMNS[..]].concat(), table)
}

fn data(groups: &[Group], seed: u64, effort: f32) -> Section {
    let row = |group: &Group| {
        let set = sets::known(group.name).unwrap_or(&sets::UNKNOWN);
        let role = if set.may_teach { "Training" } else { "Measuring only" };
        [group.name, set.holds, set.credit, set.terms, role].map(String::from).to_vec()
    };
    let made = format!("Made by afterwave train, with seed {seed} and effort {effort}. {TRAINING}");
    section("Data and credit", [made], &["Set", "Holds", "Source", "Terms", "Use"], groups.iter().map(row).collect())
}
