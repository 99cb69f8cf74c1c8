//! Rectangles and smooth traces, drawn into pixels. A canvas takes several times as long over so many short lines.

use wide::f32x4;

/// A pixel's width is sampled at so many places.
const CELLS: usize = 4;
/// The pen's widest, in cells.
const MARGIN: usize = 32;
/// The highest and the lowest point of a cell that the line does not cross.
const NOWHERE: [f32; 2] = [1e9, -1e9];

/// A colour, and how much it covers from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Paint(pub [u8; 3], pub f32);

#[derive(Default)]
pub struct Raster {
    width: usize,
    height: usize,
    pixels: Vec<[u8; 4]>,
    /// Of the trace being drawn, in each cell.
    tops: Vec<f32>,
    bottoms: Vec<f32>,
}

/// `share` is out of 256. Red and blue are mixed in one product.
fn blend(pixel: &mut [u8; 4], [red, green, blue]: [u8; 3], share: u32) {
    let (under, over) = (u32::from_le_bytes(*pixel), u32::from_le_bytes([red, green, blue, 0]));
    let mixed = |mask: u32| (((over & mask) * share + (under & mask) * (256 - share) + (mask & 0x80_8080)) >> 8) & mask;
    *pixel = (mixed(0xff_00ff) | mixed(0xff00) | 0xff00_0000).to_le_bytes();
}

impl Raster {
    pub fn clear(&mut self, (width, height): (usize, usize), [red, green, blue]: [u8; 3]) {
        (self.width, self.height) = (width, height);
        self.pixels.clear();
        self.pixels.reserve_exact(width * height);
        self.pixels.resize(width * height.min(1), [red, green, blue, 255]);
        (1..height).for_each(|_| self.pixels.extend_from_within(..width));
    }

    pub fn rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Left, top, right and bottom.
    pub fn fill(&mut self, edges: [f64; 4], Paint(colour, opacity): Paint) {
        let [left, right] = [0, 2].map(|edge| (edges[edge] as usize).min(self.width));
        let [top, bottom] = [1, 3].map(|edge| (edges[edge] as usize).min(self.height));
        let share = ((256.0 * opacity) as u32).min(256);
        for row in top..bottom {
            let pixels = &mut self.pixels[row * self.width..][left..right.max(left)];
            pixels.iter_mut().for_each(|pixel| blend(pixel, colour, share));
        }
    }

    /// A line that runs from left to right. A point that is not finite lifts the pen.
    pub fn trace(&mut self, points: &[[f32; 2]], thickness: f32, Paint(colour, opacity): Paint) {
        self.follow(points);
        let (pen, half) = (((thickness * CELLS as f32) as usize).clamp(1, MARGIN), f32x4::splat(thickness / 2.0));
        let (full, floor) = (256.0 * opacity.min(1.0) / CELLS as f32, f32x4::splat(self.height as f32));
        for column in 0..self.width {
            // The pen is a cross. It reaches up and down from its own cell, and sideways over the others.
            let cell = MARGIN + CELLS * column;
            let (mut top, mut bottom) = (four(&self.tops, cell) - half, four(&self.bottoms, cell) + half);
            for beside in (cell - pen / 2..).take(pen) {
                (top, bottom) = (top.fast_min(four(&self.tops, beside)), bottom.fast_max(four(&self.bottoms, beside)));
            }
            let first = top.fast_max(f32x4::ZERO).fast_min(floor).fast_trunc_int().reduce_min();
            let last = (bottom + 1.0).fast_max(f32x4::ZERO).fast_min(floor).fast_trunc_int().reduce_max();
            for row in first as usize..last as usize {
                let edge = f32x4::splat(row as f32);
                let covered = (bottom.fast_min(edge + 1.0) - top.fast_max(edge)).fast_max(f32x4::ZERO).reduce_add();
                blend(&mut self.pixels[row * self.width + column], colour, (covered * full) as u32);
            }
        }
    }

