//! One person's consecutive files, joined as one recording.

use std::collections::HashMap;

use chrono::NaiveDateTime;

use crate::{
    Error, FileInfo, Info, Recording, Signal, SignalKind, Span, Timeline,
    source::file_name,
    storage::Scale,
    text::{self, clock},
};

/// Headers give the start to the second, so files that are nearer than this follow each other with no gap.
const START_RESOLUTION_S: f64 = 1.0;
/// Stands for a gap of unknown length, so that nothing is filtered across it.
const NOMINAL_GAP_S: f64 = 1.0;

/// What makes a signal the same in two files: its label, its rate, and how many like it come before.
type Key = (String, u64, usize);

fn keys(info: &Info) -> Vec<Key> {
    let mut seen: HashMap<(String, u64), usize> = HashMap::new();
    let key = |signal: &Signal| {
        let like = (signal.label.to_lowercase(), signal.sample_rate.to_bits());
        let count = seen.entry(like.clone()).and_modify(|count| *count += 1).or_default();
        (like.0, like.1, *count)
    };
    info.signals.iter().map(key).collect()
}

/// Equal for files that can be joined without losing any EEG.
pub(crate) fn eeg_signature(info: &Info) -> Vec<Key> {
    let kinds: Vec<SignalKind> = info.signals.iter().map(|signal| signal.meaning().kind).collect();
    let eeg = if kinds.contains(&SignalKind::Eeg) { SignalKind::Eeg } else { SignalKind::Unknown };
    let mut signature: Vec<Key> =
        keys(info).into_iter().zip(kinds).filter(|(_, k)| *k == eeg).map(|(key, _)| key).collect();
    signature.sort();
    signature
}

/// The seconds from the end of one file to the start of the next, if their headers can say.
pub(crate) fn pause(start: Option<NaiveDateTime>, span_s: f64, next: Option<NaiveDateTime>) -> Option<f64> {
    let pause = clock::seconds_between(start?, next?) - span_s;
    (pause > -START_RESOLUTION_S && start != next).then_some(if pause < START_RESOLUTION_S { 0.0 } else { pause })
}

/// Files are put in order of their starts where all are known, and otherwise stay in the order given.
pub(crate) fn join(mut files: Vec<Recording>) -> Result<Recording, Error> {
    if files.len() < 2 {
        return files.pop().ok_or_else(|| Error::Study("there are none".into()));
    }
    if files.iter().all(|file| file.info.real_start().is_some()) {
        files.sort_by_key(|file| file.info.start);
    }
    let name = |file: &Recording| file_name(&file.info.files[0].path);
    let places: Vec<HashMap<Key, usize>> =
        files.iter().map(|file| keys(&file.info).into_iter().zip(0..).collect()).collect();
    let mut shared = keys(&files[0].info);
    for (file, places) in files.iter().zip(&places) {
        shared.retain(|key| places.contains_key(key));
        if shared.is_empty() || eeg_signature(&file.info) != eeg_signature(&files[0].info) {
            return Err(Error::Study(format!(
                "{} has other EEG signals or rates than {}",
                name(file),
                name(&files[0])
            )));
        }
    }

    let mut info = Info { files: Vec::new(), warnings: Vec::new(), ..files[0].info.clone() };
    let first_of = |key: &Key| Signal { n_samples: 0, ..files[0].info.signals[places[0][key]].clone() };
    info.signals = shared.iter().map(first_of).collect();
    info.simulated = files.iter().any(|file| file.info.simulated);
    let (mut parts, mut left_out) = (Vec::new(), Vec::new());
    for (file, places) in files.iter().zip(&places) {
        let mut part = file.parts[0].clone();
        part.slots = shared.iter().map(|key| part.slots[places[key]]).collect();
        for ((signal, slot), key) in info.signals.iter_mut().zip(&mut part.slots).zip(&shared) {
            let own = &file.info.signals[places[key]];
            if own.uv_per_unit.is_some() != signal.uv_per_unit.is_some() || own.calibrated != signal.calibrated {
                let (label, file) = (text::quoted(&own.label), name(file));
                return Err(Error::Study(format!("{label} has another kind of unit in {file}")));
            }
            let factor = own.uv_per_unit.zip(signal.uv_per_unit).map_or(1.0, |(own, study)| own / study);
            if factor != 1.0 {
                slot.scale = Scale { gain: slot.scale.gain * factor, zero: slot.scale.zero * factor, ranges: None };
            }
            signal.n_samples += own.n_samples;
        }
        let own_only = keys(&file.info).into_iter().zip(&file.info.signals).filter(|(key, _)| !shared.contains(key));
        left_out.extend(
            own_only.filter(|(_, s)| s.meaning().kind != SignalKind::Spacer).map(|(_, s)| text::quoted(&s.label)),
        );
        info.warnings.extend(file.info.warnings.iter().map(|warning| format!("{}: {warning}", name(file))));
        parts.push(part);
    }
    left_out.sort();
    left_out.dedup();
    if !left_out.is_empty() {
        info.warnings.push(format!("Not every file has {}. The study leaves them out.", text::some_of(&left_out)));
    }
    if files.iter().any(|file| file.info.patient != info.patient) {
        info.warnings
            .push("The files' headers do not all name the same patient. Check that they belong together.".into());
    }
    place_in_time(&files, &mut info);
    Ok(Recording { info, parts })
}

fn place_in_time(files: &[Recording], info: &mut Info) {
    let (mut spans, mut untimed): (Vec<Span>, Vec<String>) = (Vec::new(), Vec::new());
    for Recording { info: own, .. } in files {
        let onset = info.files.last().map_or(0.0, |last| {
            // Counted from the study's start where that holds, so that the rounding of each start does not add up.
            let by_study = pause(info.start, last.span.end(), own.real_start()).filter(|_| untimed.is_empty());
            let by_last = pause(last.start, last.span.duration, own.real_start());
            untimed.extend(by_last.is_none().then(|| file_name(&own.files[0].path)));
            last.span.end() + by_last.map_or(NOMINAL_GAP_S, |pause| by_study.filter(|_| pause > 0.0).unwrap_or(pause))
        });
        for stretch in own.timeline.stretches() {
            let span = Span { onset: onset + stretch.span.onset, ..stretch.span };
            match spans.last_mut().filter(|last| span.onset - last.end() < 1e-7) {
                Some(last) => last.duration += span.duration,
                None => spans.push(span),
            }
        }
        let span = Span { onset, duration: own.timeline.span_s() };
        info.files.push(FileInfo { span, start: own.real_start(), ..own.files[0].clone() });
    }
    if !untimed.is_empty() {
        info.warnings.push(format!(
            "The headers do not say how long the pause is before {}. Each is shown as a gap of {NOMINAL_GAP_S} s, so \
             times after the first file are not true.",
            text::some_of(&untimed)
        ));
    }
    info.timeline = Timeline::new(spans);
}
