//! The corners with which a circle is faceted.

use std::f64::consts::{PI, TAU};

use crate::{Frame, Vector};

/// Facets round a circle that nothing is tangent to.
///
/// It keeps a sphere within [`crate::tolerance::CHORD_ERROR`], and a multiple of 8 puts corners where a box or a
/// diagonal touches.
pub(super) const STEPS: usize = 104;

const STEP: f64 = TAU / STEPS as f64;

/// Corners closer than this many radians are one.
const SAME_ANGLE: f64 = 1e-5;

/// The facets round an axis. Surfaces on one axis share them, so a dome meets its drum corner to corner.
#[derive(Debug, Clone)]
pub(super) struct Ring {
    pub axis: Vector,
    /// Counter-clockwise about the axis.
    pub facets: Vec<Facet>,
    /// The cosine and sine of the angle from the axis to each of a sphere's parallels, poles left out.
    pub parallels: Vec<(f64, f64)>,
}

/// A chord of the unit circle.
#[derive(Debug, Clone, Copy)]
pub(super) struct Facet {
    pub start: Vector,
    pub normal: Vector,
    /// Its distance from the axis.
    pub apothem: f64,
}

impl Ring {
    /// Equal facets, with a corner on the level through the axis.
    pub fn regular(axis: Vector) -> Self {
        let Frame { right, up } = Frame::facing(&axis);
        let towards = |(x, y): (f64, f64)| right * x + up * y;
        let facet = |step: usize| Facet {
            start: towards(circle(step, STEPS)),
            normal: towards(circle(2 * step + 1, 2 * STEPS)),
            apothem: (PI / STEPS as f64).cos(),
        };
        let parallels = (1..STEPS / 2).map(|step| circle(step, STEPS)).collect();
        Self { axis, facets: (0..STEPS).map(facet).collect(), parallels }
    }

    /// Facets no wider than the regular ones, with a corner in each of `directions` and a parallel at each of `polar_angles`.
    pub fn through(axis: Vector, directions: &[Vector], polar_angles: &[f64]) -> Self {
        let mut ring = Self::regular(axis);
        let Frame { right, up } = Frame::facing(&axis);
        let mut angles: Vec<f64> = directions.iter().map(|way| way.dot(&up).atan2(way.dot(&right))).collect();
        // The regular corners are exact along the axes, which the booleans profit from.
        if !are_regular(&angles) {
            angles.push(angles.iter().copied().fold(PI, f64::min) + TAU);
            let towards = |angle: f64| right * angle.cos() + up * angle.sin();
            let facet = |ends: &[f64]| Facet {
                start: towards(ends[0]),
                normal: towards(ends[0].midpoint(ends[1])),
                apothem: ((ends[1] - ends[0]) / 2.0).cos(),
            };
            ring.facets = filled(angles).windows(2).map(facet).collect();
        }
        if !are_regular(polar_angles) {
            let angles = filled([polar_angles, &[0.0, PI / 2.0, PI]].concat());
            ring.parallels = angles[1..angles.len() - 1].iter().map(|angle| (angle.cos(), angle.sin())).collect();
        }
        ring
    }
}

fn are_regular(angles: &[f64]) -> bool {
    angles.iter().all(|angle| (angle - (angle / STEP).round() * STEP).abs() < 1e-12)
}

/// `angles` in order, with each gap divided evenly into steps.
fn filled(mut angles: Vec<f64>) -> Vec<f64> {
    angles.sort_by(f64::total_cmp);
    let last = angles[angles.len() - 1];
    angles.dedup_by(|next, kept| *next - *kept < SAME_ANGLE);
    angles.pop();
    angles.push(last);
    let divided = |gap: &[f64]| {
        let (from, span) = (gap[0], gap[1] - gap[0]);
        let count = (span / STEP - 1e-3).ceil().max(1.0);
        (0..count as u32).map(move |step| from + span * f64::from(step) / count)
    };
    angles.windows(2).flat_map(divided).chain([last]).collect()
}

/// The point `step` of `steps` round the unit circle; exact at the quarters.
fn circle(step: usize, steps: usize) -> (f64, f64) {
    let (y, x) = (TAU * (step % (steps / 4)) as f64 / steps as f64).sin_cos();
    [(x, y), (-y, x), (-x, -y), (y, -x)][step / (steps / 4) % 4]
}
