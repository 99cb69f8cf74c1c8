//! From times as they were written to seconds on a recording's clock.

use std::collections::{BTreeMap, HashMap};

use chrono::NaiveDateTime;

use super::{AnnotationFile, Attachment, End, Entry, Times};
use crate::{
    Annotation, Error, FileInfo, Info, Span,
    source::{file_name, stem},
    text::{
        self,
        clock::{self, DAY_S, Time},
    },
};

/// A mark may come this long before the first sample or after the last, and still be of this recording.
const SLACK_S: f64 = 2.0;

/// Endings that say what kind of file it is, and not which recording it is of.
const KINDS: [&str; 13] = [
    ".edf",
    ".bdf",
    "_events",
    "_eeg",
    "_ieeg",
    "_seiz",
    "_seizures",
    "_annotations",
    "-annotations",
    "_marks",
    "_findings",
    "-psg",
    "-hypnogram",
];

/// The same for a recording's name, for its annotation files' names, and for its name in a list.
pub fn recording_key(name: &str) -> String {
    let mut key = stem(name);
    // Temple's .lab files add the channel's number.
    if let Some(channel) = key.rfind("_ch").filter(|_| name.ends_with(".lab")) {
        key.truncate(channel);
    }
    while let Some(kind) = KINDS.into_iter().find(|kind| key.ends_with(kind)) {
        key.truncate(key.len() - kind.len());
        // Sleep-EDF's last letter is the scorer's in one name and a zero in the other.
        if matches!(kind, "-psg" | "-hypnogram") && key.len() == "sc4001e0".len() {
            key.pop();
        }
    }
    // Siena's lists have O for 0, and leave out the number of a person's only file.
    if key.starts_with("pn") { key.replace('o', "0").trim_end_matches("-1").trim_end_matches('-').into() } else { key }
}

/// What entries are placed on: a file, a whole study, or nothing known.
#[derive(Clone, Copy)]
struct Target {
    span: Option<Span>,
    start: Option<NaiveDateTime>,
}

impl Target {
    fn of(file: &FileInfo) -> Self {
        Self { span: Some(file.span).filter(|span| span.duration > 0.0), start: file.start }
    }

    fn holds(&self, onset: f64) -> bool {
        self.span.is_none_or(|span| (-SLACK_S..span.duration + SLACK_S).contains(&onset))
    }

    /// A time of day with no date is the first such time from `earliest` on.
    fn by_clock(&self, time: &Time, earliest: f64) -> Option<f64> {
        let start = self.start?;
        let since = time.of_day? - clock::seconds_of_day(start) - earliest;
        match time.moment().filter(|_| start.date() != crate::info::BLANK_DATE) {
            Some(moment) => Some(clock::seconds_between(start, moment)),
            None => Some(earliest + (since + SLACK_S).rem_euclid(DAY_S) - SLACK_S),
        }
    }
}

impl AnnotationFile {
    /// The entries that are about this recording. Entries that name no file go on the file of a study that this one is
    /// named after, or else on the whole.
    pub fn place(&self, info: &Info) -> Result<Attachment, Error> {
        let whole = Target::of(&FileInfo { span: Span::between(0.0, info.timeline.span_s()), ..info.files[0].clone() });
        let keys: Vec<String> = info.files.iter().map(|file| recording_key(&file_name(&file.path))).collect();
        let called = |name: &str| {
            let key = recording_key(name);
            keys.iter().zip(&info.files).filter(move |(other, _)| **other == key).map(|(_, file)| file)
        };
        let namesakes = || called(&file_name(&self.path));
        let own = namesakes()
            .find(|file| file.path.parent() == self.path.parent())
            .or(namesakes().next())
            .map_or(whole, Target::of);
        let target = |name: &String| called(name).next().map(Target::of);
        let mut targets: Vec<Option<Target>> = self.recordings.iter().map(target).collect();
        let mut attachment = self.attachment();
        match &self.recordings[..] {
            _ if targets.iter().any(Option::is_some) => {}
            [] => {}
            [only] => {
                attachment
                    .warnings
                    .push(format!("It names another recording, {}. Check that it belongs here.", text::quoted(only)));
                targets = vec![Some(own)];
            }
            names => {
                let (names, own) = (
                    text::some_of(&names.iter().map(|n| text::quoted(n)).collect::<Vec<_>>()),
                    file_name(&info.files[0].path),
                );
                return Err(Error::Annotations(format!(
                    "they are of {names}, and none of those is {}",
                    text::quoted(&own)
                )));
            }
        }
        if let Some((stated, span)) =
            self.recording_duration.zip(own.span).filter(|(s, span)| (s - span.duration).abs() > SLACK_S)
        {
            let held = span.duration;
            attachment.warnings.push(format!(
                "It is for a recording of {stated} s, and this one has {held} s. Check that it belongs here."
            ));
        }
        for (recording, entries) in self.by_recording() {
            if let Some(target) = recording.map_or(Some(own), |index| targets[index]) {
                self.resolve(&entries, target, &mut attachment)?;
            }
        }
        Ok(tidy(attachment))
    }

