//! The one matrix product that a convolution and both of its gradients come down to. It adds in one order and fuses
//! nothing, so that wasm and native agree to the bit, which a library's product would not.

/// Values, and the steps from one row and from one column to the next. Rows may overlap.
pub(crate) type Strided<'a> = (&'a [f32], [usize; 2]);

/// Adds `left` times `right` to `out`. Those two each come with the step between their rows.
pub(crate) fn multiply(
    left: Strided,
    right: (&[f32], usize),
    out: (&mut [f32], usize),
    [rows, depth, columns]: [usize; 3],
) {
    let mut column = 0;
    while column < columns {
        let (right, out) = ((&right.0[column..], right.1), (&mut out.0[column..], out.1));
        column += match columns - column {
            12.. => band::<3, 12>(left, right, out, [rows, depth]),
            8.. => band::<4, 8>(left, right, out, [rows, depth]),
            4.. => band::<4, 4>(left, right, out, [rows, depth]),
            _ => band::<4, 1>(left, right, out, [rows, depth]),
        };
    }
}

fn band<const ROWS: usize, const COLUMNS: usize>(
    left: Strided,
    right: (&[f32], usize),
    out: (&mut [f32], usize),
    [rows, depth]: [usize; 2],
) -> usize {
    let whole = rows / ROWS * ROWS;
    for row in (0..whole).step_by(ROWS) {
        tile::<ROWS, COLUMNS>((&left.0[row * left.1[0]..], left.1), right, (&mut out.0[row * out.1..], out.1), depth);
    }
    for row in whole..rows {
        tile::<1, COLUMNS>((&left.0[row * left.1[0]..], left.1), right, (&mut out.0[row * out.1..], out.1), depth);
    }
    COLUMNS
}

/// Small enough for its sums to stay in registers.
#[inline(always)]
fn tile<const ROWS: usize, const COLUMNS: usize>(
    (left, [down, across]): Strided,
    right: (&[f32], usize),
    out: (&mut [f32], usize),
    depth: usize,
) {
    let mut sums = [[0.0_f32; COLUMNS]; ROWS];
    let lines: [&[f32]; ROWS] = std::array::from_fn(|row| &left[row * down..][..(depth - 1) * across + 1]);
    for step in 0..depth {
        let weights = &right.0[step * right.1..][..COLUMNS];
        for (sums, line) in sums.iter_mut().zip(lines) {
            let factor = line[step * across];
            *sums = std::array::from_fn(|column| sums[column] + factor * weights[column]);
        }
    }
    for (row, sums) in sums.iter().enumerate() {
        out.0[row * out.1..][..COLUMNS].iter_mut().zip(sums).for_each(|(out, sum)| *out += sum);
    }
}
