//! The true surfaces that faces stand for.

use crate::{Plane, Point, Vector, direction};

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
    /// A chamfer along a curve: smooth along it, and with a crease at either side.
    Chamfer {
        /// Tells it from the body's other chamfers.
        curve: u32,
    },
}

impl Surface {
    /// How far `point` is outside the formula's surface, and how far from its axis or centre.
    pub(crate) fn distance_and_radius(&self, point: &Point) -> Option<(f64, f64)> {
        let gap = |reach: f64, radius: f64| (reach - radius, reach);
        match *self {
            Self::Flat | Self::Smooth | Self::Chamfer { .. } => None,
            Self::Cylinder { position, axis, radius } => Some(gap((point - position).cross(&axis).norm(), radius)),
            Self::Sphere { center, radius } => Some(gap((point - center).norm(), radius)),
            Self::Cone { apex, axis, half_angle } => {
                let (reach, along) = ((point - apex).cross(&axis).norm(), (point - apex).dot(&axis));
                Some((reach * half_angle.cos() - along * half_angle.sin(), reach))
            }
        }
    }

    /// The parallel surface at `distance` in front of one of its facets. Past the axis there is none, and it is smooth.
    pub(crate) fn offset(&self, facet: &Plane, distance: f64) -> Self {
        let grown = |inside: &Point, radius: f64| {
            Some(radius - distance * facet.distance(inside).signum()).filter(|&radius| radius > 0.0)
        };
        match *self {
            Self::Flat | Self::Smooth | Self::Chamfer { .. } => *self,
            Self::Cylinder { position, axis, radius } => {
                grown(&position, radius).map_or(Self::Smooth, |radius| Self::Cylinder { position, axis, radius })
            }
            Self::Sphere { center, radius } => {
                grown(&center, radius).map_or(Self::Smooth, |radius| Self::Sphere { center, radius })
            }
            Self::Cone { apex, axis, half_angle } => {
                let shift = distance * facet.normal.dot(&axis).signum() / half_angle.sin();
                Self::Cone { apex: apex + axis * shift, axis, half_angle }
            }
        }
    }

    /// The same surface after `motion`.
    pub(crate) fn moved(self, motion: &crate::Motion) -> Self {
        match self {
            Self::Cylinder { position, axis, radius } => {
                Self::Cylinder { position: motion * position, axis: motion * axis, radius }
            }
            Self::Sphere { center, radius } => Self::Sphere { center: motion * center, radius },
            Self::Cone { apex, axis, half_angle } => {
                Self::Cone { apex: motion * apex, axis: motion * axis, half_angle }
            }
            Self::Flat | Self::Smooth | Self::Chamfer { .. } => self,
        }
    }

    /// Whether it is curved and has no formula, so that its normals come from its facets.
    pub(crate) fn is_free_form(&self) -> bool {
        matches!(self, Self::Smooth | Self::Chamfer { .. })
    }

    /// The formula's unit normal at `point`, on the same side as the face's normal `facing`.
    ///
    /// There is none for a surface without a formula, nor on an axis or at an apex.
    pub fn normal_at(&self, point: &Point, facing: &Vector) -> Option<Vector> {
        let off_axis = |from: &Point, axis: &Vector| {
            let reach = point - from;
            (reach - axis * reach.dot(axis)).try_normalize(crate::tolerance::COINCIDENT)
        };
        let normal = match self {
            Self::Flat | Self::Smooth | Self::Chamfer { .. } => None,
            Self::Cylinder { position, axis, .. } => off_axis(position, axis),
            Self::Sphere { center, .. } => direction(point - center),
            Self::Cone { apex, axis, half_angle } => {
                off_axis(apex, axis).map(|out| out * half_angle.cos() - axis * half_angle.sin())
            }
        }?;
        Some(if normal.dot(facing) < 0.0 { -normal } else { normal })
    }
}
