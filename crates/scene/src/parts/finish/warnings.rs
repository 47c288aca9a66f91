//! Tells the user where rounding did other than was asked.

use geometry::{
    Point, Problem,
    brep::place,
    subdivide::{Scheme, Subdivided},
};

/// What `scheme` has `made` that is unsound, or would have been at the full size.
pub(super) fn of(scheme: Scheme, made: &Subdivided) -> impl Iterator<Item = Problem> {
    let advice = match scheme {
        Scheme::Cylinder => "use a smaller radius, or the combined scheme",
        _ => "use a smaller size, or fewer levels",
    };
    let at_points = |what: String, points: &[Point]| {
        let message = format!("{} {what} near {}; {advice}", scheme.name(), place(points.first()?));
        Some(Problem { marks: points.iter().map(|&point| [point; 2]).collect(), ..Problem::new(message) })
    };
    let flipped = at_points(format!("left faces inside out: {}, the first", made.flipped.len()), &made.flipped);
    let crossed = at_points("left faces that pass through each other".into(), &made.crossings)
        .or_else(|| at_points("was narrowed, as it would have cut through another face".into(), &made.avoided));
    flipped.into_iter().chain(crossed)
}

/// Names the longest of the `limited` stretches, which got less than their `size`.
pub(super) fn shortfall(limited: &[[Point; 2]], full_share: f64, size: &str) -> Option<String> {
    let length = |[from, to]: &&[Point; 2]| (to - from).norm();
    let [from, to] = limited.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?.map(|end| place(&end));
    let percent = (1000.0 * full_share).floor() / 10.0;
    let others = match limited.len() - 1 {
        0 => String::new(),
        1 => " and on 1 other stretch".into(),
        count => format!(" and on {count} other stretches"),
    };
    Some(format!("{percent}% of the edge length got the full {size}; there was no room from {from} to {to}{others}"))
}
