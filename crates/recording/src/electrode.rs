//! Electrodes of the 10-10 system, and where they sit on a spherical head.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An electrode under its modern name: T3, T4, T5 and T6 are T7, T8, P7 and P8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Electrode {
    row: &'static str,
    /// Odd on the left, even on the right, and 0 for the midline's "z".
    number: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    Left,
    Midline,
    Right,
}

/// Each row, the numbers it has, and how many tenths of the way from Fpz to Oz it lies.
const ROWS: [(&str, &[u8], f32); 14] = [
    ("Fp", &[0, 1, 2], 1.0),
    ("AF", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 2.0),
    ("F", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 3.0),
    ("FC", &[0, 1, 2, 3, 4, 5, 6], 4.0),
    ("FT", &[7, 8, 9, 10], 4.0),
    ("C", &[0, 1, 2, 3, 4, 5, 6], 5.0),
    ("T", &[1, 2, 7, 8, 9, 10], 5.0),
    ("CP", &[0, 1, 2, 3, 4, 5, 6], 6.0),
    ("TP", &[7, 8, 9, 10], 6.0),
    ("P", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 7.0),
    ("PO", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 8.0),
    ("O", &[0, 1, 2], 9.0),
    ("A", &[1, 2], 5.0),
    ("M", &[1, 2], 6.0),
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
        let (letters, number) = match name.strip_suffix('z') {
            Some(letters) => (letters, 0),
            None => {
                let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
                (letters, digits.parse().ok().filter(|_| !digits.starts_with('0'))?)
            }
        };
        let (row, numbers, _) = ROWS.iter().find(|(row, ..)| row.eq_ignore_ascii_case(letters))?;
        numbers.contains(&number).then_some(Self { row, number })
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
            (row, number) => {
                let tenths = ROWS.iter().find(|(name, ..)| *name == row).map_or(5.0, |row| row.2);
                let column = match row {
                    _ if number == 0 => 0,
                    "Fp" | "O" => 4,
                    "A" | "M" => 6,
                    _ => number.div_ceil(2),
                };
                (tenths, column)
            }
        };
        let (sin, cos) = (tenths * 18.0).to_radians().sin_cos();
        let rim = [if self.side() == Side::Left { -sin } else { sin }, cos, 0.0];
        if column > 4 {
            let (down, out) = (f32::from(column - 4) * 18.0).to_radians().sin_cos();
            return [rim[0] * out, rim[1] * out, -down];
        }
        // A row arches over the head from its midline electrode to the rim, in four equal steps.
        let along = f32::from(column) / 4.0;
        let forward = (1.0 - along) * ((tenths - 1.0) * 22.5).to_radians().cos() + along * rim[1];
        let (radius, (out, up)) = ((1.0 - forward * forward).sqrt(), (along * 90.0).to_radians().sin_cos());
        [(radius * out).copysign(rim[0]), forward, radius * up]
    }
}

impl fmt::Display for Electrode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            0 => write!(f, "{}z", self.row),
            number => write!(f, "{}{number}", self.row),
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
