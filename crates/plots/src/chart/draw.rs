//! It uses none of plotters' own axes, which measure text through a document that a worker does not have.

use std::{error::Error, fmt::Write};

use base64::{Engine, prelude::BASE64_STANDARD};
use plotters::{
    coord::{Shift, ranged1d::Ranged, types::RangedCoordf64},
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{Axis, Chart, Colour, INK, Layer, MUTED, PAPER, Picture, Point, RULE};
use crate::Scale;

/// plotters draws on whole units, so there are this many to a pixel.
const FINE: f64 = 5.0;
/// About the width of a letter, in pixels.
const LETTER: f64 = 6.7;
const LINE: f64 = 16.0;
const LONGEST_NAME: usize = 44;

type Drawn = Result<(), Box<dyn Error>>;

struct Sheet<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

fn width_of(text: &str) -> f64 {
    LETTER * text.chars().count() as f64
}

fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() > most { text.chars().take(most.max(2) - 1).chain(['…']).collect() } else { text.into() }
}

impl Sheet<'_> {
    fn text(&self, text: &str, at: Point, align: HPos, colour: Colour, turn: FontTransform) -> Drawn {
        let style =
            ("sans-serif", 14.5 * FINE).into_font().transform(turn).color(&colour).pos(Pos::new(align, VPos::Center));
        // XML has no way at all to write these.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        Ok(self.0.draw_text(&text, &style, fine(at))?)
    }

    fn label(&self, text: &str, at: Point, align: HPos) -> Drawn {
        self.text(text, at, align, MUTED, FontTransform::None)
    }

    fn line(&self, points: impl IntoIterator<Item = Point>, colour: Colour, width: f64) -> Drawn {
        let points: Vec<_> = points.into_iter().map(fine).collect();
        Ok(self.0.draw(&PathElement::new(points, colour.stroke_width((width * FINE) as u32)))?)
    }

    fn layer(&self, colour: Colour, layer: &Layer, place: impl Fn(&Point) -> Point + Copy) -> Drawn {
        let circles = |points: &[Point], radius: f64, style: ShapeStyle| {
            points
                .iter()
                .try_for_each(|point| self.0.draw(&Circle::new(fine(place(point)), (radius * FINE) as i32, style)))
        };
        match layer {
            Layer::Line { points, width } => self.line(points.iter().map(place), colour, *width)?,
            Layer::Dots { points, radius } => circles(points, *radius, colour.mix(0.8).filled())?,
            Layer::Rings(points) => circles(points, 5.0, colour.stroke_width(FINE as u32))?,
            Layer::Shape { corners, opacity } => {
                self.0.draw(&Polygon::new(
                    corners.iter().map(place).map(fine).collect::<Vec<_>>(),
                    colour.mix(*opacity),
                ))?;
            }
            Layer::Text(at, text) => self.text(text, place(at), HPos::Center, colour, FontTransform::None)?,
        }
        Ok(())
    }
}

impl Axis {
    fn ticks(&self, most: f64, longest: usize) -> Vec<(f64, String)> {
        if !self.names.is_empty() {
            return self
                .names
                .iter()
                .enumerate()
                .map(|(place, name)| (place as f64, shortened(name, longest)))
                .collect();
        }
        let (low, high) = (self.range.start.min(self.range.end), self.range.start.max(self.range.end));
        let places = RangedCoordf64::from(low..high).key_points((most as usize).max(3));
        let step = places.get(1).map_or((high - low) / 10.0, |second| second - places[0]);
        let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
        let label = |place: f64| format!("{:.decimals$}", if place.abs() < 1e-6 * step { 0.0 } else { place });
        places.into_iter().map(|place| (place, label(place))).collect()
    }
}

/// An `image` element, at a left, top, width and height.
fn image(Picture { width, rgba, .. }: &Picture, area: [f64; 4]) -> Result<String, Box<dyn Error>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, *width as u32, (rgba.len() / width.max(&1)) as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(rgba.as_flattened())?;
    let ([x, y, width, height], data) = (area.map(|px| px * FINE), BASE64_STANDARD.encode(bytes));
    Ok(format!(
        r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" image-rendering="pixelated" href="data:image/png;base64,{data}"/>"#
    ))
}