    /// Every entry, timed from the start of its own recording, with that recording's name if the file gives one.
    pub fn list(&self) -> Result<Vec<(Option<&str>, Attachment)>, Error> {
        let list = |(recording, entries): (Option<usize>, Vec<&Entry>)| {
            let mut attachment = Attachment { warnings: Vec::new(), ..self.attachment() };
            self.resolve(&entries, Target { span: None, start: None }, &mut attachment)?;
            Ok((recording.map(|index| self.recordings[index].as_str()), tidy(attachment)))
        };
        let own_warnings = (!self.warnings.is_empty()).then(|| Ok((None, self.attachment())));
        own_warnings.into_iter().chain(self.by_recording().into_iter().map(list)).collect()
    }

    fn attachment(&self) -> Attachment {
        let (name, format) = (file_name(&self.path), self.format.into());
        Attachment { name, format, annotations: Vec::new(), warnings: self.warnings.clone() }
    }

    fn by_recording(&self) -> BTreeMap<Option<usize>, Vec<&Entry>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.entries.iter().for_each(|entry| groups.entry(entry.recording).or_default().push(entry));
        groups
    }

    fn resolve(&self, entries: &[&Entry], target: Target, into: &mut Attachment) -> Result<(), Error> {
        let [elapsed, by_clock] = [Times::Elapsed, Times::Clock].map(|times| spans(entries, target, times));
        let times = self.choose(entries, target, [&elapsed, &by_clock], &mut into.warnings)?;
        let Some(spans) = (if times == Times::Elapsed { elapsed } else { by_clock }) else {
            return Err(Error::Annotations(match (times, target.start) {
                (Times::Elapsed, _) => "they are not all times from the start, or one ends before it begins".into(),
                (_, None) if target.span.is_none() => {
                    "their times are times of day, which need the recording's start".into()
                }
                (_, None) => "their times are times of day, and the recording has no start time".into(),
                (_, Some(_)) => "they are not all times of day, or one ends before it begins".into(),
            }));
        };
        if times == Times::Clock
            && target.span.is_some_and(|span| span.duration > DAY_S)
            && entries.iter().any(|e| e.onset.date.is_none())
        {
            into.warnings
                .push("The times of day have no date. Taking the rows to be in order, from the first day on.".into());
        }
        let outside = spans
            .iter()
            .filter(|(onset, duration)| !target.holds(*onset) && !target.holds(onset + duration.unwrap_or(0.0)));
        match outside.count() {
            0 => {}
            count => {
                into.warnings.push(format!("Annotations that lie outside the recording: {count} of {}.", spans.len()))
            }
        }
        let offset = target.span.map_or(0.0, |span| span.onset);
        let annotation = |(entry, (onset, duration)): (&&Entry, (f64, Option<f64>))| Annotation {
            channels: entry.channels.clone(),
            ..Annotation::new(offset + onset, duration, &entry.text)
        };
        into.annotations.extend(entries.iter().zip(spans).map(annotation));
        Ok(())
    }

    /// Goes by what fits the recording, and never guesses between two readings that both do.
    fn choose(
        &self,
        entries: &[&Entry],
        target: Target,
        readings: [&Option<Spans>; 2],
        warnings: &mut Vec<String>,
    ) -> Result<Times, Error> {
        let [elapsed, by_clock] = readings.map(Option::as_ref);
        let doubtful = entries.iter().position(|entry| entry.written.is_some());
        let example =
            doubtful.and_then(|index| entries[index].written.as_deref()).map(text::quoted).unwrap_or_default();
        let held =
            |spans: Option<&Spans>| spans.map(|spans| spans.iter().filter(|(onset, _)| target.holds(*onset)).count());
        let differ = elapsed.zip(by_clock).is_some_and(|(a, b)| a.iter().zip(b).any(|(a, b)| (a.0 - b.0).abs() > 1e-3));
        Ok(match (self.times, held(elapsed), held(by_clock)) {
            (Some(times), ..) => times,
            (_, None, _) => Times::Clock,
            (_, Some(_), Some(fitting)) if self.has_both_clocks && differ && 2 * fitting >= entries.len() => {
                warnings.push(
                    "It gives the recording another start than the header does. Going by the header's clock.".into(),
                );
                Times::Clock
            }
            _ if self.has_both_clocks || doubtful.is_none() => Times::Elapsed,
            (_, Some(a), Some(b)) if differ && a == b && a > 0 => {
                return Err(Error::NeedsTimes(format!(
                    "{example} could be a time of day or a time from the start, and the recording holds both"
                )));
            }
            (_, Some(a), Some(b)) if b > a => Times::Clock,
            (_, Some(0), None) if target.start.is_none() => Times::Clock,
            _ => {
                if target.span.is_none() || example.matches(':').count() == 1 {
                    let parts = if example.matches(':').count() == 1 { "minutes and seconds" } else { "a time" };
                    warnings.push(format!("Reading {example} as {parts} from the start, not as a time of day."));
                }
                Times::Elapsed
            }
        })
    }
}

