//! Which column of a table of events is which.

use super::Times;
use crate::{Label, SignalKind, text};

// Each list is in order of preference.
const ONSET: [&str; 16] = [
    "onset",
    "onsettime",
    "start",
    "starttime",
    "begin",
    "begintime",
    "seizurestart",
    "seizureonset",
    "seizurestarttime",
    "from",
    "time",
    "clocktime",
    "timeofday",
    "elapsedtime",
    "timestamp",
    "datetime",
];
const DURATION: [&str; 3] = ["duration", "length", "dur"];
const END: [&str; 10] =
    ["end", "endtime", "stop", "stoptime", "offset", "offsettime", "seizureend", "seizureendtime", "to", "finish"];
const TEXT: [&str; 19] = [
    "text",
    "eventtype",
    "trialtype",
    "label",
    "artifactlabel",
    "description",
    "annotation",
    "annotations",
    "event",
    "eventname",
    "type",
    "name",
    "stage",
    "marker",
    "comment",
    "comments",
    "note",
    "notes",
    "value",
];
const CHANNELS: [&str; 5] = ["channels", "channel", "channellabel", "leads", "lead"];
const RECORDING: [&str; 4] = ["key", "file", "filename", "recording"];
const UNITS: [(&[&str], f64); 4] = [
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
    (&["ms", "msec", "millisecond", "milliseconds"], 1e-3),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hours"], 3600.0),
];

/// A column of times, with the seconds in its unit; `None` for a unit that is not one of time.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub index: usize,
    pub unit_s: Option<f64>,
}

pub(super) struct Columns {
    pub onset: Timed,
    pub duration: Option<Timed>,
    pub end: Option<Timed>,
    /// The first of these that has a value gives the text.
    pub texts: Vec<usize>,
    pub channels: Option<usize>,
    pub recording: Option<usize>,
    pub recording_duration: Option<usize>,
    pub date: Option<usize>,
    pub times: Option<Times>,
    pub count: usize,
    pub format: &'static str,
}

/// A heading without its case, its punctuation and its unit.
fn name_and_unit(cell: &str) -> (String, Option<f64>) {
    let (name, note) = text::bracketed(cell).unwrap_or((cell, ""));
    let (mut words, mut note) = (text::words(name), text::words(note));
    let unit_of =
        |word: &String| UNITS.iter().find(|(names, _)| names.contains(&word.as_str())).map(|(_, seconds)| *seconds);
    let counts_samples = |word: &String| word.starts_with("sample") || word == "points" || word == "frames";
    if words.len() > 1 {
        note.extend(words.pop_if(|word| unit_of(word).is_some() || counts_samples(word)));
        words.pop_if(|word| word == "in");
    }
    // Brackets may hold a pattern, such as (h:min:s), in place of a unit.
    let unit_s = if cell.contains(':') { None } else { note.iter().find_map(unit_of) };
    (words.concat(), Some(unit_s.unwrap_or(1.0)).filter(|_| !note.iter().any(counts_samples)))
}

impl Columns {
    /// `None` if these cells are not the header of a table of events.
    pub fn find(cells: &[String]) -> Option<Self> {
        let names: Vec<(String, Option<f64>)> = cells.iter().map(|cell| name_and_unit(cell)).collect();
        let column = |wanted: &str| names.iter().position(|(name, _)| name == wanted);
        let first_of = |wanted: &[&str]| wanted.iter().find_map(|name| column(name));
        let timed = |wanted: &[&str]| first_of(wanted).map(|index| Timed { index, unit_s: names[index].1 });
        let (onset, duration, end) = (timed(&ONSET)?, timed(&DURATION), timed(&END));
        let texts: Vec<usize> = TEXT.into_iter().filter_map(column).collect();
        // A recording may have columns called "time" and "marker" or "value" too.
        let is_signal = |cell: &String| {
            let is_numbered = ["ch", "channel", "exgchannel"].iter().any(|start| {
                text::words(cell).concat().strip_prefix(start).is_some_and(|rest| rest.parse::<u16>().is_ok())
            });
            is_numbered
                || !matches!(
                    Label::parse(cell, true).kind,
                    SignalKind::Unknown | SignalKind::Other | SignalKind::Trigger | SignalKind::Spacer
                )
        };
        let has_words = texts.iter().any(|&index| names[index].0 != "value");
        if duration.or(end).is_none() && (!has_words || cells.iter().any(is_signal)) {
            return None;
        }
        let heading = cells[onset.index].to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| heading.contains(word));
        let recording_duration = column("recordingduration");
        Some(Self {
            onset,
            duration,
            end,
            texts,
            channels: first_of(&CHANNELS),
            recording: first_of(&RECORDING),
            recording_duration,
            date: column("date"),
            times: says(&["clock", "of day"])
                .then_some(Times::Clock)
                .or(says(&["elapsed", "relative"]).then_some(Times::Elapsed)),
            count: cells.len(),
            format: match (column("eventtype").and(recording_duration), column("trialtype"), column("stoptime")) {
                (Some(_), ..) => "SzCORE TSV",
                (_, Some(_), _) => "BIDS events",
                (.., Some(_)) => "Temple CSV",
                _ => "table",
            },
        })
    }
}
