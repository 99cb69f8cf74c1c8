//! Figures as plain data, which become SVG.

mod draw;
mod violin;

use std::ops::Range;

use plotters::style::RGBColor;

pub type Point = (f64, f64);
pub type Colour = RGBColor;

// The light theme's colours. The page's style sheet swaps each by its value for the dark theme's.
pub const PAPER: Colour = RGBColor(0xFD, 0xFC, 0xF9);
pub const RULE: Colour = RGBColor(0xDC, 0xD8, 0xCF);
pub const INK: Colour = RGBColor(0x1F, 0x23, 0x28);
pub const MUTED: Colour = RGBColor(0x5F, 0x64, 0x6C);
pub const BLUE: Colour = RGBColor(0x1C, 0x4A, 0x94);
pub const ACCENT: Colour = RGBColor(0xA8, 0x4C, 0x07);
pub const GREEN: Colour = RGBColor(0x2F, 0x6F, 0x5E);
pub const VIOLET: Colour = RGBColor(0x6B, 0x3F, 0xB5);
pub const RED: Colour = RGBColor(0xA3, 0x26, 0x2A);

pub fn colour_of(series: usize) -> Colour {
    [BLUE, ACCENT, GREEN, VIOLET, INK, RED, MUTED][series % 7]
}

#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    range: Range<f64>,
    /// In place of numbers, one at each of 0, 1, 2 and so on.
    names: Vec<String>,
}

impl Axis {
    /// The range may run downwards.
    pub fn new(label: &str, range: Range<f64>) -> Self {
        let is_sound = (range.end - range.start).is_normal();
        Self { label: label.into(), range: if is_sound { range } else { 0.0..1.0 }, names: Vec::new() }
    }

    /// With a little room around the values.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let room = if high - low > 1e-9 * high.abs() { 0.05 * (high - low) } else { 1.0 };
        Self::new(label, low - room..high + room)
    }

    pub fn of_names(label: &str, names: Vec<String>) -> Self {
        Self { range: -0.5..names.len().max(1) as f64 - 0.5, label: label.into(), names }
    }

    pub fn reversed(self) -> Self {
        Self { range: self.range.end..self.range.start, ..self }
    }

    /// From 0 to 1.
    fn share(&self, value: f64) -> f64 {
        ((value - self.range.start) / (self.range.end - self.range.start)).clamp(0.0, 1.0)
    }
}

#[derive(Clone, Debug)]
pub enum Layer {
    Line { points: Vec<Point>, width: f64 },
    Dots { points: Vec<Point>, radius: f64 },
    Rings(Vec<Point>),
    Shape { corners: Vec<Point>, opacity: f64 },
    Text(Point, String),
}

/// Fills the axes, under everything else.
#[derive(Clone, Debug)]
pub struct Picture {
    pub width: usize,
    /// Rows from the top.
    pub rgba: Vec<[u8; 4]>,
    /// What the two ends of [`crate::Scale::Rising`] stand for, if the colours are of that.
    pub scale: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    /// In CSS pixels.
    pub size: (u32, u32),
    x: Axis,
    y: Axis,
    picture: Option<Picture>,
    layers: Vec<(Colour, Layer)>,
    legend: Vec<(Colour, String)>,
}

impl Chart {
    pub const WIDE: u32 = 940;
    pub const HALF: u32 = 464;

    pub fn new(title: &str, size: (u32, u32), x: Axis, y: Axis) -> Self {
        Self { title: title.into(), size, x, y, picture: None, layers: Vec::new(), legend: Vec::new() }
    }

    pub fn with(mut self, colour: Colour, layer: Layer) -> Self {
        self.layers.push((colour, layer));
        self
    }

    pub fn line(self, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(colour, Layer::Line { points: points.into_iter().collect(), width: 1.1 })
    }

    pub fn dots(self, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(colour, Layer::Dots { points: points.into_iter().collect(), radius: 2.3 })
    }

    pub fn rectangle(self, colour: Colour, x: Range<f64>, y: Range<f64>, opacity: f64) -> Self {
        let corners = vec![(x.start, y.start), (x.end, y.start), (x.end, y.end), (x.start, y.end)];
        self.with(colour, Layer::Shape { corners, opacity })
    }

    /// Puts the last layer into the legend.
    pub fn named(mut self, name: &str) -> Self {
        self.legend.extend(self.layers.last().map(|(colour, _)| (*colour, name.into())));
        self
    }

    pub fn over(self, picture: Picture) -> Self {
        Self { picture: Some(picture), ..self }
    }
}
