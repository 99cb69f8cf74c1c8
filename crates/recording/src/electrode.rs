//! Electrodes of the 10-10 and 10-5 systems, and where they sit on a spherical head.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An electrode under its modern name: T3, T4, T5 and T6 are T7, T8, P7 and P8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Electrode {
    row: &'static str,
    /// Odd on the left, even on the right, and 0 for the midline's "z".
    number: u8,
    /// The "h" of the 10-5 system: half a step nearer to the midline.
    is_halfway: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    Left,
    Midline,
    Right,
}

const ALL: &[u8] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const INNER: &[u8] = &[0, 1, 2, 3, 4, 5, 6];
const OUTER: &[u8] = &[7, 8, 9, 10];

/// Each row, the numbers it has, and how many tenths of the way from the nasion to the inion it lies.
const ROWS: [(&str, &[u8], f32); 30] = [
    ("N", &[0], 0.0),
    ("Fp", &[0, 1, 2], 1.0),
    ("AFp", ALL, 1.5),
    ("AF", ALL, 2.0),
    ("AFF", ALL, 2.5),
    ("F", ALL, 3.0),
    ("FFC", INNER, 3.5),
    ("FFT", OUTER, 3.5),
    ("FC", INNER, 4.0),
    ("FT", OUTER, 4.0),
    ("FCC", INNER, 4.5),
    ("FTT", OUTER, 4.5),
    ("C", INNER, 5.0),
    ("T", &[1, 2, 7, 8, 9, 10], 5.0),
    ("CCP", INNER, 5.5),
    ("TTP", OUTER, 5.5),
    ("CP", INNER, 6.0),
    ("TP", OUTER, 6.0),
    ("CPP", INNER, 6.5),
    ("TPP", OUTER, 6.5),
    ("P", ALL, 7.0),
    ("PPO", ALL, 7.5),
    ("PO", ALL, 8.0),
    ("POO", ALL, 8.5),
    ("O", &[0, 1, 2, 9, 10], 9.0),
    ("OI", &[0, 1, 2], 9.5),
    ("I", &[0, 1, 2], 10.0),
    ("A", &[1, 2], 5.0),
    ("M", &[1, 2], 6.0),
    ("Sp", &[1, 2], 4.0),
];

impl Electrode {
    /// Reads a bare name in any letter case.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let name = match name.as_str() {
            "t3" => "t7",
            "t4" => "t8",
            "t5" => "p7",
            "t6" => "p8",
            other => other,
        };
        let (name, is_halfway) = name.strip_suffix('h').map_or((name, false), |name| (name, true));
        let (letters, number) = match name.strip_suffix('z') {
            Some(letters) => (letters, 0),
            None => {
                let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
                (letters, digits.parse().ok().filter(|_| !digits.starts_with('0'))?)
            }
        };
        let (row, numbers, _) = ROWS.iter().find(|(row, ..)| row.eq_ignore_ascii_case(letters))?;
        (numbers.contains(&number) && !(is_halfway && number == 0)).then_some(Self { row, number, is_halfway })
    }

    /// Earlobes and mastoids serve as references; they are not on the scalp.
    pub fn is_ear(self) -> bool {
        matches!(self.row, "A" | "M")
    }

    pub fn side(self) -> Side {
        match self.number {
            0 => Side::Midline,
            number if number % 2 == 1 => Side::Left,
            _ => Side::Right,
        }
    }

    /// A point on the unit sphere: x to the right, y to the nose, z to the vertex. Fpz, T7 and Oz lie on the equator.
    pub fn position(self) -> [f32; 3] {
        let (tenths, column) = match (self.row, self.number) {
            ("T", 1 | 2) => (4.0, 5),
            // These lie below the ring through Fpz and Oz.
            ("N", _) => return [0.0, 0.951, -0.309],
            ("OI" | "I", 0) => return if self.row == "I" { [0.0, -0.951, -0.309] } else { [0.0, -0.988, -0.156] },
            ("OI" | "I", _) | ("O", 9 | 10) => (9.0, 5),
            (row, number) => {
                let tenths = ROWS.iter().find(|(name, ..)| *name == row).map_or(5.0, |row| row.2);
                let column = match row {
                    _ if number == 0 => 0,
                    "Fp" | "O" => 4,
                    "A" | "M" | "Sp" => 6,
                    _ => number.div_ceil(2),
                };
                (tenths, column)
            }
        };
        let (sin, cos) = sin_cos(tenths * 18.0);
        let rim = [if self.side() == Side::Left { -sin } else { sin }, cos, 0.0];
        if column > 4 {
            let (down, out) = sin_cos(f32::from(column - 4) * 18.0);
            return [rim[0] * out, rim[1] * out, -down];
        }
        // A row arches over the head from its midline electrode to the rim, in four equal steps.
        let along = (f32::from(column) - 0.5 * f32::from(self.is_halfway)) / 4.0;
        let forward = (1.0 - along) * sin_cos((tenths - 1.0) * 22.5).1 + along * rim[1];
        let (radius, (out, up)) = ((1.0 - forward * forward).sqrt(), sin_cos(along * 90.0));
        [(radius * out).copysign(rim[0]), forward, radius * up]
    }
}

fn sin_cos(degrees: f32) -> (f32, f32) {
    libm::sincosf(degrees.to_radians())
}

impl fmt::Display for Electrode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            0 => write!(f, "{}z", self.row),
            number => write!(f, "{}{number}{}", self.row, if self.is_halfway { "h" } else { "" }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_modernised_and_look_alikes_are_refused() {
        let name = |text| Electrode::parse(text).map(|electrode| electrode.to_string());
        for (text, modern) in [("FP1", "Fp1"), ("t5", "P7"), ("Fcz", "FCz"), ("FT10", "FT10"), ("m2", "M2")] {
            assert_eq!(name(text).as_deref(), Some(modern));
        }
        for text in ["", "z", "A3", "C7", "C03", "F0", "DC1", "Ch1", "C3x", "é1"] {
            assert_eq!(name(text), None, "{text}");
        }
    }

    #[test]
    fn positions_follow_the_ten_twenty_angles() {
        let half = 0.5_f32.sqrt();
        let cases = [
            ("Cz", [0.0, 0.0, 1.0]),
            ("T3", [-1.0, 0.0, 0.0]),
            ("C4", [half, 0.0, half]),
            ("Pz", [0.0, -half, half]),
            ("Fpz", [0.0, 1.0, 0.0]),
            ("O2", [0.309, -0.951, 0.0]),
        ];
        for (name, expected) in cases {
            let position = Electrode::parse(name).unwrap().position();
            assert!(position.iter().zip(expected).all(|(got, want)| (got - want).abs() < 1e-3), "{name} {position:?}");
        }
    }
}
