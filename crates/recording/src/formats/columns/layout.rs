//! Works out from a file's first lines what parts its cells, where its rows begin, and how its numbers are written.

use super::cells::{self, Splitter};
use crate::text::{clock::Time, number::Decimal};

const MOST_LINES: usize = 600;
/// Enough rows to judge by, unless the file has fewer.
const JUDGED_ROWS: usize = 40;

pub(super) struct Layout<'a> {
    pub splitter: Splitter,
    pub decimal: Decimal,
    pub width: usize,
    /// The number of the first line of samples.
    pub first_line: u64,
    /// The lines before it that hold anything.
    pub above: Vec<&'a str>,
    /// The first rows of samples.
    pub rows: Vec<Vec<&'a str>>,
    /// For each column.
    pub is_numeric: Vec<bool>,
    pub warnings: Vec<String>,
}

impl<'a> Layout<'a> {
    /// `None` if the text is not columns of numbers. Its last line may be cut short.
    pub fn of(text: &'a str) -> Option<Self> {
        let lines: Vec<(u64, &str)> =
            (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).take(MOST_LINES).collect();
        // Of two that do equally well, the earlier wins.
        let tried = Splitter::ALL.into_iter().rev().filter_map(|splitter| Self::with(splitter, &lines));
        let (_, mut layout) = tried.max_by(|a, b| a.0.total_cmp(&b.0))?;
        if layout.splitter == Splitter(b',') && layout.width == 2 {
            layout = layout.or_one_column(&lines);
        }
        let numbers = layout.rows.iter().flatten().copied();
        layout.decimal = match (Decimal::needed(numbers.clone()), layout.splitter) {
            ([true, _], _) => Decimal::Point,
            ([_, true], _) => Decimal::Comma,
            // Nobody marks the thousands of a sample, so 1,250 has three decimals.
            _ if numbers.clone().any(|cell| cell.contains(',') && Decimal::is_number(cell)) => Decimal::Comma,
            _ => Decimal::Point,
        };
        Some(layout)
    }

    /// With the share of cells that are numbers.
    fn with(splitter: Splitter, lines: &[(u64, &'a str)]) -> Option<(f64, Self)> {
        let filled = lines.iter().filter(|(_, line)| !splitter.is_empty(line));
        let rows: Vec<(u64, Vec<&str>)> =
            filled.map(|&(number, line)| (number, splitter.cells(line).collect())).collect();
        let judged = &rows[rows.len().saturating_sub(JUDGED_ROWS).max(rows.len() / 3)..];
        let mut widths: Vec<usize> = judged.iter().map(|(_, cells)| cells.len()).collect();
        widths.sort_unstable();
        let mut width = *widths.get(widths.len() / 2).filter(|&&width| width > 1 || splitter.0 == b' ')?;
        let judged: Vec<&Vec<&str>> =
            judged.iter().map(|(_, cells)| cells).filter(|cells| cells.len() == width).collect();
        while width > 1 && judged.iter().all(|cells| cells[width - 1].is_empty()) {
            width -= 1;
        }
        let share = |column: usize, test: fn(&str) -> bool| {
            let present = || judged.iter().map(|cells| cells[column]).filter(|cell| !cells::is_missing(cell));
            present().filter(|cell| test(cell)).count() as f64 / present().count().max(1) as f64
        };
        // White space within a cell means that the cells are parted by something else.
        let is_number = |cell: &str| !cell.contains([' ', '\t']) && Decimal::is_number(cell);
        let shares: Vec<f64> = (0..width).map(|column| share(column, is_number)).collect();
        let is_numeric: Vec<bool> = shares.iter().map(|&share| share > 0.5).collect();
        let numeric = is_numeric.iter().filter(|&&is| is).count();
        // Tables of people, channels or electrodes begin each row with a name.
        let begins_well = is_numeric[0] || share(0, |cell| Time::parse(cell).is_ok()) > 0.5;
        if !begins_well || 2 * numeric < width || 2 * judged.len() <= widths.len() {
            return None;
        }

        let is_row = |cells: &[&str]| {
            let cells = || cells.iter().zip(&is_numeric).filter(|(_, is)| **is).map(|(cell, _)| *cell);
            let words = cells().filter(|cell| !is_number(cell) && !cells::is_missing(cell)).count();
            2 * cells().filter(|cell| is_number(cell)).count() > numeric || (words == 0 && cells().count() == numeric)
        };
        let mut first = rows.iter().position(|(_, cells)| is_row(cells))?;
        first += usize::from(rows.get(first + 1).is_some_and(|(_, next)| counts_columns(&rows[first].1, next)));
        let first_line = rows[first].0;
        let above = lines.iter().take_while(|(number, _)| *number < first_line).map(|(_, line)| *line).collect();
        let rows: Vec<Vec<&str>> =
            rows.into_iter().skip(first).map(|(_, cells)| cells).filter(|c| c.len() >= width).collect();
        let (decimal, warnings) = (Decimal::Point, Vec::new());
        let layout = Self { splitter, decimal, width, first_line, above, rows, is_numeric, warnings };
        (layout.rows.len() > 1).then(|| (shares.iter().sum::<f64>() / width as f64, layout))
    }

    /// Lines such as `12,5` are two whole numbers, or one with a decimal comma.
    fn or_one_column(mut self, lines: &[(u64, &'a str)]) -> Self {
        let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
        let could_be = self.rows.iter().all(|row| is_digits(row[0].trim_start_matches('-')) && is_digits(row[1]));
        let Some((_, mut single)) = Self::with(Splitter(b' '), lines).filter(|_| could_be) else { return self };
        let names = self
            .above
            .last()
            .filter(|line| !crate::text::is_comment(line))
            .map(|line| self.splitter.cells(line).count());
        let is_signed = self.rows.iter().any(|row| row[0].starts_with('-'));
        let is_padded = self.rows.iter().any(|row| row[1].len() > 1 && row[1].starts_with('0'));
        let doubt = |reading: &str| {
            let example = crate::text::quoted(&self.rows[0][..2].join(","));
            format!(
                "A line such as {example} could be two channels, or one with a decimal comma. Reading it as {reading}."
            )
        };
        match names {
            Some(2) => return self,
            None if !is_padded && is_signed => single.warnings.push(doubt("one, since no minus follows a comma")),
            None if !is_padded => {
                let warning = doubt("two");
                self.warnings.push(warning);
                return self;
            }
            _ => {}
        }
        single
    }
}

/// Whether a row is `0,1,2` or `1,2,3`, as tables name their columns by default, above rows of real samples.
fn counts_columns(cells: &[&str], next: &[&str]) -> bool {
    let named: Vec<&str> = cells.iter().copied().skip_while(|cell| cell.is_empty()).collect();
    let counts_from = |first: usize| named.iter().zip(first..).all(|(cell, count)| *cell == count.to_string());
    named.len() > 1 && (counts_from(0) || counts_from(1)) && next.iter().any(|cell| cell.contains(['.', ',']))
}
