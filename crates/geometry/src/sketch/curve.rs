//! Elliptical interpolation of a control polygon.
//!
//! Each inner corner is rounded by a quarter ellipse that touches the polygon at the middles of its
//! two sides, or at the polygon's ends.

use std::f64::consts::FRAC_PI_4;

use crate::{Point, Vector, tolerance::COINCIDENT};

/// One point of a curve, as a blend of three control points.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub controls: [usize; 3],
    /// They are never negative, and add up to 1.
    pub weights: [f64; 3],
    /// How fast each weight changes along the curve.
    pub slopes: [f64; 3],
}

impl Sample {
    pub fn blend(&self, value: impl Fn(usize) -> Vector) -> Vector {
        mix(self.controls, self.weights, value)
    }

    pub fn tangent(&self, value: impl Fn(usize) -> Vector) -> Vector {
        mix(self.controls, self.slopes, value)
    }
}

fn mix(controls: [usize; 3], weights: [f64; 3], value: impl Fn(usize) -> Vector) -> Vector {
    value(controls[0]) * weights[0] + value(controls[1]) * weights[1] + value(controls[2]) * weights[2]
}

/// Whether a control polygon returns to its start, with at least three corners.
pub(super) fn is_closed(polygon: &[Point]) -> bool {
    polygon.len() > 3 && (polygon[0] - polygon[polygon.len() - 1]).norm() <= COINCIDENT
}

/// How many arcs a polygon of `count` points has, a closed one's repeated point included.
pub(super) fn arcs(count: usize, closed: bool) -> usize {
    if closed { count - 1 } else { count.saturating_sub(2).max(1) }
}

/// `steps` samples for each arc, and one at the end, of a polygon of at least two points.
pub(super) fn samples(count: usize, closed: bool, steps: usize) -> Vec<Sample> {
    let arcs = arcs(count, closed);
    let sample = |number: usize| {
        let arc = (number / steps).min(arcs - 1);
        let share = (number - arc * steps) as f64 / steps as f64;
        if count == 2 {
            return Sample { controls: [0, 1, 1], weights: [1.0 - share, share, 0.0], slopes: [-1.0, 1.0, 0.0] };
        }
        // The paper's tangent rule: equal steps of `share` are equal angles on a circle.
        let t = if share == 1.0 { 1.0 } else { (FRAC_PI_4 * share).tan() };
        let weights = [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), 2.0 * t * t].map(|weight| weight / (1.0 + t * t));
        let (sine, cosine) = (1.0 - weights[0], 1.0 - weights[2]);
        let start_share = if arc == 0 && !closed { 1.0 } else { 0.5 };
        let end_share = if arc == arcs - 1 && !closed { 1.0 } else { 0.5 };
        let spread = |[start, corner, end]: [f64; 3]| {
            [start * start_share, corner + start * (1.0 - start_share) + end * (1.0 - end_share), end * end_share]
        };
        let controls = [arc, arc + 1, arc + 2].map(|control| if closed { control % arcs } else { control });
        Sample { controls, weights: spread(weights), slopes: spread([-cosine, cosine - sine, sine]) }
    };
    (0..=arcs * steps).map(sample).collect()
}

/// The curve of `polygon`, with `steps` pieces to an arc.
///
/// A polygon that ends where it starts gives a closed curve, whose last point repeats its first.
/// Two points give a straight line; fewer are returned as they are.
pub fn curve(polygon: &[Point], steps: usize) -> Vec<Point> {
    if polygon.len() < 2 {
        return polygon.to_vec();
    }
    let samples = samples(polygon.len(), is_closed(polygon), steps.max(1));
    samples.iter().map(|sample| sample.blend(|control| polygon[control].coords).into()).collect()
}
