//! Power against frequency, in decibels.

use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};

use crate::{
    Area, Frame,
    pen::{Drawn, Pen},
};

/// What lies further below the highest point is of no interest.
const MOST_DB: f64 = 50.0;

pub struct Curve<'a> {
    pub name: &'a str,
    pub colour: RGBColor,
    pub hz_per_bin: f64,
    pub power: &'a [f32],
}

pub struct Spectra<'a> {
    pub frame: Frame,
    /// Of the power.
    pub unit: &'a str,
    pub curves: Vec<Curve<'a>>,
}

impl Curve<'_> {
    /// Hertz and decibels.
    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let point =
            |(bin, &power): (usize, &f32)| (bin as f64 * self.hz_per_bin, 10.0 * f64::from(power).max(1e-12).log10());
        self.power.iter().enumerate().skip(1).map(point)
    }
}

impl Spectra<'_> {
    pub fn draw<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<DB> {
        let (pen, px, (width, height)) = (Pen(root, self.frame), |css_px| self.frame.px(css_px), self.frame.size);
        let area =
            Area { left: px(24.0), top: px(15.0), width: width as i32 - px(36.0), height: height as i32 - px(31.0) };
        let all = || self.curves.iter().flat_map(Curve::points);
        let (highest_hz, top) = all().fold((1.0_f64, -120.0_f64), |(hz, db), point| (hz.max(point.0), db.max(point.1)));
        let bottom = all().fold(top - 1.0, |db, point| db.min(point.1)).max(top - MOST_DB);
        let (bottom, top) = (10.0 * (bottom / 10.0).floor(), 10.0 * (top / 10.0).ceil());

        pen.text(&format!("dB {}", self.unit), (0, px(6.0)), HPos::Left)?;
        let db_step = if f64::from(area.height) * 10.0 / (top - bottom) < px(13.0).into() { 20 } else { 10 };
        for db in (bottom as i32..=top as i32).step_by(db_step) {
            let share = (f64::from(db) - bottom) / (top - bottom);
            pen.rule(area, area.y(share))?;
            pen.tick(area, share, &db.to_string())?;
        }
        let hz_step = [5, 10, 20]
            .into_iter()
            .find(|&step| f64::from(step * area.width) / highest_hz >= px(32.0).into())
            .unwrap_or(50);
        for hz in (0..=highest_hz as i32).step_by(hz_step as usize) {
            let label = if hz == 0 { "0 Hz".into() } else { hz.to_string() };
            pen.text(&label, (area.x(f64::from(hz) / highest_hz), area.bottom() + px(9.0)), HPos::Center)?;
        }
        for (line, curve) in self.curves.iter().enumerate() {
            let points: Vec<_> = curve
                .points()
                .map(|(hz, db)| (area.x(hz / highest_hz), area.y((db - bottom) / (top - bottom))))
                .collect();
            root.draw(&PathElement::new(points, curve.colour.stroke_width(px(1.4).max(1) as u32)))?;
            pen.coloured(curve.name, (width as i32, px(6.0 + 12.0 * line as f64)), HPos::Right, curve.colour)?;
        }
        Ok(())
    }
}
