//! Numbers, with a point or a comma for decimals and perhaps the other for thousands.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

/// A finite number from a place where nobody marks thousands, so that a comma is a decimal mark.
pub(crate) fn plain(text: &str) -> Option<f64> {
    finite(&text.trim().replace(',', "."))
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

fn is_group_mark(c: char) -> bool {
    matches!(c, ' ' | '\'' | '’' | '\u{a0}' | '\u{202f}')
}

impl Decimal {
    /// Marks for thousands are accepted only where they could stand.
    pub fn parse(self, text: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if let Some(value) = Some(text).filter(|text| self == Self::Point || !text.contains('.')).and_then(finite) {
            return Some(value);
        }
        let text = text.trim().replace('−', "-");
        let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
        let groups: Vec<&str> = whole.split(|c| c == other || is_group_mark(c)).collect();
        let lead = groups[0].trim_start_matches(['-', '+']);
        let is_three = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        match groups.len() {
            1 if fraction.is_empty() => finite(whole),
            2.. if !(1..=3).contains(&lead.len()) || lead.starts_with('0') || !groups[1..].iter().all(is_three) => None,
            _ => finite(&format!("{}.{fraction}", groups.concat())),
        }
    }

    pub fn is_number(text: &str) -> bool {
        Self::Point.parse(text).or_else(|| Self::Comma.parse(text)).is_some()
    }

    /// The marks that some of these cells cannot do without.
    pub fn needed<'a>(cells: impl Iterator<Item = &'a str>) -> [bool; 2] {
        cells.fold([false; 2], |[point, comma], cell| {
            let [as_point, as_comma] = [Self::Point, Self::Comma].map(|mark| mark.parse(cell).is_some());
            [point || (as_point && !as_comma), comma || (as_comma && !as_point)]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal::*;

    #[test]
    fn a_mark_for_thousands_must_stand_before_three_digits() {
        let cases = [
            ("12.5", Some(12.5), None),
            ("12,5", None, Some(12.5)),
            ("1,250", Some(1250.0), Some(1.25)),
            ("0,250", None, Some(0.25)),
            ("1.250,5", None, Some(1250.5)),
            ("−1 250.5", Some(-1250.5), None),
            ("1,5E-3", None, Some(0.0015)),
            ("12 5", None, None),
            ("inf", None, None),
            ("", None, None),
        ];
        for (text, point, comma) in cases {
            assert_eq!((Point.parse(text), Comma.parse(text)), (point, comma), "{text}");
        }
    }
}
