//! What a model makes of one person whom it has not learned from.

use learn::best;
use recording::{Annotation, Span};

use super::{corpus::Person, examples::Example};
use crate::{
    artifact::{
        Class, Huang, Model,
        model::{SURE, sureness},
    },
    prepare::{self, Prepared, RATE},
    training::TrainError,
};

const MOST_EXAMPLES: usize = 400;

#[derive(Default)]
pub(super) struct Trial {
    /// Lead-seconds of each class: outside marked seizures, and within them.
    pub called: [[u64; Class::ALL.len()]; 2],
    /// Lead-seconds that went through the network.
    pub doubtful: u64,
    /// For each mark of an artifact or of clean signal: its text, and how many lead-seconds of each class it touches.
    pub marks: Vec<(String, [u64; Class::ALL.len()])>,
    /// Seconds that no annotation comes near, and those of them with eyes in some lead.
    pub unmarked: [u64; 2],
    /// Whether it is simulated, its class, and what the thesis's model, the first stage and both stages call it.
    pub examples: Vec<(bool, usize, [usize; 3])>,
}

impl Trial {
    pub fn of(person: &Person, examples: &[Example], model: &Model) -> Result<Self, TrainError> {
        let (mut trial, huang) = (Self::default(), Huang::new(RATE, model.modes));
        for (file, annotations) in &person.files {
            let (seizures, mut seconds) = (Annotation::seizures(annotations), Vec::new());
            for pieces in prepare::blocks(&file.recording.info().timeline) {
                let prepared = pieces.iter().map(|piece| Prepared::read(&file.recording, &file.leads, piece));
                let prepared: Vec<_> = prepared.collect::<Result<_, _>>().map_err(|error| file.unreadable(error))?;
                let (labelled, doubtful) = model.label_counting(&pieces, &prepared, &file.leads);
                trial.doubtful += doubtful as u64;
                for (piece, labelled) in pieces.iter().zip(labelled) {
                    let mut counts = vec![[0; Class::ALL.len()]; labelled.lead(0).len()];
                    (0..labelled.leads()).for_each(|lead| {
                        counts
                            .iter_mut()
                            .zip(labelled.lead(lead))
                            .for_each(|(counts, cell)| counts[cell.class() as usize] += 1)
                    });
                    seconds.extend(
                        (0..)
                            .map(|second| Span { onset: piece.span().onset + f64::from(second), duration: 1.0 })
                            .zip(counts),
                    );
                }
            }
            let add = |sums: &mut [u64; 5], counts: &[u64; 5]| {
                sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count)
            };
            for (second, counts) in &seconds {
                add(&mut trial.called[usize::from(seizures.iter().any(|seizure| seizure.overlaps(second)))], counts);
                if !annotations.iter().any(|note| note.touches(Span { onset: second.onset - 0.5, duration: 2.0 })) {
                    trial.unmarked =
                        [trial.unmarked[0] + 1, trial.unmarked[1] + u64::from(counts[Class::Eye as usize] > 0)];
                }
            }
            for note in annotations.iter().filter(|note| Class::named_in(&note.text).len() == 1) {
                let mut sums = [0; Class::ALL.len()];
                seconds
                    .iter()
                    .filter(|(second, _)| note.touches(*second))
                    .for_each(|(_, counts)| add(&mut sums, counts));
                trial.marks.push((note.text.clone(), sums));
            }
        }
        for example in examples.iter().step_by(examples.len().div_ceil(MOST_EXAMPLES).max(1)) {
            let (first, learned) = (
                model.first.chances(&example.row),
                model.network.features(&huang.input(&example.samples, example.size)),
            );
            let both = if sureness(&first) < SURE {
                model.second.chances(&[&example.row[..], &learned].concat())
            } else {
                first.clone()
            };
            trial.examples.push((
                example.is_simulated,
                example.class as usize,
                [model.thesis.chances(&learned), first, both].map(|own| best(&own)),
            ));
        }
        Ok(trial)
    }
}
