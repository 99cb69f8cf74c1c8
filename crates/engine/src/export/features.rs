//! The seizure detector's score for each second, and what it was given.

use methods::seizure::{Model, feature_names};
use recording::{Error, Span};

use super::{Table, write_row};
use crate::Session;

pub(super) fn table(session: Session, model: Model, with_features: bool, clip: Span) -> Result<Table, Error> {
    if let Some(obstacle) = session.opened().plan.obstacle {
        return Err(Error::Export(format!("the detector cannot run, since {obstacle}")));
    }
    let overlaps = |block: &usize| session.blocks[*block].iter().any(|piece| piece.span().overlaps(&clip));
    let blocks: Vec<usize> = (0..session.blocks.len()).filter(overlaps).collect();
    let leads = session.eeg.leads.iter().filter(|_| with_features);
    let features = leads.flat_map(|lead| feature_names().into_iter().map(|feature| format!("{} {feature}", lead.name)));
    let names: Vec<String> = ["seizure score".into()].into_iter().chain(features).collect();
    let (steps, width) = (blocks.len(), names.len());
    let cells = (width + 2) as f64 * session.recording.info().timeline.cut(clip).duration_s();
    let rows = move |step: usize| {
        let (pieces, mut text) = (&session.blocks[blocks[step]], String::new());
        for (piece, rows) in pieces.iter().zip(model.describe_block(&session.prepare(pieces)?, &session.eeg.leads)) {
            for (second, row) in rows.into_iter().enumerate() {
                let span = Span { onset: piece.span().onset + second as f64, duration: 1.0 };
                if span.overlaps(&clip) {
                    write_row(&mut text, span, row.into_iter().take(width));
                }
            }
        }
        Ok(text)
    };
    let note = "Features have no unit: they are scaled as the detector takes them. A flat lead's cells are empty.";
    Ok(Table {
        cells,
        notes: Vec::from_iter(with_features.then(|| note.into())),
        ..Table::csv(names.into_iter(), steps, rows)
    })
}
