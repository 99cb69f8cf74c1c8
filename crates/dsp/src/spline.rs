/// The natural cubic spline through three or more `knots`, at 0, 1, … `count - 1`. The knots ascend, and enclose those.
pub(crate) fn through(knots: &[(f64, f64)], count: usize) -> Vec<f64> {
    let width = |piece: usize| knots[piece + 1].0 - knots[piece].0;
    let slope = |piece: usize| (knots[piece + 1].1 - knots[piece].1) / width(piece);
    // The second derivatives, by elimination down and then up their tridiagonal system.
    let (mut carried, mut bends) = (vec![0.0; knots.len()], vec![0.0; knots.len()]);
    for knot in 1..knots.len() - 1 {
        let pivot = 2.0 * (width(knot - 1) + width(knot)) - width(knot - 1) * carried[knot - 1];
        carried[knot] = width(knot) / pivot;
        bends[knot] = (6.0 * (slope(knot) - slope(knot - 1)) - width(knot - 1) * bends[knot - 1]) / pivot;
    }
    (1..knots.len() - 1).rev().for_each(|knot| bends[knot] -= carried[knot] * bends[knot + 1]);

    let mut values = Vec::with_capacity(count);
    for piece in 0..knots.len() - 1 {
        let ((start, level), [first, last]) = (knots[piece], [bends[piece], bends[piece + 1]]);
        let linear = slope(piece) - width(piece) * (2.0 * first + last) / 6.0;
        let (square, cube) = (first / 2.0, (last - first) / (6.0 * width(piece)));
        let end = ((knots[piece + 1].0 + 1.0) as usize).min(count);
        values.extend(
            (values.len()..end).map(|x| x as f64 - start).map(|t| level + t * (linear + t * (square + t * cube))),
        );
    }
    values
}
