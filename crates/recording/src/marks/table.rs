//! Events as a table with a header: SzCORE and BIDS TSV, Temple's CSV, and whatever a spreadsheet saves.

use std::collections::HashMap;

use super::{
    AnnotationFile, End, Entry,
    columns::{Columns, Timed},
    fault,
};
use crate::{
    Error, export, limits,
    text::{self, clock::Time, number::Decimal},
};

/// How far down the header may be.
const TITLE_LINES: usize = 200;
const MOST_COLUMNS: usize = 1000;
/// A space stands for any run of them.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

struct Table<'a> {
    columns: Columns,
    delimiter: u8,
    title: &'a str,
    body: &'a str,
    header_line: u64,
}

pub(super) fn no_header() -> Error {
    Error::Annotations("no row names the columns, such as onset, duration and text".into())
}

pub(super) fn begins(text: &str) -> bool {
    Table::find(text).is_some()
}

impl<'a> Table<'a> {
    fn find(text: &'a str) -> Option<Self> {
        let mut offset = 0;
        for (line, header_line) in text.split_inclusive('\n').take(TITLE_LINES).zip(1..) {
            let (title, body) = (&text[..offset], &text[offset + line.len()..]);
            offset += line.len();
            for delimiter in DELIMITERS.into_iter().filter(|&delimiter| line.contains(char::from(delimiter))) {
                let cells = rows(line, delimiter, usize::MAX)
                    .next()
                    .map(|(_, cells)| cells)
                    .filter(|cells| cells.len() <= MOST_COLUMNS);
                // A title in plain words may well hold "time" and "event", but is not followed by a time.
                let is_table = |columns: &Columns| {
                    delimiter != b' ' || columns.duration.or(columns.end).is_some() && columns.count <= 8
                };
                let next = || rows(body, delimiter, usize::MAX).next().and_then(|(_, cells)| Columns::find(&cells));
                if let Some(columns) = cells
                    .and_then(|cells| Columns::find(&cells))
                    .filter(|columns| is_table(columns) && (delimiter != b' ' || next().is_none()))
                {
                    return Some(Self { columns, delimiter, title, body, header_line });
                }
            }
        }
        None
    }

    /// Without comments, and without the header where it is repeated.
    fn rows(&self) -> impl Iterator<Item = (u64, Vec<String>)> {
        let is_event = |cells: &[String]| {
            let onset = cells.get(self.columns.onset.index);
            let is_timed =
                onset.is_some_and(|cell| cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c)));
            is_timed || !(text::is_comment(&cells[0]) || Columns::find(cells).is_some())
        };
        let rows = rows(self.body, self.delimiter, self.columns.count).filter(move |(_, cells)| is_event(cells));
        rows.map(|(line, cells)| (line + self.header_line, cells))
    }

    /// By the numbers that can be read in only one way, or else by the delimiter. `None` if nothing says.
    fn decimal(&self) -> Option<Decimal> {
        let Columns { onset, duration, end, recording_duration, .. } = self.columns;
        let numeric: Vec<usize> =
            [Some(onset), duration, end].into_iter().flatten().map(|c| c.index).chain(recording_duration).collect();
        let needed = |[point, comma]: [bool; 2], (_, cells): (u64, Vec<String>)| {
            let more = Decimal::needed(numeric.iter().filter_map(|&index| cells.get(index)).map(String::as_str));
            [point || more[0], comma || more[1]]
        };
        match self.rows().take(limits::ANNOTATIONS).fold([false; 2], needed) {
            [true, false] => Some(Decimal::Point),
            [false, true] => Some(Decimal::Comma),
            _ => None,
        }
    }
}