impl Chart {
    pub fn svg(&self) -> String {
        let ((width, height), (mut pictures, mut body)) = (self.size, (String::new(), String::new()));
        let (across, down) = fine((width.into(), height.into()));
        let sheet = Sheet(SVGBackend::with_string(&mut body, (across as u32, down as u32)).into_drawing_area());
        // Only a picture with no pixels can fail, and then what came before it is shown.
        drop(self.draw(&sheet, &mut pictures));
        drop(sheet);
        let (body, (red, green, blue)) = (body.split_once('>').map_or("</svg>", |(_, rest)| rest), PAPER.rgb());
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {across} {down}" stroke-linejoin="round"><rect width="100%" height="100%" fill="#{red:02X}{green:02X}{blue:02X}"/>{pictures}{body}"##
        )
    }

    /// Returns where the axes may begin.
    fn draw_heading(&self, sheet: &Sheet) -> Result<f64, Box<dyn Error>> {
        let room = f64::from(self.size.0);
        sheet.text(
            &shortened(&self.title, (room / LETTER) as usize),
            (4.0, 10.0),
            HPos::Left,
            INK,
            FontTransform::None,
        )?;
        let (mut x, mut y) = (width_of(&self.title) + 24.0, 10.0);
        for (colour, name) in self.legend.iter().map(|(colour, name)| (colour, shortened(name, LONGEST_NAME))) {
            if x + 16.0 + width_of(&name) > room {
                (x, y) = (4.0, y + LINE);
            }
            sheet.line([(x, y), (x + 10.0, y)], *colour, 5.0)?;
            sheet.label(&name, (x + 14.0, y), HPos::Left)?;
            x += 24.0 + width_of(&name);
        }
        Ok(y + LINE)
    }

    fn draw(&self, sheet: &Sheet, pictures: &mut String) -> Drawn {
        let (scale, top) =
            (self.picture.as_ref().and_then(|picture| picture.scale.as_ref()), self.draw_heading(sheet)?);
        let right = f64::from(self.size.0) - if scale.is_some() { 80.0 } else { 14.0 };
        let bottom = f64::from(self.size.1) - if self.x.label.is_empty() { 22.0 } else { 38.0 };
        let rows = self.y.ticks((bottom - top) / 24.0, (0.4 * right / LETTER) as usize);
        let left = rows.iter().map(|(_, label)| width_of(label)).fold(34.0, f64::max)
            + if self.y.label.is_empty() { 8.0 } else { 26.0 };
        let place =
            |&(x, y): &Point| (left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top));
        let has_grid = |axis: &Axis| self.picture.is_none() && axis.names.is_empty();

        for (y, label) in rows.iter().map(|(value, label)| (place(&(0.0, *value)).1, label)) {
            sheet.line([(left - 3.0, y), (if has_grid(&self.y) { right } else { left }, y)], RULE, 0.8)?;
            sheet.label(label, (left - 5.0, y), HPos::Right)?;
        }
        let longest = ((right - left) / LETTER) as usize / self.x.names.len().max(1);
        for (value, label) in self.x.ticks((right - left) / 56.0, longest) {
            let x = place(&(value, 0.0)).0;
            sheet.line([(x, bottom + 3.0), (x, if has_grid(&self.x) { top } else { bottom })], RULE, 0.8)?;
            sheet.label(&label, (x, bottom + 12.0), HPos::Center)?;
        }
        sheet.label(&self.x.label, (left.midpoint(right), bottom + 29.0), HPos::Center)?;
        sheet.text(&self.y.label, (9.0, top.midpoint(bottom)), HPos::Center, MUTED, FontTransform::Rotate270)?;
        self.layers.iter().try_for_each(|(colour, layer)| sheet.layer(*colour, layer, place))?;

        if let Some(picture) = &self.picture {
            pictures.write_str(&image(picture, [left, top, right - left, bottom - top])?)?;
        }
        if let Some([lowest, highest]) = scale {
            let rgba = (0..64).rev().map(|step| Scale::Rising.rgba(f64::from(step) / 63.0)).collect();
            pictures
                .write_str(&image(&Picture { width: 1, rgba, scale: None }, [right + 8.0, top, 8.0, bottom - top])?)?;
            sheet.label(highest, (right + 20.0, top + 6.0), HPos::Left)?;
            sheet.label(lowest, (right + 20.0, bottom - 6.0), HPos::Left)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_a_line_runs_from_corner_to_corner() {
        let chart = Chart::new("<b>&\0", (200, 100), Axis::new("s", 0.0..1.0), Axis::new("", 0.0..1.0));
        let svg = chart.line(INK, [(0.0, 0.0), (1.0, 7.0)]).named("<script>").svg();
        assert!(
            svg.contains("&lt;b&gt;&amp; ") && !svg.contains("<script") && svg.trim_end().ends_with("</svg>"),
            "{svg}"
        );
        assert!(svg.contains(r#"points="210,310 930,130 ""#), "{svg}");
    }
}
