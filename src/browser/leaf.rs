//! Ink for the traces on screen. Shapes go into pixels of our own, and the canvas adds the text.

use std::cell::RefCell;

use plots::{Paint, Raster};
use web_sys::HtmlCanvasElement;

use super::{Surface, rgb};
use crate::layout::ink::{Ink, Size};

thread_local! {
    /// One serves every canvas, since it is megabytes.
    static RASTER: RefCell<Raster> = RefCell::default();
}

pub struct Leaf {
    surface: Surface,
    /// Each with its place and its colour.
    texts: RefCell<Vec<(String, [f64; 2], String)>>,
}

impl Leaf {
    pub fn draw(canvas: &HtmlCanvasElement, size: Size, paper: &str, draw: impl FnOnce(&dyn Ink)) -> Option<()> {
        let leaf = Self { surface: Surface::opaque(canvas, size)?, texts: RefCell::default() };
        let (width, height) = size.device();
        RASTER.with_borrow_mut(|raster| raster.clear((width as usize, height as usize), rgb(paper)));
        draw(&leaf);
        RASTER.with_borrow(|raster| leaf.surface.picture(raster.rgba(), width as i32, 0, 0))?;
        let context = &leaf.surface.context;
        // A rim of paper keeps a label legible where a trace crosses it.
        context.set_stroke_style_str(paper);
        context.set_line_width(3.0 * size.ratio);
        context.set_line_join("round");
        for (text, place, colour) in leaf.texts.take() {
            let [left, middle] = place.map(|css_px| css_px * size.ratio);
            context.set_fill_style_str(&colour);
            // These fail only for coordinates that are not finite, where there is nothing to draw.
            let _ = context.stroke_text(&text, left, middle).and(context.fill_text(&text, left, middle));
        }
        Some(())
    }
}

impl Ink for Leaf {
    fn size(&self) -> Size {
        self.surface.size
    }

    /// Covers whole device pixels, so that edges stay crisp.
    fn fill(&self, area: [f64; 4], colour: &str, opacity: f64) {
        let [left, top, width, height] = area.map(|css_px| (css_px * self.size().ratio).round());
        let edges = [left, top, left + width.max(1.0), top + height.max(1.0)];
        RASTER.with_borrow_mut(|raster| raster.fill(edges, Paint(rgb(colour), opacity as f32)));
    }

    fn text(&self, text: &str, left: f64, middle: f64, colour: &str) {
        self.texts.borrow_mut().push((text.into(), [left, middle], colour.into()));
    }

    fn text_width(&self, text: &str) -> f64 {
        self.surface.context.measure_text(text).map_or(0.0, |metrics| metrics.width() / self.size().ratio)
    }

    fn line(&self, points: &mut dyn Iterator<Item = (f64, f64)>, colour: &str, opacity: f64) {
        let ratio = self.size().ratio;
        let mut path = Vec::with_capacity(points.size_hint().0);
        for (x, y) in points {
            path.push([(x * ratio) as f32, (y * ratio) as f32]);
        }
        let thickness = (0.75 * ratio as f32).max(1.0);
        RASTER.with_borrow_mut(|raster| raster.trace(&path, thickness, Paint(rgb(colour), opacity as f32)));
    }
}