/// The rows that hold anything, each with its line number. Where spaces part them, the last of `most` takes the rest.
fn rows(text: &str, delimiter: u8, most: usize) -> Box<dyn Iterator<Item = (u64, Vec<String>)> + '_> {
    let is_filled = |(_, cells): &(u64, Vec<String>)| cells.iter().any(|cell| !cell.is_empty());
    if delimiter == b' ' {
        let cells = move |line: &str| {
            let mut cells: Vec<String> = line.split_whitespace().map(String::from).collect();
            let rest = cells.split_off(cells.len().min(most - 1)).join(" ");
            cells.extend((!rest.is_empty()).then_some(rest));
            cells
        };
        return Box::new((1..).zip(text.lines().map(cells)).filter(is_filled));
    }
    // In tab-separated text a quote is as often an inch mark, and one left open would swallow the rows that follow.
    let quoting = delimiter != b'\t' || text.matches('"').count().is_multiple_of(2);
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.delimiter(delimiter).quoting(quoting).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let numbered = reader.into_records().map_while(Result::ok).map(move |record| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((0, 0), |place| (place.line(), place.byte() as usize));
        let blank = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        (line + blank, record.iter().take(MOST_COLUMNS + 1).map(unquoted).collect())
    });
    Box::new(numbered.filter(is_filled))
}

/// Quotes that follow a space are not taken off by the CSV reader.
fn unquoted(cell: &str) -> String {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| cell.starts_with(' '));
    inner.unwrap_or(cell).trim().into()
}

fn is_absent(cell: &str) -> bool {
    ["", "n/a", "na", "nan", "null", "none", "-"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}

pub(super) fn read(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    let table = Table::find(text).ok_or_else(no_header)?;
    let (columns, decimal) = (&table.columns, table.decimal());
    (file.format, file.times) = (columns.format, columns.times);
    file.recording_duration = table.title.lines().find_map(stated_duration);
    let (mut known, mut untimed) = (HashMap::new(), Vec::new());
    for (line, cells) in table.rows() {
        if cells.iter().skip(columns.count).any(|cell| !cell.is_empty()) {
            return Err(fault(line, "has more cells than the header. A text with the delimiter in it needs quotes"));
        } else if let Some(cell) = cells
            .iter()
            .find(|cell| cell.matches('\n').count() > 1 && swallows_rows(cell, table.delimiter, columns.count))
        {
            return Err(fault(line, format!("has a quote that is never closed, at {}", text::quoted(cell))));
        }
        if ["total", "sum"].iter().any(|word| word.eq_ignore_ascii_case(&cells[0])) {
            file.warnings
                .extend(file.warnings.is_empty().then(|| format!("Line {line} is a row of totals, and is left out.")));
            continue;
        }
        let row = Row { cells: &cells, line, decimal, delimiter: table.delimiter };
        let Some(mut entry) = row.entry(columns)? else {
            untimed.push(line.to_string());
            continue;
        };
        entry.recording = row.cell(columns.recording).map(|name| file.name(&mut known, name)).transpose()?;
        if let Some(cell) = row.cell(columns.recording_duration) {
            file.recording_duration = row.time(cell, Some(1.0))?.elapsed;
        }
        file.push(entry)?;
    }
    if !untimed.is_empty() {
        file.warnings.push(format!("Rows with n/a for an onset are left out: line {}.", text::some_of(&untimed)));
    }
    Ok(())
}

fn swallows_rows(cell: &str, delimiter: u8, count: usize) -> bool {
    cell.lines().skip(1).all(|line| line.is_empty() || line.matches(char::from(delimiter)).count() + 1 == count)
}

/// From Temple's `# duration = 300.00 secs`.
fn stated_duration(line: &str) -> Option<f64> {
    let (_, value) = line.split_once('=').filter(|(name, _)| text::words(name) == ["duration"])?;
    text::number::plain(value.split_whitespace().next()?)
}

struct Row<'a> {
    cells: &'a [String],
    line: u64,
    decimal: Option<Decimal>,
    delimiter: u8,
}

