//! What the lines above the samples say: the columns' names and units, and perhaps the rate.

use super::layout::Layout;
use crate::{
    Signal,
    text::{self, clock::Time, is_comment, number},
    uv_per_unit,
};

const TIME_WORDS: [&str; 12] =
    ["time", "times", "t", "timestamp", "timestamps", "datetime", "elapsed", "seconds", "sec", "secs", "ms", "zeit"];
const COUNT_WORDS: [&str; 9] = ["sample", "samples", "index", "idx", "n", "no", "frame", "row", "unnamed"];
const RATE_WORDS: [&str; 8] =
    ["samplerate", "samplingrate", "samplingfrequency", "samplefrequency", "fs", "sfreq", "srate", "rate"];
const MOST_NOTES: usize = 40;

pub(super) enum Column {
    Signal(Signal),
    /// With the seconds in its unit, if it names one.
    Time {
        unit_s: Option<f64>,
    },
    Ignored,
}

impl Column {
    pub fn signal(&self) -> Option<&Signal> {
        if let Self::Signal(signal) = self { Some(signal) } else { None }
    }
}

pub(super) struct Names {
    pub columns: Vec<Column>,
    pub rate: Option<f64>,
    /// The lines above the samples that are not names or units.
    pub notes: Vec<(String, String)>,
    pub warnings: Vec<String>,
}

impl Names {
    pub fn of(layout: &Layout) -> Self {
        let mut above = layout.above.clone();
        let as_row = |line: &&str| cells_of(layout, line);
        let units = above.last().and_then(as_row).filter(|cells| are_units(cells));
        above.truncate(above.len() - usize::from(units.is_some()));
        // A lone comment above one column is a title rather than a name.
        let labels = above.last().filter(|line| layout.width > 1 || !is_comment(line)).and_then(as_row);
        above.truncate(above.len() - usize::from(labels.is_some()));

        let (mut columns, mut wordy, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..layout.width {
            let label = labels.as_ref().map(|labels| labels[index].as_str());
            let unit = units.as_ref().map(|units| units[index].trim_matches(['(', ')', '[', ']', '-']));
            let has_time = columns.iter().any(|column| matches!(column, Column::Time { .. }));
            let column = match column(layout, index, label, unit) {
                Column::Time { .. } if has_time => Column::Ignored,
                Column::Signal(signal) if !layout.is_numeric[index] => {
                    wordy.push(if signal.label.is_empty() {
                        format!("column {}", index + 1)
                    } else {
                        text::quoted(&signal.label)
                    });
                    Column::Ignored
                }
                column => column,
            };
            columns.push(column);
        }
        let unnamed = columns
            .iter_mut()
            .filter_map(|column| if let Column::Signal(signal) = column { Some(signal) } else { None });
        unnamed
            .zip(1..)
            .filter(|(signal, _)| signal.label.is_empty())
            .for_each(|(signal, number)| signal.label = format!("Ch{number}"));
        if !wordy.is_empty() {
            warnings.push(format!("There are no numbers in {}, which is left out.", text::some_of(&wordy)));
        }
        if let Some(line) =
            above.last().filter(|line| labels.is_none() && !is_comment(line) && stated_rate(line).is_none())
        {
            warnings.push(format!(
                "The line {} does not have a name for each column. Naming by position.",
                text::quoted(line)
            ));
        }
        let note = |line: &&str| ("Note".into(), line.trim().chars().take(300).collect());
        let (rate, notes) =
            (above.iter().find_map(|line| stated_rate(line)), above.iter().take(MOST_NOTES).map(note).collect());
        Self { columns, rate, notes, warnings }
    }
}

/// A cell for each column, if the line has that many.
fn cells_of(layout: &Layout, line: &str) -> Option<Vec<String>> {
    let line = line.trim_start_matches(['#', '%']);
    if stated_rate(line).is_some() {
        return None;
    }
    let mut cells: Vec<String> = Vec::new();
    for cell in layout.splitter.cells(line) {
        // Where spaces part the cells, they also part a name from its unit, and one column's name from itself.
        let continues = layout.splitter.0 == b' ' && (layout.width == 1 || cell.starts_with(['(', '[']));
        match cells.last_mut().filter(|last| continues && !last.starts_with(['(', '['])) {
            Some(last) => *last = format!("{last} {cell}"),
            None => cells.push(cell.into()),
        }
    }
    // The last columns may have names and no samples.
    if cells.len() <= layout.rows[0].len() {
        cells.truncate(layout.width);
    }
    while cells.len() > layout.width && cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    // R writes no name above its row numbers.
    if cells.len() + 1 == layout.width && counts_rows(layout, 0) {
        cells.insert(0, String::new());
    }
    let is_title = layout.width > 2 && cells.iter().skip(1).all(String::is_empty);
    Some(cells).filter(|cells| cells.len() == layout.width && !is_title)
}

fn are_units(cells: &[String]) -> bool {
    let is_voltage = |cell: &&String| uv_per_unit(cell.trim_matches(['(', ')', '[', ']'])).is_some();
    let is_bracketed = |cell: &String| !cell.contains(char::is_alphanumeric) || cell.starts_with(['(', '[']);
    2 * cells.iter().filter(is_voltage).count() >= cells.len() || cells.iter().all(is_bracketed)
}

fn column(layout: &Layout, index: usize, label: Option<&str>, unit: Option<&str>) -> Column {
    let label = label.unwrap_or_default();
    let suffixed =
        || label.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| uv_per_unit(unit).is_some() && unit.len() > 1);
    let (name, unit) = text::bracketed(label)
        .filter(|(name, _)| !name.is_empty())
        .or_else(suffixed)
        .unwrap_or((label, unit.unwrap_or("")));
    let words = text::words(&format!("{name} {unit}"));
    let says = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    let rises = || values(layout, index).is_some_and(|values| values.is_sorted() && values.first() != values.last());
    let is_written_time = !layout.is_numeric[index] && layout.rows.iter().all(|row| Time::parse(row[index]).is_ok());
    if is_written_time || says(&TIME_WORDS) && (rises() || !says(&["t", "sec"])) && layout.is_numeric[index] {
        let units = [
            (&["ms", "msec", "milliseconds"][..], 1e-3),
            (&["us", "µs"], 1e-6),
            (&["s", "sec", "secs", "seconds"], 1.0),
        ];
        let unit_s = units.into_iter().find(|(words, _)| says(words)).map(|(_, seconds)| seconds);
        Column::Time { unit_s: unit_s.or(is_written_time.then_some(1.0)) }
    } else if layout.width > 1 && (says(&COUNT_WORDS) || name.is_empty() && index == 0) && counts_rows(layout, index) {
        Column::Ignored
    } else if layout.width > 1 && name.is_empty() && index == 0 && layout.rows.len() >= 16 && is_even(layout, index) {
        Column::Time { unit_s: None }
    } else {
        let is_unit = uv_per_unit(unit).is_some() || unit.len() <= 4;
        Column::Signal(if is_unit {
            Signal::new(name.into(), unit.into())
        } else {
            Signal::new(label.into(), String::new())
        })
    }
}

