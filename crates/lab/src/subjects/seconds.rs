//! Cuts a recording into seconds of every lead, each with what readers and the pretrained detector made of it.

use methods::{
    prepare::{self, Piece, Prepared},
    spike::{
        self,
        thesis::{self, Preparer, RATE, Surroundings},
    },
};
use recording::{
    Annotation, Recording, Span,
    montage::{Lead, read_leads},
};

use super::{Epoch, EpochLead, Epochs, Wanted};
use crate::{Error, ensure};

/// Of all recordings together. Each second holds the descriptors of up to 32 leads.
const MOST_SECONDS: usize = 6000;
/// Read on each side, for the filters to settle.
const MARGIN_S: usize = 4;
const MOST_AT_ONCE: usize = 30;
/// Samples on each side of a second, for its shifting.
const BEYOND: usize = 150;
/// A longer mark is of a run, and counts in each second that it covers.
const LONGEST_WAVE_S: f64 = 1.0;

pub(super) fn room(recordings: usize) -> usize {
    MOST_SECONDS.checked_div(recordings).map_or(usize::MAX, |share| share.max(4))
}

struct Cutter<'a> {
    recording: &'a Recording,
    leads: Vec<Lead>,
    preparers: Vec<Preparer>,
    neighbours: Vec<u32>,
    wanted: Wanted,
    /// Of the unmarked seconds and of the marked: how many there have been, and one in how many is taken.
    seen: [usize; 2],
    every: [usize; 2],
}

pub(super) fn epochs(recording: &Recording, leads: Vec<Lead>, wanted: Wanted) -> Result<Epochs<'_>, Error> {
    let (timeline, room) = (&recording.info().timeline, room(wanted.recordings));
    let mut pieces = prepare::blocks(timeline).concat();
    ensure(!pieces.is_empty(), "It is shorter than a second.")?;
    pieces.retain(|piece| wanted.onset.is_none_or(|onset| (piece.span().onset..piece.span().end()).contains(&onset)));
    let marks = wanted.marks.iter().flatten().flatten().filter(|note| spike::weight_of(&note.text) > 0.0);
    let (seconds, marked) = (
        timeline.duration_s() as usize,
        marks.map(|note| note.duration.unwrap_or(0.0).ceil().max(1.0)).sum::<f64>() as usize,
    );
    let every = if seconds <= room {
        [1; 2]
    } else {
        [seconds.div_ceil(room - marked.min(room / 2)), marked.min(seconds).div_ceil(room / 2).max(1)]
    };
    let preparers = leads.iter().map(|lead| Preparer::new(lead.sample_rate)).collect();
    let mut cutter =
        Cutter { recording, neighbours: thesis::neighbours(&leads), leads, preparers, wanted, seen: [0; 2], every };
    Ok(Box::new(pieces.into_iter().flat_map(move |piece| match cutter.cut(&piece) {
        Ok(epochs) => epochs.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    })))
}

/// For each prepared second. `origin` is the time of the first.
fn weights(notes: &[Annotation], around: &Surroundings, origin: f64, seconds: usize) -> Vec<f32> {
    let mut weights = vec![0.0_f32; seconds];
    for note in notes.iter().filter(|note| note.touches(Span { onset: origin, duration: seconds as f64 })) {
        let (onset, duration) = (note.onset - origin, note.duration.unwrap_or(0.0));
        let second = around.second_of(onset, duration.min(LONGEST_WAVE_S));
        let covered = if duration > LONGEST_WAVE_S {
            onset.round() as usize..seconds.min((onset + duration).round() as usize)
        } else {
            second..second + 1
        };
        weights[covered].iter_mut().for_each(|weight| *weight = weight.max(spike::weight_of(&note.text)));
    }
    weights
}

