//! What every figure draws with.

use std::ops::Range;

use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

pub(crate) type Drawn<DB> = Result<(), DrawingAreaErrorKind<<DB as DrawingBackend>::ErrorType>>;

/// In device pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub(crate) fn right(&self) -> i32 {
        self.left + self.width
    }

    pub(crate) fn bottom(&self) -> i32 {
        self.top + self.height
    }

    pub(crate) fn middle(&self) -> i32 {
        self.top + self.height / 2
    }

    /// From the left, held within the area.
    pub(crate) fn x(&self, share: f64) -> i32 {
        self.left + (share.clamp(0.0, 1.0) * f64::from(self.width)) as i32
    }

    /// From the bottom, held within the area.
    pub(crate) fn y(&self, share: f64) -> i32 {
        self.bottom() - (share.clamp(0.0, 1.0) * f64::from(self.height)).round() as i32
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Colours {
    pub text: RGBColor,
    pub rule: RGBColor,
    pub accent: RGBColor,
    pub mark: RGBColor,
    pub left: RGBColor,
    pub right: RGBColor,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// In device pixels.
    pub size: (u32, u32),
    /// Device pixels for each CSS pixel.
    pub scale: f64,
    pub colours: Colours,
}

impl Frame {
    pub(crate) fn px(&self, css_px: f64) -> i32 {
        (css_px * self.scale).round() as i32
    }
}

pub(crate) struct Pen<'a, DB: DrawingBackend>(pub &'a DrawingArea<DB, Shift>, pub Frame);

impl<DB: DrawingBackend> Pen<'_, DB> {
    pub fn coloured(&self, text: &str, at: (i32, i32), align: HPos, colour: RGBColor) -> Drawn<DB> {
        let style = ("system-ui, sans-serif", 11.0 * self.1.scale).into_font().color(&colour);
        self.0.draw_text(text, &style.pos(Pos::new(align, VPos::Center)), at)
    }

    pub fn text(&self, text: &str, at: (i32, i32), align: HPos) -> Drawn<DB> {
        self.coloured(text, at, align, self.1.colours.text)
    }

    pub fn fill(&self, x: Range<i32>, y: Range<i32>, colour: impl Color) -> Drawn<DB> {
        self.0.draw(&Rectangle::new([(x.start, y.start), (x.end, y.end)], colour.filled()))
    }

    pub fn rule(&self, area: Area, y: i32) -> Drawn<DB> {
        self.fill(area.left..area.right(), y..y + self.1.px(1.0), self.1.colours.rule)
    }

    /// A label left of the area, at a share of its height.
    pub fn tick(&self, area: Area, share: f64, label: &str) -> Drawn<DB> {
        let y = area
            .y(share)
            .clamp(area.top + self.1.px(4.0), (area.bottom() - self.1.px(4.0)).max(area.top + self.1.px(4.0)));
        self.text(label, (area.left - self.1.px(4.0), y), HPos::Right)
    }

    /// Fills between two shares of the height in each pixel column. A column of NaN is left empty.
    pub fn ribbon(&self, area: Area, columns: &[[f32; 2]], colour: RGBAColor) -> Drawn<DB> {
        let mut left = area.left;
        for run in columns.chunk_by(|a, b| a[0].is_nan() == b[0].is_nan()) {
            let edge = |side: usize| {
                run.iter().zip(left..).flat_map(move |(column, x)| [x, x + 1].map(|x| (x, area.y(column[side].into()))))
            };
            let (upper, lower): (Vec<_>, Vec<_>) = (edge(1).collect(), edge(0).collect());
            if !run[0][0].is_nan() {
                self.0.draw(&Polygon::new(
                    upper.into_iter().chain(lower.into_iter().rev()).collect::<Vec<_>>(),
                    colour,
                ))?;
            }
            left += run.len() as i32;
        }
        Ok(())
    }
}
