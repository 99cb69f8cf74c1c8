//! Ink that becomes an SVG picture.

use std::{cell::RefCell, fmt::Write};

use super::ink::{Ink, Size, TEXT_PX};

pub struct Svg {
    size: Size,
    body: RefCell<String>,
}

impl Svg {
    pub fn new(width: f64, height: f64) -> Self {
        Self { size: Size { width, height, ratio: 1.0 }, body: RefCell::default() }
    }

    /// Lays another picture in, cut off at its own edges.
    pub fn inset(&self, other: Self, left: f64, top: f64) {
        let Size { width, height, .. } = other.size;
        self.add(format_args!(
            r#"<svg x="{left}" y="{top}" width="{width}" height="{height}">{}</svg>"#,
            other.body.borrow()
        ));
    }

    /// Its size is given in millimetres, so that sensitivity and timebase hold on paper.
    pub fn finish(self, px_per_mm: f64) -> String {
        let Size { width, height, .. } = self.size;
        let [width_mm, height_mm] = [width, height].map(|px| px / px_per_mm);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width_mm:.2}mm" height="{height_mm:.2}mm" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="{TEXT_PX}">{}</svg>"#,
            self.body.borrow()
        )
    }

    fn add(&self, element: std::fmt::Arguments) {
        // Writing to a `String` cannot fail.
        let _ = self.body.borrow_mut().write_fmt(element);
    }
}

impl Ink for Svg {
    fn size(&self) -> Size {
        self.size
    }

    fn fill(&self, [x, y, width, height]: [f64; 4], colour: &str, opacity: f64) {
        let width = width.max(1.0);
        self.add(format_args!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}" opacity="{opacity}"/>"#));
    }

    fn text(&self, text: &str, left: f64, middle: f64, colour: &str) {
        // XML has no way at all to write these.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.add(format_args!(
            r#"<text x="{left:.1}" y="{:.1}" fill="{colour}">{text}</text>"#,
            middle + 0.35 * TEXT_PX
        ));
    }

    fn text_width(&self, text: &str) -> f64 {
        0.6 * TEXT_PX * text.chars().count() as f64
    }

    fn line(&self, points: &mut dyn Iterator<Item = (f64, f64)>, colour: &str, opacity: f64) {
        self.add(format_args!(
            r#"<path fill="none" stroke="{colour}" opacity="{opacity}" stroke-width="0.8" stroke-linejoin="round" d=""#
        ));
        let mut pen_is_up = true;
        for (x, y) in points {
            if !x.is_nan() {
                self.add(format_args!("{}{x:.2} {y:.2}", if pen_is_up { 'M' } else { ' ' }));
            }
            pen_is_up = x.is_nan();
        }
        self.add(format_args!(r#""/>"#));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_a_lifted_pen_draws_nothing() {
        let svg = Svg::new(100.0, 50.0);
        svg.text("<script>&\0", 0.0, 0.0, "#000000");
        svg.line(&mut [(0.0, 1.0), (2.0, 3.0), (f64::NAN, 0.0), (4.0, 5.0)].into_iter(), "#000000", 1.0);
        let picture = svg.finish(4.0);
        assert!(
            ["&lt;script&gt;&amp; <", r#"d="M0.00 1.00 2.00 3.00M4.00 5.00""#, r#"width="25.00mm""#]
                .iter()
                .all(|part| picture.contains(part)),
            "{picture}"
        );
    }
}
