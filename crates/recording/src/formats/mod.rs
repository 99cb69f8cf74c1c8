//! One reader for each format of recording. The content decides which is used, never the name.

mod brainvision;
mod columns;
mod edf;
mod faults;
mod gdf;
mod input;
mod sniff;
mod uci;

use std::path::Path;

pub(crate) use brainvision::{companions, is_ready_to_read};
pub(crate) use edf::read_annotation_lists;
pub(crate) use input::Input;
pub(crate) use sniff::Content;

use crate::{Error, FileInfo, Files, Overrides, Recording, Span};

pub(crate) fn open(files: &dyn Files, path: &Path, overrides: &Overrides) -> Result<Recording, Error> {
    let input = Input::open(files, path)?;
    match Content::of(&input.head, overrides.code_page) {
        content if content.is_recording() => read(&input, content, overrides),
        content => match brainvision::header_for(files, path) {
            Some(header) => read(&header, Content::BrainVisionHeader, overrides),
            None => Err(content.refusal(path)),
        },
    }
}

pub(crate) fn read(input: &Input, content: Content, overrides: &Overrides) -> Result<Recording, Error> {
    let (mut info, part) = match content {
        Content::Edf => edf::read(input.unpacked()?, overrides)?,
        Content::Gdf => gdf::read(input.unpacked()?, overrides)?,
        Content::BrainVisionHeader => brainvision::read(input, overrides)?,
        Content::Uci => uci::read(input, overrides)?,
        // BrainVision's samples may be text too, and then only its header has their rate and scale.
        Content::Columns => match brainvision::header_for(input.files, &input.path) {
            Some(header) => brainvision::read(&header, overrides)?,
            None => columns::read(input, overrides)?,
        },
        other => return Err(other.refusal(&input.path)),
    };
    if info.timeline.span_s() > crate::limits::SECONDS {
        return Err(Error::Header(format!("it makes the recording {:e} s long", info.timeline.span_s())));
    }
    info.warnings.extend(input.warning());
    info.warnings.extend(faults::of_signals(&info.signals, overrides.unit.is_some()));
    let span = Span { onset: 0.0, duration: info.timeline.span_s() };
    info.files = vec![FileInfo { path: input.path.clone(), span, start: info.real_start() }];
    Ok(Recording { info, parts: vec![part] })
}
