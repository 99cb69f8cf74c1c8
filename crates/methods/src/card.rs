use std::fmt;

use serde::{Deserialize, Serialize};

/// What a model is, what it learned from, how well it does and where it fails. Displays as Markdown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Card {
    pub title: String,
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Section {
    pub heading: String,
    pub paragraphs: Vec<String>,
    /// The first row names the columns. Empty when the section has no table.
    pub table: Vec<Vec<String>>,
}

impl Card {
    pub fn new(title: &str) -> Self {
        Self { title: title.into(), sections: Vec::new() }
    }

    pub fn with(mut self, heading: &str, paragraphs: Vec<String>, table: Vec<Vec<String>>) -> Self {
        self.sections.push(Section { heading: heading.into(), paragraphs, table });
        self
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}", self.title)?;
        for section in &self.sections {
            writeln!(f, "\n## {}", section.heading)?;
            section.paragraphs.iter().try_for_each(|paragraph| writeln!(f, "\n{paragraph}"))?;
            if let Some((head, rows)) = section.table.split_first() {
                writeln!(f, "\n| {} |\n|{}", head.join(" | "), "---|".repeat(head.len()))?;
                rows.iter().try_for_each(|row| writeln!(f, "| {} |", row.join(" | ")))?;
            }
        }
        Ok(())
    }
}
