//! Findings and marks as tables, none of whose cells a spreadsheet would run.

use serde::{Deserialize, Serialize};

use crate::{Annotation, Info};

/// A finding or a mark.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub annotation: Annotation,
    /// Who or what made it.
    pub source: String,
    pub score: Option<f64>,
}

impl Event {
    pub fn of_annotation(annotation: Annotation) -> Self {
        Self { annotation, source: "annotation".into(), score: None }
    }

    /// A finding as an annotation that says what it is.
    pub fn into_candidate(self) -> Annotation {
        let score = self.score.map(|score| format!(", score {score:.2}")).unwrap_or_default();
        let Annotation { onset, duration, text, channels } = self.annotation;
        Annotation::new(
            onset,
            duration,
            format!("{text} candidate ({}{score}) {}", self.source, channels.join(" ")).trim_end(),
        )
    }
}

fn could_run(text: &str) -> bool {
    text.trim_start_matches(['\'', '"', ' ']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// A spreadsheet takes a cell that begins with an apostrophe for text. Many begin a cell at each semicolon, whatever
/// the file's own delimiter.
fn guarded(text: &str) -> String {
    let guard = |part: &str| if could_run(part) { format!("'{part}") } else { part.into() };
    text.replace(char::is_control, " ").split_inclusive(';').map(guard).collect()
}

/// The inverse of `guarded`.
pub fn unguarded(text: &str) -> String {
    text.split_inclusive(';')
        .map(|part| part.strip_prefix('\'').filter(|rest| could_run(rest)).unwrap_or(part))
        .collect()
}

/// Text for one cell.
pub fn csv_cell(text: &str) -> String {
    let text = guarded(text);
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// To the microsecond.
fn seconds(value: f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

pub fn events_csv(events: &[Event]) -> String {
    let row = |Event { annotation, source, score }: &Event| {
        let Annotation { onset, duration, text, channels } = annotation;
        let cells = [
            seconds(*onset),
            duration.map(seconds).unwrap_or_default(),
            csv_cell(text),
            csv_cell(&channels.join(",")),
            score.map(|score| score.to_string()).unwrap_or_default(),
            csv_cell(source),
        ];
        cells.join(",") + "\r\n"
    };
    let table =
        "onset,duration,text,channels,score,source\r\n".to_owned() + &events.iter().map(row).collect::<String>();
    // Excel takes a file for UTF-8 only if it is marked, and scripts are simpler without the mark.
    if table.is_ascii() { table } else { format!("\u{feff}{table}") }
}

/// The format holds seizures only, and one row of background for a recording without any.
pub fn szcore_tsv(seizures: &[Event], info: &Info, with_date: bool) -> String {
    let start = info.start.filter(|_| with_date && info.real_date().is_some());
    let (start, length) =
        (start.map_or("n/a".into(), |start| start.format("%Y-%m-%d %H:%M:%S").to_string()), info.timeline.span_s());
    let row = |onset: f64, duration: f64, kind: &str, score: Option<f64>, channels: &[String]| {
        let score = score.map_or("n/a".into(), |score| format!("{score:.2}"));
        let channels =
            if channels.is_empty() { "n/a".into() } else { guarded(&channels.join(",").replace(['"', ';'], " ")) };
        format!("{onset:.2}\t{duration:.2}\t{kind}\t{score}\t{channels}\t{start}\t{length:.2}\n")
    };
    let of_event = |Event { annotation: Annotation { onset, duration, text, channels }, score, .. }: &Event| {
        let is_szcore_type =
            text.starts_with("sz_") && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        row(*onset, duration.unwrap_or(0.0), if is_szcore_type { text } else { "sz" }, *score, channels)
    };
    let rows =
        if seizures.is_empty() { row(0.0, length, "bckg", None, &[]) } else { seizures.iter().map(of_event).collect() };
    "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n".to_owned() + &rows
}
