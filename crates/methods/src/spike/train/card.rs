//! Writes the model's card from what was measured.

use std::collections::BTreeSet;

use learn::sigmoid;

use super::{
    FOLDS, MOST_DETECTIONS_AN_HOUR,
    corpus::{Person, Role},
    trial::{Trial, reaching},
};
use crate::{
    Card,
    spike::{MARK_TOLERANCE_S, model::LOWEST_LOGIT},
    training::{headed, mimics::Mimic, percent, sets},
};

const METHOD: [&str; 2] = [
    "It finds spikes, sharp waves, polyspikes and spike-and-wave in any scalp montage from one lead up, sampled at 100 Hz or \
     more, in stretches of 3 s or more. It reads the same leads as the seizure detector, at 100 Hz and 0.7-35 Hz. A \
     candidate is any instant at which a lead is three times as sharp as its own background.",
    "Small networks then judge the candidate's shape in the seven leads that show it best, the two seconds on each side, \
     and its field over the scalp. Every feature is a ratio, so gain changes nothing. A wave then gains a little from clear \
     ones of the same field and shape within its block of ten minutes. A score ranks findings; it is not a probability.",
];
const TRAINING: &str = "It has never been trained on a real discharge, since no open set of marked ones exists. It learned \
     from simulated spikes, sharp waves, polyspikes and spike-and-wave of varied shape and size, from dipoles of varied place, \
     depth and direction, laid into real backgrounds. Its negatives were every candidate in those backgrounds, with the \
     hardest shown again and again, and the simulated look-alikes below. The backgrounds were played faster and slower, \
     and given fewer leads and other amplifiers.";
const LIMITS: [&str; 4] = [
    "A finding is a candidate for a person to judge, and no finding is no proof that there is no discharge. Small \
     discharges, very brief ones, and those at a single electrode are the most likely to be missed. With few leads there is \
     no field to judge by, and both misses and false findings are more frequent.",
    "It has not been tried on newborns, in intensive care or on intracranial EEG. Its only sleep with a full montage was \
     simulated, so expect vertex waves and benign variants such as small sharp spikes to be raised. Spikes within a seizure \
     are counted like any other.",
    "Nobody has read the backgrounds for spikes, so every detection in them is counted as false. Marked discharges of a \
     few people say little about other patients.",
    "The public marked patient is no clean test of the design. A first design found 8 of the 32 discharges; the simulator \
     was then widened after a look at those missed, and a second found 15, with 4 control pieces. The gain from recurrence \
     and the threshold's margin came after that. The rates in sleep were seen too. Expect less on new people.",
];
/// In log-odds from the shipped threshold.
const CURVE: [f32; 11] = [LOWEST_LOGIT, -2.0, -1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0, 4.0];

type Outcome<'a> = (&'a Person, &'a Trial);

struct Group<'a>(Vec<Outcome<'a>>);

