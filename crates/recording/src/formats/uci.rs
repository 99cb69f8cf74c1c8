//! One trial of the UCI EEG database: a few lines that begin with `#`, then `trial channel sample value`.

use super::Input;
use crate::{
    Error, Info, Overrides, Signal,
    storage::{self, Kind, Notes, Part, Records, Scale, Slot},
    text::{self, Decoded, Lines, number},
};

/// From a line such as `# 3.906000 msecs uV`: the time between samples, and the unit.
fn timing(line: &str) -> Option<(f64, &str)> {
    match line.trim_start().strip_prefix('#')?.split_whitespace().collect::<Vec<_>>()[..] {
        [interval, word, unit] if word.eq_ignore_ascii_case("msecs") => Some((number::plain(interval)? / 1000.0, unit)),
        _ => None,
    }
}

pub(super) fn begins(text: &str) -> bool {
    text.lines().take(20).any(|line| timing(line).is_some())
}

pub(super) fn read(input: &Input, overrides: &Overrides) -> Result<(Info, Part), Error> {
    let head = Decoded::new(&input.head, overrides.code_page);
    let (interval_s, unit) = head.text.lines().find_map(timing).unwrap_or_default();
    // The interval is rounded: 3.906 ms stands for 256 Hz.
    let whole = Some(1.0 / (1.0 / interval_s).round()).filter(|whole| (whole - interval_s).abs() < 1e-6);
    let sample_s = storage::record_seconds(whole.or(Some(interval_s)), 1, overrides.rate)?;

    let (mut lines, mut spool) = (Lines::new(input.stream(), head.encoding), input.spool()?);
    let (mut channels, mut first_trial) = (Vec::<(String, u64)>::new(), None);
    while let Some((number, line)) = lines.next()? {
        let fault = |what: &str| Error::Samples(format!("line {number} {what}"));
        let [trial, channel, sample, value] = match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [] => continue,
            [first, ..] if first.starts_with('#') => continue,
            [trial, channel, sample, value] => [trial, channel, sample, value],
            _ => return Err(fault("does not have a trial, a channel, a sample and a value")),
        };
        if first_trial.get_or_insert_with(|| trial.to_owned()) != trial {
            return Err(fault("begins another trial, and each must be a file of its own"));
        }
        if channels.last().is_none_or(|(name, _)| name != channel) {
            channels.push((channel.into(), 0));
        }
        let last = storage::check_signal_count(channels.len() as u64)? - 1;
        if sample.parse() != Ok(channels[last].1) {
            return Err(fault(&format!("has sample {}, where {} should come", text::quoted(sample), channels[last].1)));
        }
        channels[last].1 += 1;
        let not_a_number = || fault(&format!("has {}, which is not a number", text::quoted(value)));
        spool.push(number::plain(value).ok_or_else(not_a_number)? as f32)?;
    }
    let samples = channels.first().ok_or_else(|| Error::Samples("this trial has none".into()))?.1;
    if let Some((name, count)) = channels.iter().find(|(_, count)| *count != samples) {
        return Err(Error::Samples(format!(
            "{} has {count} of them, and the first channel {samples}",
            text::quoted(name)
        )));
    }

    let slots = Slot::in_turn(channels.iter().map(|_| (samples, Kind::F32, Scale::NONE)));
    let part = Part { records: Records::filling(spool.finish()?, 0, &slots), slots, notes: Notes::NONE };
    let mut comments = head.text.lines().filter_map(|line| line.trim().strip_prefix('#')).map(str::trim);
    let signals = channels.into_iter().map(|(name, _)| Signal::new(name, unit.into())).collect();
    let info = Info {
        format: "UCI trial".into(),
        patient: comments.next().map_or("", |name| name.trim_end_matches(".rd")).into(),
        description: comments.find(|line| line.contains(", trial")).unwrap_or_default().into(),
        ..part.describe(signals, samples as f64 * sample_s)
    };
    Ok((info, part))
}
