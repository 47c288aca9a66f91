//! Lengths as people write them. Files always hold metres.

use serde::{Deserialize, Serialize};

const INCH: f64 = 0.0254;
const FOOT: f64 = 0.3048;

/// How lengths are shown, and what a bare number means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Units {
    /// Metres.
    #[default]
    Metric,
    /// Feet and inches.
    Imperial,
}

impl Units {
    /// A length to the millimetre, or to an eighth of an inch.
    pub fn length(self, metres: f64) -> String {
        if self == Self::Metric {
            let digits = format!("{:.3}", (metres * 1e3).round() / 1e3 + 0.0);
            return format!("{} m", digits.trim_end_matches('0').trim_end_matches('.'));
        }
        let eighths = (metres.abs() / INCH * 8.0).round() as u64;
        let sign = if metres < 0.0 && eighths > 0 { "-" } else { "" };
        let fraction = ["", " 1/8", " 1/4", " 3/8", " 1/2", " 5/8", " 3/4", " 7/8"][(eighths % 8) as usize];
        format!("{sign}{}' {}{fraction}\"", eighths / 96, eighths % 96 / 8)
    }

    /// An area, from square metres.
    pub fn area(self, square_metres: f64) -> String {
        match self {
            Self::Metric => format!("{square_metres:.2} m²"),
            Self::Imperial => format!("{:.1} ft²", square_metres / FOOT.powi(2)),
        }
    }

    /// A volume, from cubic metres.
    pub fn volume(self, cubic_metres: f64) -> String {
        match self {
            Self::Metric => format!("{cubic_metres:.2} m³"),
            Self::Imperial => format!("{:.1} ft³", cubic_metres / FOOT.powi(3)),
        }
    }

    /// The metres in text such as `2.4`, `2,4 m`, `900mm` or `7' 10 1/2"`. A bare number is metres or feet.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase().replace(',', ".");
        let (sign, mut rest) = text.strip_prefix('-').map_or((1.0, text.as_str()), |rest| (-1.0, rest));
        let (mut total, mut bare) = (None, if self == Self::Metric { 1.0 } else { FOOT });
        while !rest.is_empty() {
            let (amount, after) =
                rest.split_at(rest.find(|letter| !"0123456789./ ".contains(letter)).unwrap_or(rest.len()));
            let (unit, after) =
                after.split_at(after.find(|letter: char| letter.is_ascii_digit()).unwrap_or(after.len()));
            let unit = match unit.trim_end_matches([' ', '-']) {
                "" => bare,
                "m" => 1.0,
                "cm" => 0.01,
                "mm" => 0.001,
                "'" | "ft" => FOOT,
                "\"" | "in" => INCH,
                _ => return None,
            };
            total = Some(total.unwrap_or(0.0) + mixed_number(amount)? * unit);
            (rest, bare) = (after, if unit == FOOT { INCH } else { f64::NAN });
        }
        total.map(|total| sign * total).filter(|total| total.is_finite())
    }
}

/// `2.5`, `1/2` or `2 1/2`.
fn mixed_number(text: &str) -> Option<f64> {
    let fraction = |word: &str| {
        word.split_once('/').and_then(|(top, bottom)| Some(top.parse::<f64>().ok()? / bottom.parse::<f64>().ok()?))
    };
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [word] => word.parse().ok().or_else(|| fraction(word)),
        [whole, part] => Some(whole.parse::<f64>().ok()? + fraction(part)?),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{Units::*, *};

    #[test]
    fn lengths_are_read_as_people_write_them() {
        let cases = [
            ("2.4", 2.4),
            ("-2,4 m", -2.4),
            ("900mm", 0.9),
            ("7' 10 1/2\"", 2.4003),
            ("7'-6", 2.286),
            ("3 in", 0.0762),
        ];
        for (text, metres) in cases {
            assert!((Metric.parse(text).unwrap() - metres).abs() < 1e-12, "{text}");
        }
        assert_eq!(Imperial.parse("10"), Some(10.0 * FOOT));
        assert_eq!(["", "-", "m", "2 3", "1/0", "2 yards", "2m 5", "é"].map(|text| Metric.parse(text)), [None; 8]);
    }

    #[test]
    fn lengths_are_written_to_a_useful_precision() {
        assert_eq!([2.4, 100.0, -0.0001].map(|metres| Metric.length(metres)), ["2.4 m", "100 m", "0 m"]);
        assert_eq!([2.4003, -0.3047].map(|metres| Imperial.length(metres)), ["7' 10 1/2\"", "-1' 0\""]);
    }
}
