use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    Clean,
    Eye,
    Muscle,
    /// A pop, a loose contact, or movement of the head and the wires.
    Electrode,
    Shiver,
}

/// For each class, the words that mark it, with Temple's codes.
const WORDS: [&[&str]; 5] = [
    &["none", "bckg", "clean"],
    &["eye", "eyes", "eyelid", "blink", "blinks", "eyem", "eybl", "saccade"],
    &["muscle", "musc", "emg", "chew", "chewing", "cln", "clench"],
    &["electrode", "elec", "elpp", "elst", "pop"],
    &["shiver", "shivering", "shiv"],
];
/// "Eyes closed" is a state.
const DENIALS: [&str; 6] = ["open", "opened", "closed", "no", "not", "candidate"];

impl Class {
    pub const ALL: [Self; 5] = [Self::Clean, Self::Eye, Self::Muscle, Self::Electrode, Self::Shiver];

    pub fn label(self) -> &'static str {
        ["clean", "eye", "muscle", "electrode", "shiver"][self as usize]
    }

    /// Those that an annotation names.
    pub fn named_in(text: &str) -> Vec<Self> {
        let says = |wanted: &[&str]| {
            text.split(|c: char| !c.is_alphabetic())
                .any(|word| wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(word)))
        };
        Self::ALL.into_iter().filter(|&class| says(WORDS[class as usize]) && !says(&DENIALS)).collect()
    }
}
