//! Boxes along the world's axes.

use crate::{Point, Vector};

/// The smallest box along the axes around some points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Point,
    /// The highest corner.
    pub max: Point,
}

impl Bounds {
    /// The box around `points`, if there are any.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        Self::around_all(points.into_iter().map(Self::at))
    }

    /// The box around `boxes`, if there are any.
    pub fn around_all(boxes: impl IntoIterator<Item = Self>) -> Option<Self> {
        boxes.into_iter().reduce(|all, next| all.union(&next))
    }

    /// The box with these opposite corners.
    pub(crate) fn between(start: Point, end: Point) -> Self {
        Self { min: start.inf(&end), max: start.sup(&end) }
    }

    /// The box that holds only `point`.
    pub(crate) fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// The box around both boxes.
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The box with `margin` added on every side.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    /// Whether the boxes share a point; touching counts.
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The middle of the box.
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// Width, depth and height.
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    pub(crate) fn envelope(&self) -> rstar::AABB<[f64; 3]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }
}
