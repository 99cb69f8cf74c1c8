//! Text or CSV with one column for each channel.

mod cells;
mod layout;
mod names;
mod times;

use super::Input;
use crate::{
    Error, Info, Overrides, Timeline, limits,
    storage::{self, Kind, Notes, Part, Records, Scale, Slot},
    text::{self, Decoded, Lines},
};
use layout::Layout;
use names::{Column, Names};
use times::Clock;

/// The layout is worked out from this much of the file.
const SAMPLE_BYTES: u64 = 1 << 20;

pub(super) fn begins(text: &str) -> bool {
    Layout::of(text).is_some()
}

pub(super) fn read(input: &Input, overrides: &Overrides) -> Result<(Info, Part), Error> {
    let sample = Decoded::new(&input.beginning(SAMPLE_BYTES)?, overrides.code_page);
    let layout =
        Layout::of(&sample.text).ok_or_else(|| Error::Samples("they are not in columns of equal length".into()))?;
    let names = Names::of(&layout);
    let signals: Vec<_> = names.columns.iter().filter_map(Column::signal).cloned().collect();
    if signals.len() > limits::SIGNALS {
        let most = limits::SIGNALS;
        return Err(Error::Limit(format!("it has more than {most} columns. Each channel must be a column, not a row")));
    } else if signals.is_empty() {
        return Err(Error::NotARecording("it has a column of times, but none of samples".into()));
    }
    let mut clock = Clock::new(&layout, &names).filter(|_| overrides.rate.is_none());
    if clock.is_none() && overrides.rate.or(names.rate).is_none() {
        return Err(Error::NeedsRate("the text has no column of times, and does not state one".into()));
    }

    let mut warnings = Vec::from_iter(sample.warning());
    warnings.extend(layout.warnings.iter().chain(&names.warnings).cloned());
    let source =
        unpack(input, Lines::new(input.stream(), sample.encoding), &layout, &names, &mut clock, &mut warnings)?;
    let slots = Slot::in_turn(signals.iter().map(|_| (1, Kind::F32, Scale::NONE)));
    let part = Part { records: Records::filling(source, 0, &slots), slots, notes: Notes::NONE };
    let timed = clock.map(|clock| clock.finish(names.rate, &mut warnings));
    let rate = timed.as_ref().map(|timed| timed.rate).or(names.rate);
    let sample_s = storage::record_seconds(rate.map(f64::recip), 1, overrides.rate)?;
    let mut info = Info { format: "Text".into(), header: names.notes, warnings, ..part.describe(signals, sample_s) };
    if let Some(timed) = timed {
        (info.timeline, info.start) = (Timeline::new(timed.stretches), timed.start);
    }
    Ok((info, part))
}

fn unpack(
    input: &Input,
    mut lines: Lines<impl std::io::Read>,
    layout: &Layout,
    names: &Names,
    clock: &mut Option<Clock>,
    warnings: &mut Vec<String>,
) -> Result<crate::Source, Error> {
    let (mut spool, mut row) = (input.spool()?, vec![0.0; layout.width]);
    let (mut missing, mut first_missing) = (0_u64, 0);
    // A row that is short is damage if another follows, and a recording that was stopped if none does.
    let mut short_row = None;
    while let Some((number, line)) = lines.next()? {
        if number < layout.first_line || layout.splitter.is_empty(line) {
            continue;
        }
        let fault = |number: u64, what: String| Error::Samples(format!("line {number} {what}"));
        let wrong_width =
            |number, count: usize| fault(number, format!("has {count} cells, where the others have {}", layout.width));
        if let Some((number, count)) = short_row {
            return Err(wrong_width(number, count));
        }
        let cells: Vec<&str> = layout.splitter.cells(line).collect();
        if cells.len() < layout.width {
            short_row = Some((number, cells.len()));
            continue;
        } else if cells[layout.width..].iter().any(|cell| !cell.is_empty()) {
            return Err(wrong_width(number, cells.len()));
        }
        for ((cell, column), value) in cells.into_iter().zip(&names.columns).zip(&mut row) {
            let unreadable = |what: &str| fault(number, format!("has {}, which is not {what}", text::quoted(cell)));
            match (column, clock.as_mut()) {
                (Column::Signal(_), _) => {
                    match layout.decimal.parse(cell) {
                        Some(parsed) => *value = parsed as f32,
                        None if cells::is_missing(cell) => {
                            (missing, first_missing) = (missing + 1, if missing == 0 { number } else { first_missing });
                        }
                        None => return Err(unreadable("a number")),
                    }
                    spool.push(*value)?;
                }
                (Column::Time { .. }, Some(clock)) => {
                    clock.tick(clock.read(cell).ok_or_else(|| unreadable("a time"))?)?
                }
                _ => {}
            }
        }
    }
    warnings
        .extend(short_row.map(|(number, _)| format!("The last row, on line {number}, is cut short. It is left out.")));
    warnings.extend((missing > 0).then(|| {
        format!(
            "Cells with no number: {missing}, the first on line {first_missing}. Each repeats the sample before it."
        )
    }));
    spool.finish()
}
