//! Whose each recording is.

use std::{
    collections::{BTreeSet, HashMap},
    path::Path,
};

use crate::source::{file_name, stem};

/// The set and the person of each recording, from its path and its header's patient field.
pub(super) fn owners(recordings: &[(&Path, &str)]) -> Vec<(String, String)> {
    let mut in_folder: HashMap<&Path, [BTreeSet<String>; 2]> = HashMap::new();
    for (path, patient) in recordings {
        let [codes, patients] = in_folder.entry(home(path)).or_default();
        codes.extend(code_in_name(path));
        patients.extend(identity(patient));
    }
    let owner = |(path, patient): &(&Path, &str)| {
        let (home, [codes, patients]) = (home(path), &in_folder[home(path)]);
        let (folder, above) = (file_name(home), file_name(home.parent().unwrap_or(home)));
        match (code_in_name(path), identity(patient)) {
            (Some(code), _) => match path.ancestors().skip(1).find(|folder| is_called(folder, &code)) {
                Some(own) => (file_name(own.parent().unwrap_or(own)), code),
                None if codes.len() == 1 && !folder.is_empty() && patients.len() <= 1 => (above, folder),
                None => (folder, code),
            },
            // A clinic's folder of exports holds many people.
            (None, Some(patient)) if patients.len() > 1 || folder.is_empty() => (folder, patient),
            (None, None) if patients.len() > 1 => (folder, String::new()),
            (None, _) => (above, folder),
        }
    };
    recordings.iter().map(owner).collect()
}

fn is_called(folder: &Path, code: &str) -> bool {
    let name = file_name(folder);
    name.eq_ignore_ascii_case(code) || same_person(&name) == code
}

/// CHB-MIT recorded its first patient again, as its 21st.
fn same_person(code: &str) -> &str {
    if code == "chb21" { "chb01" } else { code }
}

/// The nearest folder that is not named for a session or a kind of data.
fn home(path: &Path) -> &Path {
    let is_generic = |folder: &Path| {
        let name = file_name(folder).to_lowercase();
        let bare = name.trim_end_matches(|c: char| c.is_ascii_digit() || " -_".contains(c));
        name.starts_with("ses-")
            || name.contains("_tcp_")
            || ["eeg", "ieeg", "session", "day", "night", "visit"].contains(&bare)
    };
    let mut folders = path.ancestors().skip(1);
    folders
        .clone()
        .find(|folder| !is_generic(folder) && folder.file_name().is_some())
        .or(folders.next())
        .unwrap_or(path)
}

/// The person's code, in a file named as BIDS, Temple or one of PhysioNet's sets name them.
fn code_in_name(path: &Path) -> Option<String> {
    let (name, lower) = (file_name(path), stem(&file_name(path)));
    let numbered = |text: &str, start: &str| {
        let digits = text.strip_prefix(start)?.bytes().take_while(u8::is_ascii_digit).count();
        (digits >= 2).then_some(start.len() + digits)
    };
    let parts: Vec<&str> = lower.split('_').collect();
    if lower.starts_with("sub-") {
        name.split(['_', '.']).next().map(String::from)
    } else if parts.len() >= 3 && numbered(parts[1], "s").is_some() && numbered(parts[2], "t").is_some() {
        Some(parts[0].into())
    } else if let Some(end) = numbered(&lower, "chb") {
        Some(same_person(&lower[..end]).into())
    } else if let Some(end) =
        numbered(&lower, "pn").or(numbered(&lower, "s").filter(|&end| numbered(&lower[end..], "r").is_some()))
    {
        Some(lower[..end].to_uppercase())
    } else {
        lower.split_once(".rd").filter(|(code, _)| code.starts_with("co")).map(|(code, _)| code.into())
    }
}

/// The code and the name in a patient field, or all of it where it is free text. `None` where it has been blanked.
fn identity(patient: &str) -> Option<String> {
    let words: Vec<&str> = match patient.split_whitespace().collect::<Vec<_>>()[..] {
        [code, "M" | "F" | "X", _, name, ..] => vec![code, name],
        ref words => words.into(),
    };
    let told: Vec<&str> = words.into_iter().filter(|word| !word.eq_ignore_ascii_case("x")).collect();
    (!told.is_empty()).then(|| told.join(" ").replace('_', " "))
}

/// Sorts "run 2" before "run 10".
pub(super) fn natural(text: &str) -> Vec<(usize, String)> {
    let characters: Vec<char> = text.to_lowercase().chars().collect();
    let key = |run: &[char]| {
        let run: String = run.iter().collect();
        match run.starts_with(|c: char| c.is_ascii_digit()) {
            true => (run.trim_start_matches('0').len(), run.trim_start_matches('0').into()),
            false => (usize::MAX, run),
        }
    };
    characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(key).collect()
}
