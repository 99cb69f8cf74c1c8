//! Keeping the words of a header's patient field out of other text.

use crate::{Annotation, Info, export::ascii};

const HARMLESS: [&str; 21] = [
    "the", "and", "eeg", "patient", "age", "male", "female", "left", "right", "jan", "feb", "mar", "apr", "may", "jun",
    "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The name, the number and the year of birth.
#[derive(Clone, Debug, Default)]
pub struct PatientWords(Vec<String>);

/// A header may spell José as Jose.
fn plain(word: &str) -> String {
    Some(ascii(word)).filter(|plain| !plain.contains('_')).unwrap_or(word.into()).to_lowercase()
}

impl PatientWords {
    pub fn of(info: &Info) -> Self {
        let identifies = |word: &&str| {
            word.len() >= 3 && !HARMLESS.contains(&&*plain(word)) && !Annotation::new(0.0, None, word).names_a_seizure()
        };
        Self(info.patient.split(|c: char| !c.is_alphanumeric()).filter(identifies).map(str::to_lowercase).collect())
    }

    /// `stand_in` is given the word's number and the word as the text has it.
    fn replace(&self, text: &str, stand_in: impl Fn(usize, &str) -> String) -> String {
        let (characters, own): (Vec<char>, Vec<String>) =
            (text.chars().collect(), self.0.iter().map(|word| plain(word)).collect());
        let runs = characters.chunk_by(|a, b| a.is_alphanumeric() == b.is_alphanumeric()).map(String::from_iter);
        runs.map(|run| {
            own.iter().position(|word| *word == plain(&run)).map_or(run.clone(), |index| stand_in(index, &run))
        })
        .collect()
    }

    /// Puts an X for each of them.
    pub fn mask(&self, text: &str) -> String {
        if self.0.is_empty() { text.into() } else { self.replace(text, |_, _| "X".into()) }
    }

    /// Returns how many annotations were changed.
    pub fn mask_all(&self, annotations: &mut [Annotation]) -> usize {
        let changes = |note: &mut Annotation| {
            let masked = self.mask(&note.text);
            std::mem::replace(&mut note.text, masked) != note.text
        };
        annotations.iter_mut().map(changes).filter(|&changed| changed).count()
    }

    /// Puts its number and its letter case for each, so that only someone with the recording can read it.
    pub fn seal(&self, text: &str) -> String {
        self.replace(text, |index, word| {
            let case = word.chars().take(2).filter(|letter| letter.is_uppercase()).count();
            format!("⟦{index}.{case}⟧")
        })
    }

    /// The inverse of [`Self::seal`].
    pub fn unseal(&self, text: &str) -> String {
        let restore = |text: String, (index, word): (usize, &String)| {
            let capital = word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
            let cases = [word.clone(), capital, word.to_uppercase()].into_iter().enumerate();
            cases.fold(text, |text, (case, word)| text.replace(&format!("⟦{index}.{case}⟧"), &word))
        };
        if text.contains('⟦') { self.0.iter().enumerate().fold(text.into(), restore) } else { text.into() }
    }
}
