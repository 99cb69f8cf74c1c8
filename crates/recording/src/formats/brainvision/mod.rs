//! BrainVision: a header (.vhdr) that names a file of samples and a file of markers.

mod ascii;
mod ini;
mod markers;

use std::path::{Path, PathBuf};

use super::{Content, Input};
use crate::{
    Error, Files, Info, Overrides, Signal, Source,
    source::{file_name, stem},
    storage::{self, Kind, Notes, Part, Records, Scale, Slot},
    text::{self, number},
};
use ini::Ini;

const COMMON: &str = "common infos";
const DATA: (&str, &[&str]) = ("datafile", &["eeg", "dat", "seg", "avg"]);
const MARKERS: (&str, &[&str]) = ("markerfile", &["vmrk"]);

pub(super) fn read(input: &Input, overrides: &Overrides) -> Result<(Info, Part), Error> {
    let ini = Ini::read(input, overrides.code_page)?;
    let mut warnings = Vec::from_iter(ini.warning.clone());
    if let Some(kind) = ini.get(COMMON, "datatype").filter(|kind| !kind.eq_ignore_ascii_case("timedomain")) {
        return Err(Error::NotARecording(format!("it holds {}, not signals in time", text::quoted(kind))));
    }
    let (signals, scales) = channels(&ini, &mut warnings)?;
    let interval_s = ini.get(COMMON, "samplinginterval").and_then(number::plain).map(|microseconds| microseconds / 1e6);
    let sample_s = storage::record_seconds(interval_s, 1, overrides.rate)?;

    let mut find = |wanted| {
        let (path, renamed) = companion(input, &ini, wanted)?;
        warnings.extend(renamed.then(|| {
            format!("The header names other files, as if they were renamed. Using {}.", text::quoted(&file_name(&path)))
        }));
        Some(path)
    };
    let (data_path, marker_path) = (find(DATA), find(MARKERS));
    let data_path = data_path.ok_or_else(|| {
        let name = text::quoted(ini.get(COMMON, DATA.0).unwrap_or_default());
        Error::Missing(format!("the samples are in {name}, which must come with the header"))
    })?;
    let in_file = |path: &Path, error: Error| Error::InFile(file_name(path), error.into());
    let samples = samples(input.files, &data_path, &ini, &scales, &mut warnings);
    let (records, slots) = samples.map_err(|error| in_file(&data_path, error))?;
    let record_s = sample_s * slots[0].samples as f64;
    let mut part = Part { records, slots, notes: Notes::NONE };
    let mut info =
        Info { format: "BrainVision".into(), header: ini.listed(COMMON), ..part.describe(signals, record_s) };

    match (marker_path, ini.get(COMMON, MARKERS.0)) {
        (Some(path), _) => {
            let read = || {
                markers::read(
                    &Ini::read(&Input::open(input.files, &path)?, overrides.code_page)?,
                    sample_s,
                    &info.signals,
                )
            };
            let found = read().map_err(|error| in_file(&path, error))?;
            (info.start, part.notes) = (found.start, found.notes);
            warnings.extend(found.warnings);
        }
        (None, Some(name)) => warnings.push(format!(
            "The markers are in {}, which did not come with the header. There are no annotations and no start time.",
            text::quoted(name)
        )),
        (None, None) => {}
    }
    Ok((Info { warnings, ..info }, part))
}

/// Each is `Ch1=name,reference,resolution,unit`.
fn channels(ini: &Ini, warnings: &mut Vec<String>) -> Result<(Vec<Signal>, Vec<Scale>), Error> {
    let claimed = ini.get(COMMON, "numberofchannels");
    let count = claimed.and_then(|count| count.parse().ok());
    let count = count.ok_or_else(|| Error::Header(format!("the number of channels is {:?}", claimed.unwrap_or(""))))?;
    let mut undescribed = 0;
    let channel = |number: usize| {
        let line = ini.get("channel infos", &format!("ch{number}"));
        undescribed += usize::from(line.is_none());
        let fields = ini::fields(line.unwrap_or_default());
        let field = |index: usize| fields.get(index).map(|field| field.trim()).filter(|field| !field.is_empty());
        let scale = field(2).map_or(Some(1.0), number::plain).and_then(|resolution| Scale::new(resolution, 0.0));
        let signal = Signal {
            calibrated: scale.is_some() && line.is_some(),
            transducer: field(1).map_or(String::new(), |reference| format!("Reference: {reference}")),
            ..Signal::new(field(0).unwrap_or_default().into(), field(3).unwrap_or("µV").into())
        };
        (signal, scale.unwrap_or(Scale::NONE))
    };
    let channels = (1..=storage::check_signal_count(count)?).map(channel).collect();
    warnings.extend(
        (undescribed > 0)
            .then(|| format!("The header counts {count} channels but leaves {undescribed} out of its list.")),
    );
    Ok(channels)
}

