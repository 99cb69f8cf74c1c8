//! The true classes of a BCI Competition's evaluation trials, which come apart from the recording: as text with a number
//! from 1 to 4 for each trial, or as a MATLAB 5 file with one such array.

use std::{io::Read, path::Path};

use recording::Files;

use crate::{Error, ensure};

const LARGEST: u64 = 1 << 20;
const MAT_HEAD: usize = 128;
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;

/// Its type and its bytes, and then what follows it.
fn element(bytes: &[u8]) -> Option<(usize, &[u8], &[u8])> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let (kind, first, length) = match word(0)? {
        small if small >> 16 > 0 => (small & 0xFFFF, 4, small >> 16),
        kind => (kind, 8, word(4)?),
    };
    let own = bytes.get(first..)?.get(..length)?;
    Some((kind, own, bytes.get((first + length).next_multiple_of(8)..).unwrap_or_default()))
}

fn numbers_in(bytes: &[u8], may_be_packed: bool) -> Option<Vec<f64>> {
    let (kind, own, _) = element(bytes)?;
    if kind == COMPRESSED && may_be_packed {
        let mut unpacked = Vec::new();
        flate2::bufread::ZlibDecoder::new(own).take(LARGEST).read_to_end(&mut unpacked).ok()?;
        return numbers_in(&unpacked, false);
    }
    // Flags, dimensions and a name come before the values.
    let values = (0..3).try_fold(Some(own).filter(|_| kind == MATRIX)?, |rest, _| Some(element(rest)?.2))?;
    Some(match element(values)? {
        (1 | 2, own, _) => own.iter().map(|&own| own.into()).collect(),
        (3 | 4, own, _) => own.as_chunks().0.iter().map(|&own| u16::from_le_bytes(own).into()).collect(),
        (5 | 6, own, _) => own.as_chunks().0.iter().map(|&own| u32::from_le_bytes(own).into()).collect(),
        (9, own, _) => own.as_chunks().0.iter().map(|&own| f64::from_le_bytes(own)).collect(),
        _ => return None,
    })
}

fn classes_in(bytes: &[u8]) -> Option<Vec<u8>> {
    let numbers = if bytes.starts_with(b"MATLAB") {
        numbers_in(bytes.get(MAT_HEAD..)?, true)?
    } else {
        let text = recording::decode_text(bytes);
        let cells =
            text.split(|c: char| c.is_whitespace() || ",;\"\u{feff}\u{1a}".contains(c)).filter(|cell| !cell.is_empty());
        cells.map(|cell| cell.parse().ok()).collect::<Option<_>>()?
    };
    let class = |number: f64| [1.0, 2.0, 3.0, 4.0].contains(&number).then_some(number as u8);
    numbers.into_iter().map(class).collect::<Option<Vec<u8>>>().filter(|all| !all.is_empty())
}

pub(crate) fn read(files: &dyn Files, path: &Path) -> Result<Vec<u8>, Error> {
    let (source, name) =
        (files.open(path).map_err(recording::Error::from)?, path.file_name().unwrap_or_default().to_string_lossy());
    ensure(source.size() <= LARGEST, format!("{name} is too large to be a list of classes."))?;
    let mut bytes = vec![0; source.size() as usize];
    source.read_at(0, &mut bytes).map_err(recording::Error::from)?;
    classes_in(&bytes).ok_or(Error(format!("{name} is not a list of classes from 1 to 4.")))
}

#[cfg(test)]
mod tests {
    use super::classes_in;

    /// The fixtures are from `scripts/motor_references.py`, by SciPy.
    #[test]
    fn text_and_matlab_files_are_read_and_what_is_cut_short_is_refused() {
        let files: [&[u8]; 4] = [
            include_bytes!("../../tests/fixtures/classes-packed.mat"),
            include_bytes!("../../tests/fixtures/classes-plain.mat"),
            b"\xEF\xBB\xBF1\r\n2\r\n4\r\n3\r\n1\r\n",
            b" 1.0000000e+000, 2, 4, 3, 1",
        ];
        files.iter().for_each(|file| assert_eq!(classes_in(file), Some(vec![1, 2, 4, 3, 1])));
        assert!(files[..2].iter().all(|file| (0..file.len()).all(|length| classes_in(&file[..length]).is_none())));
        assert!([&b"1 2 5"[..], b"1 NaN", b""].iter().all(|text| classes_in(text).is_none()));
    }
}
