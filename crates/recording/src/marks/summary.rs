//! Lists of seizures by file, as `name: value` lines: CHB-MIT's summaries in seconds, and Siena's in times of day.

use std::collections::HashMap;

use super::{AnnotationFile, End, Entry, fault};
use crate::{
    Error, limits,
    text::{
        self,
        clock::{DAY_S, Time},
        number::Decimal,
    },
};

#[derive(PartialEq)]
enum Key {
    File,
    FileStart,
    FileEnd,
    Count,
    Onset,
    End,
}

fn entry(line: &str) -> Option<(Key, &str)> {
    let (name, value) = line.split_once(':')?;
    let name: String = name.chars().filter(char::is_ascii_alphabetic).take(40).collect::<String>().to_lowercase();
    let key = match name.as_str() {
        "filename" => Key::File,
        "registrationstarttime" => Key::FileStart,
        "registrationendtime" => Key::FileEnd,
        "numberofseizuresinfile" => Key::Count,
        "seizurestarttime" | "starttime" => Key::Onset,
        "seizureendtime" | "endtime" => Key::End,
        _ => return None,
    };
    Some((key, value.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c))))
}

pub(super) fn begins(text: &str) -> bool {
    let has = |wanted: &[Key]| text.lines().filter_map(entry).any(|(key, _)| wanted.contains(&key));
    has(&[Key::File]) && has(&[Key::Count, Key::FileStart])
        || has(&[Key::File]) && has(&[Key::Onset]) && text.to_lowercase().contains("seizure")
}

/// The file that the lines are now about.
#[derive(Default)]
struct Block {
    recording: Option<usize>,
    promised: Option<(u64, usize)>,
    found: usize,
    onset: Option<(u64, Time)>,
}

impl Block {
    fn close(&self, file: &mut AnnotationFile) -> Result<(), Error> {
        if let Some((line, count)) =
            self.promised.filter(|(_, count)| *count != self.found && file.warnings.len() < 100)
        {
            file.warnings.push(format!("Line {line} counts {count} seizures, but {} are listed.", self.found));
        }
        self.onset.map_or(Ok(()), |(line, _)| Err(fault(line, "begins a seizure that has no end")))
    }
}

pub(super) fn read(text: &str, file: &mut AnnotationFile) -> Result<(), Error> {
    file.format = "CHB-MIT summary";
    let (mut block, mut known) = (Block::default(), HashMap::new());
    // By recording, since Siena gives a file's start and end with only one of its seizures.
    let mut hours: HashMap<Option<usize>, [Option<f64>; 2]> = HashMap::new();
    for (line, (key, value)) in (1..).zip(text.lines()).filter_map(|(line, text)| Some((line, entry(text)?))) {
        let [start, stop] = hours.get(&block.recording).copied().unwrap_or_default();
        match key {
            Key::File => {
                block.close(file)?;
                block = Block { recording: Some(file.name(&mut known, value)?), ..Block::default() };
            }
            Key::Count => block.promised = value.parse().ok().map(|count| (line, count)),
            Key::FileStart | Key::FileEnd => {
                (file.format, file.has_both_clocks) = ("Siena list", true);
                hours.entry(block.recording).or_default()[usize::from(key == Key::FileEnd)] =
                    time(line, value, None, file)?.of_day;
            }
            Key::Onset => {
                block.onset.map_or(Ok(()), |(line, _)| Err(fault(line, "begins a seizure that has no end")))?;
                block.onset = Some((line, time(line, value, start, file)?));
            }
            Key::End => {
                let (_, onset) = block.onset.take().ok_or_else(|| fault(line, "ends a seizure that has no start"))?;
                let end = time(line, value, start, file)?;
                let duration = match (onset.of_day, end.of_day) {
                    (Some(onset), Some(end)) => {
                        Some((end - onset).rem_euclid(DAY_S)).filter(|&seconds| seconds < DAY_S / 2.0)
                    }
                    _ => {
                        end.elapsed.zip(onset.elapsed).map(|(end, onset)| end - onset).filter(|&seconds| seconds >= 0.0)
                    }
                };
                let duration = duration.ok_or_else(|| fault(line, "ends a seizure before it begins"))?;
                let length = start.zip(stop).map(|(start, stop)| (stop - start).rem_euclid(DAY_S));
                if onset.elapsed.zip(length).is_some_and(|(onset, length)| onset + duration > length + 60.0)
                    && file.warnings.len() < 100
                {
                    file.warnings.push(format!("Line {line} ends a seizure after its recording has ended, so it may be mistyped. Keeping it as written, {duration} s long."));
                }
                block.found += 1;
                file.push(Entry { recording: block.recording, ..Entry::new(onset, End::After(duration), "seizure") })?;
            }
        }
    }
    block.close(file)
}

/// Seconds, or a time of day, which with the file's `start` gives seconds too.
fn time(line: u64, value: &str, start: Option<f64>, file: &mut AnnotationFile) -> Result<Time, Error> {
    let bare = value.trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace());
    if let Some(seconds) =
        Decimal::Point.parse(bare).or(Decimal::Comma.parse(bare)).filter(|s| s.abs() < limits::SECONDS)
    {
        return Ok(Time::elapsed(seconds));
    }
    // Times are typed with dots, colons and stray spaces, and some lines offer two.
    let typed = value.split(|c: char| c.is_alphabetic() || "();".contains(c)).filter(|part| !part.trim().is_empty());
    let mut times =
        typed.map(|part| Time::parse(&part.replace(' ', "").replace('.', ":")).ok().and_then(|time| time.of_day));
    let of_day = times
        .next()
        .flatten()
        .ok_or_else(|| fault(line, format!("has {}, which is not a time", text::quoted(value))))?;
    if times.next().is_some() && file.warnings.len() < 100 {
        file.warnings.push(format!("Line {line} gives two times. Using the first."));
    }
    Ok(Time { elapsed: start.map(|start| (of_day - start).rem_euclid(DAY_S)), of_day: Some(of_day), date: None })
}
