//! The true surfaces that faces stand for.

use crate::{Point, Vector, direction};

/// What a face is a piece of. Axes have length 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// The face's own plane.
    Flat,
    /// An endless cylinder.
    Cylinder {
        /// A point on the axis.
        position: Point,
        /// The direction of the axis.
        axis: Vector,
        /// The distance from the axis; positive.
        radius: f64,
    },
    /// A sphere.
    Sphere {
        /// Its middle.
        center: Point,
        /// The distance from the middle; positive.
        radius: f64,
    },
    /// One nappe of a cone.
    Cone {
        /// Its tip.
        apex: Point,
        /// The direction in which it widens.
        axis: Vector,
        /// The angle between axis and side, in radians.
        half_angle: f64,
    },
    /// A curved surface with no formula, whose normals blend with its neighbours'.
    Smooth,
}

impl Surface {
    /// The formula's unit normal at `point`, on the same side as the face's normal `facing`.
    ///
    /// There is none for a surface without a formula, nor on an axis or at an apex.
    pub fn normal_at(&self, point: &Point, facing: &Vector) -> Option<Vector> {
        let off_axis = |from: &Point, axis: &Vector| {
            let reach = point - from;
            (reach - axis * reach.dot(axis)).try_normalize(crate::tolerance::COINCIDENT)
        };
        let normal = match self {
            Self::Flat | Self::Smooth => None,
            Self::Cylinder { position, axis, .. } => off_axis(position, axis),
            Self::Sphere { center, .. } => direction(point - center),
            Self::Cone { apex, axis, half_angle } => {
                off_axis(apex, axis).map(|out| out * half_angle.cos() - axis * half_angle.sin())
            }
        }?;
        Some(if normal.dot(facing) < 0.0 { -normal } else { normal })
    }
}
