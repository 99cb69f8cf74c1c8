use methods::{
    artifact,
    prepare::{self, EegLeads, Piece, Prepared},
    seizure::Model,
    spike::{self, Located, Match, Spot, Template},
};
use recording::{Error, Recording};

use crate::{Job, JobResult, Opened, Page, PageRequest, Plan, Trends, page};

/// The models that an analysis runs. One that is `None` is left out.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Detectors<'a> {
    pub seizure: Option<&'a Model>,
    pub spike: Option<&'a spike::Model>,
    pub artifact: Option<&'a artifact::Model>,
}

impl Detectors<'_> {
    pub fn shipped() -> Self {
        Self {
            seizure: Some(Model::shipped()),
            spike: Some(spike::Model::shipped()),
            artifact: Some(artifact::Model::shipped()),
        }
    }
}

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
        Opened {
            info,
            plan,
            has_fine_samples: self.recording.is_finer_than_16_bits(),
            spike_model: spike::Model::shipped_version(),
            artifact_model: artifact::Model::shipped_version(),
        }
    }

    pub fn page(&self, request: &PageRequest) -> Result<Page, Error> {
        page::read(&self.recording, request)
    }

    /// With the seizure detector alone.
    pub fn run(&self, job: Job, model: &Model) -> Result<JobResult, Error> {
        self.run_with(job, Detectors { seizure: Some(model), ..Detectors::default() })
    }

    pub fn run_with(&self, job: Job, detectors: Detectors) -> Result<JobResult, Error> {
        let pieces = match job {
            Job::Annotations(part) => return self.recording.annotations_in(part).map(JobResult::Annotations),
            Job::Block(block) => self.pieces(block),
        };
        let Detectors { seizure, spike, artifact } =
            if self.eeg.fast_enough { detectors } else { Detectors::default() };
        let (leads, read) =
            (&self.eeg.leads, if artifact.is_some() { Prepared::read_watching } else { Prepared::read });
        let prepared: Vec<Prepared> =
            pieces.iter().map(|piece| read(&self.recording, leads, piece)).collect::<Result<_, _>>()?;
        let mut spikes = spike.map(|model| model.search(pieces, &prepared, leads)).unwrap_or_default().into_iter();
        let mut labels = artifact.map(|model| model.label(pieces, &prepared, leads)).unwrap_or_default().into_iter();
        let of_piece = |(piece, prepared): (&Piece, &Prepared)| {
            let recording_s = self.recording.info().timeline.duration_s();
            let mut trends = Trends::new(piece, prepared, leads, recording_s, labels.next().unwrap_or_default());
            trends.spikes = spikes.next().unwrap_or_default();
            trends
        };
        Ok(JobResult::Block {
            trends: pieces.iter().zip(&prepared).map(of_piece).collect(),
            scores: seizure.map(|model| model.score_block(pieces, &prepared, leads)).unwrap_or_default(),
        })
    }

    /// The waves of one block that are like the one at `spot`. `None` if there is no wave there.
    pub fn find_alike(&self, spot: &Spot, block: u32) -> Result<Option<Vec<Match>>, Error> {
        let (leads, pieces) =
            (&self.eeg.leads[..if self.eeg.fast_enough { self.eeg.leads.len() } else { 0 }], self.pieces(block));
        let Some(template) = Located::at(&self.recording, leads, spot)?.as_ref().map(Template::of) else {
            return Ok(None);
        };
        let of_piece =
            |(piece, prepared): (&Piece, Prepared)| template.matches(spike::Model::shipped(), piece, &prepared, leads);
        Ok(Some(pieces.iter().zip(self.prepare(pieces)?).flat_map(of_piece).collect()))
    }

    fn pieces(&self, block: u32) -> &[Piece] {
        self.blocks.get(block as usize).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn prepare(&self, pieces: &[Piece]) -> Result<Vec<Prepared>, Error> {
        pieces.iter().map(|piece| Prepared::read(&self.recording, &self.eeg.leads, piece)).collect()
    }
}