fn samples(
    files: &dyn Files,
    path: &Path,
    ini: &Ini,
    scales: &[Scale],
    warnings: &mut Vec<String>,
) -> Result<(Records, Vec<Slot>), Error> {
    let setting = |section: &str, key: &str| ini.get(section, key).unwrap_or_default().to_ascii_uppercase();
    let unknown = |key: &str, value: &str| Error::Header(format!("its {key} is {}", text::quoted(value)));
    let is_vectorized = match setting(COMMON, "dataorientation").as_str() {
        "" | "MULTIPLEXED" => false,
        "VECTORIZED" => true,
        other => return Err(unknown("DataOrientation", other)),
    };
    let input = Input::open(files, path)?;
    let (source, kind, first_byte, trailer): (Source, _, _, _) = match setting(COMMON, "dataformat").as_str() {
        "ASCII" => (ascii::unpack(&input, ini, scales.len(), is_vectorized)?, Kind::F32, 0, 0),
        "" | "BINARY" => {
            let kind = match setting("binary infos", "binaryformat").as_str() {
                "" | "INT_16" => Kind::I16,
                "UINT_16" => Kind::U16,
                "INT_32" => Kind::I32,
                "IEEE_FLOAT_32" => Kind::F32,
                "IEEE_FLOAT_64" => Kind::F64,
                other => return Err(unknown("BinaryFormat", other)),
            };
            let bytes = |key: &str| setting("binary infos", key).parse::<u32>().map_or(0, u64::from);
            if bytes("channeloffset") + bytes("segmentheadersize") > 0 {
                return Err(Error::NotARecording("it has a header before each channel or segment".into()));
            }
            (input.unpacked()?, kind, bytes("dataoffset"), bytes("trailersize"))
        }
        other => return Err(unknown("DataFormat", other)),
    };
    warnings.extend(input.warning());

    let big_endian = kind != Kind::F32 && setting("binary infos", "usebigendianorder") == "YES";
    let slots = |samples: u64| -> Vec<Slot> {
        let slots = Slot::in_turn(scales.iter().map(|&scale| (samples, kind, scale)));
        slots.into_iter().map(|slot| Slot { big_endian, ..slot }).collect()
    };
    let mut records = Records::filling(source.clone(), first_byte.min(source.size()), &slots(1));
    records.count = source.size().saturating_sub(first_byte + trailer) / records.record_bytes;
    let claimed = ini.get(COMMON, "datapoints").and_then(number::plain).filter(|&points| points > 0.0);
    let is_whole =
        records.end_byte() + trailer == source.size() && claimed.is_none_or(|points| points == records.count as f64);
    if is_vectorized && records.count > 0 {
        // Each channel begins where the last one ends, so a wrong length would mix them up.
        return match is_whole {
            true => Ok((
                Records { record_bytes: records.record_bytes * records.count, count: 1, ..records },
                slots(records.count),
            )),
            false => {
                Err(Error::Samples("their number does not fit the header, so the channels cannot be told apart".into()))
            }
        };
    }
    let warning = records.count_warning(claimed.or(Some(records.count as f64)), "samples");
    warnings.extend(warning.filter(|_| !is_whole || records.count == 0));
    Ok((records, slots(1)))
}

/// The file that the header names, or failing that, one that is named as the header is; and whether it was the latter.
fn companion(header: &Input, ini: &Ini, (key, endings): (&str, &[&str])) -> Option<(PathBuf, bool)> {
    let (own, beside) = (stem(&file_name(&header.path)), header.files.beside(&header.path));
    let find = |name: &str| {
        let is_it = |path: &&PathBuf| file_name(path).to_lowercase().trim_end_matches(".gz") == name;
        beside.iter().filter(is_it).min().cloned()
    };
    let named = ini.get(COMMON, key)?.rsplit(['/', '\\']).next()?.to_lowercase().replace("$b", &own);
    let renamed = || endings.iter().find_map(|ending| find(&format!("{own}.{ending}")));
    find(named.trim_end_matches(".gz")).map(|path| (path, false)).or_else(|| Some((renamed()?, true)))
}

/// The files that belong to a header.
pub fn companions(header: &Input) -> Vec<PathBuf> {
    let Ok(ini) = Ini::read(header, None) else { return Vec::new() };
    [DATA, MARKERS].into_iter().filter_map(|wanted| Some(companion(header, &ini, wanted)?.0)).collect()
}

/// Whether opening it would unpack nothing.
pub fn is_ready_to_read(header: &Input) -> bool {
    Ini::read(header, None).is_ok_and(|ini| {
        let data = companion(header, &ini, DATA).and_then(|(path, _)| Input::open(header.files, &path).ok());
        let is_text = ini.get(COMMON, "dataformat").is_some_and(|format| format.eq_ignore_ascii_case("ascii"));
        data.is_none_or(|data| !data.is_packed && !is_text)
    })
}

/// The header beside a file of samples or of markers.
pub(super) fn header_for<'a>(files: &'a dyn Files, path: &Path) -> Option<Input<'a>> {
    let own = stem(&file_name(path));
    let headers = files.beside(path).into_iter().filter(|other| other != path && stem(&file_name(other)) == own);
    headers.filter_map(|other| Input::open(files, &other).ok()).find(|header| {
        Content::of(&header.head, None) == Content::BrainVisionHeader
            && companions(header).iter().any(|other| other == path)
    })
}
