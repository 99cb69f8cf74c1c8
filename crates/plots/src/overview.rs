//! The whole recording at a glance: frames for the spectrograms, the seizure score, findings, marks and gaps.

use std::ops::Range;

use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use crate::{TimeAxis, elapsed, heat};

type Drawn<DB> = Result<(), DrawingAreaErrorKind<<DB as DrawingBackend>::ErrorType>>;

/// In device pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    fn right(&self) -> i32 {
        self.left + self.width
    }

    fn bottom(&self) -> i32 {
        self.top + self.height
    }

    fn middle(&self) -> i32 {
        self.top + self.height / 2
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Colours {
    pub text: RGBColor,
    pub rule: RGBColor,
    pub accent: RGBColor,
    pub mark: RGBColor,
}

pub struct Overview<'a> {
    pub size: (u32, u32),
    /// Device pixels for each CSS pixel.
    pub scale: f64,
    /// CSS pixels left and right of the time axis.
    pub margins: (f64, f64),
    pub colours: Colours,
    pub axis: &'a TimeAxis,
    /// The name and the colour of each spectrogram.
    pub panels: Vec<(&'a str, RGBColor)>,
    pub band_hz: Range<f64>,
    /// What the ends of the colour map stand for.
    pub decibels: Option<Range<f32>>,
    /// Scores for each second from an onset.
    pub scores: Vec<(f64, &'a [f32])>,
    pub threshold: f64,
    pub findings: Vec<Range<f64>>,
    pub marks: Vec<Range<f64>>,
}

const SCORE_HEIGHT: f64 = 30.0;
const MARK_HEIGHT: f64 = 5.0;
const AXIS_HEIGHT: f64 = 20.0;
const SPACE: f64 = 4.0;

impl Overview<'_> {
    fn px(&self, css_px: f64) -> i32 {
        (css_px * self.scale).round() as i32
    }

    fn score_area(&self) -> Area {
        let (left, height) = (self.px(self.margins.0), self.px(SCORE_HEIGHT));
        let top = self.size.1 as i32 - self.px(AXIS_HEIGHT + MARK_HEIGHT) - height;
        Area { left, top, width: (self.size.0 as i32 - left - self.px(self.margins.1)).max(1), height }
    }

    /// Where the picture of a spectrogram belongs.
    pub fn panel_area(&self, panel: usize) -> Area {
        let (scores, space) = (self.score_area(), self.px(SPACE));
        let pitch = (scores.top - space) / self.panels.len().max(1) as i32;
        Area { top: space + panel as i32 * pitch, height: (pitch - space).max(1), ..scores }
    }

    fn x_from_seconds(&self, seconds: f64) -> i32 {
        let area = self.score_area();
        area.left + (self.axis.share_from_seconds(seconds) * f64::from(area.width)) as i32
    }

    /// Draws over the spectrograms' pictures, which should be there already.
    pub fn draw<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        self.draw_frequency_axes(root)?;
        self.draw_colour_bar(root)?;
        self.draw_scores(root)?;
        self.draw_spans(root)?;
        self.draw_time_axis(root)
    }

    fn text<DB: DrawingBackend>(
        &self,
        root: &DrawingArea<DB, Shift>,
        text: &str,
        at: (i32, i32),
        align: HPos,
        colour: RGBColor,
    ) -> Drawn<DB> {
        let style = ("system-ui, sans-serif", 11.0 * self.scale).into_font().color(&colour);
        root.draw_text(text, &style.pos(Pos::new(align, VPos::Center)), at)
    }

    fn fill<DB: DrawingBackend>(
        root: &DrawingArea<DB, Shift>,
        x: Range<i32>,
        y: Range<i32>,
        colour: RGBAColor,
    ) -> Drawn<DB> {
        root.draw(&Rectangle::new([(x.start, y.start), (x.end, y.end)], colour.filled()))
    }

    fn draw_frequency_axes<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        for (panel, &(name, colour)) in self.panels.iter().enumerate() {
            let area = self.panel_area(panel);
            self.text(root, name, (self.px(8.0), area.middle()), HPos::Left, colour)?;
            for (hz, label) in [(5.0, "5"), (15.0, "15"), (25.0, "25 Hz")] {
                let share = (hz - self.band_hz.start) / (self.band_hz.end - self.band_hz.start);
                let y = area.bottom() - (share * f64::from(area.height)) as i32;
                Self::fill(root, area.left - self.px(3.0)..area.left, y..y + self.px(1.0), self.colours.text.into())?;
                self.text(root, label, (area.left - self.px(6.0), y), HPos::Right, self.colours.text)?;
            }
        }
        Ok(())
    }

    fn draw_colour_bar<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let Some(decibels) = &self.decibels else { return Ok(()) };
        let (first, last) = (self.panel_area(0), self.panel_area(self.panels.len().saturating_sub(1)));
        let x = first.right() + self.px(6.0)..first.right() + self.px(12.0);
        for y in first.top..last.bottom() {
            let [red, green, blue] = heat::colour(f64::from(last.bottom() - y) / f64::from(last.bottom() - first.top));
            Self::fill(root, x.clone(), y..y + 1, RGBColor(red, green, blue).into())?;
        }
        let middle = first.top.midpoint(last.bottom());
        let labels = [
            (format!("{:.0}", decibels.end), first.top + self.px(6.0)),
            ("dB".into(), middle - self.px(7.0)),
            ("µV²/Hz".into(), middle + self.px(7.0)),
            (format!("{:.0}", decibels.start), last.bottom() - self.px(6.0)),
        ];
        labels.iter().try_for_each(|(label, y)| {
            self.text(root, label, (x.end + self.px(4.0), *y), HPos::Left, self.colours.text)
        })
    }

    /// The highest score in each pixel column, so that a brief seizure shows in a long recording.
    fn draw_scores<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let area = self.score_area();
        let mut highest = vec![0.0_f32; area.width as usize + 1];
        let column = |seconds: f64| (self.x_from_seconds(seconds) - area.left) as usize;
        for &(onset, scores) in &self.scores {
            for (time, &score) in scores.iter().enumerate().map(|(second, score)| (onset + second as f64, score)) {
                let first = column(time);
                let columns = highest.iter_mut().take(column(time + 1.0).max(first + 1)).skip(first);
                columns.for_each(|highest| *highest = highest.max(score));
            }
        }
        let y_from_score = |score: f64| area.bottom() - (score * f64::from(area.height)).round() as i32;
        let edges = |(&score, x): (&f32, i32)| [x, x + 1].map(|x| (x.min(area.right()), y_from_score(score.into())));
        let mut outline: Vec<_> = highest.iter().zip(area.left..).flat_map(edges).collect();
        outline.extend([(area.right(), area.bottom()), (area.left, area.bottom())]);
        root.draw(&Polygon::new(outline, self.colours.accent.mix(0.75)))?;

        let (line, y) = (self.px(1.0), y_from_score(self.threshold));
        for x in (area.left..area.right() - 3 * line).step_by(7 * line.max(1) as usize) {
            Self::fill(root, x..x + 3 * line, y..y + line, self.colours.text.mix(0.6))?;
        }
        Self::fill(root, area.left..area.right(), area.bottom()..area.bottom() + line, self.colours.rule.into())?;
        self.text(root, "Seizure", (self.px(8.0), area.middle() - self.px(6.0)), HPos::Left, self.colours.text)?;
        self.text(root, "score", (self.px(8.0), area.middle() + self.px(6.0)), HPos::Left, self.colours.text)?;
        for (label, y) in [("1", area.top + self.px(4.0)), ("0", area.bottom() - self.px(3.0))] {
            self.text(root, label, (area.left - self.px(6.0), y), HPos::Right, self.colours.text)?;
        }
        Ok(())
    }

    fn draw_spans<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let (area, top) = (self.score_area(), self.px(SPACE));
        let under = area.bottom() + self.px(2.0);
        let gaps: Vec<_> = self.axis.gaps().collect();
        let layers = [
            (&gaps, top..area.bottom(), self.colours.text.mix(0.18)),
            // Not over the spectrograms, whose colours would be falsified.
            (&self.findings, area.top - top..area.bottom(), self.colours.accent.mix(0.25)),
            (&self.findings, 0..top, self.colours.accent.into()),
            (&self.marks, under..under + self.px(MARK_HEIGHT - 1.0), self.colours.mark.into()),
        ];
        for (spans, y, colour) in layers {
            for span in spans {
                let (from, to) = (self.x_from_seconds(span.start), self.x_from_seconds(span.end));
                Self::fill(root, from..to.max(from + self.px(2.0)), y.clone(), colour)?;
            }
        }
        for gap in &gaps {
            let (from, to) = (self.x_from_seconds(gap.start), self.x_from_seconds(gap.end));
            if to - from > self.px(26.0) {
                self.text(root, "gap", (from.midpoint(to), area.top / 2), HPos::Center, self.colours.text)?;
            }
        }
        if !self.marks.is_empty() {
            self.text(
                root,
                "marked",
                (area.right() + self.px(6.0), under + self.px(2.0)),
                HPos::Left,
                self.colours.mark,
            )?;
        }
        Ok(())
    }

    fn draw_time_axis<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let (area, y) = (self.score_area(), self.size.1 as i32 - self.px(AXIS_HEIGHT / 2.0 - 1.0));
        let unit = if self.axis.seconds_from_share(1.0) < 3600.0 { "min:s" } else { "h:min:s" };
        self.text(root, unit, (self.px(8.0), y), HPos::Left, self.colours.text)?;
        for seconds in self.axis.ticks(f64::from(self.px(70.0)) / f64::from(area.width)) {
            self.text(root, &elapsed(seconds), (self.x_from_seconds(seconds), y), HPos::Center, self.colours.text)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finding_is_shaded_at_its_time_and_every_axis_has_its_unit() {
        let overview = Overview {
            size: (1100, 160),
            scale: 1.0,
            margins: (60.0, 40.0),
            colours: Colours { text: BLACK, rule: BLACK, accent: RGBColor(1, 2, 3), mark: BLACK },
            axis: &TimeAxis::new([(0.0, 100.0)]),
            panels: vec![("Left", BLUE), ("Right", RED)],
            band_hz: 0.0..30.0,
            decibels: Some(-10.0..30.0),
            scores: vec![(0.0, &[0.1, f32::NAN, 0.9])],
            threshold: 0.5,
            findings: vec![20.0..30.0, 99.0..100.0],
            marks: Vec::new(),
        };
        let mut svg = String::new();
        overview.draw(&SVGBackend::with_string(&mut svg, overview.size).into_drawing_area()).unwrap();
        assert!(
            svg.lines().any(|line| line.starts_with(r#"<rect x="260" y="0" width="100""#) && line.contains("#010203"))
        );
        assert!(["25 Hz", "min:s", "µV²/Hz", "1:40"].iter().all(|label| svg.contains(label)));
    }
}