fn values(layout: &Layout, index: usize) -> Option<Vec<f64>> {
    layout.rows.iter().map(|row| layout.decimal.parse(row[index])).collect()
}

/// Whether a column goes up by one, and perhaps starts again as a device's counter does.
fn counts_rows(layout: &Layout, index: usize) -> bool {
    let is_named = !layout.above.is_empty();
    let steps_by_one =
        |values: Vec<f64>| values.windows(2).filter(|pair| pair[1] - pair[0] != 1.0).count() <= values.len() / 50;
    (is_named || layout.rows.len() >= 16) && values(layout, index).is_some_and(steps_by_one)
}

/// Whether a column rises in small and even steps, as no signal does.
fn is_even(layout: &Layout, index: usize) -> bool {
    values(layout, index).is_some_and(|values| {
        let step = (values[values.len() - 1] - values[0]) / (values.len() - 1) as f64;
        step < 0.05 && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.3 * step)
    })
}

/// From a line such as `%Sample Rate = 250 Hz` or `# fs: 173.61`.
fn stated_rate(line: &str) -> Option<f64> {
    let (name, rest) = line.split_at(line.find(|c: char| c.is_ascii_digit())?);
    let name = text::words(name).concat();
    let digits = rest.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').next()?;
    let in_thousands = rest[digits.len()..].trim_start().to_lowercase().starts_with("khz");
    let is_rate = |word: &&str| {
        name.trim_end_matches("hz") == *word || (word.len() > 5 && name.trim_end_matches("hz").ends_with(word))
    };
    let rate = number::plain(digits.trim_end_matches([',', '.'])).filter(|_| RATE_WORDS.iter().any(is_rate))?;
    Some(if in_thousands { 1000.0 * rate } else { rate })
}
