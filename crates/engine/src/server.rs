//! Answers requests, knowing nothing of how they came.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use lab::lessons::Selection;
use methods::{Simulation, artifact, seizure::Model, spike};
use recording::{AnnotationFile, Error, FileSet, Files, Recording, Source, Spool, catalog::Catalog, montage::Lead};

use crate::{Detectors, Exporter, Fault, Reply, Request, Session};

/// An export is handed over in pieces of about this size.
const PIECE_BYTES: usize = 4 << 20;

pub struct Server {
    spool: fn() -> Box<dyn Spool>,
    progress: fn(f64),
    session: Option<Session>,
    exporter: Option<Exporter>,
}

/// The files of one request.
struct Given<'a>(FileSet, &'a Server);

impl Files for Given<'_> {
    fn open(&self, path: &Path) -> io::Result<Source> {
        self.0.open(path)
    }

    fn beside(&self, path: &Path) -> Vec<PathBuf> {
        self.0.beside(path)
    }

    fn spool(&self) -> io::Result<Box<dyn Spool>> {
        Ok((self.1.spool)())
    }

    fn progress(&self, share: f64) {
        (self.1.progress)(share);
    }
}

type Answer = (Reply, Vec<Source>);

impl Server {
    /// `spool` makes a place for unpacked bytes, and `progress` hears how far a long request has come.
    pub fn new(spool: fn() -> Box<dyn Spool>, progress: fn(f64)) -> Self {
        Self { spool, progress, session: None, exporter: None }
    }

    /// The reply, and the files that travel with it.
    pub fn answer(&mut self, request: Request, files: Vec<Source>) -> Answer {
        self.try_answer(request, files).unwrap_or_else(|fault| (Reply::Failed(fault), Vec::new()))
    }

    fn try_answer(&mut self, request: Request, files: Vec<Source>) -> Result<Answer, Fault> {
        let at = |paths: &[PathBuf]| Given(paths.iter().cloned().zip(files.iter().cloned()).collect(), self);
        let session = self.session.as_ref().ok_or("No recording is open.");
        let reply = match request {
            Request::List { given } => Reply::Listed(Catalog::of(&at(&given), &given)?),
            Request::Open { given, paths, overrides } => {
                return hand_over(Recording::open_in(&at(&given), &paths, &overrides)?);
            }
            Request::Attach { given, path, overrides, to } => {
                Reply::Attached(AnnotationFile::read(&at(&given), &path, &overrides)?.place(&to)?)
            }
            Request::CorrectUnit(unit) => {
                let mut recording = take_up(files)?;
                recording.correct_unit(&unit);
                return hand_over(recording);
            }
            Request::TakeUp { bad } => {
                // If this fails, the last recording must not be shown in the new one's place.
                (self.session, self.exporter) = (None, None);
                self.session = Some(Session::without(take_up(files)?, bad));
                Reply::Fine
            }
            Request::Page(request) => Reply::Page(session?.page(&request)?.into()),
            Request::Probe(probe) => Reply::Measured(session?.probe(&probe)?.into()),
            Request::Run(job) => Reply::Done(session?.run_with(job, Detectors::shipped())?),
            Request::BeginExport(export) => {
                let exporter = session?.export(export, Model::shipped())?;
                let reply = Reply::ExportBegun { ending: exporter.ending().into(), size: exporter.size() as f64 };
                self.exporter = Some(exporter);
                reply
            }
            Request::ContinueExport => return self.continue_export(),
            Request::Simulate { seconds } => {
                return Ok((Reply::Fine, vec![self.simulate(seconds).map_err(Error::from)?]));
            }
            Request::Card => Reply::Card(Model::shipped().card().clone()),
            Request::SpikeCard => Reply::Card(spike::Model::shipped().card().clone()),
            Request::ArtifactCard => Reply::Card(artifact::Model::shipped().card().clone()),
            Request::Personal(request) => return crate::personal::answer(request, &files, session, self.progress),
            Request::FindAlike { spot, block } => Reply::Alike(session?.find_alike(&spot, block)?),
            Request::Lab { request, given } => {
                let parcels = files.get(given.len()..).unwrap_or_default();
                let (reply, files) = lab::message::answer(request, parcels, &at(&given), &given)?;
                return Ok((Reply::Lab(reply), files));
            }
            Request::Lesson { name, settings, selection } => {
                let selection =
                    selection.zip(session.ok()).and_then(|((display, name, span), Session { recording, .. })| {
                        let is_meant = |lead: &Lead| name.as_ref().is_none_or(|name| *name == lead.name);
                        Some(Selection {
                            recording,
                            lead: display.leads(recording.info()).into_iter().find(is_meant)?,
                            span,
                        })
                    });
                Reply::Lab(lab::message::Reply::Lesson(lab::lessons::show(&name, &settings, selection)?))
            }
        };
        Ok((reply, Vec::new()))
    }

    fn continue_export(&mut self) -> Result<Answer, Fault> {
        let exporter = self.exporter.as_mut().ok_or("No export is under way.")?;
        let (mut bytes, mut notes, before) = (Vec::new(), None, exporter.progress());
        while notes.is_none() && bytes.len() < PIECE_BYTES && exporter.progress() < before + 0.01 {
            match exporter.next() {
                Some(piece) => bytes.extend(piece?),
                None => notes = Some(exporter.notes()),
            }
        }
        Ok((Reply::Exported { progress: exporter.progress(), notes }, vec![Arc::new(bytes)]))
    }

    fn simulate(&self, seconds: usize) -> io::Result<Source> {
        let mut spool = io::BufWriter::with_capacity(PIECE_BYTES, (self.spool)());
        Simulation::new(seconds, 1).into_edf().try_for_each(|piece| spool.write_all(&piece))?;
        spool.into_inner().map_err(io::IntoInnerError::into_error)?.finish()
    }
}

fn hand_over(recording: Recording) -> Result<Answer, Fault> {
    let (opened, fingerprint) = (Session::new(recording.clone()).opened().into(), recording.fingerprint()?);
    let (index, mut handle) = recording.into_index();
    handle.insert(0, Arc::new(serde_json::to_vec(&index).map_err(|error| Fault::from(&*error.to_string()))?));
    Ok((Reply::Opened { opened, fingerprint, model: Model::shipped_version() }, handle))
}

fn take_up(handle: Vec<Source>) -> Result<Recording, Fault> {
    let (index, sources) = handle.split_first().ok_or("No recording came with the request.")?;
    let mut json = vec![0; index.size() as usize];
    index.read_at(0, &mut json).map_err(Error::from)?;
    let index = serde_json::from_slice(&json).map_err(|error| Fault::from(&*error.to_string()))?;
    Ok(Recording::from_index(index, sources.to_vec()))
}
