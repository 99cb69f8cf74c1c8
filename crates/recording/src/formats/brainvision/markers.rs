//! Each marker is `Mk1=type,description,position,length,channel,date`, counted in samples from 1.

use chrono::NaiveDateTime;

use super::ini::{self, Ini};
use crate::{
    Annotation, Error, Signal, limits,
    storage::Notes,
    text::{clock, number},
};

pub(super) struct Markers {
    pub start: Option<NaiveDateTime>,
    pub notes: Notes,
    pub warnings: Vec<String>,
}

pub(super) fn read(ini: &Ini, sample_s: f64, signals: &[Signal]) -> Result<Markers, Error> {
    let lines = ini.section("marker infos");
    if lines.len() > limits::ANNOTATIONS {
        return Err(Error::too_many("markers", limits::ANNOTATIONS));
    }
    let (mut annotations, mut unreadable, mut segments, mut start) = (Vec::new(), 0, 0, None);
    for (_, line) in lines {
        let fields = ini::fields(line);
        let field = |index: usize| fields.get(index).map_or("", String::as_str);
        let samples =
            |index: usize| number::plain(field(index)).filter(|n| (0.0..limits::SECONDS).contains(&(n * sample_s)));
        let Some(position) = samples(2) else {
            unreadable += 1;
            continue;
        };
        let onset = (position - 1.0).max(0.0) * sample_s;
        if field(0).trim().eq_ignore_ascii_case("new segment") {
            segments += 1;
            // The first only says when the recording began.
            if segments == 1 {
                start = date(field(5).trim()).and_then(|date| clock::later(date, -onset));
                if onset == 0.0 {
                    continue;
                }
            }
        }
        let signal = field(4).trim().parse::<usize>().ok().and_then(|channel| signals.get(channel.checked_sub(1)?));
        annotations.push(Annotation {
            channels: signal.map(|signal| signal.label.clone()).into_iter().collect(),
            ..Annotation::new(onset, samples(3).map(|length| length * sample_s), &format!("{}/{}", field(0), field(1)))
        });
    }
    let joined = (segments > 1).then(|| {
        format!(
            "The file holds {segments} segments that were not recorded in one run. They are shown end to end, with a \
             New Segment annotation at each join, and filters run across the joins."
        )
    });
    let warnings = ini.warning.iter().cloned().chain(joined).collect();
    Ok(Markers { start, notes: Notes::Listed { annotations, unreadable }, warnings })
}

/// YYYYMMDDhhmmss and microseconds; all zeros for unknown.
fn date(text: &str) -> Option<NaiveDateTime> {
    let (whole, fraction) = text.split_at_checked(14)?;
    clock::later(NaiveDateTime::parse_from_str(whole, "%Y%m%d%H%M%S").ok()?, number::plain(&format!("0.{fraction}0"))?)
}
