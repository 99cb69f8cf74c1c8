use methods::{
    prepare::{self, EegLeads, Piece, Prepared},
    seizure::Model,
};
use recording::{Error, Recording};

use crate::{Job, JobResult, Opened, Page, PageRequest, Plan, Trends, page};

/// An open recording, ready to be paged through and analysed.
#[derive(Clone)]
pub struct Session {
    pub(crate) recording: Recording,
    pub(crate) bad: Vec<String>,
    pub(crate) eeg: EegLeads,
    pub(crate) blocks: Vec<Vec<Piece>>,
}

impl Session {
    pub fn new(recording: Recording) -> Self {
        Self::without(recording, Vec::new())
    }

    /// The analysis leaves out the leads that touch a `bad` electrode.
    pub fn without(recording: Recording, bad: Vec<String>) -> Self {
        let eeg = prepare::eeg_leads(recording.info(), &bad);
        let blocks = if eeg.leads.is_empty() { Vec::new() } else { prepare::blocks(&recording.info().timeline) };
        Self { recording, bad, eeg, blocks }
    }

    pub fn opened(&self) -> Opened {
        let mut info = self.recording.info().clone();
        if self.eeg.assumed {
            info.warnings
                .push("No label names an electrode or says EEG. Taking the unnamed signals for scalp EEG.".into());
        }
        let plan = Plan::new(&info, self.recording.annotation_parts(), &self.bad);
        Opened { info, plan, has_fine_samples: self.recording.is_finer_than_16_bits() }
    }

    pub fn page(&self, request: &PageRequest) -> Result<Page, Error> {
        page::read(&self.recording, request)
    }

    pub fn run(&self, job: Job, model: &Model) -> Result<JobResult, Error> {
        let pieces = match job {
            Job::Annotations(part) => return self.recording.annotations_in(part).map(JobResult::Annotations),
            Job::Block(block) => self.blocks.get(block as usize).map_or(&[][..], Vec::as_slice),
        };
        let (leads, prepared) = (&self.eeg.leads, self.prepare(pieces)?);
        let duration_s = self.recording.info().timeline.duration_s();
        Ok(JobResult::Block {
            trends: pieces
                .iter()
                .zip(&prepared)
                .map(|(piece, prepared)| Trends::new(piece, prepared, leads, duration_s))
                .collect(),
            scores: if self.eeg.fast_enough { model.score_block(pieces, &prepared, leads) } else { Vec::new() },
        })
    }

    pub(crate) fn prepare(&self, pieces: &[Piece]) -> Result<Vec<Prepared>, Error> {
        pieces.iter().map(|piece| Prepared::read(&self.recording, &self.eeg.leads, piece)).collect()
    }
}
