//! A lesson is a function from its controls to what it shows. Links name the lessons, their controls and the values, so
//! those keep their names.

mod artifacts;
mod boundaries;
mod csp;
mod descriptors;
mod entropy;
mod kernel;
mod knobs;
mod modes;
mod sampling;
mod shaping;
mod signal;
mod smote;
mod spectrum;
mod threshold;

pub use knobs::Control;
use knobs::Knobs;
use serde::{Deserialize, Serialize};
pub use signal::Selection;

use crate::{Block, Error, Offer};

struct Lesson {
    name: &'static str,
    title: &'static str,
    source: &'static str,
    show: fn(&mut Knobs) -> Result<Vec<Block>, Error>,
}

const ALL: [Lesson; 10] = [
    sampling::LESSON,
    spectrum::LESSON,
    entropy::LESSON,
    modes::LESSON,
    boundaries::LESSON,
    threshold::LESSON,
    descriptors::LESSON,
    artifacts::LESSON,
    kernel::LESSON,
    csp::LESSON,
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shown {
    pub name: String,
    pub title: String,
    pub controls: Vec<Control>,
    pub blocks: Vec<Block>,
}

pub fn offers() -> Vec<Offer> {
    ALL.iter().map(|lesson| Offer { name: lesson.name.into(), title: lesson.title.into() }).collect()
}

/// `settings` are as in an address, such as `window=256&taper=hann`. What a control does not offer becomes the nearest
/// that it does, or its usual value.
pub fn show(name: &str, settings: &str, selection: Option<Selection>) -> Result<Shown, Error> {
    let lesson =
        ALL.iter().find(|lesson| lesson.name == name).ok_or_else(|| Error(format!("There is no lesson “{name}”.")))?;
    let mut knobs = Knobs::new(settings, selection);
    // The controls stay, so that another signal can be chosen.
    let shown = (lesson.show)(&mut knobs).unwrap_or_else(|why| vec![Block::Warning(why.0)]);
    let blocks =
        knobs.notes.into_iter().chain(shown).chain([Block::Text(format!("Source: {}", lesson.source))]).collect();
    Ok(Shown { name: name.into(), title: lesson.title.into(), controls: knobs.controls, blocks })
}
