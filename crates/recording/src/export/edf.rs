//! A recording or a clip as EDF+ or BDF+, a piece at a time. A first pass finds each signal's range, unless the header
//! already vouches for it.

use std::ops::Range;

use chrono::{Datelike, NaiveDateTime, Timelike};

use super::{
    SIMULATOR,
    coding::{Coding, Extent},
    grid::Grid,
    header::{Header, SignalFields},
    identity,
    lists::{Lists, TICKS_PER_S},
};
use crate::{
    Annotation, Error, Info, PatientWords, Recording, Signal, Span, Stretch,
    info::BLANK_DATE,
    storage::{Kind, Scale},
    text::{self, clock},
    units,
};

/// Of all signals together, in one piece.
const PIECE_SAMPLES: u64 = 1 << 22;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct EdfOptions {
    /// `None` for the whole recording.
    pub clip: Option<Span>,
    /// Clears the patient and recording fields and the date, and masks the patient's name in the annotations.
    pub anonymize: bool,
    /// 24 bits or 16; `None` goes by the data. Samples that were recorded with 24 bits keep them whatever this says.
    pub bdf: Option<bool>,
    /// All that are to be written, on the recording's clock.
    pub annotations: Vec<Annotation>,
}

/// A signal that is worked out from the recorded ones.
pub struct Channel {
    pub label: String,
    /// The recorded signal that it takes its rate and its kind of unit from. Voltages must be given in microvolts.
    pub like: usize,
    pub prefilter: String,
}

/// Gives each signal's samples within a stretch and a span.
type Read = Box<dyn Fn(&Stretch, Span) -> Result<Vec<Vec<f32>>, Error>>;

/// Yields the file in pieces, of which those of the first pass are empty.
pub struct EdfExport {
    read: Read,
    /// Each with the scale of the values that `read` gives.
    signals: Vec<(Signal, Scale)>,
    sample_bytes: usize,
    grid: Grid,
    /// For each run of the grid, its first time stamp.
    stamps: Vec<u64>,
    /// Runs, and records within them.
    pieces: Vec<(usize, Range<u64>)>,
    /// Counts the pieces of the first pass, the header, and the pieces again.
    step: usize,
    first_step: usize,
    extents: Vec<Extent>,
    codings: Vec<Coding>,
    lists: Lists,
    start: NaiveDateTime,
    identity: [String; 2],
    notes: Vec<String>,
}

impl EdfExport {
    pub fn as_recorded(recording: &Recording, options: EdfOptions) -> Result<Self, Error> {
        let all = &recording.info.signals;
        let kept: Vec<usize> = (0..all.len()).filter(|&index| all[index].n_samples > 0).collect();
        let slots = |index: usize| recording.parts.iter().map(move |part| part.slots[index]);
        // The stored numbers are read as they are, unless a study's files scale them differently.
        let stored = |index: usize| {
            slots(index).next().map(|slot| slot.scale).filter(|&scale| slots(index).all(|slot| slot.scale == scale))
        };
        let scales: Vec<Option<Scale>> = (0..all.len()).map(stored).collect();
        let signals = kept.iter().map(|&index| (all[index].clone(), scales[index].unwrap_or(Scale::NONE))).collect();
        let kinds: Vec<Kind> = kept.iter().flat_map(|&index| slots(index)).map(|slot| slot.kind).collect();
        let is_wide = kinds.contains(&Kind::I24) || options.bdf.unwrap_or(recording.is_finer_than_16_bits());
        let source = recording.clone();
        let read = move |stretch: &Stretch, span: Span| {
            let range = |&index: &usize| (index, stretch.samples(span, source.info.signals[index].sample_rate));
            source.read_scaled(&kept.iter().map(range).collect::<Vec<_>>(), |index, own| {
                scales[index].map_or(own, |_| Scale::NONE)
            })
        };
        let mut export = Self::new(&recording.info, signals, Box::new(read), is_wide, options)?;
        let own_kind = if is_wide { Kind::I24 } else { Kind::I16 };
        let any_sample = if is_wide { [-8_388_608.0, 8_388_607.0] } else { [-32_768.0, 32_767.0] };
        let declared =
            export.signals.iter().map(|(_, scale)| Coding::as_declared(*scale, any_sample, export.sample_bytes));
        if let Some(codings) = declared.collect::<Option<_>>().filter(|_| kinds.iter().all(|&kind| kind == own_kind)) {
            (export.codings, export.step, export.first_step) = (codings, export.pieces.len(), export.pieces.len());
        }
        Ok(export)
    }

