use methods::{
    prepare::{self, EegLeads, Piece, Prepared},
    seizure::Model,
};
use recording::{Error, Recording, montage::Lead};

use crate::{Job, JobResult, Montage, Opened, Page, PageRequest, Plan, Spectrogram, page};

/// An open recording, ready to be paged through and analysed.
#[derive(Clone)]
pub struct Session {
    pub(crate) recording: Recording,
    pub(crate) montages: Vec<(Montage, Vec<Lead>)>,
    pub(crate) eeg: EegLeads,
    pub(crate) blocks: Vec<Vec<Piece>>,
}

impl Session {
    pub fn new(recording: Recording) -> Self {
        let info = recording.info();
        let eeg = prepare::eeg_leads(info);
        let blocks = if eeg.leads.is_empty() { Vec::new() } else { prepare::blocks(&info.timeline) };
        Self { montages: page::montages(info), eeg, blocks, recording }
    }

    pub fn opened(&self) -> Opened {
        let mut info = self.recording.info().clone();
        if self.eeg.assumed {
            info.warnings
                .push("No label names an electrode or says EEG. Taking the unnamed signals for scalp EEG.".into());
        }
        let obstacle = if info.timeline.stretches().is_empty() {
            Some("the file holds no samples")
        } else if self.eeg.leads.is_empty() {
            Some("no signal in the file is scalp EEG")
        } else if !self.eeg.fast_enough {
            Some("the EEG is sampled at less than 100 Hz")
        } else {
            None
        };
        let plan = Plan {
            annotation_parts: self.recording.annotation_parts(),
            blocks: self.blocks.len() as u32,
            lead_names: self.eeg.leads.iter().map(|lead| lead.name.clone()).collect(),
            sides: Spectrogram::groups(&self.eeg.leads).into_iter().map(|(name, _)| name.into()).collect(),
            obstacle: obstacle.map(String::from),
        };
        let montages = self.montages.iter().map(|(montage, _)| montage.clone()).collect();
        Opened { info, montages, plan, has_fine_samples: self.recording.is_finer_than_16_bits() }
    }

    pub fn page(&self, request: &PageRequest) -> Result<Page, Error> {
        let leads = self.montages.get(request.montage).map_or(&[][..], |(_, leads)| leads);
        page::read(&self.recording, leads, request)
    }

    pub fn run(&self, job: Job, model: &Model) -> Result<JobResult, Error> {
        let pieces = match job {
            Job::Annotations(part) => return self.recording.annotations_in(part).map(JobResult::Annotations),
            Job::Block(block) => self.blocks.get(block as usize).map_or(&[][..], Vec::as_slice),
        };
        let (leads, prepared) = (&self.eeg.leads, self.prepare(pieces)?);
        let duration_s = self.recording.info().timeline.duration_s();
        let spectrogram = |(piece, prepared)| Spectrogram::new(piece, prepared, leads, duration_s);
        Ok(JobResult::Block {
            spectrograms: pieces.iter().zip(&prepared).map(spectrogram).collect(),
            scores: if self.eeg.fast_enough { model.score_block(pieces, &prepared, leads) } else { Vec::new() },
        })
    }

    pub(crate) fn prepare(&self, pieces: &[Piece]) -> Result<Vec<Prepared>, Error> {
        pieces.iter().map(|piece| Prepared::read(&self.recording, &self.eeg.leads, piece)).collect()
    }
}
