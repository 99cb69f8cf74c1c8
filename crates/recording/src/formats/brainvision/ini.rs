//! The sections and keys of header and marker files.

use std::collections::HashMap;

use crate::{CodePage, Error, formats::Input, limits, text::Decoded};

pub(super) struct Ini {
    /// By section, in lower case: the keys and values in their order.
    sections: HashMap<String, Vec<(String, String)>>,
    pub warning: Option<String>,
}

impl Ini {
    pub fn read(input: &Input, code_page: Option<CodePage>) -> Result<Self, Error> {
        // Without `Codepage=UTF-8` the format prescribes the system's, which for its makers is Western.
        let decoded = Decoded::new(&input.whole()?, code_page.or("windows-1252".parse().ok()));
        let (mut sections, mut section) = (HashMap::<_, Vec<_>>::new(), String::new());
        for (count, line) in decoded.text.lines().map(str::trim_start).filter(|line| !line.starts_with(';')).enumerate()
        {
            if count > 2 * limits::ANNOTATIONS {
                return Err(Error::too_many("lines", 2 * limits::ANNOTATIONS));
            }
            if let Some(name) = line.trim_end().strip_prefix('[').and_then(|line| line.strip_suffix(']')) {
                section = name.trim().chars().take(40).collect::<String>().to_lowercase();
            } else if let Some((key, value)) = line.split_once('=') {
                sections.entry(section.clone()).or_default().push((key.trim().into(), value.trim().into()));
            }
        }
        Ok(Self { sections, warning: input.warning() })
    }

    pub fn section(&self, section: &str) -> &[(String, String)] {
        self.sections.get(section).map_or(&[], Vec::as_slice)
    }

    /// `None` for a key that is absent or empty. A header's sections are short, so only so many keys are searched.
    pub fn get(&self, section: &str, key: &str) -> Option<&str> {
        let mut entries = self.section(section).iter().take(2 * limits::SIGNALS);
        entries
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map(|(_, value)| value.as_str())
            .filter(|v| !v.is_empty())
    }

    pub fn listed(&self, section: &str) -> Vec<(String, String)> {
        self.section(section).iter().take(40).cloned().collect()
    }
}

/// Fields are parted by commas, and a comma within one is written `\1`.
pub(super) fn fields(value: &str) -> Vec<String> {
    value.split(',').take(8).map(|field| field.replace("\\1", ",")).collect()
}