    /// `read` gives each channel's samples within a stretch and a span, as `montage::read_leads` does.
    pub fn derived(
        recording: &Recording,
        channels: Vec<Channel>,
        read: impl Fn(&Stretch, Span) -> Result<Vec<Vec<f32>>, Error> + 'static,
        options: EdfOptions,
    ) -> Result<Self, Error> {
        let signal = |Channel { label, like, prefilter }| {
            let like: &Signal = &recording.info.signals[like];
            let uv_per_unit = like.uv_per_unit.filter(|_| like.calibrated).map(|_| 1.0);
            (Signal { label, prefilter, uv_per_unit, transducer: String::new(), ..like.clone() }, Scale::NONE)
        };
        let is_wide = options.bdf.unwrap_or(recording.is_finer_than_16_bits());
        Self::new(&recording.info, channels.into_iter().map(signal).collect(), Box::new(read), is_wide, options)
    }

    fn new(
        info: &Info,
        mut signals: Vec<(Signal, Scale)>,
        read: Read,
        is_wide: bool,
        options: EdfOptions,
    ) -> Result<Self, Error> {
        let lengths: Vec<u64> = signals.iter().map(|(signal, _)| signal.n_samples).collect();
        if lengths.iter().all(|&length| length == 0) {
            return Err(Error::Export("it holds no samples".into()));
        }
        let grid =
            Grid::new(&info.timeline, &lengths, options.clip.unwrap_or(Span::between(0.0, info.timeline.span_s())))?;
        let (onset, mut notes) = (grid.runs[0].onset, Vec::new());
        let start = info.start.and_then(|start| clock::later(start, onset)).unwrap_or(BLANK_DATE.into());
        let date = Some(start.date()).filter(|_| info.real_date().is_some() && !options.anonymize);
        if date.is_some_and(|date| !(1985..=2084).contains(&date.year())) {
            notes.push(format!("EDF cannot hold the year {}, so the date is left out.", start.year()));
        }
        let date = date.filter(|date| (1985..=2084).contains(&date.year()));
        let [patient, description] = if options.anonymize { ["", ""] } else { [&*info.patient, &*info.description] };

        // The header has the start's whole second, and the first time stamp the rest.
        let ticks = |seconds: f64| (seconds * TICKS_PER_S as f64).round() as u64;
        let (first_stamp, mut stamps, mut end) = (u64::from(start.nanosecond() / 100), Vec::new(), 0);
        for run in &grid.runs {
            stamps.push((first_stamp + ticks(run.onset - onset)).max(end));
            end = stamps[stamps.len() - 1] + grid.records_in(run) * ticks(grid.record_s.1);
        }
        let mut annotations = clipped(options.annotations, options.clip);
        annotations.iter_mut().for_each(|note| note.onset += first_stamp as f64 / TICKS_PER_S as f64 - onset);
        match if options.anonymize { PatientWords::of(info).mask_all(&mut annotations) } else { 0 } {
            0 => {}
            count => notes.push(format!("Annotations in which words of the patient field became X: {count}.")),
        }
        if annotations.iter().any(|note| !note.channels.is_empty()) {
            notes.push("EDF+ has no place for the leads of an annotation, so they are left out.".into());
        }
        if info.simulated {
            signals[0].0.transducer = SIMULATOR.into();
        }

        let sample_bytes = if is_wide { 3 } else { 2 };
        let piece = (PIECE_SAMPLES / (grid.record_beats * grid.samples_per_beat.iter().sum::<u64>())).clamp(1, 10_000);
        let pieces_of = |(index, run)| {
            let records = grid.records_in(run);
            (0..records).step_by(piece as usize).map(move |first| (index, first..records.min(first + piece)))
        };
        Ok(Self {
            pieces: grid.runs.iter().enumerate().flat_map(pieces_of).collect(),
            lists: Lists::new(&annotations, grid.records(), end, sample_bytes),
            start: date.unwrap_or(BLANK_DATE).and_time(start.time()),
            identity: [identity::patient(patient), identity::description(description, date)],
            extents: vec![Extent::NOTHING; signals.len()],
            codings: Vec::new(),
            step: 0,
            first_step: 0,
            read,
            signals,
            sample_bytes,
            grid,
            stamps,
            notes,
        })
    }

