//! Temple University's formats that are not tables with a header: .tse, .lbl, .rec and .lab.

use std::collections::HashMap;

use super::{AnnotationFile, End, Entry, Reader, fault};
use crate::{
    Error, limits,
    text::{self, clock::Time, number},
};

/// The leads that channel numbers stand for.
const TCP: [&str; 23] = [
    "FP1-F7", "F7-T3", "T3-T5", "T5-O1", "FP2-F8", "F8-T4", "T4-T6", "T6-O2", "A1-T3", "T3-C3", "C3-CZ", "CZ-C4",
    "C4-T4", "T4-A2", "FP1-F3", "F3-C3", "C3-P3", "P3-O1", "FP2-F4", "F4-C4", "C4-P4", "P4-O2", "EKG",
];
/// By code. The events corpus, which .rec files come from, has eyem as 4.
const LABELS: [&str; 31] = [
    "null", "spsw", "gped", "pled", "eyem", "artf", "bckg", "seiz", "fnsz", "gnsz", "spsz", "cpsz", "absz", "tnsz",
    "cnsz", "tcsz", "atsz", "mysz", "nesz", "intr", "slow", "eyem", "chew", "shiv", "musc", "elpp", "elst", "calb",
    "hphs", "trip", "elec",
];
/// By code, from 100 on.
const JOINT_LABELS: [&str; 10] = [
    "eyem_chew",
    "eyem_shiv",
    "eyem_musc",
    "eyem_elec",
    "chew_shiv",
    "chew_musc",
    "chew_elec",
    "shiv_musc",
    "shiv_elec",
    "musc_elec",
];
const LAB_TICKS_PER_S: f64 = 1e5;

/// The lines that hold anything but a comment.
fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let is_filled = |line: &str| !line.starts_with('#') && line.contains(char::is_alphanumeric);
    (1..).zip(text.lines().map(|line| line.trim().trim_matches('"'))).filter(move |(_, line)| is_filled(line))
}

/// A comma parts cells only where nothing else does.
fn cells(line: &str) -> Vec<&str> {
    let parts: Vec<&str> =
        match line.contains([';', '\t']) || line.split_whitespace().count() > 2 && !line.contains(", ") {
            true => line.split([';', '\t', ' ']).take(40).collect(),
            false => line.split(',').take(40).collect(),
        };
    parts.into_iter().map(|cell| cell.trim().trim_matches('"')).filter(|cell| !cell.is_empty()).collect()
}

pub(super) fn reader(text: &str) -> Option<Reader> {
    let version = lines(text).take(20).find_map(|(_, line)| {
        let words = text::words(line);
        words.get(1).filter(|_| words[0] == "version").cloned()
    });
    // The last line of a file's beginning may be cut short.
    let rows = || {
        lines(text)
            .skip_while(|(_, line)| is_title(line))
            .take(50)
            .filter(|(_, line)| text.len() < 1000 || !text.ends_with(line))
    };
    let all_are = |parse: fn(&str) -> Option<Entry>| {
        rows().count() > 0 && 10 * rows().filter(|(_, line)| parse(line).is_none()).count() <= rows().count()
    };
    match version.as_deref() {
        Some("tse") => Some(read_tse),
        Some("lbl") => Some(read_lbl),
        _ if all_are(rec_entry) => Some(read_rec),
        _ if all_are(lab_entry) => Some(read_lab),
        _ => None,
    }
}

/// Words above the first row; the header of a table has several cells.
fn is_title(line: &str) -> bool {
    line.starts_with(char::is_alphabetic) && line.trim_end_matches([',', ';']).matches([',', ';', '\t']).count() < 2
}

fn between(start: f64, stop: f64, text: &str) -> Option<Entry> {
    let is_sound = 0.0 <= start && start <= stop && stop < limits::SECONDS;
    is_sound.then(|| Entry::new(Time::elapsed(start), End::At(Time::elapsed(stop)), text))
}

fn read_rows(text: &str, file: &mut AnnotationFile, parse: fn(&str) -> Option<Entry>, form: &str) -> Result<(), Error> {
    for (line, row) in lines(text).skip_while(|(_, line)| is_title(line)) {
        file.push(parse(row).ok_or_else(|| fault(line, format!("is {}, and not {form}", text::quoted(row))))?)?;
    }
    Ok(())
}

