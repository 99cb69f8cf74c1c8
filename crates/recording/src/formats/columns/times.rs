//! The rate and the gaps, from a column of times.

use chrono::NaiveDateTime;

use super::{
    layout::Layout,
    names::{Column, Names},
};
use crate::{
    Error, Span, limits,
    text::{
        clock::{self, Time},
        number::Decimal,
    },
};

/// No EEG is sampled this slowly, so steps this large with no unit are milliseconds.
const SLOWEST_STEP_S: f64 = 0.1;
/// Times are written rounded, so a rate this near to a whole number is that number.
const WHOLE_RATE: f64 = 1e-3;

pub(super) struct Clock {
    decimal: Decimal,
    unit_s: f64,
    assumed_unit: bool,
    start: Option<NaiveDateTime>,
    /// A longer step is a gap.
    longest_step_s: f64,
    /// The first and the last time of each run of rows, and their number.
    runs: Vec<(f64, f64, u64)>,
}

pub(super) struct Timed {
    pub rate: f64,
    pub stretches: Vec<Span>,
    pub start: Option<NaiveDateTime>,
}

impl Clock {
    /// `None` where there is no column of times, or it only counts the rows.
    pub fn new(layout: &Layout, names: &Names) -> Option<Self> {
        let as_time = |(index, column): (usize, &Column)| {
            if let Column::Time { unit_s } = column { Some((index, *unit_s)) } else { None }
        };
        let (index, named_unit) = names.columns.iter().enumerate().find_map(as_time)?;
        let start = Time::parse(layout.rows[0][index]).ok().and_then(|time| time.moment());
        let (decimal, runs) = (layout.decimal, Vec::new());
        let mut clock =
            Self { decimal, unit_s: named_unit.unwrap_or(1.0), assumed_unit: false, start, longest_step_s: 0.0, runs };
        let times: Vec<f64> = layout.rows.iter().filter_map(|row| clock.read(row[index])).collect();
        // Wireless devices stamp samples in bursts, so the usual step is taken over several.
        let steps = |over: usize| {
            let mut steps: Vec<f64> = times.windows(over + 1).map(|run| (run[over] - run[0]) / over as f64).collect();
            steps.sort_by(f64::total_cmp);
            steps
        };
        let (spread, single) = (steps((times.len() / 8).clamp(1, 32)), steps(1));
        let usual = *spread.get(spread.len() / 2).filter(|&&step| step > 0.0)?;
        if named_unit.is_none() && usual == 1.0 {
            return None;
        }
        let scale = if named_unit.is_none() && usual >= SLOWEST_STEP_S { 1e-3 } else { 1.0 };
        (clock.unit_s, clock.assumed_unit) = (clock.unit_s * scale, scale != 1.0);
        clock.longest_step_s = 1.6 * scale * single[(single.len() - 1) * 95 / 100].max(usual);
        Some(clock)
    }

    /// In seconds.
    pub fn read(&self, cell: &str) -> Option<f64> {
        let written = || {
            let time = Time::parse(cell).ok()?;
            time.elapsed.or_else(|| Some(clock::seconds_between(self.start?, time.moment()?)))
        };
        self.decimal.parse(cell).map(|value| value * self.unit_s).or_else(written).filter(|time| time.abs() < 1e15)
    }

    pub fn tick(&mut self, time: f64) -> Result<(), Error> {
        match self.runs.last_mut().filter(|(_, last, _)| (time - last).abs() <= self.longest_step_s) {
            Some((_, last, rows)) => (*last, *rows) = (time, *rows + 1),
            None => self.runs.push((time, time, 1)),
        }
        if self.runs.len() > limits::GAPS { Err(Error::too_many("gaps", limits::GAPS)) } else { Ok(()) }
    }

    /// A rate that the file states is believed if the times bear it out.
    pub fn finish(self, stated: Option<f64>, warnings: &mut Vec<String>) -> Timed {
        let steps = self.runs.iter().map(|(.., rows)| rows - 1).sum::<u64>() as f64;
        let measured = steps / self.runs.iter().map(|(first, last, _)| last - first).sum::<f64>();
        let near = |rate: &f64, within: f64| (rate - measured).abs() < within * measured;
        let whole = Some(measured.round()).filter(|rate| near(rate, WHOLE_RATE));
        let rate = stated.filter(|rate| near(rate, 0.05)).or(whole).unwrap_or(measured);
        if let Some(stated) = stated.filter(|&stated| stated != rate) {
            warnings.push(format!("The file states {stated} Hz but its times give {rate:.2} Hz. Going by the times."));
        }
        if self.assumed_unit {
            warnings.push(format!("The times have no unit. Taking them for milliseconds, which gives {rate:.2} Hz."));
        }
        let (mut stretches, mut last_time, mut went_back) = (Vec::<Span>::new(), 0.0, false);
        for (first, last, rows) in self.runs {
            let (pause, duration) = (first - std::mem::replace(&mut last_time, last) - 1.0 / rate, rows as f64 / rate);
            went_back |= pause <= 0.0 && !stretches.is_empty();
            match stretches.last_mut() {
                Some(stretch) if pause <= 0.0 => stretch.duration += duration,
                Some(&mut stretch) => stretches.push(Span { onset: stretch.end() + pause, duration }),
                None => stretches.push(Span { onset: 0.0, duration }),
            }
        }
        warnings
            .extend(went_back.then(|| "The times run backwards in places. Reading those rows as back to back.".into()));
        if stretches.len() > 1 {
            warnings.push(format!("Jumps in the times: {}. Showing them as gaps.", stretches.len() - 1));
        }
        Timed { rate, stretches, start: self.start }
    }
}
