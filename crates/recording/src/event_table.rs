//! Events as delimited text, such as SzCORE's TSV.

use crate::{Annotation, Error, text};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EventTable {
    /// Sorted by onset.
    pub events: Vec<Annotation>,
    /// From SzCORE's `recordingDuration` column.
    pub recording_duration: Option<f64>,
}

const TEXT_COLUMNS: [&str; 5] = ["eventtype", "trialtype", "text", "label", "description"];

impl EventTable {
    /// Needs a header row that names `onset`, `duration` and the event's type, in any order.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let content = text::decode_text(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let found = [b'\t', b';', b','].into_iter().find_map(|delimiter| {
            let mut rows = rows(&content, delimiter);
            let columns = rows.find_map(|(_, cells)| Columns::find(&cells))?;
            Some((columns, rows))
        });
        let (columns, rows) =
            found.ok_or_else(|| Error::Table("no row names the columns onset, duration and eventType".into()))?;
        let mut table = Self { events: Vec::new(), recording_duration: None };
        for (line, cells) in rows {
            let fault = |what: String| Error::Table(format!("line {line} {what}"));
            if cells.iter().skip(columns.count).any(|cell| !cell.is_empty()) {
                return Err(fault("has more cells than the header".into()));
            }
            let cell = |column: usize| cells.get(column).ok_or_else(|| fault("has fewer cells than the header".into()));
            let seconds = |column: usize| match cell(column)? {
                value if value.is_empty() || value.eq_ignore_ascii_case("n/a") => Ok(None),
                value => seconds(value).map(Some).map_err(|why| fault(format!("has {value:?}, {why}"))),
            };
            let onset = seconds(columns.onset)?.ok_or_else(|| fault("has no onset".into()))?;
            let duration = seconds(columns.duration)?;
            if duration.is_some_and(|duration| duration < 0.0) {
                return Err(fault("has a negative duration".into()));
            }
            table.events.push(Annotation { onset, duration, text: cell(columns.text)?.clone() });
            if let Some(column) = columns.recording_duration {
                table.recording_duration = seconds(column)?.or(table.recording_duration);
            }
        }
        table.events.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(table)
    }
}

fn seconds(value: &str) -> Result<f64, &'static str> {
    let could_be_thousands = value
        .split_once(',')
        .is_some_and(|(whole, rest)| rest.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0'));
    if could_be_thousands {
        return Err("whose comma could mark decimals or thousands; write it with a point or with no comma");
    }
    text::number(value).ok_or("which is not a number of seconds")
}

/// The rows that hold anything, each with its line number.
fn rows(content: &str, delimiter: u8) -> impl Iterator<Item = (u64, Vec<String>)> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(content.as_bytes());
    let numbered = reader.into_records().map_while(Result::ok).map(|record| {
        let line = record.position().map_or(0, csv::Position::line);
        (line, record.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<_>>())
    });
    numbered.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

struct Columns {
    onset: usize,
    duration: usize,
    text: usize,
    recording_duration: Option<usize>,
    count: usize,
}

impl Columns {
    fn find(cells: &[String]) -> Option<Self> {
        let names: Vec<String> = cells.iter().map(|cell| text::words(cell).concat()).collect();
        let column = |wanted: &str| names.iter().position(|name| name == wanted);
        Some(Self {
            onset: column("onset")?,
            duration: column("duration")?,
            text: TEXT_COLUMNS.into_iter().find_map(column)?,
            recording_duration: column("recordingduration"),
            count: cells.len(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "onset\tduration\teventType\trecordingDuration\n12.50\t40.00\tsz\t3600.00\n";

    #[test]
    fn a_table_reads_the_same_however_it_was_saved() {
        let clean = EventTable::parse(CLEAN.as_bytes()).unwrap();
        assert_eq!(clean.events, [Annotation { onset: 12.5, duration: Some(40.0), text: "sz".into() }]);
        assert_eq!(clean.recording_duration, Some(3600.0));
        let utf16: Vec<u8> = format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let spreadsheet =
            "\u{feff}My marks\r\n\r\nEventType;Duration;Onset;Recording duration\r\nsz;40;12,5;3600\r\n;;;\r\n";
        for bytes in [&utf16, spreadsheet.as_bytes(), CLEAN.replace('\t', ",").replace('\n', "\r").as_bytes()] {
            assert_eq!(EventTable::parse(bytes).unwrap(), clean);
        }
    }

    #[test]
    fn a_bad_cell_is_named_with_its_line() {
        for (bad, said) in [("soon", "line 2 has \"soon\""), ("1,250", "decimals or thousands"), ("n/a", "no onset")] {
            let error = EventTable::parse(CLEAN.replace("12.50", bad).as_bytes()).unwrap_err().to_string();
            assert!(error.contains(said), "{error}");
        }
    }
}