    pub fn is_bdf(&self) -> bool {
        self.sample_bytes == 3
    }

    /// The length of the whole file.
    pub fn size(&self) -> u64 {
        let samples = self.grid.record_beats * self.grid.samples_per_beat.iter().sum::<u64>();
        256 * (self.signals.len() as u64 + 2)
            + self.grid.records() * (samples * self.sample_bytes as u64 + self.lists.bytes as u64)
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.step - self.first_step) as f64 / (2 * self.pieces.len() + 1 - self.first_step) as f64
    }

    /// Sentences on how the file differs from the recording. They are complete once the last piece has been taken.
    pub fn notes(&self) -> Vec<String> {
        let changed = || self.signals.iter().zip(&self.codings).filter(|(_, coding)| coding.error > 0.0);
        let in_uv =
            changed().filter_map(|((signal, _), coding)| Some(coding.error * signal.uv_per_unit?)).reduce(f64::max);
        let others = changed().filter(|((signal, _), _)| signal.uv_per_unit.is_none());
        let others: Vec<String> = others
            .map(|((signal, _), coding)| {
                format!("{} {} in {}", at_most(coding.error), signal.unit, text::quoted(&signal.label))
                    .replace("  ", " ")
            })
            .collect();
        let errors: Vec<String> = in_uv.map(|uv| format!("{} µV", at_most(uv))).into_iter().chain(others).collect();
        let mut notes = vec![match (errors.is_empty(), self.codings.iter().all(Coding::keeps_integers)) {
            (true, _) => "Every sample is kept bit for bit.".into(),
            (_, true) => format!(
                "The stored integers are kept. EDF's header rounds their scale, for a rounding error of at most {}.",
                text::some_of(&errors)
            ),
            _ => format!(
                "Samples are rounded to {} bits. The rounding error is at most {}.",
                8 * self.sample_bytes,
                text::some_of(&errors)
            ),
        }];
        if self.grid.padding_s() > 0.0 {
            notes.push(format!("EDF holds whole records, so up to {} s is added at the end, repeating the last sample where the signal stops.", at_most(self.grid.padding_s())));
        }
        if self.grid.rate_error() != 0.0 {
            notes.push(format!(
                "EDF cannot state this sample rate exactly. It is off by {} parts in a million.",
                at_most(1e6 * self.grid.rate_error().abs())
            ));
        }
        if self.grid.runs.len() > 1 {
            notes.push("The recording has gaps, so the file is discontinuous, which some programs do not read.".into());
        }
        notes.extend(self.notes.iter().cloned());
        notes
    }

    /// Whole records of each signal.
    fn values(&self, piece: usize) -> Result<Vec<Vec<f32>>, Error> {
        let (grid, (run, records)) = (&self.grid, &self.pieces[piece]);
        let time = |record: u64| (grid.runs[*run].beats.start + record * grid.record_beats) as f64 * grid.beat_s;
        let mut values = (self.read)(&grid.runs[*run].stretch, Span::between(time(records.start), time(records.end)))?;
        for (values, samples) in values.iter_mut().zip(&grid.samples_per_beat) {
            let length = (records.end - records.start) * grid.record_beats * samples;
            values.resize(length as usize, values.last().copied().unwrap_or(0.0));
        }
        Ok(values)
    }

    fn header(&mut self) -> Vec<u8> {
        if self.codings.is_empty() {
            let coding =
                |((_, scale), extent): (&(Signal, Scale), &Extent)| Coding::new(*scale, *extent, self.sample_bytes);
            self.codings = self.signals.iter().zip(&self.extents).map(coding).collect();
        }
        let fields = |(index, (signal, _)): (usize, &(Signal, Scale))| SignalFields {
            label: if signal.label.is_empty() { format!("Signal {}", index + 1) } else { signal.label.clone() },
            transducer: signal.transducer.clone(),
            unit: if signal.calibrated {
                signal.uv_per_unit.and_then(units::unit_name).unwrap_or(&signal.unit)
            } else {
                ""
            }
            .into(),
            prefilter: signal.prefilter.clone(),
            coding: self.codings[index].clone(),
            samples: self.grid.record_beats * self.grid.samples_per_beat[index],
        };
        let signals: Vec<SignalFields> = self.signals.iter().enumerate().map(fields).collect();
        let cut: Vec<String> =
            signals.iter().filter(|s| s.label.chars().count() > 16).map(|s| text::quoted(&s.label)).collect();
        self.notes.extend(
            (!cut.is_empty())
                .then(|| format!("EDF's labels have 16 characters, which cuts {} short.", text::some_of(&cut))),
        );
        let [patient, description] = self.identity.clone();
        let header = Header {
            sample_bytes: self.sample_bytes,
            has_gaps: self.grid.runs.len() > 1,
            patient,
            description,
            start: self.start,
            records: self.grid.records(),
            record_s: self.grid.record_s.0.clone(),
            signals,
            list_samples: self.lists.bytes / self.sample_bytes,
        };
        header.bytes()
    }

    fn records(&mut self, piece: usize) -> Result<Vec<u8>, Error> {
        let (values, (run, records), mut bytes) = (self.values(piece)?, self.pieces[piece].clone(), Vec::new());
        let record_s = self.grid.record_s.1;
        for (place, record) in records.enumerate() {
            for ((values, coding), samples) in values.iter().zip(&self.codings).zip(&self.grid.samples_per_beat) {
                let samples = (samples * self.grid.record_beats) as usize;
                coding.write(&values[place * samples..][..samples], self.sample_bytes, &mut bytes);
            }
            let ticks = self.stamps[run] + record * (record_s * TICKS_PER_S as f64).round() as u64;
            self.lists.write_next(ticks, record_s, &mut bytes);
        }
        Ok(bytes)
    }
}