impl Cutter<'_> {
    fn cut(&mut self, piece: &Piece) -> Result<Vec<Epoch>, Error> {
        let prepared = Prepared::read(self.recording, &self.leads, piece)?;
        let (around, origin) = (Surroundings::of(&prepared), piece.span().onset - prepared.core.start as f64);
        let found = spike::Model::shipped()
            .search(std::slice::from_ref(piece), std::slice::from_ref(&prepared), &self.leads)
            .swap_remove(0)
            .discharges;
        let raised = found
            .iter()
            .filter(|own| own.score >= spike::DEFAULT_THRESHOLD)
            .map(|own| Annotation::new(own.time, None, spike::LABEL));
        let judges = self.wanted.marks.iter().cloned().chain([Some(raised.collect())]);
        let weights: Vec<_> = judges.map(|notes| Some(weights(&notes?, &around, origin, prepared.seconds()))).collect();

        let mut chosen = Vec::new();
        for second in prepared.core.clone() {
            let marks: Vec<f32> = weights.iter().map(|own| own.as_ref().map_or(f32::NAN, |own| own[second])).collect();
            let of_readers: Vec<f32> =
                marks[..marks.len() - 1].iter().copied().filter(|weight| !weight.is_nan()).collect();
            let (onset, is_marked) =
                (origin + second as f64, usize::from(of_readers.iter().any(|&weight| weight > 0.0)));
            if self
                .wanted
                .onset
                .map_or(self.seen[is_marked].is_multiple_of(self.every[is_marked]), |wanted| wanted == onset)
            {
                let class = Some(usize::from(dsp::mean(&of_readers) >= spike::DOUBTFUL));
                chosen.push((second, Epoch { onset, rate: RATE as f64, class, marks, ..Epoch::default() }));
            }
            self.seen[is_marked] += 1;
        }
        for run in chosen.chunk_by_mut(|a, b| b.0 - a.0 <= 2 * MARGIN_S).flat_map(|run| run.chunks_mut(MOST_AT_ONCE)) {
            self.fill(piece, run, &around)?;
        }
        Ok(chosen.into_iter().map(|(_, epoch)| epoch).filter(|epoch| !epoch.leads.is_empty()).collect())
    }

    /// Gives some seconds that lie near each other their leads.
    fn fill(&self, piece: &Piece, run: &mut [(usize, Epoch)], around: &Surroundings) -> Result<(), Error> {
        let span = Span::between(run[0].1.onset - MARGIN_S as f64, run[run.len() - 1].1.onset + (1 + MARGIN_S) as f64);
        let read = read_leads(self.recording, &self.leads, &piece.stretch, span)?;
        ensure(
            read.iter().flat_map(|lead| &lead.values).all(|sample| sample.abs() < 1e12),
            "It has samples too large to be EEG.",
        )?;
        let signals: Vec<(f64, Vec<f32>)> = read
            .into_iter()
            .zip(&self.preparers)
            .map(|(lead, preparer)| (lead.onset, preparer.apply(lead.values)))
            .collect();
        for (second, epoch) in run {
            let order = around.clearest(*second);
            let of_lead = |&lead: &usize| {
                let (onset, signal) = &signals[lead];
                let first = ((epoch.onset - onset) * RATE as f64).round() as usize;
                // The last second of a stretch may lack a sample or two.
                let mut samples = signal
                    [first.saturating_sub(BEYOND).min(signal.len())..signal.len().min(first + RATE + BEYOND)]
                    .to_vec();
                samples.resize(samples.len().max(first.min(BEYOND) + RATE), 0.0);
                let beside = order.iter().enumerate().filter(|&(_, other)| self.neighbours[lead] >> other & 1 == 1);
                EpochLead {
                    samples,
                    first: first.min(BEYOND),
                    size: around.size(lead, *second),
                    neighbours: beside.fold(0, |bits, (place, _)| bits | 1 << place),
                }
            };
            epoch.leads = order.iter().map(of_lead).collect();
            if let Some((lead, &index)) = epoch.leads.first().zip(order.first()) {
                (epoch.lead, epoch.samples) =
                    (self.leads[index].name.clone(), lead.samples[lead.first..][..RATE].into());
            }
        }
        Ok(())
    }
}
