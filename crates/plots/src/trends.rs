//! Rows over one time axis: frames for spectrograms, amplitude-integrated EEG, asymmetry and a score, with findings,
//! marks and gaps.

use std::ops::Range;

use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};

use crate::{
    Area, Clock, Frame, Scale, TimeAxis,
    pen::{Drawn, Pen},
};

/// Runs of values, each spread evenly over its seconds. NaN is no signal.
pub type Series = Vec<(Range<f64>, Vec<f32>)>;

pub enum Row {
    /// The caller lays the picture in.
    Spectrogram {
        name: String,
        colour: RGBColor,
    },
    /// For each side, the size in µV in each second.
    Amplitude(Vec<(RGBColor, Series)>),
    /// From -1 for the left to 1 for the right.
    Asymmetry(Series),
    Score {
        scores: Series,
        threshold: f64,
    },
}

pub struct Trends<'a> {
    pub frame: Frame,
    /// CSS pixels left and right of the time axis.
    pub margins: (f64, f64),
    pub axis: &'a TimeAxis,
    pub clock: Clock,
    pub rows: Vec<Row>,
    pub band_hz: Range<f64>,
    /// What the ends of the colour map stand for.
    pub decibels: Option<Range<f32>>,
    pub findings: Vec<Range<f64>>,
    pub marks: Vec<Range<f64>>,
}

const MARK_HEIGHT: f64 = 5.0;
const AXIS_HEIGHT: f64 = 18.0;
const SPACE: f64 = 4.0;
/// The margins of amplitude-integrated EEG are the least and the greatest size within this many seconds.
const EPOCH_S: usize = 15;

/// Of a series that has more for each pixel column, about so many values are looked at or pooled.
const EACH_COLUMN: usize = 12;

/// Linear up to 10 µV and logarithmic above, as is usual.
fn amplitude_share(uv: f32) -> f32 {
    if uv <= 10.0 { 0.03 * uv } else { 0.3 + 0.45 * (uv / 10.0).log10() }
}

