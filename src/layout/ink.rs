//! What a page of traces is drawn with, on screen or into a file. Coordinates are CSS pixels.

/// In CSS pixels, with the device pixels that each one has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub ratio: f64,
}

impl Size {
    pub fn device(self) -> (u32, u32) {
        ((self.width * self.ratio).round() as u32, (self.height * self.ratio).round() as u32)
    }
}

pub const TEXT_PX: f64 = 11.0;

pub trait Ink {
    fn size(&self) -> Size;

    /// Left, top, width and height.
    fn fill(&self, area: [f64; 4], colour: &str, opacity: f64);

    /// From `left`, centred on `middle`.
    fn text(&self, text: &str, left: f64, middle: f64, colour: &str);

    fn text_width(&self, text: &str) -> f64;

    /// An x of NaN lifts the pen.
    fn line(&self, points: &mut dyn Iterator<Item = (f64, f64)>, colour: &str, opacity: f64);
}