/// Onsets and durations.
type Spans = Vec<(f64, Option<f64>)>;

/// `None` if some entry cannot be read that way. Plain seconds are always from the start.
fn spans(entries: &[&Entry], target: Target, times: Times) -> Option<Spans> {
    let read = |time: &Time, earliest: f64| match times == Times::Clock && time.of_day.is_some() {
        true => target.by_clock(time, earliest),
        false => time.elapsed,
    };
    let is_days_long = target.span.is_some_and(|span| span.duration > DAY_S);
    let mut earliest = 0.0;
    let span = |entry: &&Entry| {
        let onset = read(&entry.onset, earliest)?;
        earliest = if is_days_long { onset } else { 0.0 };
        let duration = match entry.end {
            End::Unknown => None,
            End::After(seconds) => Some(seconds),
            // Rounded, since 14.2 less 12.1 is not 2.1 in binary.
            End::At(end) => {
                Some(Some(((read(&end, onset)? - onset) * 1e9).round() / 1e9).filter(|&seconds| seconds >= 0.0)?)
            }
        };
        Some((onset, duration))
    };
    entries.iter().map(span).collect()
}

/// One event on several leads is several rows in a file, and one annotation here.
fn tidy(mut attachment: Attachment) -> Attachment {
    let (mut merged, mut places) = (Vec::<Annotation>::new(), HashMap::new());
    for annotation in attachment.annotations {
        let key = || (annotation.onset.to_bits(), annotation.duration.map(f64::to_bits), annotation.text.clone());
        let place =
            if annotation.channels.is_empty() { merged.len() } else { *places.entry(key()).or_insert(merged.len()) };
        match merged.get_mut(place) {
            Some(first) => first.channels.extend(annotation.channels),
            None => merged.push(annotation),
        }
    }
    merged.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    attachment.annotations = merged;
    attachment.warnings.dedup();
    attachment
}
