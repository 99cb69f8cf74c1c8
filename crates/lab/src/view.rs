//! What the Lab shows.

use plots::chart::Chart;
use recording::export::csv_cell;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    Heading(String),
    Text(String),
    Warning(String),
    Table(Table),
    Figure { title: String, svg: String, is_wide: bool },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub title: String,
    /// The first names the columns.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(title: &str, head: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let head = head.iter().map(|name| name.as_ref().into()).collect();
        Self { title: title.into(), rows: [head].into_iter().chain(rows).collect() }
    }

    pub fn csv(&self) -> String {
        let is_number =
            |cell: &str| cell.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        let cell = |cell: &String| if is_number(cell) { cell.clone() } else { csv_cell(cell) };
        self.rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\r\n").collect()
    }
}

impl Block {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn heading(text: &str) -> Self {
        Self::Heading(text.into())
    }

    pub(crate) fn of_card(card: &methods::Card) -> Vec<Self> {
        let of_section = |section: &methods::Section| {
            let table = (!section.table.is_empty())
                .then(|| Table { title: section.heading.clone(), rows: section.table.clone() }.into());
            [Self::heading(&section.heading)]
                .into_iter()
                .chain(section.paragraphs.iter().map(Self::text))
                .chain(table)
                .collect::<Vec<_>>()
        };
        card.sections.iter().flat_map(of_section).collect()
    }

    /// For a file that holds what has this title, without its ending.
    pub fn file_name(title: &str) -> String {
        let words: Vec<&str> =
            title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
        if words.is_empty() { "figure".into() } else { words.join("-").to_ascii_lowercase() }
    }
}

impl From<Chart> for Block {
    fn from(chart: Chart) -> Self {
        Self::Figure { svg: chart.svg(), is_wide: chart.size.0 > Chart::HALF, title: chart.title }
    }
}

impl From<Table> for Block {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

/// Empty for what is undefined.
pub(crate) fn percent(share: impl Into<Option<f64>>) -> String {
    share.into().map_or(String::new(), |share| format!("{:.1}", 100.0 * share))
}

/// The first few, and how many more there are.
pub(crate) fn some_of(names: &[String]) -> String {
    let more = if names.len() > 3 { format!(" and {} more", names.len() - 3) } else { String::new() };
    names[..names.len().min(3)].join("; ") + &more
}

/// A point for each sample, from time zero.
pub(crate) fn timed<T: Copy + Into<f64>>(samples: &[T], rate: f64) -> impl Iterator<Item = (f64, f64)> {
    samples.iter().enumerate().map(move |(index, &value)| (index as f64 / rate, value.into()))
}