fn read_tse(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "Temple TSE";
    let entry = |line: &str| match cells(line)[..] {
        [start, stop, label, ..] => between(number::plain(start)?, number::plain(stop)?, label),
        _ => None,
    };
    read_rows(text, file, entry, "a start, a later stop and a label")
}

fn rec_entry(line: &str) -> Option<Entry> {
    let [channel, start, stop, code] = cells(line)[..] else { return None };
    let code: usize = code.parse().ok()?;
    let label = LABELS.get(code).or_else(|| JOINT_LABELS.get(code.checked_sub(100)?))?;
    // Four channels of whole samples are no annotations.
    let entry = between(number::plain(start)?, number::plain(stop)?, label).filter(|_| start != stop && code > 0)?;
    Some(Entry { channels: vec![(*TCP.get(channel.parse::<usize>().ok()?)?).into()], ..entry })
}

fn read_rec(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "Temple REC";
    read_rows(text, file, rec_entry, "a channel's number, a start, a later stop and a known code")
}

fn lab_entry(line: &str) -> Option<Entry> {
    let [start, stop, label] = cells(line)[..] else { return None };
    let seconds = |ticks: &str| Some(ticks.parse::<u64>().ok()? as f64 / LAB_TICKS_PER_S);
    between(seconds(start)?, seconds(stop)?, label)
        .filter(|_| LABELS[1..=6].iter().any(|known| known.eq_ignore_ascii_case(label)))
}

fn read_lab(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "Temple LAB";
    read_rows(text, file, lab_entry, "a start, a later stop and a label")?;
    let stem = crate::source::stem(&crate::source::file_name(&file.path));
    let lead = stem.rsplit_once("_ch").and_then(|(_, number)| TCP.get(number.parse::<usize>().ok()?));
    file.entries.iter_mut().for_each(|entry| entry.channels.extend(lead.map(|&lead| lead.into())));
    Ok(())
}

/// Its own montage and symbols say what its numbers mean.
fn read_lbl(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "Temple LBL";
    let (mut leads, mut symbols) = (HashMap::<usize, &str>::new(), HashMap::<(usize, usize), &str>::new());
    for (line, (name, value)) in lines(text).filter_map(|(line, text)| Some((line, text.split_once('=')?))) {
        let (name, value) = (text::words(name), value.trim().trim_matches(['{', '}']));
        match name.first().map(String::as_str) {
            Some("montage") => {
                let lead = value
                    .split_once(',')
                    .and_then(|(index, rest)| Some((index.trim().parse().ok()?, rest.split(':').next()?.trim())));
                leads.extend(lead);
            }
            Some("symbols") => {
                let level = name.get(1).and_then(|level| level.parse().ok()).unwrap_or(0);
                for (index, symbol) in value.split(',').filter_map(|pair| pair.split_once(':')) {
                    symbols.extend(
                        index
                            .trim()
                            .parse()
                            .ok()
                            .map(|index| ((level, index), symbol.trim().trim_matches(['\'', '"']))),
                    );
                }
            }
            Some("label") => {
                let entry = lbl_entry(value, &leads, &symbols);
                file.push(entry.ok_or_else(|| fault(line, "is not a level, a sublevel, a start, a later stop, a channel and a probability for each symbol"))?)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn lbl_entry(value: &str, leads: &HashMap<usize, &str>, symbols: &HashMap<(usize, usize), &str>) -> Option<Entry> {
    let numbers: Vec<f64> = value
        .split(',')
        .map(|cell| number::plain(cell.trim_matches([' ', '\t', '[', ']', '}'])))
        .collect::<Option<_>>()?;
    let (&[level, _, start, stop, channel], chances) = numbers.split_first_chunk()?;
    let (likeliest, _) = chances.iter().enumerate().rev().max_by(|a, b| a.1.total_cmp(b.1))?;
    let lead = (channel >= 0.0).then(|| leads.get(&(channel as usize)).or(TCP.get(channel as usize))).flatten();
    let entry = between(start, stop, symbols.get(&(level as usize, likeliest))?)?;
    Some(Entry { channels: lead.map(|lead| lead.chars().take(40).collect()).into_iter().collect(), ..entry })
}