impl Trends<'_> {
    fn px(&self, css_px: f64) -> i32 {
        self.frame.px(css_px)
    }

    fn whole(&self) -> Area {
        let (left, top, (width, height)) = (self.px(self.margins.0), self.px(SPACE), self.frame.size);
        let height = height as i32 - top - self.px(AXIS_HEIGHT + MARK_HEIGHT);
        Area { left, top, width: (width as i32 - left - self.px(self.margins.1)).max(1), height }
    }

    pub fn row_area(&self, row: usize) -> Area {
        let weight = |row: &Row| if matches!(row, Row::Spectrogram { .. } | Row::Amplitude(_)) { 4 } else { 3 };
        let (whole, space) = (self.whole(), self.px(SPACE));
        let edge = |row: usize| {
            (whole.height + space) * self.rows[..row].iter().map(weight).sum::<i32>()
                / self.rows.iter().map(weight).sum::<i32>()
        };
        Area { top: whole.top + edge(row), height: (edge(row + 1) - edge(row) - space).max(1), ..whole }
    }

    fn x_from_seconds(&self, seconds: f64) -> i32 {
        self.whole().x(self.axis.share_from_seconds(seconds))
    }

    /// Each value stands for those that begin at its place in a run, and are too near to be told apart.
    fn thinned(&self, series: &Series, value: impl Fn(&[f32], Range<usize>) -> f32) -> Series {
        let shown = || series.iter().filter(|(seconds, _)| self.axis.overlaps(seconds));
        let of_run = |(seconds, values): &(Range<f64>, Vec<f32>)| {
            let share = self.axis.share_from_seconds(seconds.end) - self.axis.share_from_seconds(seconds.start);
            let is_whole = self.axis.seconds_from_share(0.0) <= seconds.start
                && seconds.end <= self.axis.seconds_from_share(1.0) + 1e-6;
            let room = (share * f64::from(self.whole().width) * EACH_COLUMN as f64).ceil() as usize;
            let count = if is_whole { values.len().min(room.max(1)) } else { values.len() };
            let edge = |place: usize| place * values.len() / count;
            (seconds.clone(), (0..count).map(|place| value(values, edge(place)..edge(place + 1))).collect())
        };
        shown().map(of_run).collect()
    }

    /// For each pixel column, the mean and the highest of the values in it; NaN where there are none.
    fn columns(&self, series: &Series) -> Vec<[f32; 2]> {
        let mut totals = vec![(0.0, 0.0, f32::NAN); self.whole().width as usize];
        for (seconds, values) in series {
            for (value, pixels) in
                values.iter().zip(self.axis.pixels(seconds, values.len(), totals.len())).filter(|(v, _)| !v.is_nan())
            {
                totals[pixels].iter_mut().for_each(|(sum, count, highest)| {
                    (*sum, *count, *highest) = (*sum + value, *count + 1.0, highest.max(*value))
                });
            }
        }
        totals.into_iter().map(|(sum, count, highest)| [sum / count, highest]).collect()
    }

    /// Draws over the spectrograms' pictures, which should be there already.
    pub fn draw<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let pen = Pen(root, self.frame);
        for (index, row) in self.rows.iter().enumerate() {
            let area = self.row_area(index);
            match row {
                Row::Spectrogram { name, colour } => self.draw_frequencies(&pen, area, name, *colour)?,
                Row::Amplitude(sides) => self.draw_amplitude(&pen, area, sides)?,
                Row::Asymmetry(series) => self.draw_asymmetry(&pen, area, series)?,
                Row::Score { scores, threshold } => self.draw_scores(&pen, area, scores, *threshold)?,
            }
        }
        self.draw_colour_bar(&pen)?;
        self.draw_spans(&pen)?;
        self.draw_time_axis(&pen)
    }

    fn name<DB: DrawingBackend>(&self, pen: &Pen<DB>, area: Area, name: &str) -> Drawn<DB> {
        pen.text(name, (self.px(6.0), area.middle()), HPos::Left)
    }

    fn draw_frequencies<DB: DrawingBackend>(
        &self,
        pen: &Pen<DB>,
        area: Area,
        name: &str,
        colour: RGBColor,
    ) -> Drawn<DB> {
        pen.coloured(&name.chars().take(9).collect::<String>(), (self.px(6.0), area.middle()), HPos::Left, colour)?;
        let width_hz = self.band_hz.end - self.band_hz.start;
        let step = [5, 10]
            .into_iter()
            .find(|&step| f64::from(step * area.height) / width_hz >= self.px(13.0).into())
            .unwrap_or(20);
        let ticks: Vec<i32> = (5..self.band_hz.end as i32).step_by(step as usize).collect();
        ticks.iter().try_for_each(|hz| {
            let unit = if Some(hz) == ticks.last() { " Hz" } else { "" };
            pen.tick(area, (f64::from(*hz) - self.band_hz.start) / width_hz, &format!("{hz}{unit}"))
        })
    }

    fn draw_amplitude<DB: DrawingBackend>(&self, pen: &Pen<DB>, area: Area, sides: &[(RGBColor, Series)]) -> Drawn<DB> {
        self.name(pen, area, "aEEG")?;
        for (uv, label) in [(10.0, "10"), (100.0, "100")] {
            pen.rule(area, area.y(amplitude_share(uv).into()))?;
            pen.tick(area, amplitude_share(uv).into(), label)?;
        }
        pen.text("µV", (area.right() + self.px(6.0), area.middle()), HPos::Left)?;
        for (colour, series) in sides {
            let [lower, upper] = [-1.0, 1.0].map(|sign: f32| {
                let margin = |values: &[f32], Range { start, .. }| {
                    let around =
                        &values[usize::saturating_sub(start, EPOCH_S / 2)..values.len().min(start + EPOCH_S / 2 + 1)];
                    // NaN stays as it is, and counts for nothing beside it.
                    around.iter().fold(values[start], |most, &own| if sign * own > sign * most { own } else { most })
                };
                self.columns(&self.thinned(series, margin))
            });
            let least = self.px(1.0) as f32 / area.height as f32;
            let band =
                |(lower, upper): (&[f32; 2], &[f32; 2])| [amplitude_share(lower[0]), amplitude_share(upper[0]) + least];
            pen.ribbon(area, &lower.iter().zip(&upper).map(band).collect::<Vec<_>>(), colour.mix(0.55))?;
        }
        Ok(())
    }

    fn draw_asymmetry<DB: DrawingBackend>(&self, pen: &Pen<DB>, area: Area, series: &Series) -> Drawn<DB> {
        let (columns, colours) = (self.columns(series), self.frame.colours);
        self.name(pen, area, "Asymmetry")?;
        pen.rule(area, area.y(0.5))?;
        for (colour, sign, label, share) in [(colours.right, 1.0, "R 100 %", 0.8), (colours.left, -1.0, "L 100 %", 0.2)]
        {
            let part = |[mean, _]: &[f32; 2]| [0.5, 0.5 + 0.5 * sign * (sign * mean).max(0.0)];
            pen.ribbon(area, &columns.iter().map(part).collect::<Vec<_>>(), colour.mix(0.8))?;
            pen.coloured(label, (area.right() + self.px(6.0), area.y(share)), HPos::Left, colour)?;
        }
        Ok(())
    }

    /// The highest score in each pixel column, so that a brief seizure shows in a long recording.
    fn draw_scores<DB: DrawingBackend>(&self, pen: &Pen<DB>, area: Area, scores: &Series, threshold: f64) -> Drawn<DB> {
        let highest = |values: &[f32], own: Range<usize>| {
            values[own].iter().fold(0.0, |most, &own| if own > most { own } else { most })
        };
        let columns: Vec<_> = self
            .columns(&self.thinned(scores, highest))
            .into_iter()
            .map(|[_, highest]| [0.0, highest.max(0.0)])
            .collect();
        pen.ribbon(area, &columns, self.frame.colours.accent.mix(0.75))?;
        let (line, y) = (self.px(1.0), area.y(threshold));
        for x in (area.left..area.right() - 3 * line).step_by(7 * line.max(1) as usize) {
            pen.fill(x..x + 3 * line, y..y + line, self.frame.colours.text.mix(0.6))?;
        }
        pen.rule(area, area.bottom())?;
        self.name(pen, area, "Seizure?")?;
        pen.tick(area, 1.0, "1")?;
        pen.tick(area, 0.0, "0")
    }

    fn draw_colour_bar<DB: DrawingBackend>(&self, pen: &Pen<DB>) -> Drawn<DB> {
        let count = self.rows.iter().take_while(|row| matches!(row, Row::Spectrogram { .. })).count();
        let Some(decibels) = self.decibels.as_ref().filter(|_| count > 0) else { return Ok(()) };
        let (first, last) = (self.row_area(0), self.row_area(count - 1));
        let x = first.right() + self.px(6.0)..first.right() + self.px(12.0);
        for y in first.top..last.bottom() {
            let [red, green, blue] =
                Scale::Rising.colour(f64::from(last.bottom() - y) / f64::from(last.bottom() - first.top));
            pen.fill(x.clone(), y..y + 1, RGBColor(red, green, blue))?;
        }
        let has_room = last.bottom() - first.top > self.px(40.0) && self.margins.1 > 58.0;
        let labels = [
            (format!("{:.0} dB", decibels.end), first.top + self.px(6.0)),
            (if has_room { "µV²/Hz" } else { "" }.into(), first.top.midpoint(last.bottom())),
            (format!("{:.0}", decibels.start), last.bottom() - self.px(6.0)),
        ];
        labels.iter().try_for_each(|(label, y)| pen.text(label, (x.end + self.px(4.0), *y), HPos::Left))
    }

    fn draw_spans<DB: DrawingBackend>(&self, pen: &Pen<DB>) -> Drawn<DB> {
        let (area, colours) = (self.whole(), self.frame.colours);
        let (under, gaps) = (area.bottom() + self.px(2.0), self.axis.gaps().collect::<Vec<_>>());
        let layers = [
            (&gaps, area.top..area.bottom(), colours.text.mix(0.18)),
            // Not over the spectrograms, whose colours would be falsified.
            (&self.findings, 0..area.top, colours.accent.into()),
            (&self.marks, under..under + self.px(MARK_HEIGHT - 1.0), colours.mark.into()),
        ];
        for (spans, y, colour) in layers {
            let shown = spans.iter().filter(|span| self.axis.overlaps(span));
            let mut pixels: Vec<_> =
                shown.map(|span| (self.x_from_seconds(span.start), self.x_from_seconds(span.end))).collect();
            pixels.dedup();
            pixels
                .into_iter()
                .try_for_each(|(from, to)| pen.fill(from..to.max(from + self.px(2.0)), y.clone(), colour))?;
        }
        for gap in &gaps {
            let (from, to) = (self.x_from_seconds(gap.start), self.x_from_seconds(gap.end));
            if to - from > self.px(26.0) {
                pen.text("gap", (from.midpoint(to), area.middle()), HPos::Center)?;
            }
        }
        if !self.marks.is_empty() {
            pen.coloured("marked", (area.right() + self.px(6.0), under + self.px(2.0)), HPos::Left, colours.mark)?;
        }
        Ok(())
    }

    fn draw_time_axis<DB: DrawingBackend>(&self, pen: &Pen<DB>) -> Drawn<DB> {
        let (area, y) = (self.whole(), self.frame.size.1 as i32 - self.px(AXIS_HEIGHT / 2.0 - 1.0));
        if self.margins.0 > 60.0 {
            pen.text(self.clock.unit(self.axis.seconds_from_share(1.0)), (self.px(6.0), y), HPos::Left)?;
        }
        let ticks = self.axis.ticks(f64::from(self.px(72.0)) / f64::from(area.width), self.clock);
        ticks.into_iter().try_for_each(|seconds| {
            pen.text(&self.clock.label(seconds), (self.x_from_seconds(seconds), y), HPos::Center)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Colours;

    #[test]
    fn a_finding_is_shown_at_its_time_and_every_axis_has_its_unit() {
        let colours =
            Colours { text: BLACK, rule: BLACK, accent: RGBColor(1, 2, 3), mark: BLACK, left: BLUE, right: RED };
        let series = || vec![(0.0..3.0, vec![0.1, f32::NAN, 0.9])];
        let trends = Trends {
            frame: Frame { size: (1130, 260), scale: 1.0, colours },
            margins: (70.0, 60.0),
            axis: &TimeAxis::new([(0.0, 100.0)]),
            clock: Clock::Elapsed,
            rows: vec![
                Row::Spectrogram { name: "Left".into(), colour: BLUE },
                Row::Amplitude(vec![(BLUE, series())]),
                Row::Asymmetry(series()),
                Row::Score { scores: series(), threshold: 0.5 },
            ],
            band_hz: 0.0..30.0,
            decibels: Some(-10.0..30.0),
            findings: vec![20.0..30.0, 200.0..210.0],
            marks: Vec::new(),
        };
        let mut svg = String::new();
        trends.draw(&SVGBackend::with_string(&mut svg, trends.frame.size).into_drawing_area()).unwrap();
        let findings: Vec<_> =
            svg.lines().filter(|line| line.starts_with("<rect") && line.contains("#010203")).collect();
        assert!(findings.len() == 1 && findings[0].starts_with(r#"<rect x="270" y="0" width="100""#), "{findings:?}");
        assert!(["25 Hz", "min:s", "µV²/Hz", "R 100 %", "1:40"].iter().all(|label| svg.contains(label)));
    }
}
