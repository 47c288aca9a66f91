//! Oriented planes, and flat coordinates within them.

use crate::{Point, Point2, Vector, tolerance};

/// The points `p` with `normal · p = offset`. The normal has length 1 and points to the front.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plane {
    /// The direction of the front side.
    pub normal: Vector,
    /// The distance from the origin along the normal.
    pub offset: f64,
}

impl Plane {
    /// The plane through `point` with the unit `normal`.
    pub fn through(point: &Point, normal: Vector) -> Self {
        Self { normal, offset: normal.dot(&point.coords) }
    }

    /// The ground, facing up.
    pub fn ground() -> Self {
        Self { normal: Vector::z(), offset: 0.0 }
    }

    /// The signed distance to `point`, positive in front.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        self.normal.dot(&point.coords) - self.offset
    }

    /// The point of the plane nearest to `point`.
    pub fn project(&self, point: &Point) -> Point {
        point - self.normal * self.distance(point)
    }

    /// The same plane facing the other way.
    pub fn flipped(&self) -> Self {
        Self { normal: -self.normal, offset: -self.offset }
    }

    /// The one point on all three planes, unless they share a direction.
    pub fn meet(a: &Self, b: &Self, c: &Self) -> Option<Point> {
        let across = b.normal.cross(&c.normal);
        let determinant = a.normal.dot(&across);
        let sum = across * a.offset + c.normal.cross(&a.normal) * b.offset + a.normal.cross(&b.normal) * c.offset;
        (determinant.abs() > tolerance::PARALLEL).then(|| Point::from(sum / determinant))
    }
}

/// Right and up for a viewer who looks against a normal with Z up; right is X for a level plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    /// Level, and to the viewer's right.
    pub right: Vector,
    /// Up the plane's slope.
    pub up: Vector,
}

impl Frame {
    /// The frame of the unit `normal`. Rings counter-clockwise about it stay so when flattened.
    pub fn facing(normal: &Vector) -> Self {
        let right = Vector::z().cross(normal).try_normalize(tolerance::PARALLEL).unwrap_or_else(Vector::x);
        Self { right, up: normal.cross(&right) }
    }

    /// The coordinates of `point` along right and up.
    pub fn flatten(&self, point: &Point) -> Point2 {
        Point2::new(self.right.dot(&point.coords), self.up.dot(&point.coords))
    }
}
