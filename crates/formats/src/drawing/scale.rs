//! Scales, as the number of lengths in the model to one on paper: 100 for 1:100.

/// The scales that are accepted.
const RANGE: std::ops::RangeInclusive<f64> = 1e-6..=1e9;

/// Reads `1:100`, `1/100` or `100`, and enlargements such as `2:1`.
pub fn parse_scale(text: &str) -> Result<f64, String> {
    let (paper, model) = text.split_once([':', '/', '：']).unwrap_or(("1", text));
    let number = |part: &str| part.trim().parse::<f64>().ok().filter(|number| *number > 0.0);
    let scale = number(paper).zip(number(model)).map(|(paper, model)| model / paper);
    scale.ok_or_else(|| "a scale is written like 1:100".to_owned()).and_then(checked)
}

pub(super) fn checked(scale: f64) -> Result<f64, String> {
    if RANGE.contains(&scale) { Ok(scale) } else { Err("a scale lies between 1000000:1 and 1:1000000000".into()) }
}

/// The scales on architects' rules, the largest drawing first.
pub(super) fn standard() -> impl Iterator<Item = f64> {
    let steps = |power: i32| match power {
        ..=0 => &[1.0, 2.0, 5.0][..],
        1 => &[1.0, 2.0, 2.5, 5.0, 7.5],
        2 => &[1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5],
        _ => &[1.0, 1.25, 2.0, 2.5, 5.0],
    };
    (-6..=9).flat_map(move |power| steps(power).iter().map(move |step| step * 10_f64.powi(power)))
}

pub(super) fn label(scale: f64) -> String {
    if scale >= 1.0 { format!("1:{}", decimal(scale, 3)) } else { format!("{}:1", decimal(1.0 / scale, 3)) }
}

/// A number with at most `places` decimals, and no zeros at the end.
pub(super) fn decimal(number: f64, places: usize) -> String {
    let mut text = format!("{number:.places$}");
    if places > 0 {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if text == "-0" { "0".into() } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_are_read_as_people_write_them() {
        assert_eq!(["1:50", "1/50", " 1 : 50", "50", "2:100"].map(|text| parse_scale(text).unwrap()), [50.0; 5]);
        assert_eq!(["5:1", "1:1250"].map(|text| label(parse_scale(text).unwrap())), ["5:1", "1:1250"]);
        assert!(["", "1:0", "0:1", "-1:-50", "1:inf", "NaN", "1:2:3"].iter().all(|text| parse_scale(text).is_err()));
    }
}
