use wide::f64x2;

/// Values are worked out this many at a time, and the next piece overwrites those that reach too far.
const STRIDE: usize = 8;

/// The natural cubic spline through three or more `knots`, at 0, 1, … `count - 1`. The knots ascend, and enclose those.
pub(crate) fn through(knots: &[(i32, f64)], count: usize) -> Vec<f64> {
    // Each piece's width and slope, and the second derivative at its start, by elimination down and then up.
    let of_pair = |pair: &[(i32, f64)]| {
        let width = f64::from(pair[1].0 - pair[0].0);
        Piece {
            width,
            narrowness: width.recip(),
            slope: (pair[1].1 - pair[0].1) * width.recip(),
            carried: 0.0,
            bend: 0.0,
        }
    };
    let mut pieces: Vec<Piece> = knots.windows(2).map(of_pair).collect();
    let mut last = pieces[0];
    for piece in &mut pieces[1..] {
        let share = (2.0 * (last.width + piece.width) - last.width * last.carried).recip();
        piece.carried = piece.width * share;
        piece.bend = (6.0 * (piece.slope - last.slope) - last.width * last.bend) * share;
        last = *piece;
    }
    pieces.iter_mut().rev().fold(0.0, |next, piece| {
        piece.bend -= piece.carried * next;
        piece.bend
    });

    let (mut values, mut first) = (vec![0.0; count + STRIDE], 0);
    for (index, (piece, pair)) in pieces.iter().zip(knots.windows(2)).enumerate() {
        let ((start, level), next) = (pair[0], pieces.get(index + 1).map_or(0.0, |next| next.bend));
        let linear = piece.slope - piece.width * (2.0 * piece.bend + next) * (1.0 / 6.0);
        let terms =
            [level, linear, 0.5 * piece.bend, (next - piece.bend) * piece.narrowness * (1.0 / 6.0)].map(f64x2::splat);
        let at = |t: f64x2| (terms[0] + t * (terms[1] + t * (terms[2] + t * terms[3]))).to_array();
        let (end, mut t) = (
            ((pair[1].0 + 1).max(0) as usize).min(count),
            f64x2::from_array([0.0, 1.0]) + f64::from(first as i32 - start),
        );
        while first < end {
            values[first..first + STRIDE]
                .copy_from_slice([at(t), at(t + 2.0), at(t + 4.0), at(t + 6.0)].as_flattened());
            (first, t) = (first + STRIDE, t + STRIDE as f64);
        }
        first = end;
    }
    values.truncate(count);
    values
}

#[derive(Clone, Copy)]
struct Piece {
    width: f64,
    /// The width's reciprocal.
    narrowness: f64,
    slope: f64,
    carried: f64,
    bend: f64,
}