impl Row<'_> {
    fn cell(&self, column: Option<usize>) -> Option<&str> {
        self.cells.get(column?).map(String::as_str).filter(|cell| !is_absent(cell))
    }

    fn time(&self, cell: &str, unit_s: Option<f64>) -> Result<Time, Error> {
        let refuse = |why: &str| fault(self.line, format!("has {}, which {why}", text::quoted(cell)));
        let unit_s = unit_s.ok_or_else(|| refuse("counts samples. Give the times in seconds"))?;
        let lower = cell.to_lowercase();
        let bare = [("ms", 1e-3), ("seconds", 1.0), ("secs", 1.0), ("sec", 1.0), ("s", 1.0)];
        let (bare, unit_s) = bare
            .into_iter()
            .find_map(|(end, unit_s)| Some((lower.strip_suffix(end)?.trim(), unit_s)))
            .unwrap_or((cell, unit_s));
        let number = match ([Decimal::Point, Decimal::Comma].map(|mark| mark.parse(bare)), self.decimal) {
            ([Some(point), Some(_)], Some(Decimal::Point)) => Some(point),
            ([Some(_), Some(comma)], Some(Decimal::Comma)) => Some(comma),
            ([Some(point), Some(_)], None) if !bare.contains(',') => Some(point),
            // Spreadsheets part cells by semicolons because the comma is their decimal mark.
            ([Some(_), Some(comma)], None) if self.delimiter == b';' => Some(comma),
            ([Some(_), Some(_)], None) => {
                return Err(refuse(
                    "could have a comma for decimals or for thousands. Write it with a point, or with no comma",
                ));
            }
            ([point, comma], _) => point.or(comma),
        };
        // Dividing keeps 1234 ms at exactly the double nearest to 1.234 s.
        let seconds = number.map(|number| if unit_s < 1.0 { number / (1.0 / unit_s) } else { number * unit_s });
        let time = seconds.map_or_else(|| Time::parse(cell), |seconds| Ok(Time::elapsed(seconds))).map_err(refuse)?;
        Some(time)
            .filter(|time| time.elapsed.is_none_or(|s| s.abs() < limits::SECONDS))
            .ok_or_else(|| refuse("is centuries from the start"))
    }

    /// `None` for a row whose onset is said to be unknown.
    fn entry(&self, columns: &Columns) -> Result<Option<Entry>, Error> {
        let time = |column: Option<Timed>| {
            column.and_then(|c| Some(self.time(self.cell(Some(c.index))?, c.unit_s))).transpose()
        };
        let Some(mut onset) = time(Some(columns.onset))? else {
            let is_blank = self.cells.get(columns.onset.index).is_none_or(String::is_empty);
            return if is_blank { Err(fault(self.line, "has no onset")) } else { Ok(None) };
        };
        let written = &self.cells[columns.onset.index];
        if let Some(date) = self.cell(columns.date).filter(|_| onset.of_day.is_some() && onset.date.is_none()) {
            onset = self.time(&format!("{date} {written}"), Some(1.0))?;
        }
        let end = match (time(columns.duration)?, time(columns.end)?) {
            (Some(Time { elapsed: Some(seconds @ 0.0..), .. }), _) => End::After(seconds),
            // EDFbrowser and pyedflib write -1 for none.
            (Some(Time { elapsed: Some(-1.0), .. }), _) | (None, None) => End::Unknown,
            (Some(_), _) => return Err(fault(self.line, "has a duration that is negative, or is no length of time")),
            (None, Some(end)) if end.of_day.is_none() && end.elapsed < onset.elapsed => {
                return Err(fault(self.line, "ends before it begins"));
            }
            (None, Some(end)) => End::At(end),
        };
        let is_text = |cell: &&String| !cell.is_empty() && !cell.eq_ignore_ascii_case("n/a");
        let text = columns.texts.iter().find_map(|&index| self.cells.get(index).filter(is_text));
        let is_lead =
            |name: &&str| !name.is_empty() && !["term", "all"].iter().any(|all| all.eq_ignore_ascii_case(name));
        let channels = export::unguarded(self.cell(columns.channels).unwrap_or_default());
        let channels = channels.split([',', ';']).map(str::trim).filter(is_lead);
        Ok(Some(Entry {
            channels: channels.take(limits::SIGNALS).map(String::from).collect(),
            written: onset.elapsed.and(onset.of_day).map(|_| written.clone()),
            ..Entry::new(onset, end, &export::unguarded(text.map_or("event", String::as_str)))
        }))
    }
}