impl<'a> Group<'a> {
    fn of(outcomes: &[Outcome<'a>], belongs: impl Fn(&Person) -> bool) -> Self {
        Self(outcomes.iter().copied().filter(|(person, _)| belongs(person)).collect())
    }

    fn hours(&self) -> f64 {
        self.0.iter().fold(0.0, |hours, (_, trial)| hours + trial.hours)
    }

    /// Of what reaches so many log-odds `above` each person's offset.
    fn rate(&self, offset: impl Fn(&Person) -> f32, above: f32) -> String {
        let count: usize =
            self.0.iter().map(|(person, trial)| reaching(&trial.detections(offset(person)), above)).sum();
        format!("{:.0}", count as f64 / self.hours())
    }

    fn all(&self, list: impl Fn(&Trial) -> Vec<f32>) -> Vec<f32> {
        self.0.iter().flat_map(|(_, trial)| list(trial)).collect()
    }
}

fn count(logits: &[f32], threshold: f32) -> String {
    if logits.is_empty() { "-".into() } else { format!("{} of {}", reaching(logits, threshold), logits.len()) }
}

fn share(logits: &[f32], threshold: f32) -> String {
    percent(reaching(logits, threshold) as u64, logits.len() as u64)
}

/// `of_folds` has, for each fold, the threshold that was chosen without it.
pub(super) fn write(outcomes: &[Outcome], offset: f32, of_folds: [f32; FOLDS], seed: u64, effort: f32) -> Card {
    let names: BTreeSet<&str> = outcomes.iter().map(|(person, _)| person.set.as_str()).collect();
    let is_quiet = |person: &Person| matches!(person.role, Role::Background | Role::Unlearned);
    let quiet = names.iter().map(|&name| (name, Group::of(outcomes, |person| person.set == name && is_quiet(person))));
    let quiet: Vec<_> = quiet.filter(|(_, group)| group.hours() > 0.0).collect();
    let (everyone, marked) = (Group::of(outcomes, |_| true), Group::of(outcomes, |person| person.role == Role::Marked));
    let (marks, simulated) = (marked.all(|trial| trial.marks(offset)), everyone.all(|trial| trial.simulated.clone()));
    let control = Group::of(outcomes, |person| person.role == Role::Control).all(|trial| trial.pieces(offset));

    let real = Group::of(outcomes, |person| person.role == Role::Background && !person.is_simulated());
    let apart = |person: &Person| if person.role == Role::Background { of_folds[person.fold] } else { offset };
    let found = (!marks.is_empty()).then(|| {
        format!(
            "It found {} real marked discharges within {MARK_TOLERANCE_S} s (people: {}). ",
            count(&marks, 0.0),
            marked.0.len()
        )
    });
    let result = format!(
        "{}In {:.1} hours of background from {} people that it had not learned from, it made {} detections an hour. It was trained \
         on simulated discharges alone.",
        found.unwrap_or_default(),
        real.hours(),
        real.0.len(),
        real.rate(apart, 0.0),
    );
    let method = format!(
        "The model is the mean of {FOLDS} networks, each trained without a fifth of the people. A background is judged by the \
         one network that never saw it, and what is for measuring only by the whole model. The threshold is the lowest at which \
         each set of backgrounds with a full montage has, with 95 % confidence, at most {MOST_DETECTIONS_AN_HOUR} detections an hour; marked discharges play no part \
         in it. In the last column the threshold, too, was chosen without the person's fold."
    );
    let of_set = |(name, group): &(&str, Group)| {
        vec![
            name.to_string(),
            group.0.len().to_string(),
            format!("{:.1}", group.hours()),
            group.rate(|_| offset, 0.0),
            group.rate(apart, 0.0),
        ]
    };
    let sets_head = ["Set", "People", "Hours", "Detections an hour", "With the threshold apart too"];

    let curve_head: Vec<&str> =
        ["Score", "Marked discharges found", "Control pieces with a detection", "Simulated discharges found"]
            .into_iter()
            .chain(quiet.iter().map(|(name, _)| *name))
            .collect();
    let point = |above: f32| {
        let score = format!("{:.2}{}", sigmoid(above), if above == 0.0 { " (default)" } else { "" });
        let found = [score, count(&marks, above), count(&control, above), share(&simulated, offset + above)];
        found.into_iter().chain(quiet.iter().map(|(_, group)| group.rate(|_| offset, above))).collect()
    };
    let of_mimic = |(mimic, name): (Mimic, &str)| {
        let own = everyone.0.iter().flat_map(|(_, trial)| &trial.mimics).filter(|(kind, _)| *kind == mimic);
        let logits: Vec<f32> = own.map(|(_, logit)| *logit).collect();
        vec![name.into(), logits.len().to_string(), share(&logits, offset)]
    };
    let credit = |&name: &&str| {
        let set = sets::known(name).unwrap_or(if name == sets::MARKED.folder { &sets::MARKED } else { &sets::UNKNOWN });
        let teaches = outcomes.iter().any(|(person, _)| person.set == name && person.role == Role::Background);
        [name, set.holds, set.credit, set.terms, if teaches { "Training" } else { "Measuring only" }]
            .map(String::from)
            .to_vec()
    };
    let about_curve = "Under each set's name are its detections an hour. The simulated discharges are each judged alone, and range down to sizes that no reader would mark.";
    let about_mimics =
        "Each was laid into backgrounds that the network had not seen. These figures are from simulated signal.";
    Card::new("The spike detector")
        .with("What it does", METHOD.map(String::from).into(), Vec::new())
        .with("How it was trained", vec![TRAINING.into()], Vec::new())
        .with("How well it does", vec![result, method], headed(&sets_head, quiet.iter().map(of_set).collect()))
        .with("At other sensitivities", vec![about_curve.into()], headed(&curve_head, CURVE.map(point).into()))
        .with(
            "Look-alikes",
            vec![about_mimics.into()],
            headed(&["Simulated", "Tried", "With a detection"], Mimic::ALL.map(of_mimic).into()),
        )
        .with(
            "Data and credit",
            vec![format!("Made by afterwave train, with seed {seed} and effort {effort}.")],
            headed(&["Set", "Holds", "Source", "Terms", "Use"], names.iter().map(credit).collect()),
        )
        .with("Limits", LIMITS.map(String::from).into(), Vec::new())
}