impl Iterator for EdfExport {
    type Item = Result<Vec<u8>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (step, pieces) = (self.step, self.pieces.len());
        self.step = (step + 1).min(2 * pieces + 1);
        match step.checked_sub(pieces) {
            None => Some(self.values(step).map(|values| {
                self.extents.iter_mut().zip(&values).for_each(|(extent, values)| extent.take_in(values));
                Vec::new()
            })),
            Some(0) => Some(Ok(self.header())),
            Some(piece) => (piece <= pieces).then(|| self.records(piece - 1)),
        }
    }
}

/// Sorted. A clip keeps the part of each annotation that lies within it.
fn clipped(mut annotations: Vec<Annotation>, clip: Option<Span>) -> Vec<Annotation> {
    if let Some(clip) = clip {
        let end = |note: &Annotation| note.onset + note.duration.unwrap_or(0.0);
        annotations.retain(|note| note.touches(clip));
        for note in annotations.iter_mut().filter(|note| note.onset < clip.onset || end(note) > clip.end()) {
            let kept = Span::between(note.onset.max(clip.onset), end(note).min(clip.end()));
            (note.onset, note.duration) = (kept.onset, Some(kept.duration));
        }
    }
    annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    annotations
}

/// Rounded up to two figures.
fn at_most(value: f64) -> String {
    let places = 1.0 - value.log10().floor();
    format!("{:.*}", places.clamp(0.0, 30.0) as usize, (value * 10_f64.powf(places)).ceil() / 10_f64.powf(places))
}