    fn follow(&mut self, points: &[[f32; 2]]) {
        let cells = CELLS * self.width + 2 * MARGIN;
        for (all, nowhere) in [&mut self.tops, &mut self.bottoms].into_iter().zip(NOWHERE) {
            all.clear();
            all.resize(cells, nowhere);
        }
        let end = (cells - CELLS) as f32;
        for &[[from, first], [to, last]] in points.array_windows() {
            // The pen reaches half a cell further to the right.
            let [from, to] = [from, to].map(|x| x * CELLS as f32 + MARGIN as f32 - 0.5);
            if !((from + to + first + last).is_finite() && to >= 0.0 && from < end) {
                continue;
            }
            // An upright line leans a little, so that it has a slope.
            let to = f32x4::splat(to).fast_max(f32x4::splat(from + 0.01));
            let (slope, from) = ((last - first) / (to - from), f32x4::splat(from));
            let y_at = |x: f32x4| first + (x.fast_max(from).fast_min(to) - from) * slope;
            // Four cells at a time, which spares most segments a branch.
            for cell in (from.to_array()[0] as usize..=(to.to_array()[0] as usize).min(cells - CELLS)).step_by(CELLS) {
                let lefts = cell as f32 + f32x4::from([0.0, 1.0, 2.0, 3.0]);
                let (left, right, is_crossed) = (y_at(lefts), y_at(lefts + 1.0), lefts.simd_le(to));
                let top = is_crossed.select(left.fast_min(right), NOWHERE[0].into()).fast_min(four(&self.tops, cell));
                let bottom =
                    is_crossed.select(left.fast_max(right), NOWHERE[1].into()).fast_max(four(&self.bottoms, cell));
                self.tops[cell..][..CELLS].copy_from_slice(&top.to_array());
                self.bottoms[cell..][..CELLS].copy_from_slice(&bottom.to_array());
            }
        }
    }
}

fn four(all: &[f32], first: usize) -> f32x4 {
    f32x4::from(*all[first..].first_chunk().unwrap_or(&[0.0; CELLS]))
}

#[cfg(test)]
mod tests {
    use super::{Paint, Raster};

    const SIDE: usize = 40;
    const WHITE: Paint = Paint([255; 3], 1.0);

    /// How much of each pixel is covered, by rows.
    fn drawn(draw: impl Fn(&mut Raster)) -> Vec<Vec<f32>> {
        let mut raster = Raster::default();
        raster.clear((SIDE, SIDE), [0; 3]);
        draw(&mut raster);
        raster.rgba().chunks(4 * SIDE).map(|row| row.chunks(4).map(|own| f32::from(own[1]) / 255.0).collect()).collect()
    }

    #[test]
    fn a_line_has_its_thickness_and_its_place_at_any_slope() {
        for (slope, thickness) in [0.0, 0.3, 1.0, -1.0, 3.0, -20.0f32].into_iter().zip([1.0, 1.5].into_iter().cycle()) {
            let through = [-100.0, 0.3, 100.0].map(|x| [20.0 + x, 20.0 + slope * x]);
            let (mut area, mut off) = (0.0, 0.0);
            for (y, row) in drawn(|raster| raster.trace(&through, thickness, WHITE)).iter().enumerate() {
                for (x, share) in row.iter().enumerate() {
                    area += share;
                    off += share * (y as f32 - 19.5 - slope * (x as f32 - 19.5)) / slope.hypot(1.0);
                }
            }
            let length = SIDE as f32 * slope.hypot(1.0) / slope.abs().max(1.0);
            assert!((0.8..1.1).contains(&(area / length / thickness)), "{slope}: {}", area / length);
            assert!((off / area).abs() < 0.15, "{slope}: {}", off / area);
        }
    }

    #[test]
    fn a_spike_of_one_sample_reaches_its_peak_and_a_gap_stays_empty() {
        let points = [
            [0.0, 30.5],
            [9.5, 30.5],
            [9.5, 5.0],
            [9.5, 30.5],
            [15.0, 30.5],
            [f32::NAN; 2],
            [25.0, 30.5],
            [40.0, 30.5],
        ];
        let rows = drawn(|raster| raster.trace(&points, 1.0, WHITE));
        assert_eq!([rows[3][9], rows[5][9], rows[30][12], rows[30][20], rows[30][30]], [0.0, 1.0, 1.0, 0.0, 1.0]);
    }

    #[test]
    fn what_lies_outside_is_cut_off() {
        let wild = [f32::MIN, -1e6, -3.0, 7.0, 1e6, f32::MAX, f32::INFINITY, f32::NAN];
        let points: Vec<[f32; 2]> = wild.iter().flat_map(|&x| wild.map(|y| [x, y])).collect();
        assert_eq!(drawn(|raster| raster.trace(&points, 50.0, WHITE))[0][7], 1.0);
        let rows = drawn(|raster| raster.fill([-5.0, 38.0, 2.0, 1e9], Paint([255; 3], 0.5)));
        assert_eq!([rows[37][0], rows[39][1], rows[39][2]], [0.0, 128.0 / 255.0, 0.0]);
    }
}
