//! Everything that can be saved, as a stream of bytes.

mod bands;
mod features;

use methods::seizure::Model;
use recording::{
    Annotation, Error, PatientWords, Span, Stretch,
    export::{self, Channel, EdfExport, EdfOptions, Event},
    montage::{Lead, Samples},
};
use serde::{Deserialize, Serialize};

use crate::{Display, Filters, Session};

/// A clip of `None` is the whole recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Export {
    /// As recorded, or in a montage and through the filters.
    Recording {
        display: Option<Display>,
        options: EdfOptions,
    },
    Events {
        events: Vec<Event>,
        format: TableFormat,
        anonymize: bool,
    },
    BandPowers {
        display: Display,
        window_s: f64,
        clip: Option<Span>,
    },
    /// The detector's score for each second, and perhaps each lead's features.
    Scores {
        with_features: bool,
        clip: Option<Span>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TableFormat {
    Csv,
    Szcore,
}

/// Yields a file in pieces, some of which may be empty.
pub struct Exporter(Kind);

enum Kind {
    Edf(Box<EdfExport>),
    Table(Table),
}

/// A head, and rows that are made a step at a time.
struct Table {
    ending: &'static str,
    head: String,
    rows: Box<dyn FnMut(usize) -> Result<String, Error>>,
    steps: usize,
    done: usize,
    /// About how many cells there will be.
    cells: f64,
    notes: Vec<String>,
}

impl Table {
    fn csv(
        names: impl Iterator<Item = String>,
        steps: usize,
        rows: impl FnMut(usize) -> Result<String, Error> + 'static,
    ) -> Self {
        let head = ["onset".into(), "duration".into()].into_iter().chain(names.map(|name| export::csv_cell(&name)));
        let head = head.collect::<Vec<String>>().join(",") + "\r\n";
        Self { ending: "csv", head, rows: Box::new(rows), steps, done: 0, cells: 0.0, notes: Vec::new() }
    }
}

/// One line of CSV. A value that is no number leaves its cell empty.
fn write_row(text: &mut String, span: Span, values: impl IntoIterator<Item = f32>) {
    use std::fmt::Write;
    let [onset, duration] = [span.onset, span.duration].map(|seconds| (seconds * 1e6).round() / 1e6);
    // Writing to a `String` cannot fail.
    let _ = write!(text, "{onset},{duration}");
    for value in values {
        text.push(',');
        if value.is_finite() {
            // Five figures, which a division by a power of ten leaves short to print.
            let scale = 10_f64.powi(4 - f64::from(value).abs().max(1e-12).log10().floor() as i32);
            let _ = write!(text, "{}", ((f64::from(value) * scale).round() / scale) as f32 + 0.0);
        }
    }
    text.push_str("\r\n");
}

impl Session {
    pub fn export(&self, export: Export, model: &Model) -> Result<Exporter, Error> {
        let whole = Span::between(0.0, self.recording.info().timeline.span_s());
        Ok(Exporter(match export {
            Export::Recording { display: None, options } => {
                Kind::Edf(EdfExport::as_recorded(&self.recording, options)?.into())
            }
            Export::Recording { display: Some(display), options } => Kind::Edf(self.as_shown(display, options)?.into()),
            Export::Events { events, format, anonymize } => Kind::Table(self.events(events, format, anonymize)),
            Export::BandPowers { display, window_s, clip } => Kind::Table(bands::table(
                self.recording.clone(),
                display.leads(self.recording.info()),
                window_s,
                clip.unwrap_or(whole),
            )?),
            Export::Scores { with_features, clip } => {
                Kind::Table(features::table(self.clone(), model.clone(), with_features, clip.unwrap_or(whole))?)
            }
        }))
    }

    fn as_shown(&self, display: Display, options: EdfOptions) -> Result<EdfExport, Error> {
        let leads = display.leads(self.recording.info());
        let channel = |lead: &Lead| {
            let recorded = &self.recording.info().signals[lead.like()];
            let Filters { low, high, notch } = display.filters.of(lead);
            let applied = [("HP", low), ("LP", high), ("N", notch)]
                .into_iter()
                .filter_map(|(name, hz)| Some(format!("{name}:{}Hz", hz?)));
            let prefilter = Some(applied.collect::<Vec<_>>().join(" ")).filter(|applied| !applied.is_empty());
            Channel {
                label: lead.name.clone(),
                like: lead.like(),
                prefilter: prefilter.unwrap_or(recorded.prefilter.clone()),
            }
        };
        let (channels, recording) = (leads.iter().map(channel).collect(), self.recording.clone());
        let read = move |stretch: &Stretch, span: Span| {
            let cut = |(samples, lead): (Samples, &Lead)| {
                let wanted = stretch.samples(span, lead.sample_rate);
                let first = stretch.samples(Span { onset: samples.onset, duration: 0.0 }, lead.sample_rate).start;
                samples
                    .values
                    .into_iter()
                    .skip(wanted.start.saturating_sub(first) as usize)
                    .take(wanted.count())
                    .collect()
            };
            Ok(display.filters.read(&recording, &leads, stretch, span)?.into_iter().zip(&leads).map(cut).collect())
        };
        EdfExport::derived(&self.recording, channels, read, options)
    }

    fn events(&self, mut events: Vec<Event>, format: TableFormat, anonymize: bool) -> Table {
        let (info, mut notes) = (self.recording.info(), Vec::new());
        events.sort_by(|a, b| a.annotation.onset.total_cmp(&b.annotation.onset));
        for event in events.iter_mut().filter(|_| anonymize) {
            event.annotation.text = PatientWords::of(info).mask(&event.annotation.text);
        }
        let (ending, head) = match format {
            TableFormat::Csv => ("csv", export::events_csv(&events)),
            TableFormat::Szcore => {
                let others = events.iter().filter(|event| !event.annotation.names_a_seizure()).count();
                notes.extend(
                    (others > 0)
                        .then(|| format!("SzCORE holds seizures only. Other marks that are left out: {others}.")),
                );
                ("tsv", export::szcore_tsv(&seizures(events), info, !anonymize))
            }
        };
        Table { ending, head, notes, ..Table::csv(std::iter::empty(), 0, |_| Ok(String::new())) }
    }
}

/// One event for each seizure, whether it is marked by a length, by a start and an end, or on several leads.
fn seizures(mut events: Vec<Event>) -> Vec<Event> {
    events.retain(|event| event.annotation.names_a_seizure());
    let spans = Annotation::seizures(&events.iter().map(|event| event.annotation.clone()).collect::<Vec<_>>());
    let first_in = |span: Span| {
        let mut event = events.get(events.partition_point(|event| event.annotation.onset < span.onset))?.clone();
        event.annotation.duration = Some(span.duration);
        Some(event)
    };
    spans.into_iter().filter_map(first_in).collect()
}

impl Exporter {
    /// Such as `edf` or `csv`.
    pub fn ending(&self) -> &'static str {
        match &self.0 {
            Kind::Edf(edf) if edf.is_bdf() => "bdf",
            Kind::Edf(_) => "edf",
            Kind::Table(table) => table.ending,
        }
    }

    /// About how many bytes the file will have.
    pub fn size(&self) -> u64 {
        match &self.0 {
            Kind::Edf(edf) => edf.size(),
            Kind::Table(table) => table.head.len() as u64 + (8.0 * table.cells) as u64,
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match &self.0 {
            Kind::Edf(edf) => edf.progress(),
            Kind::Table(table) => table.done as f64 / (table.steps + 1) as f64,
        }
    }

    /// Sentences on what the file keeps and leaves. They are complete once the last piece has been taken.
    pub fn notes(&self) -> Vec<String> {
        match &self.0 {
            Kind::Edf(edf) => edf.notes(),
            Kind::Table(table) => table.notes.clone(),
        }
    }
}

impl Iterator for Exporter {
    type Item = Result<Vec<u8>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Kind::Edf(edf) => edf.next(),
            Kind::Table(table) if table.done > table.steps => None,
            Kind::Table(table) => {
                table.done += 1;
                let text = table.done.checked_sub(2).map_or_else(|| Ok(table.head.clone()), &mut table.rows);
                Some(text.map(String::into_bytes))
            }
        }
    }
}
