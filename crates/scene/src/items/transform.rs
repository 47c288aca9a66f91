//! Moving and mirroring.

use geometry::{Motion, Plane, Point, Vector};

/// What is done to a part as a whole.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Transform {
    /// It is turned and shifted.
    Move(Motion),
    /// It is reflected in an upright plane across X or Y.
    Mirror(Plane),
}

impl Transform {
    /// The shift by `vector`.
    pub fn shift(vector: Vector) -> Self {
        Self::Move(Motion::new(vector, Vector::zeros()))
    }

    pub(crate) fn point(&self, point: &Point) -> Point {
        match self {
            Self::Move(motion) => motion * point,
            Self::Mirror(mirror) => point - mirror.normal * (2.0 * mirror.distance(point)),
        }
    }

    pub(crate) fn vector(&self, vector: &Vector) -> Vector {
        match self {
            Self::Move(motion) => motion * vector,
            Self::Mirror(mirror) => vector - mirror.normal * (2.0 * mirror.normal.dot(vector)),
        }
    }

    pub(crate) fn mirrors(&self) -> bool {
        matches!(self, Self::Mirror(_))
    }
}
