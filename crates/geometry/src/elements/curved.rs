//! Cylindrical elements, as the flat strips that both rules trim.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::FaceElement;
use crate::{
    Plane, Point, Vector, direction,
    tolerance::{CHORD_ERROR, COINCIDENT},
};

/// The most that a strip lies off its cylinder, in metres. It makes a gentle curve show as one.
const LARGEST_SAG: f64 = 0.005;

/// The most strips on either side of an element.
const MOST_STRIPS: f64 = 128.0;

/// How an element curves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Bend {
    /// Negative for a hollow.
    pub radius: f64,
    /// At length 1, and square to the normal.
    pub axis: Vector,
}

/// The endless piece of `plane` that lies behind both `edges`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Strip {
    pub plane: Plane,
    pub edges: [Plane; 2],
}

impl FaceElement {
    /// The endless cylinder through this element, unless `radius` is zero or `axis` runs along the normal.
    ///
    /// A negative radius is a hollow. Only the part of `axis` that lies in the face counts.
    pub fn curved(self, radius: f64, axis: Vector) -> Option<Self> {
        let axis = direction(axis)?;
        let axis = (axis - self.normal * axis.dot(&self.normal)).try_normalize(COINCIDENT)?;
        (radius.is_finite() && radius != 0.0).then_some(Self { bend: Some(Bend { radius, axis }), ..self })
    }

    /// The signed distance from the element's plane or cylinder, positive in front.
    pub(super) fn height(&self, point: &Point) -> f64 {
        let arm = point - self.position;
        let Some(Bend { radius, axis }) = self.bend else { return self.normal.dot(&arm) };
        ((arm - axis * arm.dot(&axis) + self.normal * radius).norm() - radius.abs()) * radius.signum()
    }

    /// Whether [`Self::strips`] might take `plane` for a tangent.
    pub(super) fn may_touch(&self, plane: &Plane) -> bool {
        self.bend.is_some_and(|Bend { radius, .. }| {
            let gap = plane.distance(&(self.position - self.normal * radius));
            (gap.abs() - radius.abs()).abs() <= 2.0 * CHORD_ERROR * radius.abs()
        })
    }

    /// The chords of a curved element, at least as far as `reach` from it; none for a flat one.
    ///
    /// One edge runs through the position, and one along each of `neighbours` that is tangent, so
    /// that an apse meets its side walls.
    pub(super) fn strips(&self, reach: f64, neighbours: impl IntoIterator<Item = Plane>) -> Vec<Strip> {
        let Some(Bend { radius, axis }) = self.bend else { return Vec::new() };
        let (size, across) = (radius.abs(), axis.cross(&self.normal));
        let widest = if reach >= size { PI } else { 2.0 * (reach / size / 2.0).asin() };
        let finest = (8.0 * CHORD_ERROR.min(LARGEST_SAG / size)).sqrt().max(widest / MOST_STRIPS);
        let step = FRAC_PI_2 / (FRAC_PI_2 / finest).ceil();
        let count = (widest / step - 1e-9).ceil() as i32;
        let at = |angle: f64| {
            self.position + (across * angle.sin() - self.normal * 2.0 * (angle / 2.0).sin().powi(2)) * radius
        };
        let mut corners: Vec<(f64, Point)> =
            (-count..=count).map(|index| f64::from(index) * step).map(|angle| (angle, at(angle))).collect();
        let is_ring = f64::from(2 * count) * step > TAU - step / 2.0;
        corners.truncate(corners.len() - usize::from(is_ring));

        let center = self.position - self.normal * radius;
        for plane in neighbours.into_iter().filter(|plane| plane.normal.dot(&axis).abs() < 1e-9) {
            let gap = plane.distance(&center);
            if (gap.abs() - size).abs() <= size * step * step / 8.0 {
                let out = plane.normal * -(gap * radius).signum();
                let angle = out.dot(&across).atan2(out.dot(&self.normal));
                let apart = |corner: &(f64, Point)| ((corner.0 - angle + PI).rem_euclid(TAU) - PI).abs();
                if let Some(corner) = corners.iter_mut().find(|corner| apart(corner) <= step / 2.0) {
                    corner.1 = plane.project(&center);
                }
            }
        }
        corners.extend(corners.first().copied().filter(|_| is_ring));
        let strip = |pair: &[(f64, Point)]| {
            let (from, to) = (pair[0].1, pair[1].1);
            let along = (to - from).try_normalize(COINCIDENT)?;
            let plane = Plane::through(&from, along.cross(&axis) * radius.signum());
            Some(Strip { plane, edges: [Plane::through(&from, -along), Plane::through(&to, along)] })
        };
        corners.windows(2).filter_map(strip).collect()
    }
}
